//! The computer player. It decides from a [`Briefing`], which holds only what its seat may know,
//! and acts by giving the same orders as a person.

mod army;
mod assault;
mod briefing;
mod construction;
mod errands;
mod mind;
mod recruiting;
mod sites;
mod tactics;

use ic_protocol::{BotLevel, PlayerId, PlayerOrder, View};

pub(crate) use mind::Mind;

use crate::Simulation;
use crate::orders::Outbox;
use crate::world::World;
use briefing::{Briefing, Roster};

/// The AI, playing a human's seat from outside the sim.
pub struct Bot {
    mind: Mind,
    desk: Desk,
}

impl Bot {
    /// A player for `seat`, whose whims follow from `seed`.
    pub fn new(level: BotLevel, seat: PlayerId, seed: u64) -> Self {
        Self { mind: Mind::new(level, seat, seed), desk: Desk::default() }
    }

    /// Appends the orders that it wants to give now. Call it once for each tick. The orders may
    /// take up to a second to run.
    pub fn think(&mut self, simulation: &Simulation, orders: &mut Vec<PlayerOrder>) {
        think(&mut self.mind, &simulation.world, &mut self.desk);
        self.desk.outbox.move_into(orders);
    }
}

/// Buffers that one thought leaves to the next. Their contents never matter.
#[derive(Default)]
pub(crate) struct Desk {
    pub outbox: Outbox,
    view: View,
    roster: Roster,
}

/// Has the AI play a person's seat.
pub(crate) fn stand_in(world: &mut World, seat: PlayerId) {
    let mind = Mind::new(BotLevel::Normal, seat, world.state.clock.rng.next());
    let bots = &mut world.state.bots;
    bots.insert(bots.partition_point(|other| other.seat < seat), mind);
}

pub(crate) fn run_bots(world: &mut World, desk: &mut Desk) {
    let mut minds = std::mem::take(&mut world.state.bots);
    for mind in &mut minds {
        think(mind, world, desk);
        desk.outbox.deliver(world, mind.seat);
    }
    world.state.bots = minds;
}

fn think(mind: &mut Mind, world: &World, desk: &mut Desk) {
    let temperament = world.rules.temperament(mind.level);
    let is_paused = world.state.council.pause.is_some();
    if world.tick() < mind.next_thought_tick || is_paused || !world.is_playing(mind.seat) {
        return;
    }
    mind.next_thought_tick = world.tick().saturating_add(temperament.think_ticks.into());
    let briefing = Briefing::new(world, mind.seat, temperament, &mut desk.view, &mut desk.roster);
    let outbox = &mut desk.outbox;
    mind.study_enemies(&briefing);
    construction::direct(mind, &briefing, outbox);
    recruiting::direct(mind, &briefing, outbox);
    army::direct(mind, &briefing, outbox);
    errands::direct(mind, &briefing, outbox);
    if temperament.focuses_fire {
        tactics::focus_fire(&briefing, outbox);
    }
}
