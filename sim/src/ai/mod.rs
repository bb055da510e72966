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
use crate::state::Player;
use crate::view::write_battlefield;
use crate::world::{Census, World};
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

    /// The same, from a `view` that [`Simulation::complete_view`] of `blank` has passed.
    pub fn think_from_view(
        &mut self,
        blank: &Simulation,
        view: &View,
        orders: &mut Vec<PlayerOrder>,
    ) {
        let (Self { mind, desk }, world) = (self, &blank.world);
        let tick = view.tick.saturating_sub(view.council.paused_ticks);
        let is_playing = view.seat == mind.seat
            && view.standings.get(mind.seat.index()).is_some_and(|it| !it.defeated);
        if tick >= mind.next_thought_tick && view.council.pause.is_none() && is_playing {
            let ((player, census), temperament) =
                (&books_of(world, view), world.rules.temperament(mind.level));
            let briefing =
                Briefing::new(world, (player, census), temperament, view, tick, &mut desk.roster);
            decide(mind, &briefing, &mut desk.outbox);
            desk.outbox.move_into(orders);
        }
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
    let (seat, temperament) = (mind.seat, world.rules.temperament(mind.level));
    let is_paused = world.state.council.pause.is_some();
    if world.tick() < mind.next_thought_tick || is_paused || !world.is_playing(seat) {
        return;
    }
    write_battlefield(world, seat, &mut desk.view);
    let books = (world.player(seat), &world.census[seat.index()]);
    let briefing =
        Briefing::new(world, books, temperament, &desk.view, world.tick(), &mut desk.roster);
    decide(mind, &briefing, &mut desk.outbox);
}

/// As much of a seat's books as its view shows. Passengers are missing from them.
fn books_of(world: &World, view: &View) -> (Player, Census) {
    let (mut player, mut census) =
        (Player { credits: view.economy.credits, ..Player::default() }, Census::default());
    let own = view.entities.iter().filter(|entity| entity.owner == view.seat);
    own.for_each(|entity| census.record(&world.rules[entity.kind], 1));
    for shown in &view.queues {
        let queue = player.queue_mut(shown.queue);
        queue.items.extend(
            shown.items.iter().map(|item| item.kind).filter(|&it| world.rules.kind(it).is_some()),
        );
        queue.work = if shown.ready { u32::MAX } else { 0 };
    }
    (player, census)
}

fn decide(mind: &mut Mind, briefing: &Briefing<'_>, outbox: &mut Outbox) {
    let temperament = briefing.temperament;
    mind.next_thought_tick = briefing.tick.saturating_add(temperament.think_ticks.into());
    mind.study_enemies(briefing);
    construction::direct(mind, briefing, outbox);
    recruiting::direct(mind, briefing, outbox);
    army::direct(mind, briefing, outbox);
    errands::direct(mind, briefing, outbox);
    if temperament.focuses_fire {
        tactics::focus_fire(briefing, outbox);
    }
}
