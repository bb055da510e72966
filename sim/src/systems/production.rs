//! Runs the production queues, paying as the work is done.

use std::cmp::Reverse;

use ic_protocol::{Alert, CELL, EntityId, KindId, PlayerId, QueueKind};

use crate::math::{Cell, Point};
use crate::rules::Kind;
use crate::state::{Entity, Job, Queue, Task, Warning, slot_of};
use crate::world::World;

/// The room that new units allow each other at a rally point, in quarter cells.
const RALLY_SPREAD: u8 = 8;

pub(super) fn run(world: &mut World) {
    let mut queues = QueueKind::ALL;
    // Taking turns to go first shares out scarce credits.
    queues.rotate_left(world.tick() as usize % QueueKind::ALL.len());
    for seat in world.seats() {
        for queue in queues {
            advance(world, seat, queue);
        }
    }
}

fn advance(world: &mut World, seat: PlayerId, queue: QueueKind) {
    let rules = world.rules;
    let (player, census) = (&mut world.state.players[seat.index()], &world.census[seat.index()]);
    let Some(kind) = player.queue(queue).items.first().map(|&kind| &rules[kind]) else { return };
    if let Some(&missing) = kind.requires.iter().find(|&&required| census.count(required) == 0) {
        while player.queue(queue).items.first() == Some(&kind.id) {
            let paid = player.queue_mut(queue).remove(0, rules);
            player.refund(paid);
        }
        return world.alert(seat, Alert::ProductionCancelled { kind: kind.id, missing }, None);
    }
    let Queue { work, held, .. } = *player.queue(queue);
    let needed = Queue::work_needed(kind);
    if held {
        return;
    }
    if work < needed {
        let general = &rules.general;
        let extra = census.producers(queue).saturating_sub(1)
            * u32::from(general.extra_producer_speed_percent);
        let mut speed = (100 + extra).min(general.max_speed_percent.into());
        if census.is_short_of_power() {
            speed = speed * u32::from(general.low_power_speed_percent) / 100;
        }
        let done = (work + speed).min(needed);
        let Some(credits) =
            player.credits.checked_sub(Queue::paid(kind, done) - Queue::paid(kind, work))
        else {
            return world.warn(seat, Warning::NoCredits, Alert::NoCredits, None);
        };
        player.credits = credits;
        player.queue_mut(queue).work = done;
        if done < needed {
            return;
        }
        if kind.is_structure() {
            world.alert(seat, Alert::StructureReady(kind.id), None);
        }
    }
    if kind.is_structure() {
        return;
    }
    match deliver(world, seat, queue, kind) {
        Ok(position) => {
            let player = world.player_mut(seat);
            player.queue_mut(queue).remove(0, rules);
            player.standing.built = player.standing.built.saturating_add(1);
            world.alert(seat, Alert::UnitReady(kind.id), Some(position));
        }
        Err(blockage) => blockage.report(world, seat, work < needed),
    }
}

/// Why a finished unit cannot leave, and where it waits.
struct Blockage {
    alert: Alert,
    position: Option<Point>,
}

impl Blockage {
    /// Tells `seat` at once if it `is_new`, and again every so often.
    fn report(self, world: &mut World, seat: PlayerId, is_new: bool) {
        if is_new {
            world.alert(seat, self.alert, self.position);
        }
        world.warn(seat, Warning::ProductionBlocked, self.alert, self.position);
    }
}

/// Lets a finished unit out of the chosen producer, or else of any that is not walled in.
fn deliver(
    world: &mut World,
    seat: PlayerId,
    queue: QueueKind,
    kind: &Kind,
) -> Result<Point, Blockage> {
    let mut blockage = Blockage { alert: Alert::AtUnitLimit(kind.id), position: None };
    if is_at_unit_limit(world, seat) {
        return Err(blockage);
    }
    let chosen = world.player(seat).queue(queue).producer;
    let chosen_slot = world.state.entities.get(chosen).map(|_| slot_of(chosen));
    for slot in chosen_slot.into_iter().chain(0..world.state.entities.slots.len()) {
        let entity = &world.state.entities[slot];
        if entity.owner == seat
            && entity.exists()
            && world.rules[entity.kind].produces.contains(&queue)
        {
            let producer = *entity;
            match release_unit(world, &producer, kind.id) {
                Ok(position) => return Ok(position),
                Err(latest) => blockage = latest,
            }
        }
    }
    Err(blockage)
}

fn is_at_unit_limit(world: &World, seat: PlayerId) -> bool {
    world.census[seat.index()].units >= world.rules.general.unit_limit.into()
}

/// Lets out the unit that a structure comes with. If it cannot leave, the structure goes on owing it.
pub(crate) fn release_included_unit(world: &mut World, id: EntityId) {
    let Some(&structure) = world.state.entities.get(id) else { return };
    let Some(unit) = world.rules[structure.kind].comes_with else { return };
    let job = match release_unit(world, &structure, unit) {
        Ok(_) => Job::Idle,
        Err(blockage) => {
            blockage.report(world, structure.owner, structure.task.job != Job::Release);
            Job::Release
        }
    };
    world.state.entities[slot_of(id)].task.job = job;
}

/// Puts a new unit beside a structure and sends it on its way. Returns where it appeared.
fn release_unit(world: &mut World, structure: &Entity, kind: KindId) -> Result<Point, Blockage> {
    let blocked = |alert| Blockage { alert, position: Some(structure.position) };
    if is_at_unit_limit(world, structure.owner) {
        return Err(blocked(Alert::AtUnitLimit(kind)));
    }
    let door = world.rules[structure.kind].footprint(structure.position).door();
    let exit = if world.rules[kind].flies() { Some(door) } else { find_exit(world, structure) };
    let exit = exit.ok_or(blocked(Alert::NoExit { kind, producer: structure.kind }))?;
    let position = world.size().confine(exit.centre());
    let has_rally_point = structure.task.job == Job::Rally;
    let destination = if has_rally_point {
        structure.task.destination
    } else {
        let outward =
            if exit == door { Point::new(0, CELL) } else { position - structure.position };
        let ahead = outward.scaled(2 * CELL, outward.length().max(1));
        let sideways = ahead.right().scaled(-world.state.clock.rng.between(-CELL, CELL), 2 * CELL);
        world.size().confine(position + ahead + sideways)
    };
    let is_sent_to_ore = has_rally_point && world.ore_place(destination.cell()).is_some();
    let unit =
        world.spawn(kind, structure.owner, position).ok_or(blocked(Alert::AtUnitLimit(kind)))?;
    if unit.task.job != Job::Harvest {
        unit.task = Task { spread: RALLY_SPREAD, ..Task::new(Job::Move, destination) };
    } else if is_sent_to_ore {
        unit.task = Task { is_ordered_field: true, ..Task::new(Job::Harvest, destination) };
    }
    Ok(position)
}

/// The cell beside a structure that ground units leave by: one that leads to its rally point, or
/// else to the most ground, as near to its door as can be. `None` when every side is a trap.
fn find_exit(world: &mut World, structure: &Entity) -> Option<Cell> {
    let footprint = world.rules[structure.kind].footprint(structure.position);
    let rally = (structure.task.job == Job::Rally).then(|| structure.task.destination.cell());
    let grid = &mut world.grid;
    let ranked = footprint.ring().filter_map(|cell| {
        let room = grid.room_at(cell)?;
        let misses_rally = rally.is_some_and(|rally| !grid.connects(cell, rally));
        Some(((misses_rally, Reverse(room), cell.distance_squared(footprint.door())), cell))
    });
    ranked.min_by_key(|&(rank, _)| rank).map(|(_, cell)| cell)
}
