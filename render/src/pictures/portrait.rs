//! A model's picture for the sidebar, from a small rasteriser.

use glam::{Affine3A, Mat3, Vec2, Vec3, Vec3Swizzles};
use ic_protocol::{Class, Colour, KindInfo};

use super::Picture;
use crate::models::{Finish, Model, Vertex};
use crate::palette::{to_rgb, to_vector, with_alpha};

/// Samples along each side of a pixel.
const SAMPLES: usize = 3;
/// The share of the picture that the model may fill.
const FILL: f32 = 0.94;
/// In the camera's space: x right, y down and z towards it.
const TO_LIGHT: Vec3 = Vec3::new(-0.5, -0.66, 0.56);

/// A type's model in a three-quarter view, on a transparent background.
pub fn portrait(kind: &KindInfo, colour: Colour, width: u32, height: u32) -> Picture {
    let model = Model::of(kind);
    let mesh = model.build_for_portrait();
    let (yaw, tilt) = match kind.class {
        Class::Structure => (-0.45, 1.02),
        Class::Infantry => (0.6, 1.36),
        _ => (0.6, 1.08),
    };
    let camera = Mat3::from_rotation_x(tilt) * Mat3::from_rotation_z(yaw);
    let size = [width, height].map(|pixels| pixels as usize * SAMPLES);
    // Soldiers are framed from the hips up, and aerials may leave the picture.
    let framed = match kind.class {
        Class::Infantry => 0.24..f32::MAX,
        Class::Vehicle if matches!(model, Model::ScoutCar | Model::LightTank) => f32::MIN..0.5,
        _ => f32::MIN..f32::MAX,
    };
    let points = mesh.quads.iter().flatten().map(|vertex| {
        camera * vertex.position.with_z(vertex.position.z.clamp(framed.start, framed.end))
    });
    let to_canvas = fit(points, size) * Affine3A::from_mat3(camera);

    let mut canvas = Canvas { size, samples: vec![(f32::MIN, [0; 4]); size[0] * size[1]] };
    for quad in &mesh.quads {
        let [first, second, third, fourth] = quad.map(|vertex| {
            let lit = light(&vertex, camera * vertex.normal, to_vector(colour.rgb));
            (to_canvas.transform_point3(vertex.position), lit)
        });
        canvas.triangle([first, second, third]);
        canvas.triangle([first, third, fourth]);
    }
    Picture { width, height, rgba: canvas.resolve() }
}

/// Scales and moves `points` to the middle of a canvas.
fn fit(points: impl Iterator<Item = Vec3>, size: [usize; 2]) -> Affine3A {
    let (min, max) =
        points.fold((Vec3::MAX, Vec3::MIN), |(min, max), point| (min.min(point), max.max(point)));
    let size = Vec2::from(size.map(|side| side as f32));
    let scale = (size / (max - min).xy()).min_element() * FILL;
    Affine3A::from_translation((size / 2.0).extend(0.0) - min.midpoint(max) * scale)
        * Affine3A::from_scale(Vec3::splat(scale))
}

/// The game's warm sun and cool sky, with a rim light that lifts the model off a dark panel.
fn light(vertex: &Vertex, normal: Vec3, tint: Vec3) -> Vec3 {
    let mut colour = to_vector(vertex.paint.rgb);
    let gloss = match vertex.paint.finish {
        Finish::Lamp => return colour,
        Finish::Matte => 0.0,
        Finish::Tinted => {
            colour *= tint;
            0.1
        }
        Finish::Glossy | Finish::Crystal => 0.3,
    };
    let sun = Vec3::new(1.05, 0.92, 0.7) * normal.dot(TO_LIGHT).max(0.0);
    let lighting = (Vec3::new(0.36, 0.4, 0.5) + sun).map(f32::sqrt);
    let shine = normal.dot((TO_LIGHT + Vec3::Z).normalize()).max(0.0).powi(12) * gloss;
    let rim = Vec3::new(0.1, 0.13, 0.18) * (1.0 - normal.z.abs()).powi(2);
    colour * lighting + shine + rim
}

struct Canvas {
    size: [usize; 2],
    /// Each sample's nearness and colour.
    samples: Vec<(f32, [u8; 4])>,
}

impl Canvas {
    /// Draws a triangle from its corners' places and colours, unless it faces away.
    fn triangle(&mut self, corners: [(Vec3, Vec3); 3]) {
        let [a, b, c] = corners.map(|(place, _)| place.xy());
        let area = (b - a).perp_dot(c - a);
        if area <= 0.0 {
            return;
        }
        let nearness = Vec3::from(corners.map(|(place, _)| place.z));
        let colours = Mat3::from_cols(corners[0].1, corners[1].1, corners[2].1);
        let (min, max) = (a.min(b).min(c), a.max(b).max(c).ceil());
        let step = Vec3::new(b.y - c.y, c.y - a.y, a.y - b.y) / area;
        for y in min.y as usize..(max.y as usize).min(self.size[1]) {
            let point = Vec2::new(min.x.floor(), y as f32) + 0.5;
            let weight = |from: Vec2, to: Vec2| (to - from).perp_dot(point - from) / area;
            let mut weights = Vec3::new(weight(b, c), weight(c, a), weight(a, b));
            for x in min.x as usize..(max.x as usize).min(self.size[0]) {
                let sample = &mut self.samples[y * self.size[0] + x];
                // The slack closes the cracks that rounding would leave between triangles.
                if weights.min_element() >= -0.0001 && weights.dot(nearness) > sample.0 {
                    *sample = (weights.dot(nearness), with_alpha(to_rgb(colours * weights), 255));
                }
                weights += step;
            }
        }
    }

    /// Averages each pixel's samples.
    fn resolve(&self) -> Vec<u8> {
        let [width, height] = self.size.map(|side| side / SAMPLES);
        let pixel = |index: usize| {
            let first = (index / width * self.size[0] + index % width) * SAMPLES;
            let mut sums = [0; 4];
            for row in 0..SAMPLES {
                for (_, colour) in &self.samples[first + row * self.size[0]..][..SAMPLES] {
                    sums =
                        std::array::from_fn(|channel| sums[channel] + usize::from(colour[channel]));
                }
            }
            let covered = (sums[3] / 255).max(1);
            [sums[0] / covered, sums[1] / covered, sums[2] / covered, sums[3] / (SAMPLES * SAMPLES)]
                .map(|channel| channel as u8)
        };
        (0..width * height).flat_map(pixel).collect()
    }
}
