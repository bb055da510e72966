//! A mesh under construction: quads, with the transform and the joint that they are added under.
//!
//! Lengths are in cells. A unit points along x; a structure has y to the south. z is up.

use glam::{Affine3A, Quat, Vec3};

use super::paint::Paint;

/// How much of a model is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    /// The silhouette and the colours, for a distant view or a slow device.
    Coarse,
    Fine,
}

/// How a part moves about its pivot. `models.wgsl` relies on the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Motion {
    /// Turns with the weapon, and slides back by the joint's amount when it fires.
    Aim = 1,
    /// Turns about z, by the joint's amount in radians a second.
    Spin = 2,
    /// Turns about y, likewise.
    Roll = 3,
    /// Rocks about y, as far as the joint's amount in radians.
    Rock = 4,
    /// Sweeps slowly to and fro about z, likewise.
    Sweep = 5,
    /// Grows upwards with the cargo.
    Fill = 6,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Joint {
    pub(super) motion: Motion,
    pub(super) pivot: Vec3,
    pub(super) amount: f32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    pub(crate) position: Vec3,
    pub(crate) normal: Vec3,
    pub(crate) paint: Paint,
    /// Counts from 1 in the mesh's joints; 0 for a fixed part.
    pub(super) joint: usize,
}

/// A corner of a face, before the mesh's transform.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) position: Vec3,
    pub(super) normal: Vec3,
    /// Below 1 where a solid meets what it stands on, which stands in for ambient occlusion.
    pub(super) light: f32,
}

pub(crate) struct Mesh {
    /// Clockwise seen from outside. A triangle repeats a corner.
    pub(crate) quads: Vec<[Vertex; 4]>,
    pub(super) joints: Vec<Joint>,
    detail: Detail,
    transform: Affine3A,
    joint: usize,
}

impl Mesh {
    pub(super) fn new(detail: Detail) -> Self {
        let transform = Affine3A::IDENTITY;
        Self { quads: Vec::new(), joints: Vec::new(), detail, transform, joint: 0 }
    }

    pub(super) fn is_fine(&self) -> bool {
        self.detail == Detail::Fine
    }

    /// Builds parts that the coarse mesh leaves out.
    pub(super) fn fine(&mut self, build: impl FnOnce(&mut Self)) {
        if self.is_fine() {
            build(self);
        }
    }

    fn transformed(&mut self, transform: Affine3A, build: &dyn Fn(&mut Self)) {
        let outer = self.transform;
        self.transform = outer * transform;
        build(self);
        self.transform = outer;
    }

    pub(super) fn scaled(&mut self, scale: f32, build: &dyn Fn(&mut Self)) {
        self.transformed(Affine3A::from_scale(Vec3::splat(scale)), build);
    }

    /// Builds parts about `origin`, turned from x towards y.
    pub(super) fn turned(&mut self, origin: [f32; 3], radians: f32, build: &dyn Fn(&mut Self)) {
        let rotation = Quat::from_rotation_z(radians);
        self.transformed(Affine3A::from_rotation_translation(rotation, origin.into()), build);
    }

    /// Builds parts about `origin`, with x raised towards z.
    pub(super) fn raised(&mut self, origin: [f32; 3], radians: f32, build: &dyn Fn(&mut Self)) {
        let rotation = Quat::from_rotation_y(-radians);
        self.transformed(Affine3A::from_rotation_translation(rotation, origin.into()), build);
    }

    /// Builds parts about `origin`, with z laid along `axis`.
    pub(super) fn along(&mut self, origin: [f32; 3], axis: Vec3, build: &dyn Fn(&mut Self)) {
        let rotation = Quat::from_rotation_arc(Vec3::Z, axis.normalize());
        self.transformed(Affine3A::from_rotation_translation(rotation, origin.into()), build);
    }

    /// Builds parts, and their mirror image across y = 0.
    pub(super) fn mirrored(&mut self, build: &dyn Fn(&mut Self)) {
        build(self);
        self.transformed(Affine3A::from_scale(Vec3::new(1.0, -1.0, 1.0)), build);
    }

    /// Builds parts that move together.
    pub(super) fn jointed(
        &mut self,
        motion: Motion,
        pivot: [f32; 3],
        amount: f32,
        build: &dyn Fn(&mut Self),
    ) {
        let pivot = self.transform.transform_point3(pivot.into());
        self.joints.push(Joint { motion, pivot, amount });
        let outer = std::mem::replace(&mut self.joint, self.joints.len());
        build(self);
        self.joint = outer;
    }

    /// Adds a quad, whichever way round its corners come: their normals tell its outside.
    pub(super) fn quad(&mut self, corners: [Corner; 4], paint: Paint) {
        let mut quad = corners.map(|corner| Vertex {
            position: self.transform.transform_point3(corner.position),
            normal: self.transform.transform_vector3(corner.normal).normalize_or(Vec3::Z),
            paint: Paint {
                rgb: paint.rgb.map(|channel| (f32::from(channel) * corner.light) as u8),
                ..paint
            },
            joint: self.joint,
        });
        let facing = area_normal(quad.map(|vertex| vertex.position));
        if facing.dot(quad[0].normal + quad[2].normal) < 0.0 {
            quad.swap(1, 3);
        }
        self.quads.push(quad);
    }

    /// Adds a flat convex polygon.
    pub(super) fn polygon(&mut self, points: &[Vec3], normal: Vec3, paint: Paint) {
        let last = points.len() - 1;
        for second in (1..last).step_by(2) {
            let corner = |index: usize| Corner { position: points[index], normal, light: 1.0 };
            self.quad([0, second, second + 1, last.min(second + 2)].map(corner), paint);
        }
    }

    /// The height of its highest point.
    pub(super) fn height(&self) -> f32 {
        self.quads.iter().flatten().map(|vertex| vertex.position.z).fold(0.0, f32::max)
    }
}

/// A quad's normal, twice as long as its area.
pub(super) fn area_normal(points: [Vec3; 4]) -> Vec3 {
    (points[2] - points[0]).cross(points[3] - points[1])
}
