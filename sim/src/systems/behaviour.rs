//! Each entity pursues its task: it decides whether to go or stand, and uses its weapon.

use ic_protocol::{Activity, Alert, CELL, Class, EntityId, Stance};

use super::targeting::{self, Pursuit};
use super::travel::{self, Progress};
use super::{capture_orders, contests, harvest, is_due, production, transport, upkeep, weapons};
use crate::math::Point;
use crate::orders;
use crate::rules::{Kind, Trait};
use crate::state::{Entity, Job, MAX_RANK, NOBODY, Task, slot_of};
use crate::world::World;

/// How near a guard stays to its ward, before making room for other guards.
const GUARD_DISTANCE: i32 = 2 * CELL;
const HEALING_TICKS: u32 = 32;

pub(super) fn run(world: &mut World) {
    let rules = world.rules;
    world.scratch.crates.clear();
    for slot in 0..world.state.entities.slots.len() {
        // Working on a copy leaves the rest of the world free to be changed.
        let mut entity = world.state.entities[slot];
        if !entity.exists() {
            continue;
        }
        let kind = &rules[entity.kind];
        match kind.class {
            Class::Crate => world.scratch.crates.push(entity.id),
            Class::Structure => run_structure(world, &mut entity, kind),
            _ => run_unit(world, &mut entity, kind),
        }
        world.state.entities[slot] = entity;
    }
}

/// Carries out the tasks that [`run`] has put off. They leave the spatial index out of date.
pub(super) fn run_deferred(world: &mut World) {
    let mut deferred = std::mem::take(&mut world.scratch.deferred);
    for id in deferred.drain(..) {
        let Some(&entity) = world.state.entities.get(id) else { continue };
        match entity.task.job {
            Job::Release => production::release_included_unit(world, id),
            Job::Deploy => {
                orders::deploy(world, id);
                finish_by_id(world, id);
            }
            Job::Unload => {
                if entity.cargo == 0 {
                    world.alert(
                        entity.owner,
                        Alert::NoPassengers(entity.kind),
                        Some(entity.position),
                    );
                }
                transport::unload(world, &[id]);
                finish_by_id(world, id);
            }
            _ => {}
        }
    }
    world.scratch.deferred = deferred;
}

fn run_structure(world: &mut World, structure: &mut Entity, kind: &Kind) {
    let Some(census) = world.census.get(structure.owner.index()) else { return };
    let is_off = kind.has(Trait::NeedsPower) && census.is_short_of_power();
    upkeep::tend_structure(world, structure, kind);
    if structure.task.job == Job::Release {
        world.scratch.deferred.push(structure.id);
    }
    if kind.weapon.is_none() {
        return;
    }
    let is_aimed_by_order = structure.task.job == Job::Attack
        && match world.sighting(structure.owner, structure.task.target) {
            Some(target) if !world.are_allies(structure.owner, target.owner) => {
                targeting::can_fire_at(world, structure, kind, structure.task.target, target)
                    && !capture_orders::overrides(world, structure.owner, &structure.task)
            }
            _ => {
                finish(world, structure, kind);
                false
            }
        };
    if is_off {
        structure.target = NOBODY;
    } else if is_aimed_by_order {
        structure.target = structure.task.target;
    } else {
        targeting::engage(world, structure, kind, Pursuit::Never);
    }
    weapons::operate(world, structure, kind);
}

fn run_unit(world: &mut World, unit: &mut Entity, kind: &Kind) {
    let was = std::mem::take(&mut unit.activity);
    unit.travel.replan_ticks = unit.travel.replan_ticks.saturating_sub(1);
    match unit.task.job {
        Job::Idle | Job::Defend => stand_watch(world, unit, kind),
        Job::Hold => {
            unit.activity = Activity::Holding;
            fight(world, unit, kind, Pursuit::Never);
        }
        Job::Move => {
            if kind.turret_turn_rate > 0 {
                targeting::engage(world, unit, kind, Pursuit::Never);
            }
            proceed(world, unit, kind);
        }
        Job::AttackMove => {
            if !fight(world, unit, kind, Pursuit::Freely) {
                proceed(world, unit, kind);
            }
        }
        Job::Attack => attack(world, unit, kind),
        Job::Guard => guard(world, unit, kind, was),
        Job::Harvest => harvest::gather(world, unit, kind, was),
        Job::Deliver => harvest::deliver(world, unit, kind, was),
        Job::AwaitOre => harvest::await_ore(world, unit, kind, was),
        Job::Board => transport::board(world, unit, kind),
        Job::Ride => return transport::ride(world, unit, kind),
        Job::Capture => contests::approach_prize(world, unit, kind),
        Job::Unload | Job::Deploy => world.scratch.deferred.push(unit.id),
        Job::Vacant | Job::Rally | Job::Release | Job::SetStance => {}
    }
    weapons::operate(world, unit, kind);
    if unit.rank == MAX_RANK && unit.health > 0 && is_due(world, unit.id, HEALING_TICKS) {
        unit.health = unit.health.saturating_add(kind.health.div_ceil(100)).min(kind.health);
    }
}

/// Moves on to the next planned task, if there is one.
pub(super) fn take_up_plan(world: &mut World, unit: &mut Entity) -> bool {
    let Some(plan) = world.state.plans.get_mut(&unit.id) else { return false };
    let mut has_begun = false;
    while !plan.is_empty() {
        let task = plan.remove(0);
        if task.job == Job::SetStance {
            unit.set_stance(task.stance);
            continue;
        }
        unit.begin(task);
        has_begun = true;
        // These never end, so they give way to whatever was queued after them.
        if !matches!(task.job, Job::Idle | Job::Hold) {
            break;
        }
    }
    if plan.is_empty() {
        world.state.plans.remove(&unit.id);
    }
    has_begun
}

/// [`finish`], for a unit that is not being worked on as a copy.
pub(super) fn finish_by_id(world: &mut World, id: EntityId) {
    let Some(mut unit) = world.state.entities.get(id).copied() else { return };
    let kind = &world.rules[unit.kind];
    finish(world, &mut unit, kind);
    world.state.entities[slot_of(id)] = unit;
}

pub(super) fn finish(world: &mut World, unit: &mut Entity, kind: &Kind) {
    if !take_up_plan(world, unit) {
        let is_on_ore = kind.harvests() && world.ore_place(unit.position.cell()).is_some();
        let job = if is_on_ore { Job::Harvest } else { Job::Idle };
        let stamp = unit.task.stamp;
        unit.begin(Task { stamp, is_ordered_field: is_on_ore, ..Task::new(job, unit.position) });
    }
}

fn proceed(world: &mut World, unit: &mut Entity, kind: &Kind) {
    let Task { destination, goal, .. } = unit.task;
    if travel::go(world, unit, kind, destination, goal) == Progress::Arrived {
        if unit.task.job != Job::Defend && !kind.flies() {
            travel::report_no_route(world, unit, unit.position, destination);
        }
        finish(world, unit, kind);
    }
}

/// Fires at or closes in on an enemy of its own choosing. False when there is none.
fn fight(world: &mut World, unit: &mut Entity, kind: &Kind, pursuit: Pursuit) -> bool {
    let Some(enemy) = targeting::engage(world, unit, kind, pursuit) else { return false };
    if enemy.in_range {
        halt_to_fire(unit);
    } else {
        travel::approach(world, unit, kind, &world.rules[enemy.kind], enemy.position);
    }
    true
}

fn halt_to_fire(unit: &mut Entity) {
    unit.activity = Activity::Attacking;
    unit.travel = Default::default();
}

fn stand_watch(world: &mut World, unit: &mut Entity, kind: &Kind) {
    if unit.task.job == Job::Idle {
        unit.task.destination = unit.position;
    }
    let post = unit.task.destination;
    let is_aggressive = unit.stance == Stance::Aggressive;
    if fight(world, unit, kind, if is_aggressive { Pursuit::Freely } else { Pursuit::Near(post) }) {
        if unit.activity == Activity::Moving && !is_aggressive {
            unit.task = Task { spread: 4, ..Task::new(Job::Defend, post) };
        }
    } else if unit.task.job == Job::Defend {
        proceed(world, unit, kind);
    }
}

fn attack(world: &mut World, unit: &mut Entity, kind: &Kind) {
    let id = unit.task.target;
    let sighting =
        world.sighting(unit.owner, id).filter(|target| !world.are_allies(unit.owner, target.owner));
    let (Some(target), Some(weapon)) = (sighting, &kind.weapon) else {
        unit.target = NOBODY;
        let is_lost_in_fog =
            world.state.entities.on_map(id).is_some_and(|hidden| !world.sees(unit.owner, hidden));
        if is_lost_in_fog && !world.state.plans.contains_key(&unit.id) {
            return unit.begin(Task {
                job: Job::AttackMove,
                goal: unit.task.destination,
                ..unit.task
            });
        }
        return finish(world, unit, kind);
    };
    unit.task.destination = target.position;
    unit.target = id;
    let target_kind = &world.rules[target.kind];
    let offset = target_kind.offset_from(unit.position, target.position);
    let can_fire = targeting::can_fire_at(world, unit, kind, id, target);
    if capture_orders::overrides(world, unit.owner, &unit.task) {
        // It keeps its order, to go on if the engineer dies, and meanwhile covers them.
        if !fight(world, unit, kind, Pursuit::Never) && !can_fire {
            travel::approach(world, unit, kind, target_kind, target.position);
        }
    } else if can_fire {
        halt_to_fire(unit);
    } else if weapon.min_range > 0 && offset.is_within(weapon.min_range) {
        let away = if offset == Point::ZERO { Point::new(1, 0) } else { offset };
        let refuge = world.size().confine(unit.position - away.scaled(2 * CELL, away.length()));
        travel::go(world, unit, kind, refuge, refuge);
    } else {
        travel::approach_by_order(world, unit, kind, target_kind, target.position);
    }
}

fn guard(world: &mut World, unit: &mut Entity, kind: &Kind, was: Activity) {
    let ward = world
        .state
        .entities
        .get(unit.task.target)
        .filter(|ward| world.are_allies(unit.owner, ward.owner));
    let Some(&Entity { kind: ward_kind, position, .. }) = ward else {
        return finish(world, unit, kind);
    };
    unit.task.destination = position;
    if fight(world, unit, kind, Pursuit::Near(position)) {
        return;
    }
    let ward_kind = &world.rules[ward_kind];
    // The slack keeps it from starting and stopping with every step of its ward.
    let slack = if was == Activity::Moving { 0 } else { CELL };
    let distance = GUARD_DISTANCE + i32::from(unit.task.spread) * CELL / 4 + slack;
    if !ward_kind.offset_from(unit.position, position).is_within(distance) {
        travel::approach_by_order(world, unit, kind, ward_kind, position);
    }
}
