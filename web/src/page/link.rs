//! The page's end of the bridge to the worker.

use std::cell::{Cell, RefCell};
use std::time::Duration;

use ic_client::profile::Settings;
use ic_client::screens::{Destination, Remedy};
use ic_client::session::{Command, Update};
use ic_protocol::{LobbyRequest, PlayerOrder, View};
use js_sys::Function;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker};

use super::app::App;
use super::{browser, diagnostics, stage};
use crate::bridge::{self, ToPage, ToWorker};

/// Seconds of silence after which a replay's sim counts as hung. They are counted, not timed, so
/// that a sleeping device is not taken for one.
const MAX_UNANSWERED_PINGS: u32 = 10;

thread_local! {
    static WORKER: RefCell<Option<Worker>> = const { RefCell::new(None) };
    /// `None` until the worker has loaded.
    static UNANSWERED_PINGS: Cell<Option<u32>> = const { Cell::new(None) };
}

pub(super) fn attach(app: App, worker: Worker) {
    let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event| receive(app, &event));
    worker.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    WORKER.replace(Some(worker)).iter().for_each(Worker::terminate);
    UNANSWERED_PINGS.set(None);
    send(&ToWorker::Ping);
}

/// A replay's own sim may never return, and only ending its worker stops it.
pub(super) fn watch_over_replays(app: App, start_worker: Function) {
    let check = move || {
        let is_replay = app.visit.with_value(|(_, it)| matches!(it, Destination::Replay(..)));
        let count = UNANSWERED_PINGS.get().filter(|&count| is_replay || count > 0);
        let Some(count) = count else { return };
        if count < MAX_UNANSWERED_PINGS {
            UNANSWERED_PINGS.set(Some(count + 1));
            return send(&ToWorker::Ping);
        }
        start_worker
            .call0(&JsValue::NULL)
            .into_iter()
            .for_each(|it| attach(app, it.unchecked_into()));
        let text = "The replay's sim ran for too long, and was stopped.";
        app.fail("The replay does not play", text.into(), Remedy::None);
    };
    set_interval(check, Duration::from_secs(1));
}

pub(super) fn send(message: &ToWorker) {
    send_with_file(message, &[]);
}

pub(super) fn send_with_file(message: &ToWorker, file: &[u8]) {
    let (buffer, transfer) = bridge::pack(message, file);
    WORKER.with_borrow(|it| {
        it.as_ref().map(|worker| worker.post_message_with_transfer(&buffer, &transfer))
    });
}

pub(super) fn command(command: Command) {
    send(&ToWorker::Command(command));
}

/// Races are decided by when the click happened, which on a busy page is before it is handled.
pub(super) fn order(order: PlayerOrder) {
    let Some(clock) = window().performance() else { return };
    let click = window().event().dyn_into::<web_sys::Event>().map(|event| event.time_stamp());
    let clicked_ms = clock.time_origin() + click.unwrap_or_else(|_| clock.now());
    send(&ToWorker::Order { order, clicked_ms });
}

pub(super) fn prefer(settings: &Settings) {
    command(Command::prefer(settings, &window().navigator().language().unwrap_or_default()));
    command(Command::Mute(settings.muted.clone()));
}

pub(super) fn request(request: LobbyRequest) {
    command(Command::Lobby(request));
}

fn receive(app: App, event: &MessageEvent) {
    let started_s = browser::now_s();
    let bytes = bridge::bytes_of(event).unwrap_or_default();
    let Ok((message, tail)) = postcard::take_from_bytes(&bytes) else { return };
    let current = app.visit.with_value(|(visit, _)| *visit);
    UNANSWERED_PINGS.set(Some(0));
    match message {
        // A match that has just been left still has its last bytes to be kept.
        ToPage::Update(visit, Update::Recorded(bytes, summary)) => {
            app.keep_recording(visit, &bytes, &summary)
        }
        ToPage::Update(visit, update) if visit == current => app.handle_update(update),
        ToPage::Update(..) | ToPage::Pong => {}
        ToPage::View { visit, health, memory_bytes } => {
            send(&ToWorker::ViewTaken);
            if let (true, Ok(view)) = (visit == current, View::decode(tail)) {
                app.tick.set(view.tick);
                app.netgraph.update_value(|graph| graph.observe(&health));
                stage::receive_view(app, view, health.playback);
                app.health.set(health);
                diagnostics::count_view(browser::now_s() - started_s, memory_bytes);
            }
        }
        ToPage::Answer(answer) => diagnostics::settle(answer),
    }
}
