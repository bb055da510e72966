//! Checks all that the sim takes for granted about a state, before a restored one may run.

use ic_protocol::{CELL, Class, KindId, PlayerId, QueueKind};

use super::sections::Section;
use crate::fog::Memory;
use crate::math::Point;
use crate::navigation::Search;
use crate::state::{
    Entities, Entity, Job, MAX_ENTITIES, MAX_PLANNED_TASKS, MAX_PROJECTILES, MAX_RANK, Player,
    Projectile, Queue, State, Task, slot_of,
};
use crate::world::World;

/// Moves `state` into an empty `world` and rebuilds the caches. Fails with the faulty section.
pub(super) fn adopt(world: &mut World, state: State, searches: &[Search]) -> Result<(), Section> {
    let fresh = std::mem::replace(&mut world.state, state);
    let ensure = |section, holds| if holds { Ok(()) } else { Err(section) };
    let state = &world.state;

    let players = state.players.len() == fresh.players.len()
        && state.players.iter().all(|player| is_player(world, player));
    ensure(Section::Players, players)?;
    let mut winners = state.clock.outcome.iter().flat_map(|outcome| &outcome.winners);
    ensure(Section::Clock, winners.all(|&seat| is_seat(world, seat)))?;
    ensure(Section::Ore, is_ore(world, &state.ore))?;
    let memories = state.memories.len() == fresh.memories.len()
        && state.memories.iter().all(|memory| is_memory(world, memory));
    ensure(Section::Memories, memories)?;
    let shape = |state: &State| {
        (state.fog.words_per_side, state.fog.visible.len(), state.fog.explored.len())
    };
    ensure(Section::Fog, shape(state) == shape(&fresh))?;
    let entities = are_slots_in_order(&state.entities)
        && state.entities.slots.iter().all(|slot| world.rules.kind(slot.kind).is_some())
        && state.entities.iter().all(|entity| is_entity(world, entity));
    ensure(Section::Entities, entities)?;
    let plans = state.plans.iter().all(|(&id, plan)| {
        (1..=MAX_PLANNED_TASKS).contains(&plan.len())
            && state.entities.get(id).is_some()
            && plan
                .iter()
                .all(|task| is_task(world, task) && !matches!(task.job, Job::Vacant | Job::Ride))
    });
    ensure(Section::Plans, plans)?;
    let projectiles = state.projectiles.len() <= MAX_PROJECTILES
        && state.projectiles.iter().all(|projectile| is_projectile(world, projectile));
    ensure(Section::Projectiles, projectiles)?;
    let bots = state.bots.is_sorted_by(|first, second| first.seat() < second.seat())
        && state.bots.iter().all(|mind| mind.fits(&world.info.setup, world.size()))
        && fresh.bots.iter().all(|first| state.bots.iter().any(|mind| mind.seat() == first.seat()));
    ensure(Section::Council, state.council.fits(world))?;
    ensure(Section::Annals, crate::annals::fit(&state.annals, state.players.len()))?;
    ensure(Section::Bots, bots)?;

    ensure(Section::Entities, register_entities(world))?;
    world.paths.resume(&world.grid, searches).ok_or(Section::Searches)
}

/// False when structures overlap, or a ground unit stands in a blocked cell.
fn register_entities(world: &mut World) -> bool {
    for slot in 0..world.state.entities.slots.len() {
        let entity = world.state.entities[slot];
        if entity.exists() {
            let kind = &world.rules[entity.kind];
            if kind.is_structure()
                && !kind.footprint(entity.position).cells().all(|cell| world.grid.is_open(cell))
            {
                return false;
            }
            world.register(entity.kind, entity.owner, entity.position);
        }
    }
    let mut walkers =
        world.state.entities.iter().filter(|entity| world.rules[entity.kind].is_ground_unit());
    walkers.all(|unit| world.grid.is_open(unit.position.cell()))
}

fn is_seat(world: &World, seat: PlayerId) -> bool {
    seat.index() < world.state.players.len()
}

fn is_point(world: &World, point: Point) -> bool {
    world.size().contains(point.cell())
}

fn is_ore(world: &World, levels: &[u8]) -> bool {
    let most = &world.map.ore_levels;
    levels.len() == most.len() && levels.iter().zip(most).all(|(level, most)| level <= most)
}

fn is_player(world: &World, player: &Player) -> bool {
    let rules = world.rules;
    let are_spots_on_map = player.danger_spots.iter().all(|spot| is_point(world, spot.position));
    are_spots_on_map
        && player.queues.iter().zip(QueueKind::ALL).all(|(queue, queue_kind)| {
            queue.items.len() <= rules.general.queue_limit.into()
                && queue
                    .items
                    .iter()
                    .all(|&id| rules.kind(id).is_some_and(|kind| kind.queue == Some(queue_kind)))
                && queue.work <= queue.items.first().map_or(0, |&id| Queue::work_needed(&rules[id]))
        })
}

/// Whether a structure of type `kind` could stand with its middle on `position`.
fn is_site(world: &World, kind: KindId, position: Point) -> bool {
    world
        .rules
        .kind(kind)
        .filter(|kind| kind.is_structure() && is_point(world, position))
        .is_some_and(|kind| {
            let footprint = kind.footprint(position);
            kind.middle(footprint.first) == position
                && footprint.cells().all(|cell| world.grid.is_buildable(cell))
        })
}

fn is_memory(world: &World, memory: &Memory) -> bool {
    is_ore(world, &memory.ore)
        && memory.structures.is_sorted_by(|first, second| first.id < second.id)
        && memory.structures.iter().all(|old| {
            is_site(world, old.kind, old.position)
                && (is_seat(world, old.owner) || old.owner == PlayerId::NEUTRAL)
        })
}

fn are_slots_in_order(entities: &Entities) -> bool {
    let mut listed: Vec<usize> = entities.vacant.iter().map(|&slot| slot.into()).collect();
    listed.sort_unstable();
    let vacant = (0..entities.slots.len()).filter(|&slot| !entities[slot].exists());
    entities.slots.len() <= MAX_ENTITIES
        && vacant.eq(listed)
        && entities
            .slots
            .iter()
            .enumerate()
            .all(|(slot, entity)| slot_of(entity.id) == slot && entity.id.0 as u16 != 0)
}

fn is_task(world: &World, task: &Task) -> bool {
    is_point(world, task.destination) && is_point(world, task.goal)
}

fn is_entity(world: &World, entity: &Entity) -> bool {
    let Some(kind) = world.rules.kind(entity.kind) else { return false };
    let may_be_neutral = kind.class == Class::Crate || kind.income > 0;
    (is_seat(world, entity.owner) || (may_be_neutral && entity.owner == PlayerId::NEUTRAL))
        && is_point(world, entity.position)
        && (!kind.is_structure() || is_site(world, entity.kind, entity.position))
        && is_point(world, entity.travel.waypoint)
        && entity.last_step().is_within(CELL / 2)
        && is_task(world, &entity.task)
        && (entity.task.job != Job::Ride || kind.class == Class::Infantry)
        && (1..=kind.health).contains(&entity.health)
        && entity.rank <= MAX_RANK
        && entity.cargo <= kind.ore_capacity.max(kind.seats)
        && u32::from(entity.exposed_to) >> world.side_count() == 0
}

fn is_projectile(world: &World, projectile: &Projectile) -> bool {
    let shot = &projectile.shot;
    world.rules.kind(shot.kind).is_some_and(|kind| kind.weapon.is_some())
        && is_seat(world, shot.owner)
        && shot.rank <= MAX_RANK
        && is_point(world, projectile.position)
        && is_point(world, projectile.aim)
        && projectile.age_ticks < projectile.flight_ticks
}
