//! The map, and the other settings that the host chooses.

use ic_client::screens::lobby;
use ic_client::session::Command;
use ic_protocol::limits::MAX_MAP_FILE_BYTES;
use ic_protocol::{GameSpeed, LobbySettings, MapChoice, MapInfo, StartingArmy};
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::page::app::App;
use crate::page::browser::{self, files, pictures};
use crate::page::link;
use crate::page::widgets::{button, choice, field, file_button, labelled};

pub(super) fn map(app: App) -> AnyView {
    let is_locked = Signal::derive(move || !app.is_host());
    let configure = move |change: &dyn Fn(&mut LobbySettings)| super::configure(app, change);
    let speed = field(
        app,
        "Speed",
        (&GameSpeed::ALL, |speed| speed.name().into()),
        move || app.lobby.with(|settings| settings.speed),
        is_locked,
        move |speed| configure(&|settings| settings.speed = speed),
    );
    let credits = field(
        app,
        "Starting credits",
        (&lobby::CREDITS, lobby::credits_text),
        move || app.lobby.with(|settings| settings.starting_credits),
        is_locked,
        move |credits| configure(&|settings| settings.starting_credits = credits),
    );
    let army = field(
        app,
        "Starting army",
        (&StartingArmy::ALL, |army| army.name().into()),
        move || app.lobby.with(|settings| settings.starting_army),
        is_locked,
        move |army| configure(&|settings| settings.starting_army = army),
    );
    let shown_map = Memo::new(move |_| app.map.get());
    let is_generated =
        Memo::new(move |_| app.lobby.with(|it| matches!(it.map, MapChoice::Generated { .. })));
    view! {
        <section class="card setup" aria-labelledby="setup-title">
            <h2 id="setup-title">"Battlefield"</h2>
            {move || shown_map.with(preview)}
            {labelled("Map", map_choice(app, is_locked))}
            {move || is_generated.get().then(|| generator(app, is_locked))}
            <div class="fields">{speed}{credits}{army}</div>
            {file_buttons(app, is_locked)}
        </section>
    }
    .into_any()
}

fn preview(map: &Result<MapInfo, String>) -> AnyView {
    let map = match map {
        Ok(map) => map,
        Err(reason) => {
            return view! { <p class="complaint">"This map does not load: "{reason.clone()}</p> }
                .into_any();
        }
    };
    let (width, height) =
        (i32::from(map.terrain.width).max(1), i32::from(map.terrain.height).max(1));
    let starts = map.starts.iter().map(|start| {
        let place = |cell: i16, cells: i32| (i32::from(cell) * 1_000 + 500) / cells;
        view! { <span class="start" style=format!("--x:{};--y:{}", place(start.x, width), place(start.y, height))></span> }
    });
    let description = lobby::describe_map(map);
    view! {
        <div class="preview" style=format!("--aspect:{width}/{height}")>
            <img alt=description src=pictures::url(&ic_render::map_preview(map)) />
            {starts.collect_view()}
        </div>
    }
    .into_any()
}

fn map_choice(app: App, is_locked: Signal<bool>) -> AnyView {
    let options = Memo::new(move |_| {
        lobby::map_names(&app.maps.read(), &app.lobby.read(), app.map.read().as_ref().ok())
    });
    let chosen = Signal::derive(move || lobby::map_place(&app.maps.read(), &app.lobby.read()));
    choice(app, "Map".to_owned(), options, chosen, is_locked, move |place| {
        let (seats, seed) = (app.lobby.read_untracked().map_seats, browser::random_bytes());
        let map = lobby::map_at(place, &app.maps.read_untracked(), seats, u32::from_le_bytes(seed));
        map.map(Command::ChooseMap).into_iter().for_each(link::command);
    })
}

fn generate(seats: u8) {
    let seed = u32::from_le_bytes(browser::random_bytes());
    link::command(Command::ChooseMap(MapChoice::Generated { seed, seats }));
}

fn generator(app: App, is_locked: Signal<bool>) -> AnyView {
    let counts = lobby::seat_count_names();
    let chosen = Signal::derive(move || usize::from(app.lobby.read().map_seats).saturating_sub(2));
    let another = move |_| generate(app.lobby.read_untracked().map_seats);
    view! {
        <div class="row">
            {choice(app, "Seats".to_owned(), counts, chosen, is_locked, |index| generate(index as u8 + 2))}
            <button type="button" disabled=is_locked on:click=another>"Another one"</button>
        </div>
    }
    .into_any()
}

fn file_buttons(app: App, is_locked: Signal<bool>) -> AnyView {
    let load = move |file| {
        spawn_local(async move {
            match files::read(file, MAX_MAP_FILE_BYTES).await {
                Some(bytes) => link::command(Command::ChooseMapFile(bytes)),
                None => app.rejection.set(Some("That file could not be read.".into())),
            }
        });
    };
    let is_locked = Memo::new(move |_| is_locked.get());
    view! {
        <div class="row">
            {move || (!is_locked.get()).then(|| file_button(("quiet", "Load a map file"), "Map file", load))}
            {button("quiet", "Save this map", || link::command(Command::ExportMap))}
        </div>
    }
    .into_any()
}
