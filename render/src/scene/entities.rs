//! Units, structures and crates: their poses and their shadows.

use glam::{IVec2, Vec2, Vec3Swizzles};
use ic_protocol::{Activity, Class, EntityView, Overlay};

use super::labels::{self, Attention};
use super::{Context, Instance, Look, Scene, Shape, Sprite, vapour};
use crate::Quality;
use crate::lens::{to_cells, to_radians};
use crate::models::Model;
use crate::palette::{TO_SUN, to_byte, to_share};
use crate::random::Random;

const RISE_S: f32 = 0.9;
const RECOIL_S: f32 = 0.45;

pub(super) fn stage(
    scene: &mut Scene,
    context: &Context<'_>,
    entities: &[EntityView],
    overlay: &Overlay,
) {
    // Both lists rise, so one walk over the selection serves.
    let mut selection = overlay.selected.iter().peekable();
    for entity in entities {
        let Some(look) = context.looks.get(entity.kind) else { continue };
        let place = to_cells(entity.position);
        if !context.lens.sees(place, look.half_size.x + look.height + look.altitude() + 0.5) {
            continue;
        }
        while selection.next_if(|&&id| id < entity.id).is_some() {}
        let attention = Attention {
            is_selected: selection.peek() == Some(&&entity.id),
            is_hovered: overlay.hovered == Some(entity.id),
        };
        let mut instance = pose(context, entity, look, place);
        if attention.is_hovered {
            instance.highlight = instance.highlight.max(70);
        }
        scene.add(look.model, instance);
        if look.model == Model::Wall {
            join_wall(scene, context, instance, &[IVec2::X, IVec2::Y]);
        }
        shadow(scene, look, &instance);
        if !entity.remembered {
            vapour::stage(scene, context, entity, look, &instance);
        }
        labels::stage(scene, context, entity, look, attention);
    }
}

fn pose(context: &Context<'_>, entity: &EntityView, look: &Look, place: Vec2) -> Instance {
    let tint = context.looks.colour(entity.owner);
    let mut instance = look.instance(place, to_radians(entity.facing), tint);
    // The offset keeps a crowd from moving in step.
    let clock_s = context.now_s + Random::new(entity.id.0).between(0.0, 20.0);
    let is_moving = entity.activity == Activity::Moving;
    let since_shot_s = context.moments.since_shot_s(entity.id, context.now_s);
    instance.clock_s = clock_s;
    instance.aim = to_radians(entity.turret) - instance.facing;
    instance.stroke = (1.0 - since_shot_s / RECOIL_S).max(0.0).powi(2);
    match look.class {
        Class::Structure => pose_structure(context, entity, look, &mut instance),
        Class::Infantry => {
            instance.clock_s *= 6.0;
            if is_moving {
                instance.swing = 1.0;
                instance.pitch = -0.12;
            }
            if look.range <= 0.0 {
                instance.aim = 0.0;
            }
        }
        Class::Vehicle if look.harvests => {
            instance.stroke = to_share(entity.cargo);
            match entity.activity {
                Activity::Harvesting => instance.pitch = (clock_s * 23.0).sin() * 0.012 - 0.03,
                Activity::Unloading => instance.pitch = (clock_s * 9.0).sin() * 0.02 + 0.04,
                _ => instance.clock_s = 0.0,
            }
        }
        Class::Vehicle if is_moving => instance.pitch = (clock_s * 11.0).sin() * 0.012,
        Class::Vehicle => {}
        Class::Aircraft => {
            instance.position.z += (clock_s * 2.1).sin() * 0.05;
            instance.pitch = if is_moving { -0.2 } else { -0.04 };
        }
        Class::Crate => instance.highlight = to_byte(0.15 + 0.15 * (clock_s * 3.0).sin()),
        _ => {}
    }
    instance
}

fn pose_structure(
    context: &Context<'_>,
    entity: &EntityView,
    look: &Look,
    instance: &mut Instance,
) {
    instance.swing = 1.0;
    instance.burnt = 140u8.saturating_sub(entity.health);
    if entity.remembered {
        *instance = Instance { clock_s: 0.0, ..instance.in_fog() };
    }
    if entity.activity == Activity::Unpowered {
        (instance.power, instance.clock_s) = (0, 0.0);
    }
    let age_s = context.moments.since_placing_s(entity.id, context.now_s);
    if age_s < RISE_S {
        let unbuilt = (1.0 - age_s / RISE_S).powi(3);
        instance.position.z = -look.height * unbuilt;
        instance.highlight = to_byte(unbuilt);
    }
}

/// Links a wall's post to whichever of `sides` have a wall.
pub(super) fn join_wall(scene: &mut Scene, context: &Context<'_>, post: Instance, sides: &[IVec2]) {
    for side in sides {
        if context.knowledge.has_wall(post.position.xy().as_ivec2() + side) {
            scene.add(Model::WallLink, Instance { facing: side.as_vec2().to_angle(), ..post });
        }
    }
}

/// Darkens the ground where a model meets it. With no shadow map this is its whole shadow, so it
/// is darker and lies away from the sun.
fn shadow(scene: &mut Scene, look: &Look, instance: &Instance) {
    let has_map = scene.quality == Quality::High;
    if has_map && look.class == Class::Aircraft {
        return;
    }
    let height = if has_map { 0.0 } else { look.altitude() + look.height.min(1.0) * 0.25 };
    let middle = instance.position.xy() - TO_SUN.xy() * (height / TO_SUN.z);
    let colour = [10, 16, 24, if has_map { 84 } else { 112 }];
    scene.decals.push(match look.class {
        Class::Structure if look.model == Model::Wall => {
            Sprite::flat(Shape::Glow(0.4), middle, Vec2::splat(0.6), colour)
        }
        Class::Structure => {
            let shape = Shape::SoftBlock(0.42 / (look.half_size.x + 0.2));
            Sprite::flat(shape, middle, look.half_size + 0.2, colour)
        }
        Class::Vehicle | Class::Aircraft => {
            let half_size = look.half_size * Vec2::new(1.4, 1.1);
            let heading = Vec2::from_angle(instance.facing);
            Sprite::turned(Shape::SoftBlock(0.5), middle, heading, half_size, colour)
        }
        _ => Sprite::flat(Shape::Glow(0.25), middle, look.half_size * 1.4, colour),
    });
}
