//! Writes what one seat may know into a [`View`].

mod cells;
mod entities;
mod ground;
mod observation;
mod production;

use ic_protocol::{PlayerId, Standing, View};

use crate::fog::{FogProvider, Memory, NoFog};
use crate::world::World;
pub(crate) use observation::{complete, observe};

/// A seat, and the fog that it looks through.
struct Viewer<'a, F> {
    world: &'a World,
    seat: PlayerId,
    side: u8,
    fog: &'a F,
    /// `None` when nothing is hidden.
    memory: Option<&'a Memory>,
}

pub(crate) fn write_view(world: &World, seat: PlayerId, view: &mut View) {
    write_battlefield(world, seat, view);
    write_books(world, seat, view);
}

/// The part of a view that is not about the map.
fn write_books(world: &World, seat: PlayerId, view: &mut View) {
    production::write(world, seat, view);
    view.outcome.clone_from(&world.state.clock.outcome);
    view.council = crate::council::view(world, seat);
    view.standings.clear();
    view.standings.extend(world.seats().map(|other| {
        let standing = world.player(other).standing;
        let is_open = other == seat || view.outcome.is_some();
        if is_open {
            standing
        } else {
            let Standing { defeated, away_since_tick, .. } = standing;
            let mut standing = Standing::default();
            standing.defeated = defeated;
            standing.away_since_tick = away_since_tick;
            standing
        }
    }));
}

/// The part of a view that is about the map: entities, projectiles, cells and routes.
pub(crate) fn write_battlefield(world: &World, seat: PlayerId, view: &mut View) {
    let side = world.side(seat);
    if world.shows_everything_to(seat) {
        Viewer { world, seat, side, fog: &NoFog, memory: None }.write(view);
    } else {
        let memory = world.state.memories.get(usize::from(side));
        Viewer { world, seat, side, fog: &world.state.fog, memory }.write(view);
    }
}

impl<F: FogProvider> Viewer<'_, F> {
    fn write(&self, view: &mut View) {
        self.write_things(view);
        self.write_cells(&view.entities, &mut view.cells);
    }

    fn ore_levels(&self) -> &[u8] {
        self.memory.map_or(&self.world.state.ore, |memory| &memory.ore)
    }

    fn write_things(&self, view: &mut View) {
        (view.tick, view.seat) = (self.world.network_tick(), self.seat);
        self.write_entities(&mut view.entities);
        self.write_projectiles(&mut view.projectiles);
        self.write_routes(&mut view.routes);
    }
}
