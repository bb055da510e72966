//! The whole map as one seat knows it.

use glam::{IVec2, Vec2};
use ic_protocol::{Catalogue, Cell, Class, EntityView, Fog, MatchInfo, MatchSetup, View};

use super::Picture;
use super::map::{over_ore, paint_terrain, pixels_per_cell};
use crate::land::Grid;
use crate::lens::to_cells;
use crate::palette::{Rgb, Rgba, VOID, with_alpha};

/// Paints the minimap of one match.
pub struct Minimap {
    grid: Grid,
    setup: MatchSetup,
    catalogue: Catalogue,
    terrain: Picture,
    /// The terrain under the ore and fog of `cells`. Few of those change between two pictures.
    ground: Picture,
    cells: Vec<Option<Cell>>,
    picture: Picture,
}

/// An entity's mark.
struct Blip {
    corner: IVec2,
    size: IVec2,
    rgb: Rgb,
}

impl Minimap {
    /// Paints the terrain, which every later picture starts from.
    pub fn new(info: &MatchInfo) -> Self {
        let (grid, terrain) = (Grid::of(&info.map.terrain), paint_terrain(&info.map.terrain));
        Self {
            grid,
            setup: info.setup.clone(),
            catalogue: info.catalogue.clone(),
            ground: terrain.clone(),
            cells: vec![None; grid.cell_count()],
            picture: terrain.clone(),
            terrain,
        }
    }

    /// Terrain, ore, fog and entities, with the terrain's aspect. Other sides' units show only
    /// while the seat has a radar.
    pub fn paint(&mut self, view: &View) -> &Picture {
        self.paint_ground(view);
        self.picture.rgba.copy_from_slice(&self.ground.rgba);
        let blips: Vec<Blip> = view.entities.iter().filter_map(|it| self.blip(view, it)).collect();
        // All rims go first, so that a crowd reads as one patch of colour with one rim.
        for &Blip { corner, size, rgb } in &blips {
            let is_dark = rgb.iter().map(|&channel| u32::from(channel)).sum::<u32>() < 280;
            let rim = with_alpha(if is_dark { [214, 214, 214] } else { VOID }, 255);
            self.picture.repaint(corner - 1, size + 2, |_, _| rim);
        }
        for Blip { corner, size, rgb } in blips {
            self.picture.repaint(corner, size, |_, _| with_alpha(rgb, 255));
        }
        &self.picture
    }

    fn paint_ground(&mut self, view: &View) {
        let (scale, terrain) = (pixels_per_cell(self.grid), self.terrain.rgba.as_chunks().0);
        for (index, painted) in self.cells.iter_mut().enumerate() {
            let cell = view.cells.get(index).copied().unwrap_or_default();
            if painted.replace(cell) == Some(cell) {
                continue;
            }
            let place = IVec2::new(index as i32 % self.grid.width, index as i32 / self.grid.width);
            self.ground.repaint(place * scale, IVec2::splat(scale), |pixel, _| {
                let bare = terrain[(pixel.y * self.grid.width * scale + pixel.x) as usize];
                let lit = if cell.ore() > 0 { over_ore(bare, pixel, cell.ore()) } else { bare };
                match cell.fog() {
                    Fog::Shrouded => with_alpha(VOID, 255),
                    Fog::Explored => dimmed(lit),
                    Fog::Visible => lit,
                }
            });
        }
    }

    fn blip(&self, view: &View, entity: &EntityView) -> Option<Blip> {
        let kind = self.catalogue.get(entity.kind)?;
        let is_tracked = view.economy.has_radar || self.setup.allied(view.seat, entity.owner);
        let (cells, least_px) = match kind.class {
            class if class.is_unit() && !is_tracked => return None,
            Class::Structure => (Vec2::from(kind.footprint.map(|side| side.min(8).into())), 2),
            Class::Vehicle | Class::Aircraft => (Vec2::ONE, 3),
            _ => (Vec2::splat(0.6), 2),
        };
        let scale = pixels_per_cell(self.grid) as f32;
        let size = (cells * scale).as_ivec2().max(IVec2::splat(least_px));
        let corner = to_cells(entity.position) * scale - size.as_vec2() / 2.0;
        // `round` is a call into a library in WASM, where `floor` is one instruction.
        let corner = (corner + 0.5).floor().as_ivec2();
        Some(Blip { corner, size, rgb: self.setup.colour(entity.owner).rgb })
    }
}

fn dimmed([red, green, blue, alpha]: Rgba) -> Rgba {
    [red / 2 + 2, green / 2 + 6, blue / 2 + 14, alpha]
}
