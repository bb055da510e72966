//! The sim's public face.

use ic_protocol::snapshot::HASH_GRID_TICKS;
use ic_protocol::{
    Act, Annals, Council, EntityId, Event, MatchInfo, MatchSetup, Mode, OrderError, Outcome,
    PlayerId, PlayerOrder, StateHash, SyncHash, TimestampedOrder, View,
};

use crate::fog::NoFog;
use crate::world::{SetupError, World};
use crate::{
    Capture, Fault, SnapshotError, ai, annals, audit, brawl, council, orders, snapshot, systems,
    view,
};

/// Sims part ways most often at the start and after a return, so hashes come often for this long.
const WATCHFUL_US: u32 = 60_000_000;
/// With more units than this, a state hash costs enough to be taken less often.
const CROWDED_UNITS: u32 = 1_000;

/// One match. Equal set-ups and equal orders give equal states on every platform.
///
/// Call [`apply_tick`](Self::apply_tick) once for each tick. Everything else only reads.
pub struct Simulation {
    pub(crate) world: World,
    desk: ai::Desk,
}

impl Simulation {
    /// The match at tick 0.
    ///
    /// # Errors
    /// When the set-up is not a playable match.
    pub fn new(setup: &MatchSetup) -> Result<Self, SetupError> {
        let mut world = World::empty(setup)?;
        match setup.mode {
            Mode::Brawl { army_size } => brawl::reinforce(&mut world, army_size),
            _ => world.found_bases(),
        }
        Ok(Self::begin(world))
    }

    /// Opens the eyes of what has been put on the map.
    pub(crate) fn begin(mut world: World) -> Self {
        systems::refresh_sight(&mut world);
        annals::sample(&mut world);
        Self { world, desk: ai::Desk::default() }
    }

    /// The match as a [`snapshot`](Self::snapshot) of this build left it.
    ///
    /// # Errors
    /// When the bytes are damaged or come from another build.
    pub fn restore(bytes: &[u8]) -> Result<Self, SnapshotError> {
        Ok(Self { world: snapshot::restore(bytes)?, desk: ai::Desk::default() })
    }

    /// What stays the same for the whole match.
    pub fn info(&self) -> &MatchInfo {
        &self.world.info
    }

    /// The last tick that ran, paused ones included.
    pub fn tick(&self) -> u32 {
        self.world.network_tick()
    }

    /// Whether `seat` is one of the match's, and can still give orders.
    pub fn is_playing(&self, seat: PlayerId) -> bool {
        self.world.is_playing(seat)
    }

    /// The pause, and the vote that `seat` knows of.
    pub fn council(&self, seat: PlayerId) -> Council {
        council::view(&self.world, seat)
    }

    /// Every pause, vote and departure so far, each with its tick. It only grows.
    pub fn chronicle(&self) -> &[(u32, Act)] {
        &self.world.state.council.chronicle
    }

    /// How each seat has fared. It is not for a player's eyes before the end.
    pub fn annals(&self) -> &Annals {
        &self.world.state.annals
    }

    /// How the match ended, once it has.
    pub fn outcome(&self) -> Option<&Outcome> {
        self.world.state.clock.outcome.as_ref()
    }

    /// The units of all seats together, passengers included.
    pub fn living_units(&self) -> u32 {
        self.world.census.iter().map(|census| census.units).sum()
    }

    /// Runs the next tick: `orders` in their sequence, then the bots, then the game.
    ///
    /// An order that is refused only alerts its player. Once the match is over, only the tick
    /// changes.
    pub fn apply_tick(&mut self, orders: &[TimestampedOrder]) {
        self.world.news.clear();
        let clock = &mut self.world.state.clock;
        clock.tick = clock.tick.saturating_add(1);
        if self.outcome().is_some() {
            return;
        }
        self.run_tick(orders);
        if self.outcome().is_some() {
            annals::sample_end(&mut self.world);
        }
    }

    fn run_tick(&mut self, orders: &[TimestampedOrder]) {
        let world = &mut self.world;
        let (clock, is_paused) = (&mut world.state.clock, world.state.council.pause.is_some());
        clock.paused_ticks = clock.paused_ticks.saturating_add(is_paused.into());
        for TimestampedOrder { player, order, .. } in orders {
            orders::apply(world, *player, order);
        }
        council::run(world);
        if world.state.clock.outcome.is_some() {
            return;
        }
        if is_paused {
            return systems::judge(world);
        }
        match world.info.setup.mode {
            Mode::Brawl { army_size } => {
                brawl::command(world, &mut self.desk.outbox);
                systems::run(world);
                brawl::reinforce(world, army_size);
            }
            _ => {
                ai::run_bots(world, &mut self.desk);
                systems::run(world);
            }
        }
        annals::sample(world);
    }

    /// Whether `order` would be carried out if it were the next tick's first.
    ///
    /// # Errors
    /// With the reason that it would be refused.
    pub fn validate(&self, seat: PlayerId, order: &PlayerOrder) -> Result<(), OrderError> {
        orders::validate(&self.world, seat, order)
    }

    /// A hash of the whole state that is cheap enough for every tick.
    pub fn sync_hash(&self) -> SyncHash {
        snapshot::sync_hash(&self.world)
    }

    /// The SHA-256 Merkle root over the sections of the [`snapshot`](Self::snapshot).
    pub fn state_hash(&self) -> StateHash {
        snapshot::state_hash(&self.world)
    }

    /// Whether players compare the state hash of this tick. Every keyframe's tick is one.
    pub fn is_hash_due(&self) -> bool {
        let since_ticks = self.tick().saturating_sub(self.world.state.clock.returned_tick);
        let interval_ticks = match self.living_units() {
            _ if since_ticks <= WATCHFUL_US / self.info().setup.speed.tick_us() => HASH_GRID_TICKS,
            0..=CROWDED_UNITS => 4 * HASH_GRID_TICKS,
            _ => 10 * HASH_GRID_TICKS,
        };
        self.tick().is_multiple_of(interval_ticks)
    }

    /// A copy of the state, to make a snapshot of later.
    pub fn capture(&self) -> Capture {
        Capture::of(&self.world)
    }

    /// From now on, hashes the state around the validation of every order, for [`audit`](Self::audit).
    pub fn check_purity(&mut self) {
        self.world.purity.is_checked = true;
    }

    /// Compares the caches with the state that they follow from: all but the flow fields, and one
    /// of those in turn.
    ///
    /// # Errors
    /// With the bug that was found.
    pub fn audit(&self) -> Result<(), Fault> {
        audit::audit(&self.world)
    }

    /// Makes a desync on purpose, to try its repair: changes the health of the entity at this place
    /// among the living, counted round. Gives that entity.
    pub fn inject_desync(&mut self, place: u32) -> Option<EntityId> {
        let (rules, entities) = (self.world.rules, &mut self.world.state.entities);
        let sturdy = entities.iter().filter(|entity| rules[entity.kind].health > 1);
        let id = sturdy.clone().nth(place as usize % sturdy.count().max(1))?.id;
        let entity = entities.get_mut(id)?;
        entity.health = if entity.health > 1 { entity.health - 1 } else { 2 };
        Some(id)
    }

    /// The whole match, its set-up included, as bytes for [`restore`](Self::restore).
    pub fn snapshot(&self) -> Vec<u8> {
        snapshot::write(&self.world)
    }

    /// Overwrites all of `view` but its events with what `seat` may know, reusing its buffers.
    /// [`PlayerId::NEUTRAL`] sees the whole map.
    pub fn write_view(&self, seat: PlayerId, view: &mut View) {
        view::write_view(&self.world, seat, view);
    }

    /// Appends what `seat` witnessed in the last tick.
    pub fn append_events(&self, seat: PlayerId, events: &mut Vec<Event>) {
        match self.world.shows_everything_to(seat) {
            true => self.world.append_seen(seat, &NoFog, events),
            false => self.world.append_seen(seat, &self.world.state.fog, events),
        }
    }
}
