//! One drawing of a model.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use crate::palette::Rgb;

/// The layout is that of `Instance` in `models.wgsl`. Angles are in radians.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct Instance {
    /// Below the ground, the part of the model that would be buried is not seen.
    pub(crate) position: Vec3,
    pub(crate) facing: f32,
    pub(crate) scale: Vec3,
    /// Raises its nose.
    pub(crate) pitch: f32,
    /// Where its weapon points, from `facing`.
    pub(crate) aim: f32,
    /// Drives whatever spins, rolls, rocks or sweeps.
    pub(crate) clock_s: f32,
    /// How far its rocking parts rock, from 0 to 1.
    pub(crate) swing: f32,
    /// Its gun's recoil, or how full its hopper is, from 0 to 1.
    pub(crate) stroke: f32,
    pub(crate) tint: Rgb,
    pub(crate) opacity: u8,
    /// At zero it is dim and its lamps are out.
    pub(crate) power: u8,
    pub(crate) burnt: u8,
    pub(crate) highlight: u8,
    /// How far fog and shroud dim it.
    pub(crate) fog: u8,
    pub(super) first_texel: u32,
}

impl Instance {
    pub(crate) fn new(position: Vec3, facing: f32, tint: Rgb) -> Self {
        Self {
            position,
            facing,
            scale: Vec3::ONE,
            tint,
            opacity: 255,
            power: 255,
            ..Self::zeroed()
        }
    }

    pub(crate) fn in_fog(self) -> Self {
        Self { fog: 255, ..self }
    }
}
