//! Infantry in troop carriers.

use ic_protocol::{Alert, Angle, CELL, EntityId};

use super::behaviour::{finish, finish_by_id};
use super::travel;
use crate::math::{UNIT, direction};
use crate::rules::Kind;
use crate::state::{Entity, Job, NOBODY, Task};
use crate::world::World;

const BOARDING_DISTANCE: i32 = 5 * CELL / 4;
const UNLOADING_DISTANCE: i32 = 3 * CELL / 4;

/// A passenger keeps its queued orders for when it gets out.
pub(super) fn board(world: &mut World, unit: &mut Entity, kind: &Kind) {
    let rules = world.rules;
    let Some(carrier) = world.state.entities.get_mut(unit.task.target) else {
        world.alert(unit.owner, Alert::TargetLost(unit.kind), Some(unit.position));
        return finish(world, unit, kind);
    };
    if carrier.cargo >= rules[carrier.kind].seats {
        world.alert(unit.owner, Alert::CarrierFull(unit.kind), None);
        return finish(world, unit, kind);
    }
    unit.task.destination = carrier.position;
    if (carrier.position - unit.position).is_within(BOARDING_DISTANCE) && unit.health > 0 {
        carrier.cargo += 1;
        unit.target = NOBODY;
        unit.begin(Task { job: Job::Ride, ..unit.task });
    } else {
        let (carrier_kind, position) = (&rules[carrier.kind], carrier.position);
        travel::approach_by_order(world, unit, kind, carrier_kind, position);
    }
}

/// Passengers of a destroyed carrier climb out wounded.
pub(super) fn ride(world: &mut World, unit: &mut Entity, kind: &Kind) {
    match world.state.entities.get(unit.task.target) {
        Some(carrier) if world.grid.is_open(carrier.position.cell()) => {
            unit.position = carrier.position
        }
        Some(_) => {}
        None => {
            unit.health = unit.health.div_ceil(2);
            finish(world, unit, kind);
        }
    }
}

/// Lets out the passengers of `carriers`, which are in rising order, in a fan behind each.
pub(crate) fn unload(world: &mut World, carriers: &[EntityId]) {
    for slot in 0..world.state.entities.slots.len() {
        let Entity { id, task, kind, position, .. } = world.state.entities[slot];
        if task.job != Job::Ride || carriers.binary_search(&task.target).is_err() {
            continue;
        }
        let Some(carrier) = world.state.entities.get_mut(task.target) else { continue };
        carrier.cargo = carrier.cargo.saturating_sub(1);
        let bearing =
            Angle(carrier.facing.0.wrapping_add(80).wrapping_add(carrier.cargo.wrapping_mul(24)));
        let step = direction(bearing).scaled(UNLOADING_DISTANCE, UNIT);
        let position = world.grid.slide(position, step, world.rules[kind].radius);
        let passenger = &mut world.state.entities[slot];
        (passenger.position, passenger.facing) = (position, bearing);
        finish_by_id(world, id);
    }
}
