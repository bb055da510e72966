//! The solids that models are assembled from. Each stands on `base`, the middle of its underside.

use std::f32::consts::{FRAC_PI_2, TAU};

use glam::{Vec2, Vec3};

use super::mesh::{Corner, Mesh, area_normal};
use super::paint::Paint;

/// The brightness of a solid's foot.
const FOOT_LIGHT: f32 = 0.8;

impl Mesh {
    /// A faceted solid through rings that have equal numbers of points, closed by the last ring.
    pub(super) fn loft(&mut self, rings: &[Vec<Vec3>], paint: Paint) {
        let middle = |ring: &[Vec3]| ring.iter().sum::<Vec3>() / ring.len() as f32;
        let mut axis = Vec3::Z;
        for (level, pair) in rings.windows(2).enumerate() {
            let (lower, upper) = (&pair[0], &pair[1]);
            axis = middle(upper) - middle(lower);
            let inside = middle(lower) + axis / 2.0;
            let foot_light = if level == 0 && axis.z > 0.03 { FOOT_LIGHT } else { 1.0 };
            for this in 0..lower.len() {
                let next = (this + 1) % lower.len();
                let points = [lower[this], lower[next], upper[next], upper[this]];
                let normal = area_normal(points);
                let normal = normal * normal.dot(middle(&points) - inside).signum();
                let corner = |index: usize| {
                    let light = if index < 2 { foot_light } else { 1.0 };
                    Corner { position: points[index], normal, light }
                };
                self.quad([0, 1, 2, 3].map(corner), paint);
            }
        }
        if let Some(top) = rings.last().filter(|top| top[0] != top[1]) {
            self.polygon(top, axis, paint);
        }
    }

    pub(super) fn block(&mut self, base: [f32; 3], size: [f32; 3], paint: Paint) {
        self.taper(base, size, [size[0], size[1]], paint);
    }

    /// A block whose top has another length and width.
    pub(super) fn taper(&mut self, base: [f32; 3], size: [f32; 3], top: [f32; 2], paint: Paint) {
        let base = Vec3::from(base);
        let lower = rectangle(base, Vec2::new(size[0], size[1]));
        self.loft(&[lower, rectangle(base + Vec3::Z * size[2], top.into())], paint);
    }

    /// A block whose upper edges are cut off by `bevel`, so that they catch the light.
    pub(super) fn slab(&mut self, base: [f32; 3], size: [f32; 3], bevel: f32, paint: Paint) {
        if !self.is_fine() {
            return self.block(base, size, paint);
        }
        let (base, plan) = (Vec3::from(base), Vec2::new(size[0], size[1]));
        let ring = |z: f32, inset: f32| rectangle(base + Vec3::Z * z, plan - 2.0 * inset);
        self.loft(&[ring(0.0, 0.0), ring(size[2] - bevel, 0.0), ring(size[2], bevel)], paint);
    }

    /// An eight-sided block with sloping sides, like cast armour. Its top is `top` times its base.
    pub(super) fn casting(&mut self, base: [f32; 3], size: [f32; 3], top: f32, paint: Paint) {
        if !self.is_fine() {
            return self.taper(base, size, [size[0] * top, size[1] * top], paint);
        }
        let (x, y) = (size[0] / 2.0, size[1] / 2.0);
        let cut = x.min(y) * 0.5;
        let half = [[x, y - cut], [x - cut, y], [cut - x, y], [-x, y - cut]].map(Vec2::from);
        let ring = |z: f32, scale: f32| {
            let outline = half.into_iter().chain(half.map(|point| -point));
            outline.map(|point| Vec3::from(base) + (point * scale).extend(z)).collect()
        };
        self.loft(&[ring(0.0, 1.0), ring(size[2], top)], paint);
    }

    /// A convex outline of x and z, drawn out to `width` about `y`.
    pub(super) fn extrude(&mut self, outline: &[[f32; 2]], y: f32, width: f32, paint: Paint) {
        let side = |y: f32| outline.iter().map(|&[x, z]| Vec3::new(x, y, z)).collect::<Vec<_>>();
        let sides = [side(y - width / 2.0), side(y + width / 2.0)];
        self.polygon(&sides[0], Vec3::NEG_Y, paint);
        self.loft(&sides, paint);
    }

    /// A smooth solid of revolution, from pairs of radius and height. The outside is on the right
    /// of the way that they run, so they rise along an outer wall and go inwards over a top.
    pub(super) fn lathe(&mut self, base: [f32; 3], profile: &[[f32; 2]], paint: Paint) {
        let sides = self.sides(profile.iter().map(|point| point[0]).fold(0.0, f32::max));
        for (level, pair) in profile.windows(2).enumerate() {
            let step = Vec2::from(pair[1]) - Vec2::from(pair[0]);
            let foot_light = if level == 0 && step.y > 0.03 { FOOT_LIGHT } else { 1.0 };
            for side in 0..sides {
                let corner = |(side, end): (u32, usize)| {
                    let outward = spoke(side, sides);
                    Corner {
                        position: Vec3::from(base) + (outward * pair[end][0]).extend(pair[end][1]),
                        normal: (outward * step.y).extend(-step.x),
                        light: if end == 0 { foot_light } else { 1.0 },
                    }
                };
                self.quad([(side, 0), (side + 1, 0), (side + 1, 1), (side, 1)].map(corner), paint);
            }
        }
    }

    /// A circle that faces up.
    pub(super) fn disc(&mut self, middle: [f32; 3], radius: f32, paint: Paint) {
        let sides = self.sides(radius);
        let point = |side| Vec3::from(middle) + (spoke(side, sides) * radius).extend(0.0);
        self.polygon(&(0..sides).map(point).collect::<Vec<_>>(), Vec3::Z, paint);
    }

    pub(super) fn cylinder(&mut self, base: [f32; 3], radius: f32, height: f32, paint: Paint) {
        self.lathe(base, &[[radius, 0.0], [radius, height]], paint);
        self.disc([base[0], base[1], base[2] + height], radius, paint);
    }

    pub(super) fn dome(&mut self, base: [f32; 3], radius: f32, height: f32, paint: Paint) {
        let steps = (self.sides(radius) / 3).min(4);
        let point = |step: u32| {
            let direction = Vec2::from_angle(FRAC_PI_2 * step as f32 / steps as f32);
            [direction.x * radius, direction.y * height]
        };
        self.lathe(base, &(0..=steps).map(point).collect::<Vec<_>>(), paint);
    }

    /// A cylinder between two points, closed at both ends unless it is too thin for that to show.
    pub(super) fn rod(&mut self, from: [f32; 3], to: [f32; 3], radius: f32, paint: Paint) {
        let axis = Vec3::from(to) - Vec3::from(from);
        self.along(from, axis, &|mesh| {
            mesh.lathe([0.0; 3], &[[radius, 0.0], [radius, axis.length()]], paint);
        });
        if radius > 0.03 {
            self.along(to, axis, &|mesh| mesh.disc([0.0; 3], radius, paint));
            self.along(from, -axis, &|mesh| mesh.disc([0.0; 3], radius, paint));
        }
    }

    pub(super) fn cone(&mut self, base: [f32; 3], tip: [f32; 3], radius: f32, paint: Paint) {
        let axis = Vec3::from(tip) - Vec3::from(base);
        self.along(base, axis, &|mesh| {
            mesh.lathe([0.0; 3], &[[radius, 0.0], [0.0, axis.length()]], paint);
        });
    }

    /// A marking on a level surface at the height of `middle`.
    pub(super) fn patch(&mut self, middle: [f32; 3], size: [f32; 2], paint: Paint) {
        let outline = rectangle(Vec3::from(middle) + Vec3::Z * 0.004, size.into());
        self.polygon(&outline, Vec3::Z, paint);
    }

    /// A door or window on a wall that faces along y.
    pub(super) fn pane(&mut self, base: [f32; 3], [width, height]: [f32; 2], paint: Paint) {
        let outline = [[-0.5, 0.0], [0.5, 0.0], [0.5, 1.0], [-0.5, 1.0]]
            .map(|[x, z]| Vec3::from(base) + Vec3::new(x * width, 0.005, z * height));
        self.polygon(&outline, Vec3::Y, paint);
    }

    /// How many sides it takes for a circle to look round.
    fn sides(&self, radius: f32) -> u32 {
        let class = [0.032, 0.075, 0.16, 0.3].iter().filter(|&&limit| radius > limit).count();
        (if self.is_fine() { [4, 6, 8, 12, 18] } else { [3, 4, 6, 6, 8] })[class]
    }
}

fn spoke(side: u32, sides: u32) -> Vec2 {
    Vec2::from_angle(TAU * (side as f32 + 0.5) / sides as f32)
}

fn rectangle(middle: Vec3, size: Vec2) -> Vec<Vec3> {
    let corners = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
    corners.map(|corner| middle + (Vec2::from(corner) * size).extend(0.0)).to_vec()
}
