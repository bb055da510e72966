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
pub(crate) const ROAD: Rgb = [146, 134, 116];
pub(crate) const SHALLOWS: Rgb = [72, 160, 160];
pub(crate) const DEEPS: Rgb = [26, 82, 122];
pub(crate) const ROCK: Rgb = [150, 138, 118];
pub(crate) const ORE: Rgb = [250, 190, 48];

/// The direction of the sun: in the west, and far enough south to light the walls in view.
pub(crate) const TO_SUN: Vec3 = Vec3::new(-0.7, 0.24, 0.672);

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

#[cfg(test)]
mod tests {
    use glam::Mat3;
    use ic_protocol::COLOURS;

    use super::*;

    /// Machado, Oliveira and Fernandes's matrices at full severity, row by row, for linear light.
    const VISIONS: [(&str, [[f32; 3]; 3]); 4] = [
        ("full colour vision", [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]),
        ("protanopia", [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]]),
        ("deuteranopia", [[0.367, 0.861, -0.228], [0.28, 0.673, 0.047], [-0.012, 0.043, 0.969]]),
        ("tritanopia", [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]]),
    ];
    /// From linear sRGB to CIE XYZ, each row divided by that of white.
    const TO_XYZ: [[f32; 3]; 3] =
        [[0.434, 0.376, 0.19], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]];
    /// In CIELAB, where about 2 is just noticeable.
    const LEAST_DIFFERENCE: f32 = 25.0;

    /// A colour in CIELAB, as it is seen through `vision`.
    fn seen(rgb: Rgb, vision: &[[f32; 3]; 3]) -> Vec3 {
        let apply = |rows, colour: Vec3| Mat3::from_cols_array_2d(rows).transpose() * colour;
        let linear = to_vector(rgb)
            .map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) });
        let Vec3 { x, y, z } = apply(&TO_XYZ, apply(vision, linear).clamp(Vec3::ZERO, Vec3::ONE))
            .map(|t| if t > 0.008_856 { t.cbrt() } else { 7.787 * t + 16.0 / 116.0 });
        Vec3::new(116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z))
    }

    #[test]
    fn the_first_eight_colours_stay_apart_under_colour_blindness() {
        let mut confused = Vec::new();
        for (name, vision) in &VISIONS {
            for (index, first) in COLOURS[..8].iter().enumerate() {
                for second in &COLOURS[..index] {
                    let difference = seen(first.rgb, vision).distance(seen(second.rgb, vision));
                    if difference < LEAST_DIFFERENCE {
                        confused.push((name, first.name, second.name, difference));
                    }
                }
            }
        }
        assert!(confused.is_empty(), "{confused:?}");
    }

    #[test]
    fn the_simulation_confuses_red_with_green() {
        let difference =
            |vision| seen([190, 70, 40], vision).distance(seen([100, 130, 30], vision));
        assert!(difference(&VISIONS[0].1) > 60.0 && difference(&VISIONS[2].1) < 10.0);
    }
}
