//! What only a room has: spectators, and how long a lost player is waited for.

use ic_client::screens::lobby;
use ic_protocol::LobbyRequest;
use leptos::prelude::*;

use crate::page::app::{App, Dialog};
use crate::page::link;
use crate::page::widgets::{button, cards, field};

pub(super) fn company(app: App) -> AnyView {
    let hold = field(
        app,
        "Hold a lost seat for",
        (&lobby::SEAT_HOLDS_S, lobby::hold_text),
        move || app.lobby.with(|settings| settings.seat_hold_s),
        Signal::derive(move || !app.is_host()),
        move |hold_s| super::configure(app, &|settings| settings.seat_hold_s = hold_s),
    );
    let own = Memo::new(move |_| app.seat_with(app.seat.get()).map(|seat| seat.allows_spectators));
    let has_audience = Memo::new(move |_| app.roster.with(|roster| roster.allows_spectators()));
    let state = move || app.roster.with(|roster| lobby::audience(roster, app.seat.get()));
    let on_change =
        |event| link::request(LobbyRequest::AllowSpectators(event_target_checked(&event)));
    let share =
        move || button("quiet", "Link for spectators", move || app.dialog.set(Some(Dialog::Share)));
    let menu = app.panel(|panels| panels.menu.clone());
    view! {
        <div class="offers">{move || cards::offers(app, menu.get())}</div>
        <div class="company">
            <label class="switch">
                <input type="checkbox" disabled=move || own.get().is_none() prop:checked=move || own.get() != Some(false) on:change=on_change />
                <span>"Allow spectators"<small>{state}</small></span>
            </label>
            {move || has_audience.get().then(share)}
            {hold}
        </div>
    }
    .into_any()
}
