//! Runs the sim on whatever ticks a network model yields.

use ic_protocol::{BotLevel, Event, MatchSetup, NetworkModel, PlayerId, View, Workload};
use ic_sim::{Bot, STATE_HASH_INTERVAL_TICKS, Simulation};

use super::{Failure, Health, TickRecord, Update};
use crate::netgraph::GRAPH_TICKS;

const KEPT_HASHES: usize = 16;
/// Events that wait for a screen which is taking no views. The oldest matter least.
const MAX_WAITING_EVENTS: usize = 2_048;
/// A catch-up stops this often, so that views go out and commands come in.
const SLICE_US: u64 = 25_000;

pub(super) struct GameLoop {
    sim: Simulation,
    player: PlayerId,
    autopilot: Option<Bot>,
    events: Vec<Event>,
    health: Health,
    has_fresh_view: bool,
    pub(super) workload: Workload,
}

impl GameLoop {
    pub(super) fn new(
        setup: &MatchSetup,
        player: PlayerId,
        autopilot: Option<BotLevel>,
    ) -> Result<Self, Failure> {
        Ok(Self {
            sim: Simulation::new(setup).map_err(|error| Failure::BadSetup(error.to_string()))?,
            player,
            autopilot: autopilot.map(|level| Bot::new(level, player, setup.seed)),
            events: Vec::new(),
            health: Health::default(),
            has_fresh_view: true,
            workload: Workload::default(),
        })
    }

    pub(super) fn sim(&self) -> &Simulation {
        &self.sim
    }

    pub(super) fn load_update(&self) -> Update {
        Update::Load(Box::new(self.sim.info().clone()), self.player)
    }

    /// Runs the ticks that are due, for a short while at most. Gives the time of the next call.
    pub(super) fn run(&mut self, network: &mut impl NetworkModel, clock: &dyn Fn() -> u64) -> u64 {
        let started_us = clock();
        let mut now_us = started_us;
        while self.sim.outcome().is_none()
            && now_us - started_us <= SLICE_US
            && let Some(tick) = network.poll_tick(now_us)
        {
            self.sim.apply_tick(&tick.orders);
            self.health.status = network.status();
            self.health.diagnostics = network.diagnostics();
            self.has_fresh_view = true;
            self.report(network);
            let before_us = std::mem::replace(&mut now_us, clock());
            let orders = tick.orders.iter().map(|it| (it.player, it.sub_tick_us)).collect();
            self.record(TickRecord {
                tick: tick.tick,
                cost_us: (now_us - before_us) as u32,
                orders,
            });
            if !self.health.is_catching_up() {
                self.react(network, now_us);
            }
        }
        network.report_workload(self.workload);
        network.flush(clock())
    }

    pub(super) fn take_view(&mut self, view: &mut View) -> Option<Health> {
        if !std::mem::take(&mut self.has_fresh_view) {
            return None;
        }
        self.sim.write_view(self.player, view);
        view.events.clear();
        std::mem::swap(&mut view.events, &mut self.events);
        let ticks = std::mem::take(&mut self.health.ticks);
        Some(Health { ticks, ..self.health.clone() })
    }

    fn record(&mut self, record: TickRecord) {
        let mean_us = &mut self.workload.tick_us;
        *mean_us = *mean_us - *mean_us / 16 + record.cost_us / 16;
        let ticks = &mut self.health.ticks;
        ticks.push(record);
        ticks.drain(..ticks.len().saturating_sub(GRAPH_TICKS as usize));
    }

    fn report(&mut self, network: &mut impl NetworkModel) {
        let tick = self.sim.tick();
        network.report_sync_hash(tick, self.sim.sync_hash());
        if tick.is_multiple_of(STATE_HASH_INTERVAL_TICKS) || self.sim.outcome().is_some() {
            let hash = self.sim.state_hash();
            network.report_state_hash(tick, hash);
            if self.health.hashes.len() == KEPT_HASHES {
                self.health.hashes.remove(0);
            }
            self.health.hashes.push((tick, hash));
        }
        if let Some(outcome) = self.sim.outcome() {
            network.report_game_ended(outcome);
            // The relay ticks on until everybody has reported, but there is nothing to catch up on.
            self.health.diagnostics.ticks_behind = 0;
        }
    }

    /// What only makes sense for a tick of the present: effects, alerts and the bot's orders.
    fn react(&mut self, network: &mut impl NetworkModel, now_us: u64) {
        self.sim.append_events(self.player, &mut self.events);
        self.events.drain(..self.events.len().saturating_sub(MAX_WAITING_EVENTS));
        if let Some(bot) = &mut self.autopilot {
            let mut orders = Vec::new();
            bot.think(&self.sim, &mut orders);
            for order in orders {
                network.submit_order(order, now_us);
            }
        }
    }
}
