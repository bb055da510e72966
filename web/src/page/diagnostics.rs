//! `window.ironCurtain`: what tests, benchmarks and bug reports can ask of the page.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};

use ic_client::headless::{BotMatch, DEFAULT_MAX_TICKS};
use ic_client::screens::Destination;
use ic_client::session::Command;
use js_sys::{Function, JSON, Object, Promise, Reflect};
use leptos::prelude::*;
use serde::Serialize;
use wasm_bindgen::prelude::*;

use super::app::{App, Screen};
use super::{link, stage};
use crate::bridge::{self, ToWorker};

thread_local! {
    static COSTS: RefCell<Costs> = RefCell::default();
    /// The `resolve` and `reject` of each question that the worker has yet to answer.
    static QUESTIONS: RefCell<VecDeque<(Function, Function)>> = RefCell::default();
}

#[derive(Serialize)]
pub(super) struct Status {
    phase: &'static str,
    tick: u32,
    seat: Option<u8>,
    pub(super) transport: &'static str,
    /// `None` until the graphics have started.
    renderer: Option<&'static str>,
    hashes: BTreeMap<u32, String>,
    desync_tick: Option<u32>,
    round_trip_ms: u32,
    orders_dropped: u32,
}

/// Running totals since the page opened.
#[derive(Clone, Copy, Default, Serialize)]
struct Costs {
    frames: u32,
    /// Main-thread time in drawing those frames.
    draw_ms: f64,
    views: u32,
    /// Main-thread time in taking those views from the worker.
    view_ms: f64,
    /// In the latest frame.
    draw_calls: u32,
    entities: usize,
    page_memory_bytes: u32,
    worker_memory_bytes: u32,
}

pub(super) fn count_frame(cpu_s: f64, draw_calls: u32, entities: usize) {
    COSTS.with_borrow_mut(|costs| {
        let (frames, draw_ms) = (costs.frames + 1, costs.draw_ms + cpu_s * 1_000.0);
        *costs = Costs { frames, draw_ms, draw_calls, entities, ..*costs };
    });
}

pub(super) fn count_view(cpu_s: f64, worker_memory_bytes: u32) {
    COSTS.with_borrow_mut(|costs| {
        costs.views += 1;
        costs.view_ms += cpu_s * 1_000.0;
        costs.worker_memory_bytes = worker_memory_bytes;
    });
}

pub(super) fn status(app: App) -> Status {
    let (screen, health, tick) = (app.screen.get(), app.health.get(), app.tick.get());
    let phase = match screen {
        Screen::Lobby => "lobby",
        Screen::Battle => health.phase(tick, app.hud.with(|hud| hud.is_over())),
        _ => "menu",
    };
    let in_lobby =
        app.roster.with(|roster| roster.seats.iter().position(|it| it.id == app.seat.get()));
    let in_match = app.with_game(|_, own| (!app.is_watching()).then_some(own.0));
    Status {
        phase,
        tick,
        seat: if screen == Screen::Battle { in_match } else { in_lobby.map(|index| index as u8) },
        transport: match (
            app.invite.with(Option::is_some) && !app.is_hosting.get(),
            app.uses_channel.get(),
        ) {
            (false, _) => "local",
            (true, false) => "websocket",
            (true, true) => "webrtc",
        },
        renderer: stage::backend_name(),
        hashes: health.hashes.iter().map(|(tick, hash)| (*tick, hash.to_string())).collect(),
        desync_tick: health.diagnostics.desync_tick,
        round_trip_ms: health.diagnostics.round_trip_us.div_ceil(1_000),
        orders_dropped: health.diagnostics.orders_dropped,
    }
}

pub(super) fn publish(app: App) {
    let api = Object::new();
    let add = |name: &str, function: Box<dyn Fn(JsValue, JsValue) -> JsValue>| {
        Reflect::set(&api, &name.into(), &Closure::wrap(function).into_js_value()).ok();
    };
    let number = |value: &JsValue| value.as_f64().unwrap_or(0.0);
    add("status", Box::new(move |_, _| to_js(&untrack(|| status(app)))));
    add(
        "costs",
        Box::new(|_, _| {
            to_js(&Costs {
                page_memory_bytes: bridge::memory_bytes(),
                ..COSTS.with_borrow(|it| *it)
            })
        }),
    );
    add(
        "simulate",
        Box::new(move |players, seed| {
            let (players, seed) = (number(&players) as u8, number(&seed) as u64);
            let mut bots = BotMatch::new(players, seed);
            bots.map = None;
            bots.max_ticks = DEFAULT_MAX_TICKS;
            ask(app, &ToWorker::Simulate(bots))
        }),
    );
    add(
        "timeBrawl",
        Box::new(move |units, _| ask(app, &ToWorker::TimeBrawl(number(&units) as u32))),
    );
    add(
        "watchBrawl",
        Box::new(move |units, _| {
            let is_idle = app.screen.get_untracked() == Screen::Menu;
            if is_idle {
                app.open(Destination::Brawl(number(&units) as u32));
            }
            is_idle.into()
        }),
    );
    add(
        "injectDesync",
        Box::new(move |place, _| {
            link::command(Command::InjectDesync(number(&place) as u32));
            JsValue::UNDEFINED
        }),
    );
    Reflect::set(&window(), &"ironCurtain".into(), &Object::freeze(&api)).ok();
}

/// Passes the worker's answer to the oldest question.
pub(super) fn settle(answer: Result<String, String>) {
    let Some((resolve, reject)) = QUESTIONS.with_borrow_mut(VecDeque::pop_front) else { return };
    match answer {
        Ok(json) => resolve.call1(&JsValue::NULL, &JSON::parse(&json).unwrap_or_default()),
        Err(reason) => reject.call1(&JsValue::NULL, &js_sys::Error::new(&reason)),
    }
    .ok();
}

fn ask(app: App, question: &ToWorker) -> JsValue {
    // The answer takes the worker seconds, in which it could not play.
    if app.screen.get_untracked() != Screen::Menu {
        return Promise::reject(&js_sys::Error::new("this works only from the menu")).into();
    }
    link::send(question);
    Promise::new(&mut |resolve, reject| {
        QUESTIONS.with_borrow_mut(|it| it.push_back((resolve, reject)))
    })
    .into()
}

fn to_js(value: &impl Serialize) -> JsValue {
    JSON::parse(&serde_json::to_string(value).unwrap_or_default()).unwrap_or_default()
}
