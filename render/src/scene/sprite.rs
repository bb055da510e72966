//! Flat shapes: shadows, marks on the ground, smoke, fire and bars.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use crate::lens::Lens;
use crate::palette::Rgba;

/// Marks on the ground float this high: over a bridge's deck, but under a foundation's top.
const MARK_HEIGHT: f32 = 0.03;

/// What `sprites.wgsl` paints on a sprite. Those before `Ring` are soft and the rest are crisp; each
/// of a scene's lists takes one of the two sorts.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    /// A disc that fades outwards from this share of its radius.
    Glow(f32),
    /// A rectangle that fades over this share of its half size.
    SoftBlock(f32),
    /// A billowing cloud, from a seed between 0 and 1.
    Puff(f32),
    /// Likewise, but hottest in its middle.
    Flame(f32),
    /// A ragged stain, from a seed between 0 and 1.
    Blot(f32),
    /// A flash with four rays.
    Star,
    /// A pair of tracks along the sprite.
    Treads,
    /// A ring that fades inwards.
    Wave,
    /// A ring whose line takes this share of its radius.
    Ring(f32),
    Block,
    /// A framed gauge, filled to this share.
    Bar(f32),
    /// It points up the sprite.
    Chevron,
    /// This many dashes, marching along the sprite.
    Dashes(f32),
}

/// The layout is that of `Sprite` in `sprites.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct Sprite {
    middle: Vec3,
    shape: f32,
    /// From the middle to the right edge.
    across: Vec3,
    detail: f32,
    /// From the middle to the bottom edge.
    down: Vec3,
    emission: f32,
    colour: Rgba,
}

impl Sprite {
    pub(crate) fn new(shape: Shape, middle: Vec3, across: Vec3, down: Vec3, colour: Rgba) -> Self {
        let (shape, detail) = match shape {
            Shape::Glow(core) => (0.0, core),
            Shape::SoftBlock(edge) => (1.0, edge),
            Shape::Puff(seed) => (2.0, seed),
            Shape::Flame(seed) => (3.0, seed),
            Shape::Blot(seed) => (4.0, seed),
            Shape::Star => (5.0, 0.0),
            Shape::Treads => (6.0, 0.0),
            Shape::Wave => (7.0, 0.0),
            Shape::Ring(line) => (8.0, line),
            Shape::Block => (9.0, 0.0),
            Shape::Bar(filled) => (10.0, filled),
            Shape::Chevron => (11.0, 0.0),
            Shape::Dashes(count) => (12.0, count),
        };
        Self { middle, shape, across, detail, down, emission: 0.0, colour }
    }

    /// Flat on the ground, square to the map.
    pub(crate) fn flat(shape: Shape, middle: Vec2, half_size: Vec2, colour: Rgba) -> Self {
        Self::turned(shape, middle, Vec2::X, half_size, colour)
    }

    /// Flat on the ground, with its width along the unit vector `heading`.
    pub(crate) fn turned(
        shape: Shape,
        middle: Vec2,
        heading: Vec2,
        half_size: Vec2,
        colour: Rgba,
    ) -> Self {
        let (across, down) = (heading * half_size.x, heading.perp() * half_size.y);
        Self::new(shape, middle.extend(MARK_HEIGHT), across.extend(0.0), down.extend(0.0), colour)
    }

    /// A stroke on the ground.
    pub(crate) fn line(shape: Shape, from: Vec2, to: Vec2, width: f32, colour: Rgba) -> Self {
        let half_size = Vec2::new(from.distance(to), width) / 2.0;
        Self::turned(shape, from.midpoint(to), (to - from).normalize_or_zero(), half_size, colour)
    }

    /// A ring on the ground whose line is `css_px` wide.
    pub(crate) fn ring(lens: &Lens, middle: Vec2, radius: f32, css_px: f32, colour: Rgba) -> Self {
        Self::flat(Shape::Ring(lens.cells(css_px) / radius), middle, Vec2::splat(radius), colour)
    }

    /// In the air, facing the camera.
    pub(crate) fn facing(
        lens: &Lens,
        shape: Shape,
        middle: Vec3,
        radius: f32,
        colour: Rgba,
    ) -> Self {
        // Brought forward, so that it wraps what it comes from and is not cut by it.
        let middle = middle + lens.to_eye * radius * 0.6;
        Self::new(shape, middle, Vec3::X * radius, lens.up * -radius, colour)
    }

    /// In the air between two points, facing the camera.
    pub(crate) fn streak(lens: &Lens, from: Vec3, to: Vec3, width: f32, colour: Rgba) -> Self {
        let across = (to - from) / 2.0;
        let down = across.cross(lens.to_eye).normalize_or_zero() * (width / 2.0);
        Self::new(Shape::Glow(0.35), from + across, across, down, colour)
    }

    /// On the screen, in target pixels. Its edges fall between pixels, which keeps it sharp.
    pub(crate) fn label(shape: Shape, middle: Vec2, size: Vec2, colour: Rgba) -> Self {
        let half_size = size.round() / 2.0;
        let middle = ((middle - half_size).round() + half_size).extend(0.0);
        Self::new(shape, middle, Vec3::X * half_size.x, Vec3::Y * half_size.y, colour)
    }

    pub(crate) fn lifted(self, height: f32) -> Self {
        Self { middle: self.middle + Vec3::Z * height, ..self }
    }

    /// Makes it add light instead of covering what is behind, by a share from 0 to 1.
    pub(crate) fn emitting(self, emission: f32) -> Self {
        Self { emission, ..self }
    }
}
