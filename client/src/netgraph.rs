//! The network overlay, as plain data for a front end to draw.

use std::collections::VecDeque;

use ic_protocol::wire::LinkReport;
use ic_protocol::{MatchSetup, NetworkDiagnostics, PlayerId};

use crate::session::{Health, TickRecord};

/// The graphs' width in ticks: four seconds at normal speed.
pub const GRAPH_TICKS: u32 = 120;
/// Round trips are kept for a minute at normal speed.
const LATENCY_SAMPLES: usize = 120;
const TICKS_PER_SAMPLE: u32 = 15;
/// A tick's cost is drawn on a scale of this share of its time.
const COST_SCALE: f32 = 0.25;

/// One upright line of a graph.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bar {
    /// As a share of the graph's width.
    pub place: f32,
    /// As a share of its height.
    pub height: f32,
    /// It is drawn in red.
    pub is_bad: bool,
}

/// The recent history of a match's timing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NetGraph {
    /// Oldest first.
    pub ticks: VecDeque<TickRecord>,
    /// For each player, oldest first; `None` while they had no link.
    pub round_trips_ms: Vec<VecDeque<Option<u16>>>,
    /// The latest figures.
    pub diagnostics: NetworkDiagnostics,
    sampled_tick: u32,
}

/// One order on the timeline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OrderMark {
    /// Who gave it.
    pub player: PlayerId,
    /// When it was clicked, as a share of the graph's width.
    pub place: f32,
    /// It missed its own tick.
    pub is_late: bool,
}

impl NetGraph {
    /// Takes what came with a view.
    pub fn observe(&mut self, health: &Health) {
        self.ticks.extend(health.ticks.iter().cloned());
        self.ticks.drain(..self.ticks.len().saturating_sub(GRAPH_TICKS as usize));
        self.diagnostics.clone_from(&health.diagnostics);
        if self.last_tick() >= self.sampled_tick + TICKS_PER_SAMPLE {
            self.sampled_tick = self.last_tick();
            let links = &self.diagnostics.relay.links;
            self.round_trips_ms.resize_with(links.len(), VecDeque::new);
            for (history, link) in self.round_trips_ms.iter_mut().zip(links) {
                history.push_back(link.map(|link| link.round_trip_ms));
                history.drain(..history.len().saturating_sub(LATENCY_SAMPLES));
            }
        }
    }

    /// Two lines on this client's own link.
    pub fn link_text(&self, transport: &str) -> String {
        let figures = &self.diagnostics;
        format!(
            "{transport} · {} ms · {}% loss\nhold {} ms · buffer {} ms · {} dropped",
            figures.round_trip_us.div_ceil(1_000),
            figures.loss_percent,
            figures.relay.hold_ms,
            figures.buffer_us / 1_000,
            figures.orders_dropped,
        )
    }

    /// A line on the sim's time.
    pub fn cost_text(&self) -> String {
        let (mean_us, longest_us) = self.tick_costs_us();
        let in_ms = |us: u32| format!("{}.{}", us / 1_000, us / 100 % 10);
        format!("Tick {} ms, at most {}", in_ms(mean_us), in_ms(longest_us))
    }

    /// The time of each recent tick. One that is off the scale is bad.
    pub fn cost_bars(&self, setup: &MatchSetup) -> Vec<Bar> {
        let scale_us = setup.speed.tick_us() as f32 * COST_SCALE;
        let bar = |(at, tick): (usize, &TickRecord)| {
            let height = tick.cost_us as f32 / scale_us;
            Bar {
                place: at as f32 / GRAPH_TICKS as f32,
                height: height.min(1.0),
                is_bad: height > 1.0,
            }
        };
        self.ticks.iter().enumerate().map(bar).collect()
    }

    /// A player's round trips over a minute.
    pub fn latency_bars(&self, player: PlayerId) -> Vec<Bar> {
        let history = || self.round_trips_ms.get(player.index()).into_iter().flatten().copied();
        let scale_ms = f32::from(history().flatten().max().unwrap_or(0).max(100)) * 1.1;
        let bar = |(at, ms): (usize, Option<u16>)| {
            let place = at as f32 / LATENCY_SAMPLES as f32;
            Some(Bar { place, height: f32::from(ms?) / scale_ms, is_bad: false })
        };
        history().enumerate().filter_map(bar).collect()
    }

    /// A player's recent orders. One that missed its tick is bad.
    pub fn order_bars(&self, setup: &MatchSetup, player: PlayerId) -> Vec<Bar> {
        let own = self.orders(setup).filter(|order| order.player == player);
        own.map(|order| Bar { place: order.place, height: 1.0, is_bad: order.is_late }).collect()
    }

    /// The mean and the longest time that the sim took for a recent tick.
    fn tick_costs_us(&self) -> (u32, u32) {
        let costs = || self.ticks.iter().map(|tick| tick.cost_us);
        let mean_us = costs().map(u64::from).sum::<u64>() / self.ticks.len().max(1) as u64;
        (mean_us as u32, costs().max().unwrap_or(0))
    }

    /// The recent orders of every player.
    pub fn orders(&self, setup: &MatchSetup) -> impl Iterator<Item = OrderMark> {
        let (last_tick, tick_us) = (self.last_tick(), setup.speed.tick_us() as f32);
        self.ticks.iter().flat_map(move |record| {
            record.orders.iter().map(move |&(player, sub_tick_us)| {
                let age_ticks = (last_tick - record.tick + 1) as f32 - sub_tick_us as f32 / tick_us;
                OrderMark {
                    player,
                    place: 1.0 - age_ticks / GRAPH_TICKS as f32,
                    is_late: sub_tick_us == 0,
                }
            })
        })
    }

    /// Whether the players' sims agree, and a line that says so.
    pub fn sync(&self) -> (bool, String) {
        if let Some(fog) = &self.diagnostics.fog {
            return (
                true,
                format!(
                    "Fog-authoritative · {} in sight · {} kB/s",
                    fog.entities,
                    fog.bytes_per_second.div_ceil(1_000)
                ),
            );
        }
        match (self.diagnostics.desync_tick, self.diagnostics.relay.verified_tick) {
            (Some(bad), tick) if tick < bad => (false, format!("Hashes differed at tick {bad}")),
            (Some(bad), tick) => (true, format!("In sync up to tick {tick}; a desync at {bad}")),
            (None, 0) => (true, "No other player's hashes to compare".into()),
            (None, tick) => (true, format!("In sync up to tick {tick}")),
        }
    }

    /// A few words on a player's link.
    pub fn describe(&self, player: PlayerId) -> String {
        match self.diagnostics.relay.links.get(player.index()).copied().flatten() {
            None => "away".into(),
            Some(LinkReport { is_live: false, .. }) => "not responding".into(),
            Some(LinkReport { round_trip_ms, strikes: 0, .. }) => format!("{round_trip_ms} ms"),
            Some(LinkReport { round_trip_ms, strikes, .. }) => {
                format!("{round_trip_ms} ms, strikes: {strikes}")
            }
        }
    }

    fn last_tick(&self) -> u32 {
        self.ticks.back().map_or(0, |record| record.tick)
    }
}
