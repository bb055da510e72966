//! The last half minute of a match, played again without leaving its room.

use std::collections::VecDeque;

use ic_protocol::{Event, MatchSetup, PlayerId, TickOrders, View};
use ic_sim::Simulation;

use super::SLICE_US;

const LENGTH_S: u16 = 30;
const MAX_WAITING_EVENTS: usize = 2_048;

/// What it takes to play the latest ticks again.
pub(super) struct Recent {
    /// Oldest first. `None` is the start of the match.
    states: VecDeque<(u32, Option<Vec<u8>>)>,
    /// The ticks with orders since the oldest.
    busy: VecDeque<TickOrders>,
}

impl Recent {
    pub(super) fn starting_at(sim: &Simulation) -> Self {
        Self {
            states: [(sim.tick(), (sim.tick() > 0).then(|| sim.snapshot()))].into(),
            busy: VecDeque::new(),
        }
    }

    pub(super) fn add_tick(&mut self, tick: &TickOrders) {
        self.busy.extend((!tick.orders.is_empty()).then(|| tick.clone()));
    }

    pub(super) fn add_keyframe(&mut self, sim: &Simulation, snapshot: Vec<u8>) {
        self.states.push_back((sim.tick(), Some(snapshot)));
        while self.states.get(1).is_some_and(|&(tick, _)| tick <= first_tick(sim)) {
            self.states.pop_front();
        }
        while self.busy.pop_front_if(|old| old.tick <= self.states[0].0).is_some() {}
    }

    /// `sim` stands at the end.
    pub(super) fn encore(&self, sim: &Simulation) -> Option<Encore> {
        let setup: &MatchSetup = &sim.info().setup;
        let (tick, state) = self
            .states
            .iter()
            .rfind(|(tick, _)| *tick <= first_tick(sim))
            .or(self.states.front())?;
        Some(Encore {
            sim: state
                .as_ref()
                .map_or_else(|| Simulation::new(setup).ok(), |it| Simulation::restore(it).ok())?,
            busy: self.busy.iter().filter(|later| later.tick > *tick).cloned().collect(),
            first_tick: first_tick(sim),
            last_tick: sim.tick(),
            due_us: 0,
            events: Vec::new(),
            has_fresh_view: false,
        })
    }
}

fn first_tick(sim: &Simulation) -> u32 {
    sim.tick().saturating_sub(sim.info().setup.speed.ticks_in(LENGTH_S))
}

pub(super) struct Encore {
    sim: Simulation,
    busy: VecDeque<TickOrders>,
    first_tick: u32,
    last_tick: u32,
    due_us: u64,
    events: Vec<Event>,
    has_fresh_view: bool,
}

impl Encore {
    /// Gives the time of the next call; `None` once only the last tick is left, which the match's own
    /// sim shows.
    pub(super) fn run(&mut self, seat: PlayerId, clock: &dyn Fn() -> u64) -> Option<u64> {
        let (started_us, tick_us) = (clock(), u64::from(self.sim.info().setup.speed.tick_us()));
        while self.due_us <= started_us && clock() - started_us <= SLICE_US {
            let tick = Some(self.sim.tick() + 1).filter(|&tick| tick < self.last_tick)?;
            self.sim.apply_tick(
                &self.busy.pop_front_if(|next| next.tick == tick).unwrap_or_default().orders,
            );
            if tick > self.first_tick {
                self.due_us = self.due_us.max(started_us.saturating_sub(tick_us)) + tick_us;
                self.sim.append_events(seat, &mut self.events);
                self.events.drain(..self.events.len().saturating_sub(MAX_WAITING_EVENTS));
                self.has_fresh_view = true;
            }
        }
        Some(self.due_us)
    }

    /// False when there is nothing new.
    pub(super) fn take_view(&mut self, seat: PlayerId, view: &mut View) -> bool {
        if self.has_fresh_view {
            self.sim.write_view(seat, view);
            view.events = std::mem::take(&mut self.events);
        }
        std::mem::take(&mut self.has_fresh_view)
    }
}
