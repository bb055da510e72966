//! The network overlay.

use std::fmt::Write;

use ic_client::netgraph::{GRAPH_TICKS, LATENCY_SAMPLES, NetGraph};
use ic_protocol::{Controller, MatchSetup, PlayerId};
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::diagnostics;
use crate::page::widgets::colour_style;

/// Every graph is drawn in a box of this size, and stretched to fit.
const WIDTH: f32 = 240.0;
const HEIGHT: f32 = 24.0;
/// A tick's cost is drawn on a scale of this share of its time.
const COST_SCALE: f32 = 0.25;

pub(super) fn network(app: App) -> AnyView {
    let is_shown = app.hud_part(|hud| hud.shows_network);
    // Drawing it anew for every tick would add to what it measures.
    let beat = Memo::new(move |_| app.tick.get() / 6);
    let panel = move || {
        beat.get();
        let transport = untrack(|| diagnostics::status(app)).transport;
        let draw = |setup: &MatchSetup| app.netgraph.with_value(|it| panel(it, setup, transport));
        app.with_game(|info, _| Some(draw(&info.setup)))
    };
    (move || {
        is_shown
            .get()
            .then(|| view! { <section class="network" aria-label="Network">{panel}</section> })
    })
    .into_any()
}

fn panel(graph: &NetGraph, setup: &MatchSetup, transport: &str) -> AnyView {
    let figures = &graph.diagnostics;
    let link = format!(
        "{transport} · {} ms · {}% loss\nhold {} ms · buffer {} ms · {} dropped",
        figures.round_trip_us.div_ceil(1_000),
        figures.loss_percent,
        figures.relay.hold_ms,
        figures.buffer_us / 1_000,
        figures.orders_dropped,
    );
    let (mean_us, longest_us) = graph.tick_costs_us();
    let in_ms = |us: u32| format!("{}.{}", us / 1_000, us / 100 % 10);
    let costs = format!("Tick {} ms, at most {}", in_ms(mean_us), in_ms(longest_us));
    let tick_us = setup.speed.tick_us() as f32;
    let bars = |is_slow: bool| {
        let ticks = graph.ticks.iter().enumerate();
        let chosen =
            ticks.filter(|(_, tick)| (tick.cost_us as f32 > tick_us * COST_SCALE) == is_slow);
        strokes(chosen.map(|(at, tick)| {
            (at as f32 / GRAPH_TICKS as f32, tick.cost_us as f32 / tick_us / COST_SCALE)
        }))
    };
    let (is_in_sync, sync) = graph.sync();
    let people = (0..)
        .map(PlayerId)
        .zip(&setup.players)
        .filter(|(_, it)| it.controller == Controller::Human);
    let rows = people.map(|(seat, _)| player_row(graph, setup, seat));
    view! {
        <p>{link}</p>
        <p class:complaint=!is_in_sync>{sync}</p>
        <p>{costs}</p>
        {chart("costs", bars(false), bars(true))}
        {rows.collect_view()}
    }
    .into_any()
}

/// A player's round trip over a minute, and under it their orders over the last seconds.
fn player_row(graph: &NetGraph, setup: &MatchSetup, seat: PlayerId) -> AnyView {
    let orders = |is_late: bool| {
        let own =
            graph.orders(setup).filter(|order| order.player == seat && order.is_late == is_late);
        strokes(own.map(|order| (order.place, 1.0)))
    };
    let history = graph.round_trips_ms.get(seat.index()).cloned().unwrap_or_default();
    let scale_ms = f32::from(history.iter().flatten().copied().max().unwrap_or(0).max(100)) * 1.1;
    let samples = history.iter().enumerate().filter_map(|(at, ms)| Some((at, (*ms)?)));
    let latency = strokes(
        samples.map(|(at, ms)| (at as f32 / LATENCY_SAMPLES as f32, f32::from(ms) / scale_ms)),
    );
    let name = setup.players.get(seat.index()).map(|player| player.name.clone());
    let is_online = !graph.round_trips_ms.is_empty();
    view! {
        <div style=colour_style(setup.colour(seat))>
            <p><bdi class="speaker">{name}</bdi>" "{is_online.then(|| graph.describe(seat))}</p>
            {is_online.then(|| chart("latency", latency, String::new()))}
            {chart("timeline", orders(false), orders(true))}
        </div>
    }
    .into_any()
}

fn chart(class: &'static str, good: String, bad: String) -> AnyView {
    view! {
        <svg class=class viewBox=format!("0 0 {} {}", WIDTH as u32, HEIGHT as u32) preserveAspectRatio="none" aria-hidden="true">
            <path d=good />
            <path class="bad" d=bad />
        </svg>
    }
    .into_any()
}

/// Upright lines, each a place and a height as shares of the box.
fn strokes(lines: impl Iterator<Item = (f32, f32)>) -> String {
    lines.fold(String::new(), |mut path, (place, height)| {
        let (x, length) = ((place * WIDTH) as i32 + 1, (height.min(1.0) * HEIGHT) as u32);
        write!(path, "M{x} {}v-{}", HEIGHT as u32, length.max(1)).ok();
        path
    })
}
