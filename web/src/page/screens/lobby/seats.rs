//! The list of players and bots.

use ic_client::screens::{Icon, lobby};
use ic_protocol::limits::MAX_NAME_CHARS;
use ic_protocol::{BotLevel, COLOURS, Colour, Controller, LobbyRequest, Seat};
use leptos::prelude::*;
use web_sys::HtmlInputElement;

use crate::page::app::App;
use crate::page::link;
use crate::page::widgets::{button, choice, colour_style, icon};

pub(super) fn seats(app: App) -> AnyView {
    let free_seats = Memo::new(move |_| lobby::free_seats(&app.lobby.read(), &app.roster.read()));
    let is_host = Memo::new(move |_| app.is_host());
    let vacancy = move || {
        let text = lobby::vacancy(free_seats.get(), is_host.get())?;
        let add_bot = (is_host.get() && free_seats.get() > 0).then(|| {
            button("", "Add bot", || link::request(LobbyRequest::AddBot(BotLevel::Normal)))
        });
        Some(view! { <div class="vacancy"><span>{text}</span>{add_bot}</div> })
    };
    view! {
        <section class="card seats" aria-labelledby="seats-title">
            <h2 id="seats-title">"Players"</h2>
            <ul>
                <For
                    each=move || app.roster.with(|roster| roster.seats.clone())
                    key=|seat| seat.id.0
                    children=move |seat| row(app, seat)
                />
            </ul>
            {vacancy}
            {app.invite.with_untracked(Option::is_some).then(|| super::company::company(app))}
        </section>
    }
    .into_any()
}

fn row(app: App, first_seen: Seat) -> AnyView {
    let (id, is_human) = (first_seen.id, first_seen.is_human());
    let seat = Memo::new(move |_| app.seat_with(id).unwrap_or_else(|| first_seen.clone()));
    let name = Memo::new(move |_| seat.with(|seat| seat.player.name.clone()));
    let is_own = id == app.seat.get_untracked();
    let is_locked = Signal::derive(move || !is_own && !app.is_host());
    let label =
        move |what: &'static str| Signal::derive(move || format!("{what} of {}", name.get()));

    let teams = lobby::team_names();
    let team = Signal::derive(move || seat.with(lobby::team_place));
    let set_team = move |place| link::request(lobby::choose_team(id, place));
    let colours: Vec<_> = COLOURS.iter().map(|colour| colour.name.to_owned()).collect();
    let colour = Signal::derive(move || seat.with(|seat| usize::from(seat.player.colour)));
    let set_colour =
        move |index| link::request(LobbyRequest::SetColour { seat: id, colour: index as u8 });

    let who = match (is_own, is_human) {
        (true, _) => name_box(app, name),
        (false, true) => view! { <bdi class="name">{name}</bdi> }.into_any(),
        (false, false) => level_choice(app, seat, label("Level"), is_locked),
    };
    let state = move || seat.with(lobby::seat_state);
    let host_mark = move || app.roster.with(|roster| roster.host == id).then_some("Host");
    view! {
        <li style=move || colour_style(Colour::at(colour.get() as u8))>
            <div class="who">{who}</div>
            {choice(app, label("Team"), teams, team, is_locked, set_team)}
            {choice(app, label("Colour"), colours, colour, is_locked, set_colour)}
            <div class="state" class:is-ready=move || seat.with(|seat| seat.ready)>
                <span>{state}<small>{host_mark}</small></span>
                {move || (app.is_host() && seat.with(lobby::is_removable)).then(|| remove_button(seat, name))}
            </div>
        </li>
    }
    .into_any()
}

fn name_box(app: App, name: Memo<String>) -> AnyView {
    let on_change = move |event| {
        let text_box: HtmlInputElement = event_target(&event);
        let request = lobby::choose_name(&text_box.value(), &mut app.settings.write());
        if request == LobbyRequest::SetName(String::new()) {
            text_box.set_value(&name.get_untracked());
        }
        link::request(request);
    };
    view! {
        <input
            type="text"
            aria-label="Your name"
            autocomplete="nickname"
            spellcheck="false"
            maxlength=MAX_NAME_CHARS
            prop:value=name
            on:change=on_change
        />
    }
    .into_any()
}

fn level_choice(
    app: App,
    seat: Memo<Seat>,
    label: Signal<String>,
    is_locked: Signal<bool>,
) -> AnyView {
    let levels = lobby::level_names();
    let chosen = Signal::derive(move || match seat.with(|seat| seat.player.controller) {
        Controller::Bot(level) => level as usize,
        _ => 0,
    });
    choice(app, label, levels, chosen, is_locked, move |index| {
        if let Some(&level) = BotLevel::ALL.get(index) {
            link::request(LobbyRequest::SetBotLevel { seat: seat.get_untracked().id, level });
        }
    })
}

fn remove_button(seat: Memo<Seat>, name: Memo<String>) -> AnyView {
    view! {
        <button
            type="button"
            class="quiet square"
            aria-label=move || format!("Remove {}", name.get())
            on:click=move |_| link::request(lobby::removal(&seat.read_untracked()))
        >
            {icon(Icon::Close)}
        </button>
    }
    .into_any()
}
