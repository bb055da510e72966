//! A map seen from above.

use glam::{IVec2, Vec2};
use ic_protocol::{Cell, MapInfo, Terrain, Tile};

use super::Picture;
use crate::land::{Fields, Grid, SHORE_RANGE};
use crate::palette::{self, Rgb, Rgba, mix, smoothstep, to_rgb, to_vector, with_alpha};
use crate::random::{Random, noise};

/// About how many pixels the longer side of a map takes.
const SIDE_PX: i32 = 256;

/// The terrain and ore of a map, at a whole number of pixels to a cell and about 256 along its
/// longer side.
pub fn map_preview(map: &MapInfo) -> Picture {
    let grid = Grid::of(&map.terrain);
    let mut picture = paint_terrain(&map.terrain);
    let scale = pixels_per_cell(grid);
    for cell in &map.ore {
        let cell = IVec2::new(cell.x.into(), cell.y.into());
        picture.repaint(cell * scale, IVec2::splat(scale), |pixel, ground| {
            over_ore(ground, pixel, Cell::MAX_ORE)
        });
    }
    picture
}

pub(super) fn pixels_per_cell(grid: Grid) -> i32 {
    let side = grid.width.max(grid.height);
    (SIDE_PX + side / 2) / side
}

pub(super) fn paint_terrain(terrain: &Terrain) -> Picture {
    let fields = Fields::new(terrain);
    let scale = pixels_per_cell(fields.grid);
    let pixels = Grid { width: fields.grid.width * scale, height: fields.grid.height * scale };
    let colour = |pixel: IVec2| {
        let tile = |offset: i32| fields.grid.tile(terrain, (pixel + offset) / scale);
        let grain = Random::at(pixel.x, pixel.y, 2).share();
        // Raised ground is lit on its north-western edge and dark on the opposite one.
        let relief = f32::from(tile(-1) != tile(0)) - f32::from(tile(1) != tile(0));
        let raised = |colour: Rgb| to_rgb(to_vector(colour) * (0.85 + grain * 0.3 + relief * 0.25));
        match tile(0) {
            Tile::Cliff => raised(palette::ROCK),
            Tile::Trees => raised([46, 88, 52]),
            Tile::Bridge => [170, 128, 84],
            _ => ground(&fields, (pixel.as_vec2() + 0.5) / scale as f32),
        }
    };
    let [width, height] = pixels.size();
    let rgba = pixels.cells().flat_map(|pixel| with_alpha(colour(pixel), 255)).collect();
    Picture { width, height, rgba }
}

fn ground(fields: &Fields, place: Vec2) -> Rgb {
    let [sand, road, shore, shade] = fields.sample(place).to_array();
    let depth = SHORE_RANGE.0 + (SHORE_RANGE.1 - SHORE_RANGE.0) * shore;
    let dryness = noise(place / 9.0, 64, 1) * 0.65 + noise(place / 3.0, 128, 2) * 0.35;
    let mut colour = mix(palette::GRASS_LUSH, palette::GRASS, smoothstep(0.1, 0.5, dryness));
    colour = mix(colour, palette::GRASS_DRY, smoothstep(0.5, 1.0, dryness));
    colour = mix(colour, palette::SAND, smoothstep(0.3, 0.7, sand.max(0.95 + depth * 0.8)));
    colour = mix(colour, palette::ROAD, smoothstep(0.3, 0.55, road));
    let water = mix(palette::SHALLOWS, palette::DEEPS, smoothstep(0.0, 2.4, depth));
    mix(mix(colour, water, smoothstep(-0.15, 0.15, depth)), palette::VOID, shade * 0.25)
}

/// A pixel of ground with this level of ore on it.
pub(super) fn over_ore(ground: Rgba, pixel: IVec2, level: u8) -> Rgba {
    let gold = mix([196, 128, 30], [255, 216, 84], Random::at(pixel.x, pixel.y, 3).share());
    mix(ground, with_alpha(gold, 255), 0.45 + 0.5 * f32::from(level) / f32::from(Cell::MAX_ORE))
}

impl Picture {
    /// Changes the part of a rectangle that is on the picture, given each pixel's place and colour.
    pub(super) fn repaint(
        &mut self,
        corner: IVec2,
        size: IVec2,
        paint: impl Fn(IVec2, Rgba) -> Rgba,
    ) {
        let bounds = IVec2::new(self.width.cast_signed(), self.height.cast_signed());
        let (start, end) = (corner.max(IVec2::ZERO), corner.saturating_add(size).min(bounds));
        let pixels = self.pixels_mut();
        for y in start.y..end.y {
            for x in start.x..end.x {
                let pixel = &mut pixels[(y * bounds.x + x) as usize];
                *pixel = paint(IVec2::new(x, y), *pixel);
            }
        }
    }
}
