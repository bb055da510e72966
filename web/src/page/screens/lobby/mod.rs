//! The lobby.

mod company;
mod invite;
mod map;
mod seats;

use ic_client::screens::{Icon, lobby};
use ic_protocol::{LobbyRequest, LobbySettings, SeatId};
use leptos::prelude::*;

use crate::page::app::{App, Dialog};
use crate::page::link;
use crate::page::widgets::{self, button, cards};

pub(super) fn lobby(app: App) -> AnyView {
    let is_ranked = app.panel(|panels| !panels.screen.is_empty());
    (move || if is_ranked.get() { untrack(|| ranked(app)) } else { untrack(|| custom(app)) })
        .into_any()
}

fn header(app: App) -> AnyView {
    view! {
        <header>
            <h1 class="wordmark">"Iron Curtain"</h1>
            {button("quiet", "How to play", move || app.dialog.set(Some(Dialog::Help)))}
            {button("quiet", "Leave", move || app.go_to_menu_politely())}
        </header>
    }
    .into_any()
}

fn ranked(app: App) -> AnyView {
    let columns = app.panel(|panels| panels.screen.clone());
    let column = move |place: usize| {
        let column =
            Signal::derive(move || columns.with(|all| all.get(place).cloned().unwrap_or_default()));
        view! { <div>{cards::cards(app, "card", column)}</div> }
    };
    view! {
        <main class="backdrop lobby ranked">
            {header(app)}
            <div class="columns"><For each=move || 0..columns.with(Vec::len) key=|&place| place children=column /></div>
            {widgets::reconnecting(app)}
        </main>
    }
    .into_any()
}

fn custom(app: App) -> AnyView {
    let invite = app.invite.get_untracked();
    let is_solo = invite.is_none();
    let chat = || view! { <section class="card talk" aria-label="Room chat">{widgets::chat(app, NodeRef::new(), false)}</section> };
    view! {
        <main class="backdrop lobby" class:solo=is_solo>
            {header(app)}
            <div class="panels">
                {invite.map(|invite| invite::invite(app, invite))}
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
    let status = move || {
        app.rejection.get().unwrap_or_else(|| lobby::status(&app.roster.read(), app.seat.get()))
    };
    if app.seat.get_untracked() == SeatId::default() {
        return view! { <footer><p role="status">{status}</p></footer> }.into_any();
    }
    let is_ready = move || app.seat_with(app.seat.get()).is_some_and(|seat| seat.ready);
    let obstacle = Memo::new(move |_| app.roster.with(|roster| roster.check_start().err()));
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
                {widgets::icon(Icon::Tick)}
                "Ready"
            </button>
            {move || is_host.get().then(start)}
        </footer>
    }
    .into_any()
}
