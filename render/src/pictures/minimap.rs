//! The whole map as one seat knows it.

use glam::{IVec2, Vec2};
use ic_protocol::{Catalogue, Class, EntityView, Fog, MatchInfo, MatchSetup, View};

use super::Picture;
use super::map::{over_ore, paint_terrain, pixels_per_cell};
use crate::land::Grid;
use crate::lens::to_cells;
use crate::palette::{Rgba, VOID, with_alpha};

/// Paints the minimap of one match.
pub struct Minimap {
    grid: Grid,
    setup: MatchSetup,
    catalogue: Catalogue,
    terrain: Picture,
    picture: Picture,
}

impl Minimap {
    /// Paints the terrain, which every later picture starts from.
    pub fn new(info: &MatchInfo) -> Self {
        let terrain = paint_terrain(&info.map.terrain);
        Self {
            grid: Grid::of(&info.map.terrain),
            setup: info.setup.clone(),
            catalogue: info.catalogue.clone(),
            picture: terrain.clone(),
            terrain,
        }
    }

    /// Terrain, ore, fog and entities, with the terrain's aspect. Other sides' units show only
    /// while the seat has a radar.
    pub fn paint(&mut self, view: &View) -> &Picture {
        self.picture.rgba.copy_from_slice(&self.terrain.rgba);
        let scale = pixels_per_cell(self.grid);
        for (index, place) in self.grid.cells().enumerate() {
            let cell = view.cells.get(index).copied().unwrap_or_default();
            let (corner, size) = (place * scale, IVec2::splat(scale));
            if cell.ore() > 0 {
                self.picture.repaint(corner, size, |pixel, old| over_ore(old, pixel, cell.ore()));
            }
            match cell.fog() {
                Fog::Shrouded => self.picture.repaint(corner, size, |_, _| with_alpha(VOID, 255)),
                Fog::Explored => self.picture.repaint(corner, size, |_, old| dimmed(old)),
                Fog::Visible => {}
            }
        }
        // All rims go first, so that a crowd reads as one patch of colour with one rim.
        for is_rim in [true, false] {
            for entity in &view.entities {
                let Some(size) = self.blip_size(view, entity) else { continue };
                let rgb = self.setup.colour(entity.owner).rgb;
                let is_dark = rgb.iter().map(|&channel| u32::from(channel)).sum::<u32>() < 280;
                let (size, rgb) = match (is_rim, is_dark) {
                    (true, true) => (size + 2, [214, 214, 214]),
                    (true, false) => (size + 2, VOID),
                    (false, _) => (size, rgb),
                };
                let corner = to_cells(entity.position) * scale as f32 - size.as_vec2() / 2.0;
                self.picture.repaint(corner.round().as_ivec2(), size, |_, _| with_alpha(rgb, 255));
            }
        }
        &self.picture
    }

    /// The size of an entity's mark in pixels, if it has one.
    fn blip_size(&self, view: &View, entity: &EntityView) -> Option<IVec2> {
        let kind = self.catalogue.get(entity.kind)?;
        let is_tracked = view.economy.has_radar || self.setup.allied(view.seat, entity.owner);
        let (cells, least_px) = match kind.class {
            class if class.is_unit() && !is_tracked => return None,
            Class::Structure => (Vec2::from(kind.footprint.map(|side| side.min(8).into())), 2),
            Class::Vehicle | Class::Aircraft => (Vec2::ONE, 3),
            _ => (Vec2::splat(0.6), 2),
        };
        Some((cells * pixels_per_cell(self.grid) as f32).as_ivec2().max(IVec2::splat(least_px)))
    }
}

fn dimmed([red, green, blue, alpha]: Rgba) -> Rgba {
    [red / 2 + 2, green / 2 + 6, blue / 2 + 14, alpha]
}
