//! Refreshes what each side sees and remembers.

use crate::fog::{FogProvider, Remembered};
use crate::state::Entity;
use crate::world::{NEUTRAL_SIDE, World};

/// The fastest unit covers little more than half a cell in this time.
const REFRESH_TICKS: u32 = 4;
/// How much a shooter gives away of its surroundings.
const EXPOSED_CELLS: u8 = 1;

pub(super) fn run(world: &mut World) {
    if world.tick().is_multiple_of(REFRESH_TICKS) {
        refresh_sight(world);
    }
}

pub(crate) fn refresh_sight(world: &mut World) {
    let size = world.size();
    world.state.fog.darken();
    for slot in 0..world.state.entities.slots.len() {
        let entity = &world.state.entities[slot];
        let side = world.side(entity.owner);
        if !entity.is_on_map() || side == NEUTRAL_SIDE {
            continue;
        }
        let cell = entity.position.cell();
        world.state.fog.reveal(side, size, cell, world.rules[entity.kind].sight_cells);
        let mut watchers = if entity.exposed_ticks > 0 { entity.exposed_to } else { 0 };
        while watchers != 0 {
            world.state.fog.reveal(watchers.trailing_zeros() as u8, size, cell, EXPOSED_CELLS);
            watchers &= watchers - 1;
        }
    }
    world.state.fog.explore();
    forget_what_is_gone(world);
    remember_structures(world);
    remember_ore(world);
}

fn forget_what_is_gone(world: &mut World) {
    let (size, state) = (world.map.size, &mut world.state);
    for (memory, side) in state.memories.iter_mut().zip(0..) {
        memory.structures.retain(|old| {
            state.entities.get(old.id).is_some()
                || !state.fog.sees(side, size, &world.rules[old.kind], old.position)
        });
    }
}

fn remember_structures(world: &mut World) {
    for slot in 0..world.state.entities.slots.len() {
        let entity = &world.state.entities[slot];
        let kind = &world.rules[entity.kind];
        if !kind.is_structure() || !entity.exists() {
            continue;
        }
        let Entity { id, owner, position, turret, .. } = *entity;
        let seen = Remembered {
            id,
            kind: kind.id,
            owner,
            position,
            turret,
            health_level: entity.health_level(kind),
        };
        for side in 0..world.side_count() {
            if side != world.side(owner) && world.state.fog.sees(side, world.size(), kind, position)
            {
                world.state.memories[usize::from(side)].note(seen);
            }
        }
    }
}

fn remember_ore(world: &mut World) {
    let (size, state) = (world.map.size, &mut world.state);
    for (memory, side) in state.memories.iter_mut().zip(0..) {
        for ((known, &level), &cell) in
            memory.ore.iter_mut().zip(&state.ore).zip(&world.map.info.ore)
        {
            if *known != level && state.fog.is_visible(side, size.index(cell.into())) {
                *known = level;
            }
        }
    }
}
