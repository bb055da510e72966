//! What the camera's matrix implies: the ground in view, and the scale of things on the screen.

use std::f32::consts::TAU;

use glam::{Mat4, Vec2, Vec3, Vec3Swizzles, Vec4Swizzles};
use ic_protocol::{Angle, CELL, WorldPos};

/// A position in cells.
pub(crate) fn to_cells(position: WorldPos) -> Vec2 {
    Vec2::new(position.x as f32, position.y as f32) / CELL as f32
}

pub(crate) fn to_radians(angle: Angle) -> f32 {
    f32::from(angle.0) * (TAU / 256.0)
}

/// A rectangle of ground, in cells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Area {
    pub(crate) min: Vec2,
    pub(crate) max: Vec2,
}

impl Area {
    pub(crate) const EVERYWHERE: Self = Self { min: Vec2::MIN, max: Vec2::MAX };

    pub(crate) fn contains(self, point: Vec2) -> bool {
        point.cmpge(self.min).all() && point.cmple(self.max).all()
    }

    pub(crate) fn grown(self, margin: f32) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }
}

/// One frame's camera.
pub(crate) struct Lens {
    pub(crate) matrix: Mat4,
    pub(crate) size_px: Vec2,
    /// Target pixels to a CSS pixel.
    pub(crate) pixel_ratio: f32,
    /// Bounds the ground in view.
    pub(crate) area: Area,
    /// The screen's upward direction in the world. Its rightward one is always east.
    pub(crate) up: Vec3,
    pub(crate) to_eye: Vec3,
    /// A cell's width in CSS pixels, at the middle of the screen.
    pub(crate) zoom: f32,
    /// Half the width of the ground in view, along its northern and southern edges.
    half_widths: [f32; 2],
}

impl Lens {
    pub(crate) fn new(view_projection: &[f32; 16], size_px: [u32; 2], pixel_ratio: f32) -> Self {
        let matrix = Mat4::from_cols_array(view_projection);
        let inverse = matrix.inverse();
        let ray = |x: f32, y: f32| {
            let near = inverse.project_point3(Vec3::new(x, y, 0.0));
            (near, inverse.project_point3(Vec3::new(x, y, 1.0)) - near)
        };
        let ground = |x: f32, y: f32| {
            let (origin, direction) = ray(x, y);
            (origin - direction * (origin.z / direction.z)).xy()
        };
        let corners = [ground(-1.0, 1.0), ground(1.0, 1.0), ground(-1.0, -1.0), ground(1.0, -1.0)];
        let size_px = Vec2::new(size_px[0] as f32, size_px[1] as f32);
        let to_eye = -ray(0.0, 0.0).1.normalize_or(Vec3::NEG_Z);
        Self {
            matrix,
            size_px,
            pixel_ratio,
            area: Area {
                min: corners.into_iter().fold(Vec2::MAX, Vec2::min),
                max: corners.into_iter().fold(Vec2::MIN, Vec2::max),
            },
            up: Vec3::X.cross(to_eye),
            to_eye,
            zoom: size_px.x / pixel_ratio / ground(-1.0, 0.0).distance(ground(1.0, 0.0)),
            half_widths: [0, 2].map(|left| (corners[left + 1].x - corners[left].x) / 2.0),
        }
    }

    /// The western and eastern ends of the ground in view at `y`, which narrows towards the camera.
    pub(crate) fn span(&self, y: f32) -> (f32, f32) {
        let Area { min, max } = self.area;
        let [north, south] = self.half_widths;
        let half_width = north + (south - north) * (y - min.y) / (max.y - min.y);
        let middle = (min.x + max.x) / 2.0;
        (middle - half_width, middle + half_width)
    }

    /// Whether `point` is within `margin` cells of the ground in view.
    pub(crate) fn sees(&self, point: Vec2, margin: f32) -> bool {
        self.area.grown(margin).contains(point) && {
            let (west, east) = self.span(point.y);
            point.x >= west - margin && point.x <= east + margin
        }
    }

    /// Where a point lands, in target pixels from the top left.
    pub(crate) fn project(&self, point: Vec3) -> Vec2 {
        let clip = self.matrix * point.extend(1.0);
        (clip.xy() / clip.w * Vec2::new(0.5, -0.5) + 0.5) * self.size_px
    }

    /// The length in cells that `css_px` covers at the middle of the screen.
    pub(crate) fn cells(&self, css_px: f32) -> f32 {
        css_px / self.zoom
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::lens;

    #[test]
    fn it_recovers_the_zoom_and_the_directions_of_the_screen() {
        let (lens, target) = (lens(40.0), Vec3::new(32.0, 32.0, 0.0));
        assert!((lens.zoom - 40.0).abs() < 0.1);
        let step = |direction: Vec3| lens.project(target + direction) - lens.project(target);
        assert!(step(Vec3::X).abs_diff_eq(Vec2::new(40.0, 0.0), 0.1));
        assert!(step(lens.up).abs_diff_eq(Vec2::new(0.0, -40.0), 0.1));
    }

    #[test]
    fn it_sees_exactly_the_ground_that_lands_on_the_screen() {
        let lens = lens(30.0);
        for point in (0..64 * 64).map(|index| Vec2::new((index % 64) as f32, (index / 64) as f32)) {
            let pixel = lens.project(point.extend(0.0));
            let is_on_screen = Area { min: Vec2::ZERO, max: lens.size_px }.contains(pixel);
            assert_eq!(lens.sees(point, 0.0), is_on_screen, "{point}");
        }
    }
}
