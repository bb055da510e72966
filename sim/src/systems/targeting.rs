//! How an armed entity picks its own targets.

use ic_protocol::{CELL, EntityId, KindId, Stance};

use super::travel::approach_point;
use super::{capture_orders, is_due};
use crate::fog::FogProvider;
use crate::math::Point;
use crate::rules::{Kind, Trait, Weapon};
use crate::state::{Entity, NOBODY};
use crate::world::{NEUTRAL_SIDE, Sighting, World};

const SCAN_TICKS: u32 = 8;
/// How far beyond its range a defending unit notices enemies.
const ALERT_MARGIN: i32 = 3 * CELL / 2;
/// How far from its post a defending unit goes.
const LEASH: i32 = 7 * CELL;
/// The furthest that any part of a structure is from its middle, along one axis.
pub(super) const STRUCTURE_REACH: i32 = 3 * CELL / 2;

/// Whether a unit may move to get an enemy in range.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pursuit {
    Never,
    /// Only near this post.
    Near(Point),
    Freely,
}

#[derive(Clone, Copy)]
pub(super) struct Engagement {
    pub kind: KindId,
    pub position: Point,
    pub in_range: bool,
}

/// Whether the known `target` is in sight and in range.
pub(super) fn can_fire_at(
    world: &World,
    shooter: &Entity,
    kind: &Kind,
    id: EntityId,
    target: Sighting,
) -> bool {
    let offset = world.rules[target.kind].offset_from(shooter.position, target.position);
    kind.weapon.as_ref().is_some_and(|weapon| weapon.reaches(offset))
        && world.state.entities.on_map(id).is_some_and(|entity| world.sees(shooter.owner, entity))
}

/// Keeps, drops or changes the entity's target, and returns the one that it ends up with.
#[inline]
pub(super) fn engage(
    world: &World,
    entity: &mut Entity,
    kind: &Kind,
    pursuit: Pursuit,
) -> Option<Engagement> {
    let weapon = kind.weapon.as_ref()?;
    let previous = entity.target;
    let mut current = assess(world, entity, weapon, previous, pursuit);
    if current.is_none() {
        entity.target = NOBODY;
    }
    let is_settled =
        current.is_some_and(|enemy| enemy.in_range && world.rules[enemy.kind].weapon.is_some());
    let should_look = entity.target != previous || is_due(world, entity.id, SCAN_TICKS);
    if should_look && !is_settled && entity.stance != Stance::HoldFire {
        if let Some(id) = scan(world, entity, kind, weapon, pursuit) {
            current = assess(world, entity, weapon, id, pursuit);
            entity.target = if current.is_some() { id } else { NOBODY };
        } else if current
            .is_some_and(|enemy| !enemy.in_range && !has_way(world, entity, kind, enemy))
        {
            (current, entity.target) = (None, NOBODY);
        }
    }
    if entity.target != previous && pursuit != Pursuit::Never {
        entity.travel.replan_ticks = 0;
    }
    current
}

/// `None` unless `id` is an enemy in sight that the entity may fire at or go after.
#[inline]
fn assess(
    world: &World,
    entity: &Entity,
    weapon: &Weapon,
    id: EntityId,
    pursuit: Pursuit,
) -> Option<Engagement> {
    let enemy = world.state.entities.on_map(id)?;
    if world.are_allies(entity.owner, enemy.owner) || !world.sees(entity.owner, enemy) {
        return None;
    }
    let enemy_kind = &world.rules[enemy.kind];
    if enemy_kind.is_structure() && capture_orders::is_spared(world, entity.owner, id) {
        return None;
    }
    let offset = enemy_kind.offset_from(entity.position, enemy.position);
    let in_range = weapon.reaches(offset);
    (in_range || may_pursue(entity, weapon, offset, pursuit)).then_some(Engagement {
        kind: enemy.kind,
        position: enemy.position,
        in_range,
    })
}

#[inline]
fn may_pursue(entity: &Entity, weapon: &Weapon, offset: Point, pursuit: Pursuit) -> bool {
    let is_too_far = !offset.is_within(weapon.range);
    match pursuit {
        Pursuit::Never => false,
        Pursuit::Near(post) => {
            is_too_far && (entity.position + offset - post).is_within(weapon.range + LEASH)
        }
        Pursuit::Freely => is_too_far && offset.is_within(weapon.range + LEASH),
    }
}

/// Nobody takes a long way round for an enemy that they were not told to attack.
fn has_way(world: &World, entity: &Entity, kind: &Kind, enemy: Engagement) -> bool {
    let place = approach_point(entity.position, &world.rules[enemy.kind], enemy.position);
    kind.flies() || world.grid.is_line_open(entity.position, world.size().confine(place))
}

/// The most rewarding enemy about: near, armed, and one that the weapon is good against.
fn scan(
    world: &World,
    entity: &Entity,
    kind: &Kind,
    weapon: &Weapon,
    pursuit: Pursuit,
) -> Option<EntityId> {
    let reach = match pursuit {
        Pursuit::Never => weapon.range,
        Pursuit::Near(_) => weapon.range + ALERT_MARGIN,
        Pursuit::Freely => (weapon.range + ALERT_MARGIN).max(i32::from(kind.sight_cells) * CELL),
    };
    let side = world.side(entity.owner);
    if !world.spatial.may_have_enemy_near(side, entity.position, reach + STRUCTURE_REACH) {
        return None;
    }
    let ignored: u32 = 1 << side | 1 << NEUTRAL_SIDE;
    let mut best: Option<(i32, u16, Engagement)> = None;
    world.spatial.for_each_near(entity.position, reach + STRUCTURE_REACH, |body| {
        if 1 << body.side & ignored != 0 {
            return;
        }
        let enemy = &world.rules[body.kind];
        let offset = enemy.offset_from(entity.position, body.position);
        let percent = weapon.percent_against(enemy) as i32;
        // Derricks are worth more captured, so they are shot only by order.
        if percent == 0 || enemy.income > 0 || !offset.is_within(reach) {
            return;
        }
        let id = || world.state.entities[usize::from(body.slot)].id;
        if enemy.is_structure() && capture_orders::is_spared(world, entity.owner, id()) {
            return;
        }
        let in_range = weapon.reaches(offset);
        let is_wall = enemy.is_structure() && !enemy.has(Trait::Vital);
        let reluctance = offset.rough_length() - percent * 24
            + if in_range { 0 } else { 4 * CELL }
            + if enemy.weapon.is_some() { 0 } else { 8 * CELL }
            + if is_wall { 16 * CELL } else { 0 };
        if best.is_none_or(|(least, ..)| reluctance < least)
            && (in_range || (!is_wall && may_pursue(entity, weapon, offset, pursuit)))
            && world.state.fog.sees(side, world.size(), enemy, body.position)
        {
            best = Some((
                reluctance,
                body.slot,
                Engagement { kind: body.kind, position: body.position, in_range },
            ));
        }
    });
    let (_, slot, enemy) = best?;
    (enemy.in_range || has_way(world, entity, kind, enemy))
        .then(|| world.state.entities[usize::from(slot)].id)
}
