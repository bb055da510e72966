//! Harvesters: mine, queue for a refinery's dock, unload, and go back.

use ic_protocol::{Activity, Alert, CELL, EntityId};

use super::behaviour::take_up_plan;
use super::hazards::{self, Hazards};
use super::is_due;
use super::travel::{self, Progress};
use crate::math::{Cell, Point, SOUTH, heading, scramble, turn_towards};
use crate::rules::{Kind, Trait};
use crate::state::{Entity, Job, NOBODY, Task, Warning};
use crate::world::World;

/// How far from a cell's middle it can be mined.
const MINING_REACH: i32 = 5 * CELL / 4;
/// Harvesters wait this far from a dock, which keeps the way out of it free.
const QUEUE_DISTANCE: i32 = 3 * CELL;
const DOCKED_DISTANCE: i32 = CELL / 3;
/// How often one with nothing to do looks for ore or a refinery.
const SEARCH_TICKS: u32 = 32;
/// The detour that is worth avoiding one more harvester at a refinery.
const QUEUE_PENALTY: i32 = 3 * CELL;
/// Ore this near the cell that a harvester was sent to is the same field.
const FIELD_RADIUS: i32 = 6 * CELL;
/// How near its refinery a harvester with nowhere to go waits.
const WAITING_DISTANCE: i32 = 5 * CELL;
/// A cell with less has been mined out, and is only beginning to grow back.
const WORTHWHILE_LEVEL: u8 = 2;

/// The ore on a cell as far as the harvester's side knows.
fn known_ore(world: &World, unit: &Entity, cell: Cell) -> u8 {
    let memory = &world.state.memories[usize::from(world.side(unit.owner))];
    world.ore_place(cell).map_or(0, |place| memory.ore[place])
}

pub(super) fn gather(world: &mut World, unit: &mut Entity, kind: &Kind, was: Activity) {
    if unit.cargo >= kind.ore_capacity {
        return head_for_refinery(world, unit);
    }
    let is_search_due = is_due(world, unit.id, SEARCH_TICKS);
    if is_search_due && retreat_from_danger(world, unit) {
        return;
    }
    if known_ore(world, unit, unit.task.destination.cell()) == 0 {
        if was == Activity::Idle && !is_search_due {
            return;
        }
        if !head_for_ore(world, unit) {
            return run_out_of_ore(world, unit);
        }
    }
    let spot = unit.task.destination;
    let is_in_reach = (spot - unit.position).is_within(MINING_REACH);
    let is_close = (spot - unit.position).is_within(CELL * 3 / 4);
    if is_in_reach && (is_close || was == Activity::Harvesting || unit.travel.stall > 4) {
        mine(world, unit, kind);
    } else if travel::go(world, unit, kind, spot, spot) == Progress::Arrived && is_search_due {
        // The ore is walled off or crowded.
        travel::report_no_route(world, unit, unit.position, spot);
        if !head_for_ore(world, unit) {
            run_out_of_ore(world, unit);
        }
    }
}

/// Sends the harvester back to its refinery if its field, or the way there, has proved dangerous.
fn retreat_from_danger(world: &mut World, unit: &mut Entity) -> bool {
    let (position, field) = (unit.position, unit.task.destination);
    if world.ore_place(field.cell()).is_none() {
        return false;
    }
    let refuge = Hazards::with(world, unit.owner, |world, hazards| {
        let refuge = hazards.nearest_refinery(position)?;
        if unit.task.is_ordered_field {
            return hazards.was_shot_near(field).then_some(refuge);
        }
        // The real way may bend through a hazard that the straight line misses.
        if hazards.covers(position) && !hazards.is_home(position) && !hazards.is_home(field) {
            hazards::note_danger(world, unit.owner, field);
            return Some(refuge);
        }
        (!hazards.is_safe(position, field)).then_some(refuge)
    });
    let Some(refuge) = refuge else { return false };
    // Its next search for ore starts from home.
    unit.begin(Task::new(Job::Harvest, refuge));
    if !(refuge - position).is_within(WAITING_DISTANCE + CELL) {
        let alert = Alert::HarvesterRetreating;
        world.warn(unit.owner, Warning::HarvesterRetreating, alert, Some(position));
        head_for_refinery(world, unit);
    }
    true
}

/// False when it knows of no ore that is safe.
fn head_for_ore(world: &mut World, unit: &mut Entity) -> bool {
    let (cell, is_mined_out) = Hazards::with(world, unit.owner, |world, hazards| {
        let cell = find_ore(world, hazards, unit, 1);
        let is_gleaning = cell.is_some_and(|cell| known_ore(world, unit, cell) < WORTHWHILE_LEVEL);
        (cell, is_gleaning && find_ore(world, hazards, unit, WORTHWHILE_LEVEL).is_none())
    });
    if is_mined_out {
        world.warn(unit.owner, Warning::NoSafeOre, Alert::NoSafeOre, Some(unit.position));
    }
    let Some(cell) = cell else { return false };
    let is_ordered_field = is_in_ordered_field(unit, cell);
    unit.begin(Task { is_ordered_field, ..Task::new(Job::Harvest, cell.centre()) });
    true
}

fn is_in_ordered_field(unit: &Entity, cell: Cell) -> bool {
    unit.task.is_ordered_field && (cell.centre() - unit.task.destination).is_within(FIELD_RADIUS)
}

/// It waits on a bare field, where it will see the ore grow back, or with none safe by its refinery.
fn run_out_of_ore(world: &mut World, unit: &mut Entity) {
    world.warn(unit.owner, Warning::NoSafeOre, Alert::NoSafeOre, Some(unit.position));
    if unit.cargo > 0 {
        return head_for_refinery(world, unit);
    }
    if take_up_plan(world, unit) {
        return;
    }
    unit.task.is_ordered_field = false;
    let place = Hazards::with(world, unit.owner, |world, hazards| {
        let beside =
            |refinery: Point| refinery + (unit.position - refinery).limited(WAITING_DISTANCE);
        let bare_field = find_ore(world, hazards, unit, 0).map(Cell::centre);
        bare_field.or_else(|| hazards.nearest_refinery(unit.position).map(beside))
    });
    unit.begin(Task::new(Job::AwaitOre, place.unwrap_or(unit.position)));
}

pub(super) fn await_ore(world: &mut World, unit: &mut Entity, kind: &Kind, was: Activity) {
    if is_due(world, unit.id, SEARCH_TICKS) {
        if retreat_from_danger(world, unit) || head_for_ore(world, unit) {
            return;
        }
        world.warn(unit.owner, Warning::NoSafeOre, Alert::NoSafeOre, Some(unit.position));
    }
    // The slack keeps it from pushing back each time that another nudges it.
    let place = unit.task.destination;
    if was == Activity::Moving || !(place - unit.position).is_within(2 * CELL) {
        travel::go(world, unit, kind, place, place);
    }
}

fn mine(world: &mut World, unit: &mut Entity, kind: &Kind) {
    let spot = unit.task.destination;
    unit.activity = Activity::Harvesting;
    unit.facing = turn_towards(unit.facing, heading(spot - unit.position), kind.turn_rate);
    unit.work_ticks = unit.work_ticks.saturating_add(1);
    if unit.work_ticks < world.rules.general.ore_mining_ticks {
        return;
    }
    unit.work_ticks = 0;
    if let Some(level) = world.ore_place(spot.cell()).map(|place| &mut world.state.ore[place])
        && *level > 0
    {
        *level -= 1;
        unit.cargo += 1;
    }
}

/// Rich, safe ore near where it last worked. Each harvester has its own taste, so that they spread out.
fn find_ore(
    world: &mut World,
    hazards: &mut Hazards,
    unit: &Entity,
    min_level: u8,
) -> Option<Cell> {
    let levels = &world.state.memories[usize::from(world.side(unit.owner))].ore;
    let mut best = None;
    for (&cell, &level) in world.map.info.ore.iter().zip(levels).filter(|&(_, &it)| it >= min_level)
    {
        let cell = Cell::from(cell);
        let taste = scramble(u64::from(unit.id.0) << 16 | world.map.size.index(cell) as u64) % 2048;
        let effort = (cell.centre() - unit.task.destination).rough_length()
            + taste as i32
            + if level < WORTHWHILE_LEVEL { 12 * CELL } else { 0 }
            - i32::from(level.min(6)) * CELL / 2;
        if best.is_some_and(|(least, _)| effort >= least)
            || !world.grid.connects(unit.position.cell(), cell)
        {
            continue;
        }
        let is_allowed = if is_in_ordered_field(unit, cell) {
            !hazards.was_shot_near(cell.centre())
        } else {
            hazards.is_safe(unit.position, cell.centre())
        };
        if is_allowed {
            best = Some((effort, cell));
        }
    }
    best.map(|(_, cell)| cell)
}

fn head_for_refinery(world: &mut World, unit: &mut Entity) {
    if !take_up_plan(world, unit) {
        let target = find_refinery(world, unit);
        if target == NOBODY {
            world.warn(unit.owner, Warning::NoRefinery, Alert::NoRefinery, Some(unit.position));
        }
        unit.begin(Task { target, ..same_field(unit, Job::Deliver) });
    }
}

/// A new task that keeps the harvester's field in mind.
fn same_field(unit: &Entity, job: Job) -> Task {
    Task { is_ordered_field: unit.task.is_ordered_field, ..Task::new(job, unit.task.destination) }
}

fn find_refinery(world: &mut World, unit: &Entity) -> EntityId {
    let mut best = (i32::MAX, NOBODY);
    for slot in 0..world.state.entities.slots.len() {
        let refinery = &world.state.entities[slot];
        if !is_own_refinery(world, unit, refinery) {
            continue;
        }
        let (id, Some(dock)) = (refinery.id, world.doorstep(refinery)) else { continue };
        let rivals =
            world.state.entities.iter().filter(|other| is_delivering_to(other, id)).count();
        let effort = (dock.centre() - unit.position).rough_length()
            + rivals as i32 * QUEUE_PENALTY
            + if world.grid.connects(unit.position.cell(), dock) { 0 } else { 512 * CELL };
        best = best.min((effort, id));
    }
    best.1
}

fn is_own_refinery(world: &World, unit: &Entity, entity: &Entity) -> bool {
    entity.exists() && entity.owner == unit.owner && world.rules[entity.kind].has(Trait::Refines)
}

fn is_delivering_to(harvester: &Entity, refinery: EntityId) -> bool {
    harvester.task.job == Job::Deliver && harvester.task.target == refinery
}

pub(super) fn deliver(world: &mut World, unit: &mut Entity, kind: &Kind, was: Activity) {
    let refinery = world
        .state
        .entities
        .get(unit.task.target)
        .filter(|&entity| is_own_refinery(world, unit, entity));
    let Some((&refinery, door)) =
        refinery.and_then(|refinery| Some((refinery, world.doorstep(refinery)?)))
    else {
        if is_due(world, unit.id, SEARCH_TICKS) {
            head_for_refinery(world, unit);
        }
        return;
    };
    // Where the door opens on a sealed pocket, any side that can be reached will do.
    let dock = world.grid.nearest_reachable(door, unit.position.cell()).centre();
    let to_dock = dock - unit.position;
    let is_beside =
        world.rules[refinery.kind].offset_from(dock, refinery.position).is_within(2 * CELL);
    let is_queued =
        to_dock.is_within(QUEUE_DISTANCE + if unit.work_ticks > 0 { 2 * CELL } else { 0 });
    if refinery.target != unit.id {
        if is_queued && is_beside {
            unit.work_ticks = unit.work_ticks.saturating_add(1);
            claim_dock(world, unit, &refinery, dock);
        } else if travel::go(world, unit, kind, dock, dock) == Progress::Arrived
            && is_due(world, unit.id, SEARCH_TICKS)
        {
            head_for_refinery(world, unit);
            if !is_beside && is_delivering_to(unit, refinery.id) {
                world.warn(unit.owner, Warning::NoRefinery, Alert::NoRefinery, Some(unit.position));
            }
        }
    } else if was == Activity::Unloading
        || to_dock.is_within(DOCKED_DISTANCE)
        || travel::go(world, unit, kind, dock, dock) == Progress::Arrived
    {
        if is_beside {
            unload_ore(world, unit, kind, &refinery);
        } else {
            release_dock(world, refinery.id);
        }
    }
}

/// A free dock goes to whichever harvester has waited longest.
fn claim_dock(world: &mut World, unit: &mut Entity, refinery: &Entity, dock: Point) {
    let holder = world
        .state
        .entities
        .get(refinery.target)
        .filter(|holder| is_delivering_to(holder, refinery.id));
    if holder.is_some_and(|holder| (holder.position - dock).is_within(3 * QUEUE_DISTANCE)) {
        return;
    }
    let mut is_first = true;
    world.spatial.for_each_near(dock, QUEUE_DISTANCE + 2 * CELL, |body| {
        let other = &world.state.entities[usize::from(body.slot)];
        is_first &= !(is_delivering_to(other, refinery.id)
            && other.activity == Activity::Idle
            && other.work_ticks > unit.work_ticks);
    });
    if is_first && let Some(refinery) = world.state.entities.get_mut(refinery.id) {
        refinery.target = unit.id;
        unit.begin(unit.task);
    }
}

fn release_dock(world: &mut World, refinery: EntityId) {
    if let Some(refinery) = world.state.entities.get_mut(refinery) {
        refinery.target = NOBODY;
    }
}

fn unload_ore(world: &mut World, unit: &mut Entity, kind: &Kind, refinery: &Entity) {
    let general = &world.rules.general;
    unit.activity = Activity::Unloading;
    unit.facing = turn_towards(unit.facing, SOUTH, kind.turn_rate);
    unit.work_ticks = unit.work_ticks.saturating_add(1);
    if unit.cargo == 0 {
        release_dock(world, refinery.id);
        if !take_up_plan(world, unit) {
            unit.begin(same_field(unit, Job::Harvest));
        }
    } else if unit.work_ticks >= general.ore_unloading_ticks {
        unit.work_ticks = 0;
        unit.cargo -= 1;
        world.player_mut(unit.owner).earn(general.ore_credits.into());
    }
}
