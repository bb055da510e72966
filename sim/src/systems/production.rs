//! Runs the production queues, paying as the work is done.

use ic_protocol::{Alert, CELL, KindId, PlayerId, QueueKind};

use crate::math::Point;
use crate::state::{Entity, Job, Queue, Task, Warning};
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
    if !census.can_produce(kind) {
        let paid = player.queue_mut(queue).remove(0, rules);
        return player.refund(paid);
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
    if !kind.is_structure()
        && let Some(position) = deliver(world, seat, queue, kind.id)
    {
        let player = world.player_mut(seat);
        player.queue_mut(queue).remove(0, rules);
        player.standing.built = player.standing.built.saturating_add(1);
        world.alert(seat, Alert::UnitReady(kind.id), Some(position));
    }
}

/// Lets a finished unit out of the chosen producer, or else of any that is not walled in.
fn deliver(world: &mut World, seat: PlayerId, queue: QueueKind, kind: KindId) -> Option<Point> {
    if world.census[seat.index()].units >= world.rules.general.unit_limit.into() {
        return None;
    }
    let entities = &world.state.entities;
    let chosen = entities.get(world.player(seat).queue(queue).producer);
    let producer = *chosen.into_iter().chain(entities.iter()).find(|entity| {
        entity.owner == seat
            && world.rules[entity.kind].produces.contains(&queue)
            && world.doorstep(entity).is_some()
    })?;
    release_unit(world, &producer, kind)
}

/// Puts a new unit on a structure's doorstep and sends it on its way. Returns where it appeared.
pub(crate) fn release_unit(world: &mut World, structure: &Entity, kind: KindId) -> Option<Point> {
    if world.census[structure.owner.index()].units >= world.rules.general.unit_limit.into() {
        return None;
    }
    let position = world.doorstep(structure)?.centre();
    let has_rally_point = structure.task.job == Job::Rally;
    let destination = if has_rally_point {
        structure.task.destination
    } else {
        let sideways = world.state.clock.rng.between(-CELL, CELL);
        world.size().confine(position + Point::new(sideways, 2 * CELL))
    };
    let is_sent_to_ore = has_rally_point && world.ore_place(destination.cell()).is_some();
    let unit = world.spawn(kind, structure.owner, position)?;
    if unit.task.job != Job::Harvest {
        unit.task = Task { spread: RALLY_SPREAD, ..Task::new(Job::Move, destination) };
    } else if is_sent_to_ore {
        unit.task = Task::new(Job::Harvest, destination);
    }
    Some(position)
}
