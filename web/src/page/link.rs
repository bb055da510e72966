//! The page's end of the bridge to the worker.

use std::cell::OnceCell;

use ic_client::session::Command;
use ic_protocol::{LobbyRequest, PlayerOrder, View};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker};

use super::app::App;
use super::{browser, diagnostics, stage};
use crate::bridge::{self, ToPage, ToWorker};

thread_local! {
    static WORKER: OnceCell<Worker> = const { OnceCell::new() };
}

pub(super) fn attach(app: App, worker: Worker) {
    let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event| receive(app, &event));
    worker.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    WORKER.with(|cell| cell.set(worker).ok());
}

pub(super) fn send(message: &ToWorker) {
    let (buffer, transfer) = bridge::pack(message, &[]);
    WORKER.with(|cell| {
        cell.get().map(|worker| worker.post_message_with_transfer(&buffer, &transfer))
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

pub(super) fn request(request: LobbyRequest) {
    command(Command::Lobby(request));
}

fn receive(app: App, event: &MessageEvent) {
    let started_s = browser::now_s();
    let bytes = bridge::bytes_of(event).unwrap_or_default();
    let Ok((message, tail)) = postcard::take_from_bytes(&bytes) else { return };
    let current = app.visit.with_value(|(visit, _)| *visit);
    match message {
        ToPage::Update(visit, update) if visit == current => app.handle_update(update),
        ToPage::Update(..) => {}
        ToPage::View { visit, health, memory_bytes } => {
            send(&ToWorker::ViewTaken);
            if let (true, Ok(view)) = (visit == current, View::decode(tail)) {
                app.tick.set(view.tick);
                app.netgraph.update_value(|graph| graph.observe(&health));
                app.health.set(health);
                stage::receive_view(app, view);
                diagnostics::count_view(browser::now_s() - started_s, memory_bytes);
            }
        }
        ToPage::Answer(answer) => diagnostics::settle(answer),
    }
}
