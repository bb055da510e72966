//! Draws a [`View`](ic_protocol::View) with wgpu, within the limits of WebGL2. All art is made in
//! code, and there is no clock or I/O.
//!
//! Each frame fills lists of model and sprite instances, uploads them together, and runs:
//!
//! 1. **Survey:** blurs fog, ore and building ground into a small texture that eases over time.
//! 2. **Shadow** at [`Quality::High`]: the models' heights as the sun sees them. Or **plan** at
//!    [`Quality::Low`]: the ground in view, painted at a third of the resolution.
//! 3. **Scene:** the ground as one quad, models, sprites in the world, then bars on the screen.
//! 4. **Transfer** (sRGB targets only): the scene is lit and blended in display values, so that
//!    every back end gives the same colours. An sRGB target gets a decoded copy of it, and a target
//!    that is not sRGB saves this pass.
//!
//! Shaders fetch vertices from a texture, so all models of about one size share a draw call, and the
//! number of calls has a fixed bound whatever is on the screen.
//!
//! Maps and portraits are painted with no GPU:
//!
//! ```
//! use ic_protocol::{MapInfo, Terrain, Tile};
//!
//! let mut map = MapInfo::default();
//! map.terrain = Terrain { width: 32, height: 16, tiles: vec![Tile::Grass; 32 * 16] };
//! let picture = ic_render::map_preview(&map);
//! assert_eq!(picture.width, 2 * picture.height);
//! ```

mod effects;
#[cfg(test)]
mod fixtures;
mod gpu;
mod land;
mod lens;
mod models;
mod palette;
mod pictures;
mod random;
mod renderer;
mod scene;

pub use pictures::{Minimap, Picture, map_preview, portrait};
pub use renderer::{Frame, FrameStats, Quality, Renderer};
