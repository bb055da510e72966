//! The two ends of a fog-authoritative match: the server's sim, and the client's empty one.

use ic_protocol::fog::{Authority, Observation, Sight};
use ic_protocol::{
    Act, CELL, CellPos, EntityView, Event, MatchSetup, Outcome, StateHash, TimestampedOrder, View,
};

use crate::world::World;
use crate::{SetupError, Simulation, view};

/// A sim for a room, from a snapshot or with none from the start.
///
/// # Errors
/// With the reason that it cannot be had.
pub fn open_authority(
    setup: &MatchSetup,
    snapshot: Option<&[u8]>,
) -> Result<Box<dyn Authority>, String> {
    Ok(Box::new(match snapshot {
        Some(bytes) => Simulation::restore(bytes).map_err(|error| error.to_string())?,
        None => Simulation::new(setup).map_err(|error| error.to_string())?,
    }))
}

impl Simulation {
    /// A match with nothing on its map, for a client that is told what it sees. A home that it is
    /// not told of reads as the middle of the map.
    ///
    /// # Errors
    /// When the set-up is not a playable match.
    pub fn blank(setup: &MatchSetup, homes: &[Option<CellPos>]) -> Result<Self, SetupError> {
        let mut world = World::empty(setup)?;
        let size = world.size();
        for (place, home) in world.info.homes.iter_mut().enumerate() {
            let told = homes.get(place).copied().flatten().filter(|&it| size.contains(it.into()));
            *home = told.unwrap_or(size.middle().cell().into());
        }
        Ok(Self::begin(world))
    }

    /// Writes the view that a server's `observation` of this match comes to. False if that could be
    /// of no such match, and `view` is then of no use.
    #[must_use]
    pub fn complete_view(&self, observation: &Observation, view: &mut View) -> bool {
        let world = &self.world;
        view.clone_from(&observation.view);
        // Where one is heading is a guess, which knows nothing of the map's edge.
        let (size, within) = (world.size(), |at: i32, cells: i32| at.clamp(0, cells * CELL - 1));
        for EntityView { position, .. } in &mut view.entities {
            (position.x, position.y) =
                (within(position.x, size.width), within(position.y, size.height));
        }
        let is_sound = view.entities.iter().all(|entity| world.rules.kind(entity.kind).is_some());
        if is_sound {
            view::complete(world, &observation.ground, view);
        }
        is_sound && view.fits(&world.info)
    }
}

impl Authority for Simulation {
    fn apply_tick(&mut self, orders: &[TimestampedOrder]) {
        self.apply_tick(orders);
    }

    fn tick(&self) -> u32 {
        self.tick()
    }

    fn observe(&self, sight: Sight, observation: &mut Observation) {
        view::observe(&self.world, sight, observation);
    }

    fn append_events(&self, sight: Sight, events: &mut Vec<Event>) {
        self.world.append_events(sight, events);
    }

    fn homes(&self) -> &[CellPos] {
        &self.info().homes
    }

    fn chronicle(&self) -> &[(u32, Act)] {
        self.chronicle()
    }

    fn outcome(&self) -> Option<&Outcome> {
        self.outcome()
    }

    fn is_hash_due(&self) -> bool {
        self.is_hash_due()
    }

    fn state_hash(&self) -> StateHash {
        self.state_hash()
    }

    fn snapshot(&self) -> Vec<u8> {
        self.snapshot()
    }
}
