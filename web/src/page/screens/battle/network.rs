//! The network overlay.

use std::fmt::Write;

use ic_client::netgraph::{Bar, NetGraph};
use ic_protocol::{Controller, MatchSetup, PlayerId};
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::diagnostics;
use crate::page::widgets::colour_style;

/// Every graph is drawn in a box of this size, and stretched to fit.
const WIDTH: f32 = 240.0;
const HEIGHT: f32 = 24.0;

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
    let (is_in_sync, sync) = graph.sync();
    let people = (0..)
        .map(PlayerId)
        .zip(&setup.players)
        .filter(|(_, it)| it.controller == Controller::Human);
    let rows = people.map(|(seat, _)| player_row(graph, setup, seat));
    view! {
        <p>{graph.link_text(transport)}</p>
        <p class:complaint=!is_in_sync>{sync}</p>
        <p>{graph.cost_text()}</p>
        {chart("costs", &graph.cost_bars(setup))}
        {rows.collect_view()}
    }
    .into_any()
}

/// A player's round trip over a minute, and under it their orders over the last seconds.
fn player_row(graph: &NetGraph, setup: &MatchSetup, seat: PlayerId) -> AnyView {
    let name = setup.players.get(seat.index()).map(|player| player.name.clone());
    let is_online = !graph.round_trips_ms.is_empty();
    view! {
        <div style=colour_style(setup.colour(seat))>
            <p><bdi class="speaker">{name}</bdi>" "{is_online.then(|| graph.describe(seat))}</p>
            {is_online.then(|| chart("latency", &graph.latency_bars(seat)))}
            {chart("timeline", &graph.order_bars(setup, seat))}
        </div>
    }
    .into_any()
}

fn chart(class: &'static str, bars: &[Bar]) -> AnyView {
    let [good, bad] =
        [false, true].map(|is_bad| strokes(bars.iter().filter(|it| it.is_bad == is_bad)));
    view! {
        <svg class=class viewBox=format!("0 0 {} {}", WIDTH as u32, HEIGHT as u32) preserveAspectRatio="none" aria-hidden="true">
            <path d=good />
            <path class="bad" d=bad />
        </svg>
    }
    .into_any()
}

fn strokes<'a>(bars: impl Iterator<Item = &'a Bar>) -> String {
    bars.fold(String::new(), |mut path, Bar { place, height, .. }| {
        let (x, length) = ((place * WIDTH) as i32 + 1, (height * HEIGHT) as u32);
        write!(path, "M{x} {}v-{}", HEIGHT as u32, length.max(1)).ok();
        path
    })
}
