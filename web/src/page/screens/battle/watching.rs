//! The sidebar of a spectator or a replay: whose view to show, and what that seat has.

use ic_client::play::Production;
use ic_client::session::Command;
use ic_protocol::PlayerId;
use leptos::prelude::*;

use super::sidebar::{economy, kind_info};
use crate::page::app::{App, Dialog};
use crate::page::link;
use crate::page::widgets::{button, colour_style};

pub(super) fn watching(app: App) -> AnyView {
    let followed = app.hud_part(|hud| hud.seat);
    let players = app.with_game(|info, _| info.setup.players.clone());
    let names = (0..).map(PlayerId).zip(players).map(|(seat, player)| (seat, player.name));
    let seats = std::iter::once((PlayerId::NEUTRAL, "Everything".to_owned())).chain(names);
    let making = app.hud_part(|hud| hud.making.clone());
    let holdings = move || {
        view! {
            <div class="economy">{economy(app)}</div>
            <ul class="making">{move || making.get().into_iter().map(|it| item(app, it)).collect_view()}</ul>
        }
    };
    let share = move |label| button("", label, move || app.dialog.set(Some(Dialog::Share)));
    let ways = match app.is_replay() {
        true => (share("Share"), button("", "Download", move || app.download_replay())).into_any(),
        false => share("Link for spectators"),
    };
    view! {
        <section class="sidebar watching" aria-labelledby="watching-title">
            <h2 id="watching-title">{if app.is_replay() { "Replay" } else { "Spectating" }}</h2>
            <div class="views" role="group" aria-label="View">
                {seats.map(|(seat, name)| seat_button(app, seat, name, followed)).collect_view()}
            </div>
            {move || (followed.get() != PlayerId::NEUTRAL).then(holdings)}
            <div class="row">{ways}</div>
        </section>
    }
    .into_any()
}

fn seat_button(app: App, seat: PlayerId, name: String, followed: Memo<PlayerId>) -> AnyView {
    let is_out = Memo::new(move |_| {
        app.hud.with(|hud| hud.standings.get(seat.index()).is_some_and(|it| it.defeated))
    });
    view! {
        <button
            type="button"
            style=app.with_game(|info, _| colour_style(info.setup.colour(seat)))
            class:out=is_out
            aria-pressed=move || (followed.get() == seat).to_string()
            on:click=move |_| link::command(Command::Follow(seat))
        >
            <bdi class="speaker">{name}</bdi>
        </button>
    }
    .into_any()
}

fn item(app: App, Production { kind, percent, .. }: Production) -> AnyView {
    let name = kind_info(app, kind).map(|kind| kind.name);
    view! { <li style=format!("--done:{percent}%")>{name}</li> }.into_any()
}
