//! Randomness for looks alone. It never touches the sim's generator.

use std::f32::consts::TAU;

use glam::{FloatExt, Vec2};

/// Scatters a number's bits.
pub(crate) fn scramble(mut bits: u32) -> u32 {
    bits = (bits ^ (bits >> 16)).wrapping_mul(0x7feb_352d);
    bits = (bits ^ (bits >> 15)).wrapping_mul(0x846c_a68b);
    bits ^ (bits >> 16)
}

/// A small generator: a scrambled counter.
pub(crate) struct Random(u32);

impl Random {
    pub(crate) fn new(seed: u32) -> Self {
        Self(scramble(seed))
    }

    /// A generator that always gives the same numbers for one point of a grid.
    pub(crate) fn at(x: i32, y: i32, seed: u32) -> Self {
        Self::new(x.cast_unsigned() ^ y.cast_unsigned() << 11 ^ seed << 22)
    }

    /// From 0 up to 1.
    pub(crate) fn share(&mut self) -> f32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9);
        (scramble(self.0) >> 8) as f32 / (1 << 24) as f32
    }

    pub(crate) fn between(&mut self, low: f32, high: f32) -> f32 {
        low.lerp(high, self.share())
    }

    pub(crate) fn angle(&mut self) -> f32 {
        self.share() * TAU
    }

    /// A point in the square that reaches `reach` from the origin.
    pub(crate) fn offset(&mut self, reach: f32) -> Vec2 {
        Vec2::new(self.between(-reach, reach), self.between(-reach, reach))
    }
}

/// Smooth noise from 0 to 1, with features one unit wide. It repeats every `period` units, which
/// must be a power of two.
pub(crate) fn noise(point: Vec2, period: i32, seed: u32) -> f32 {
    let corner = point.floor();
    let within = point - corner;
    let eased = within * within * (3.0 - 2.0 * within);
    let value = |east: i32, south: i32| {
        let (x, y) = (corner.x as i32 + east, corner.y as i32 + south);
        Random::at(x & (period - 1), y & (period - 1), seed).share()
    };
    let north = value(0, 0).lerp(value(1, 0), eased.x);
    north.lerp(value(0, 1).lerp(value(1, 1), eased.x), eased.y)
}
