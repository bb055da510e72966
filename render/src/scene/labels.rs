//! What is drawn about one entity: its selection mark, health, cargo, rank and state.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};
use ic_protocol::{Activity, Class, EntityView};

use super::{Context, Look, Scene, Shape, Sprite};
use crate::lens::{Lens, to_cells};
use crate::palette::{ORE, Rgba, to_share, with_alpha};

const HEALTHY: Rgba = [96, 222, 96, 255];
const HURT: Rgba = [250, 208, 56, 255];
const DYING: Rgba = [244, 72, 52, 255];
const INK: Rgba = [12, 15, 18, 220];
const WHITE: Rgba = [240, 250, 240, 255];

#[derive(Clone, Copy)]
pub(super) struct Attention {
    pub(super) is_selected: bool,
    pub(super) is_hovered: bool,
}

pub(super) fn stage(
    scene: &mut Scene,
    context: &Context<'_>,
    entity: &EntityView,
    look: &Look,
    attention: Attention,
) {
    let is_picked = attention.is_selected || attention.is_hovered;
    let is_hurt = entity.health < 255 && !entity.remembered;
    let has_sign = matches!(entity.activity, Activity::Repairing | Activity::Unpowered);
    if !(is_picked || is_hurt || has_sign || entity.rank > 0) {
        return;
    }
    let (lens, place) = (context.lens, to_cells(entity.position));
    if is_picked {
        let [red, green, blue, _] =
            if context.looks.is_hostile(context.seat, entity.owner) { DYING } else { WHITE };
        let colour = [red, green, blue, if attention.is_selected { 235 } else { 140 }];
        outline(scene, lens, look, place, colour);
    }

    // Labels grow with the zoom, but more slowly than the world does.
    let point = lens.pixel_ratio * (lens.zoom / 40.0).sqrt().clamp(0.7, 1.3);
    let top = match look.class {
        Class::Structure => Vec3::new(0.0, -look.half_size.y * 0.6, look.height.min(1.5) + 0.15),
        _ => Vec3::new(0.0, -look.half_size.y * 0.8, look.altitude() + look.height.min(0.6) + 0.15),
    };
    let anchor = lens.project(place.extend(0.0) + top);
    let width = (look.half_size.x * 1.7).max(0.48) * lens.zoom * lens.pixel_ratio;
    let size = Vec2::new(width.max(10.0 * lens.pixel_ratio), (5.0 * point).max(3.0)).round();
    if (is_picked || is_hurt) && look.class != Class::Crate {
        let colour = match entity.health {
            128.. => HEALTHY,
            64.. => HURT,
            _ => DYING,
        };
        let filled = to_share(entity.health).max(1.5 / size.x);
        scene.labels.push(Sprite::label(Shape::Bar(filled), anchor, size, colour));
    }
    if is_picked && entity.owner == context.seat {
        cargo(scene, entity, look, anchor + Vec2::Y * size.y, size);
    }
    for chevron in 0..entity.rank.min(3) {
        let middle = anchor + Vec2::new(size.x / 2.0 + 5.0 * point, 3.5 * point * chevron as f32);
        let size = Vec2::new(8.0, 6.0) * point;
        scene.labels.push(Sprite::label(Shape::Chevron, middle + Vec2::Y * point, size, INK));
        scene.labels.push(Sprite::label(Shape::Chevron, middle, size, HURT));
    }
    if has_sign && !entity.remembered {
        let pulse = 1.0 + 0.08 * (context.now_s * 6.0).sin();
        let middle = lens.project(place.extend(look.height * 0.4));
        sign(scene, entity.activity, middle, 11.0 * point * pulse);
    }
}

/// A ring under a unit, or brackets at a structure's corners.
fn outline(scene: &mut Scene, lens: &Lens, look: &Look, place: Vec2, colour: Rgba) {
    if !look.is_structure() {
        let radius = look.half_size.x * 1.25 + 0.09;
        scene.marks.push(Sprite::ring(lens, place, radius, 1.3, colour).lifted(look.altitude()));
        return;
    }
    let (width, arm) = (lens.cells(3.0), 0.2 + look.half_size.min_element() * 0.25);
    for corner in [Vec2::ONE, Vec2::NEG_ONE, Vec2::new(1.0, -1.0), Vec2::new(-1.0, 1.0)] {
        let tip = place + corner * (look.half_size + width);
        for size in [Vec2::new(arm, width), Vec2::new(width, arm)] {
            let bracket = Sprite::flat(Shape::Block, tip - corner * size / 2.0, size / 2.0, colour);
            scene.marks.push(bracket);
        }
    }
    if look.range > 0.0 {
        range(scene, lens, place, look.range);
    }
}

/// A tower's reach. Separate dashes cover far fewer pixels than one huge ring would.
pub(super) fn range(scene: &mut Scene, lens: &Lens, place: Vec2, radius: f32) {
    const DASHES: u32 = 56;
    for dash in 0..DASHES {
        let [from, to] = [0.0, 0.7].map(|part| {
            place + Vec2::from_angle(TAU * (dash as f32 + part) / DASHES as f32) * radius
        });
        scene.marks.push(Sprite::line(
            Shape::Block,
            from,
            to,
            lens.cells(3.0),
            [255, 255, 255, 190],
        ));
    }
}

/// A row of pips: one for each seat, or for each fifth of a load of ore.
fn cargo(scene: &mut Scene, entity: &EntityView, look: &Look, middle: Vec2, row: Vec2) {
    let (pips, filled, colour) = if look.harvests {
        (5, to_share(entity.cargo) * 5.0, with_alpha(ORE, 255))
    } else {
        (look.seats.min(12), f32::from(entity.cargo), WHITE)
    };
    for pip in 0..pips {
        let size = Vec2::new((row.x / f32::from(pips)).round(), row.y);
        let offset = (f32::from(pip) - f32::from(pips - 1) / 2.0) * size.x;
        let shape = Shape::Bar(filled - f32::from(pip));
        scene.labels.push(Sprite::label(shape, middle + Vec2::X * offset, size, colour));
    }
}

/// A badge with a cross for repairs, or a lightning bolt for want of power.
fn sign(scene: &mut Scene, activity: Activity, middle: Vec2, radius: f32) {
    let mut add = |shape, [offset, across, down]: [[f32; 2]; 3], colour| {
        let scaled = |vector: [f32; 2]| (Vec2::from(vector) * radius).extend(0.0);
        let middle = middle.extend(0.0) + scaled(offset);
        scene.labels.push(Sprite::new(shape, middle, scaled(across), scaled(down), colour));
    };
    let colour = if activity == Activity::Repairing { HEALTHY } else { HURT };
    let whole = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    add(Shape::Ring(1.0), whole, INK);
    add(Shape::Ring(0.08), whole, colour);
    if activity == Activity::Repairing {
        add(Shape::Block, [[0.0, 0.0], [0.62, 0.0], [0.0, 0.22]], colour);
        add(Shape::Block, [[0.0, 0.0], [0.22, 0.0], [0.0, 0.62]], colour);
    } else {
        add(Shape::Block, [[-0.07, -0.27], [0.2, 0.0], [-0.2, 0.42]], colour);
        add(Shape::Block, [[0.07, 0.27], [0.2, 0.0], [-0.2, 0.42]], colour);
    }
}
