//! The tiles as smooth fields, from which the ground is painted without a trace of the grid.

use glam::{IVec2, Vec2, Vec4};
use ic_protocol::{Terrain, Tile};

use super::{Grid, SIDES};
use crate::palette::{Rgba, to_byte, to_share};

/// The distances from the shore, in cells, that the ends of its field stand for. Land is negative.
pub(crate) const SHORE_RANGE: (f32, f32) = (-2.0, 4.0);

const TEXELS_PER_CELL: i32 = 2;

pub(crate) struct Fields {
    pub(crate) grid: Grid,
    pub(crate) size: [u32; 2],
    /// Sand, road, distance from the shore, and the shade under woods, cliffs and bridges.
    pub(crate) texels: Vec<Rgba>,
}

impl Fields {
    pub(crate) fn new(terrain: &Terrain) -> Self {
        let grid = Grid::of(terrain);
        let fine =
            Grid { width: grid.width * TEXELS_PER_CELL, height: grid.height * TEXELS_PER_CELL };
        let tile = |texel: IVec2| grid.tile(terrain, texel / TEXELS_PER_CELL);
        // The bank runs on under the end of a bridge, so that no water shows between it and the road.
        let is_bank = |texel| !matches!(tile(texel), Tile::Water | Tile::Bridge);
        let is_wet = |texel: IVec2| match tile(texel) {
            Tile::Bridge => !SIDES.iter().any(|side| is_bank(texel + side)),
            other => other == Tile::Water,
        };
        let wet: Vec<bool> = fine.cells().map(is_wet).collect();
        let (to_land, to_water) = (distances(fine, &wet, false), distances(fine, &wet, true));

        let texel = |(index, texel): (usize, IVec2)| {
            let steps = f32::from(to_land[index]) - f32::from(to_water[index]);
            let shore = (steps - steps.signum()) / (2 * TEXELS_PER_CELL) as f32;
            let (sand, road) = match tile(texel) {
                Tile::Sand => (255, 0),
                Tile::Cliff => (110, 0),
                Tile::Road | Tile::Bridge => (0, 255),
                _ => (0, 0),
            };
            let shore = to_byte((shore - SHORE_RANGE.0) / (SHORE_RANGE.1 - SHORE_RANGE.0));
            // Shade falls to the east, away from the sun, and shows south of a bridge.
            let shade = match (tile(texel - IVec2::X), tile(texel - IVec2::Y)) {
                (Tile::Trees | Tile::Cliff, _) => 255,
                (Tile::Bridge, _) | (_, Tile::Bridge) if wet[index] => 255,
                _ => 0,
            };
            [sand, road, shore, shade]
        };
        let mut texels: Vec<Rgba> = fine.cells().enumerate().map(texel).collect();
        for _ in 0..2 {
            blur(&mut texels, fine.width as usize);
        }
        Self { grid, size: fine.size(), texels }
    }

    /// The fields at a point given in cells, each from 0 to 1.
    pub(crate) fn sample(&self, point: Vec2) -> Vec4 {
        let last = Vec2::from(self.size.map(|side| side as f32 - 1.001));
        let place = (point * TEXELS_PER_CELL as f32 - 0.5).clamp(Vec2::ZERO, last);
        let (width, within) = (self.size[0] as usize, place.fract());
        let first = place.y as usize * width + place.x as usize;
        let texel = |index: usize| Vec4::from(self.texels[index].map(to_share));
        let row = |first: usize| texel(first).lerp(texel(first + 1), within.x);
        row(first).lerp(row(first + width), within.y)
    }
}

/// How far each texel is from one whose `wet` is `goal`, in half texels.
fn distances(grid: Grid, wet: &[bool], goal: bool) -> Vec<u8> {
    let mut steps: Vec<u8> = wet.iter().map(|&wet| if wet == goal { 0 } else { 64 }).collect();
    let width = grid.width as usize;
    // The second sweep runs over the grid turned half round.
    for _ in 0..2 {
        for index in 0..steps.len() {
            let x = index % width;
            let above = index.checked_sub(width);
            let earlier = [
                (index.checked_sub(1).filter(|_| x > 0), 2),
                (above, 2),
                (above.filter(|_| x > 0).map(|above| above - 1), 3),
                (above.filter(|_| x + 1 < width).map(|above| above + 1), 3),
            ];
            for (neighbour, cost) in earlier {
                if let Some(neighbour) = neighbour {
                    steps[index] = steps[index].min(steps[neighbour] + cost);
                }
            }
        }
        steps.reverse();
    }
    steps
}

/// Averages each texel with its eight neighbours.
fn blur(texels: &mut [Rgba], width: usize) {
    let mean = |three: [Rgba; 3]| -> Rgba {
        std::array::from_fn(|channel| {
            ((three.iter().map(|texel| u16::from(texel[channel])).sum::<u16>() + 1) / 3) as u8
        })
    };
    let mut across = Vec::with_capacity(texels.len());
    for row in texels.chunks(width) {
        let three = |x: usize| [row[x.saturating_sub(1)], row[x], row[(x + 1).min(width - 1)]];
        across.extend((0..width).map(|x| mean(three(x))));
    }
    for (index, texel) in texels.iter_mut().enumerate() {
        let above = across[index.checked_sub(width).unwrap_or(index)];
        let below = *across.get(index + width).unwrap_or(&across[index]);
        *texel = mean([above, across[index], below]);
    }
}
