//! The colours and the sun that the shaders and the pictures share. Colours are in sRGB.

use glam::Vec3;

pub(crate) type Rgb = [u8; 3];
pub(crate) type Rgba = [u8; 4];

pub(crate) const VOID: Rgb = [7, 9, 12];
pub(crate) const GRASS_LUSH: Rgb = [78, 116, 58];
pub(crate) const GRASS: Rgb = [112, 142, 68];
pub(crate) const GRASS_DRY: Rgb = [152, 156, 82];
pub(crate) const EARTH: Rgb = [140, 116, 80];
pub(crate) const SAND: Rgb = [206, 182, 130];
pub(crate) const ROAD: Rgb = [132, 124, 114];
pub(crate) const SHALLOWS: Rgb = [72, 160, 160];
pub(crate) const DEEPS: Rgb = [26, 82, 122];
pub(crate) const ROCK: Rgb = [150, 134, 116];
pub(crate) const ORE: Rgb = [250, 190, 48];

/// The direction of the sun: in the west, and far enough south to light the walls in view.
pub(crate) const TO_SUN: Vec3 = Vec3::new(-0.6, 0.3, 0.742);

pub(crate) const fn with_alpha([red, green, blue]: Rgb, alpha: u8) -> Rgba {
    [red, green, blue, alpha]
}

/// A share from 0 to 1 as a byte.
pub(crate) fn to_byte(share: f32) -> u8 {
    (share * 255.0 + 0.5) as u8
}

/// A byte as a share from 0 to 1.
pub(crate) fn to_share(byte: u8) -> f32 {
    f32::from(byte) * (1.0 / 255.0)
}

pub(crate) fn to_vector(colour: Rgb) -> Vec3 {
    Vec3::from(colour.map(to_share))
}

pub(crate) fn to_rgb(colour: Vec3) -> Rgb {
    colour.to_array().map(to_byte)
}

pub(crate) fn mix<const N: usize>(from: [u8; N], to: [u8; N], share: f32) -> [u8; N] {
    std::array::from_fn(|channel| {
        let start = f32::from(from[channel]);
        (start + (f32::from(to[channel]) - start) * share + 0.5) as u8
    })
}

/// Eases from 0 at `low` to 1 at `high`.
pub(crate) fn smoothstep(low: f32, high: f32, value: f32) -> f32 {
    let share = ((value - low) / (high - low)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
