//! The tiling noise texture that breaks up ground, water and smoke.

use glam::Vec2;

use crate::palette::{Rgba, to_byte};
use crate::random::{Random, noise};

pub(super) const NOISE_TEXELS: u32 = 256;

/// Cells along each side of the cellular pattern.
const CELLS: i32 = 16;

pub(super) fn noise_texels() -> Vec<Rgba> {
    let seeds: Vec<Vec2> = (0..CELLS * CELLS)
        .map(|index| Random::at(index % CELLS, index / CELLS, 9).offset(0.4) + 0.5)
        .collect();
    let texel = |index: u32| {
        let place = Vec2::new((index % NOISE_TEXELS) as f32, (index / NOISE_TEXELS) as f32)
            / NOISE_TEXELS as f32;
        // The offset keeps the octaves' grids from lining up.
        let octave = |period: i32, seed| noise(place * period as f32 + 0.37, period, seed);
        let broad = octave(4, 1) * 0.55 + octave(8, 2) * 0.3 + octave(16, 3) * 0.15;
        let middling = octave(16, 4) * 0.6 + octave(32, 5) * 0.4;
        let fine = octave(64, 6) * 0.6 + octave(128, 7) * 0.4;
        [broad, middling, fine, nearest_seed(&seeds, place * CELLS as f32) * 1.2].map(to_byte)
    };
    (0..NOISE_TEXELS * NOISE_TEXELS).map(texel).collect()
}

/// The distance from `point` to the nearest of `seeds`, one of which lies in each cell.
fn nearest_seed(seeds: &[Vec2], point: Vec2) -> f32 {
    let squared_distance = |neighbour: i32| {
        let (x, y) = (point.x as i32 + neighbour % 3 - 1, point.y as i32 + neighbour / 3 - 1);
        let seed = seeds[(y.rem_euclid(CELLS) * CELLS + x.rem_euclid(CELLS)) as usize];
        point.distance_squared(Vec2::new(x as f32, y as f32) + seed)
    };
    (0..9).map(squared_distance).fold(f32::MAX, f32::min).sqrt()
}
