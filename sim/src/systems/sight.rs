//! Refreshes what each side sees and remembers.

use crate::fog::{FogProvider, Remembered};
use crate::math::Cell;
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

/// A disc that a side sees.
#[derive(Clone, Copy, PartialEq)]
struct Source {
    cell: Cell,
    side: u8,
    radius: u8,
}

/// The sources of this refresh and of the last. They only save work, so a restored sim starts with none.
pub(crate) struct Sources([Vec<Source>; 2]);

impl Sources {
    pub(crate) fn with_capacity(entities: usize) -> Self {
        // In a battle, most units are also seen by the sides that they fire at.
        Self([(); 2].map(|()| Vec::with_capacity(4 * entities)))
    }

    /// A bit for each side whose sources may have changed.
    fn changed_sides(&self) -> u32 {
        let [now, before] = &self.0;
        if now.len() != before.len() || before.is_empty() {
            return u32::MAX;
        }
        let changed = now.iter().zip(before).filter(|(now, before)| now != before);
        changed.fold(0, |sides, (now, before)| sides | 1 << now.side | 1 << before.side)
    }
}

pub(crate) fn refresh_sight(world: &mut World) {
    list_sources(world);
    let (size, changed) = (world.size(), world.sources.changed_sides());
    let has_changed = |side: u8| changed >> side & 1 == 1;
    for side in (0..world.side_count()).filter(|&side| has_changed(side)) {
        world.state.fog.darken(side);
    }
    for source in world.sources.0[0].iter().filter(|source| has_changed(source.side)) {
        world.state.fog.reveal(source.side, size, source.cell, source.radius);
    }
    world.state.fog.explore();
    forget_what_is_gone(world);
    remember_structures(world);
    remember_ore(world);
}

fn list_sources(world: &mut World) {
    world.sources.0.swap(0, 1);
    let mut sources = std::mem::take(&mut world.sources.0[0]);
    sources.clear();
    for entity in &world.state.entities.slots {
        let side = world.side(entity.owner);
        if !entity.is_on_map() || side == NEUTRAL_SIDE {
            continue;
        }
        let cell = entity.position.cell();
        sources.push(Source { cell, side, radius: world.rules[entity.kind].sight_cells });
        let mut watchers = if entity.exposed_ticks > 0 { entity.exposed_to } else { 0 };
        while watchers != 0 {
            sources.push(Source {
                cell,
                side: watchers.trailing_zeros() as u8,
                radius: EXPOSED_CELLS,
            });
            watchers &= watchers - 1;
        }
    }
    world.sources.0[0] = sources;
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
