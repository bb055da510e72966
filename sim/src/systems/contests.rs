//! Captures and crates. Of several units that reach one in the same tick, the one whose order was
//! given first gets it.

use ic_protocol::{Alert, CELL, EntityId, Event, PlayerId};

use super::behaviour::{finish, finish_by_id};
use super::travel;
use crate::math::{Cell, Point};
use crate::rules::{Kind, MAX_RADIUS};
use crate::state::{Entity, slot_of};
use crate::world::World;

/// From a structure's wall; enough to reach it from the cell at its corner.
const CAPTURE_DISTANCE: i32 = 7 * CELL / 8;

/// Sorts by prize, and then by who has the better right to it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Claim {
    prize: EntityId,
    stamp: u32,
    unit: EntityId,
}

pub(super) fn approach_prize(world: &mut World, unit: &mut Entity, kind: &Kind) {
    let prize = unit.task.target;
    let Some(target) = world.sighting(unit.owner, prize) else {
        world.alert(unit.owner, Alert::TargetLost(unit.kind), Some(unit.position));
        return finish(world, unit, kind);
    };
    if world.are_allies(unit.owner, target.owner) {
        if target.owner != unit.owner {
            world.alert(unit.owner, Alert::TargetLost(unit.kind), Some(unit.position));
        }
        return finish(world, unit, kind);
    }
    let target_kind = &world.rules[target.kind];
    if target_kind.offset_from(unit.position, target.position).is_within(CAPTURE_DISTANCE) {
        world.scratch.claims.push(Claim { prize, stamp: unit.task.stamp, unit: unit.id });
    } else if let Some(side) = open_side(world, unit, target_kind, target.position) {
        travel::go(world, unit, kind, side, side);
    } else {
        travel::approach_by_order(world, unit, kind, target_kind, target.position);
    }
}

/// Where the side of a structure that faces `unit` is walled off, the nearest that it can reach.
fn open_side(world: &mut World, unit: &Entity, target: &Kind, position: Point) -> Option<Point> {
    let (from, grid) = (unit.position.cell(), &mut world.grid);
    if grid.connects(from, travel::approach_point(unit.position, target, position).cell()) {
        return None;
    }
    let sides = target.footprint(position).ring().filter(|&cell| grid.connects(from, cell));
    sides.min_by_key(|cell| cell.distance_squared(from)).map(Cell::centre)
}

pub(super) fn run(world: &mut World) {
    let mut claims = std::mem::take(&mut world.scratch.claims);
    claims.retain(|claim| world.state.entities.get(claim.unit).is_some());
    claims.sort_unstable();
    for rivals in claims.chunk_by(|first, second| first.prize == second.prize) {
        let winner = world.state.entities[slot_of(rivals[0].unit)].owner;
        capture(world, rivals[0]);
        // Left to their task, the losers would take the prize from the winner a tick later.
        for loser in &rivals[1..] {
            let Entity { kind, owner, position, .. } = world.state.entities[slot_of(loser.unit)];
            if owner != winner {
                world.alert(owner, Alert::TargetLost(kind), Some(position));
            }
            finish_by_id(world, loser.unit);
        }
    }
    claims.clear();
    world.scratch.claims = claims;
    while let Some(id) = world.scratch.crates.pop() {
        offer_crate(world, id);
    }
}

fn capture(world: &mut World, claim: Claim) {
    let captor = world.state.entities[slot_of(claim.unit)].owner;
    let Some(&Entity { kind, owner, position, .. }) = world.state.entities.get(claim.prize) else {
        return;
    };
    if world.rules[kind].is_structure() {
        world.despawn(claim.unit);
        world.transfer(claim.prize, captor);
        world.alert(captor, Alert::Captured(kind), Some(position));
        world.alert(owner, Alert::LostToCapture(kind), Some(position));
    }
}

fn offer_crate(world: &mut World, id: EntityId) {
    let Some(&Entity { kind, position, .. }) = world.state.entities.get(id) else { return };
    let radius = world.rules[kind].radius;
    let mut first: Option<Claim> = None;
    // The index is a step out of date, which the extra cell allows for.
    world.spatial.for_each_near(position, radius + MAX_RADIUS + CELL, |body| {
        let unit = &world.state.entities[usize::from(body.slot)];
        let touches = (unit.position - position).is_within(radius + body.radius());
        if touches && unit.is_on_map() && world.rules[unit.kind].is_ground_unit() {
            let claim = Claim { prize: id, stamp: unit.task.stamp, unit: unit.id };
            first = Some(first.map_or(claim, |other| other.min(claim)));
        }
    });
    let Some(claim) = first else { return };
    let finder = world.state.entities[slot_of(claim.unit)].owner;
    world.despawn(id);
    world.show(Event::CrateTaken { position: position.into() }, position);
    let alert = if mend_units(world, finder, position) {
        Alert::CrateRepair
    } else {
        let credits = world.rules.general.crate_credits.into();
        world.player_mut(finder).earn(credits);
        Alert::CrateCredits(credits)
    };
    world.alert(finder, alert, Some(position));
}

/// Half the crates hold repairs, but only where there is something to mend.
fn mend_units(world: &mut World, owner: PlayerId, around: Point) -> bool {
    if world.state.clock.rng.below(2) == 0 {
        return false;
    }
    let reach = i32::from(world.rules.general.crate_repair_cells) * CELL;
    let mut has_mended = false;
    for unit in
        world.state.entities.slots.iter_mut().filter(|unit| unit.exists() && unit.owner == owner)
    {
        let kind = &world.rules[unit.kind];
        if kind.class.is_unit()
            && unit.health < kind.health
            && (unit.position - around).is_within(reach)
        {
            unit.health = kind.health;
            has_mended = true;
        }
    }
    has_mended
}
