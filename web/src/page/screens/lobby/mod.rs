//! The lobby.

mod company;
mod invite;
mod map;
mod seats;

use ic_protocol::{LobbyError, LobbyRequest, LobbySettings, SeatId};
use leptos::prelude::*;

use crate::page::app::{App, Dialog};
use crate::page::link;
use crate::page::widgets::{self, button};

pub(super) fn lobby(app: App) -> AnyView {
    let code = app.code.get_untracked();
    let is_solo = code.is_none();
    let chat = || view! { <section class="card talk" aria-label="Room chat">{widgets::chat(app, NodeRef::new(), false)}</section> };
    view! {
        <main class="backdrop lobby" class:solo=is_solo>
            <header>
                <h1 class="wordmark">"Iron Curtain"</h1>
                {button("quiet", "How to play", move || app.dialog.set(Some(Dialog::Help)))}
                {button("quiet", "Leave", move || app.go_to_menu())}
            </header>
            <div class="panels">
                {code.map(|code| invite::invite(app, code))}
                {seats::seats(app)}
                {map::map(app)}
                {(!is_solo).then(chat)}
            </div>
            {footer(app)}
            {widgets::reconnecting(app)}
        </main>
    }
    .into_any()
}

/// The change shows at once, so that a second one in quick succession builds on it.
fn configure(app: App, change: &dyn Fn(&mut LobbySettings)) {
    app.lobby.update(change);
    link::request(LobbyRequest::Configure(app.lobby.get_untracked()));
}

fn footer(app: App) -> AnyView {
    if app.seat.get_untracked() == SeatId::default() {
        let text = "You are a spectator. The match will show here once it starts.";
        return view! { <footer><p role="status">{text}</p></footer> }.into_any();
    }
    let is_ready = move || app.seat_with(app.seat.get()).is_some_and(|seat| seat.ready);
    let obstacle = Memo::new(move |_| app.roster.with(|roster| roster.check_start().err()));
    let status = move || match (app.rejection.get(), obstacle.get()) {
        (Some(reason), _) => reason,
        (None, Some(LobbyError::NotAllReady)) if !is_ready() => "Press Ready when you are.".into(),
        (None, Some(LobbyError::NotAllReady)) => app.roster.with(|roster| {
            let late = roster.seats.iter().filter(|seat| !seat.ready);
            let names: Vec<_> = late.map(|seat| seat.player.name.as_str()).collect();
            format!("Waiting for {}.", names.join(", "))
        }),
        (None, Some(error)) => error.to_string(),
        (None, None) if app.is_host() => "Everyone is ready.".into(),
        (None, None) => "Waiting for the host to start the match.".into(),
    };
    let start = move || {
        view! {
            <button
                type="button"
                class="primary large"
                disabled=move || obstacle.get().is_some()
                on:click=|_| link::request(LobbyRequest::Start)
            >
                "Start match"
            </button>
        }
    };
    let is_host = Memo::new(move |_| app.is_host());
    view! {
        <footer>
            <p role="status" class:complaint=move || app.rejection.with(Option::is_some)>{status}</p>
            <button
                type="button"
                class="large ready"
                aria-pressed=move || is_ready().to_string()
                on:click=move |_| link::request(LobbyRequest::SetReady(!is_ready()))
            >
                {widgets::icon(widgets::Icon::Tick)}
                "Ready"
            </button>
            {move || is_host.get().then(start)}
        </footer>
    }
    .into_any()
}
