//! The menu, and the screens between it and a lobby.

use ic_client::screens::{Destination, Problem, Remedy, TAGLINE};
use leptos::html;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::SubmitEvent;

use crate::page::app::{App, Dialog, Screen};
use crate::page::browser::{address, storage};
use crate::page::widgets::{button, guarded_button};

pub(super) fn menu(app: App) -> AnyView {
    let open_matches = storage::open_matches().into_iter();
    let ways_back: Vec<_> = open_matches
        .filter_map(|(query, it)| Some((query, Destination::from_fragment(&it).ok()?)))
        .enumerate()
        .map(|(place, (query, it))| {
            let class = if place == 0 { "primary large" } else { "" };
            button(class, it.way_back_text(place > 0), move || app.open_on(&query, it.clone()))
        })
        .collect();
    let create_class = if ways_back.is_empty() { "primary large" } else { "large" };
    // A desktop that serves this page has one room, and takes everybody there.
    let create_label = RwSignal::new("Create room");
    spawn_local(async move {
        if address::known().await.room.is_some() {
            create_label.try_set("Join the LAN game");
        }
    });
    view! {
        <main class="backdrop menu">
            <header>
                <h1 class="wordmark">"Iron Curtain"</h1>
                <p>{TAGLINE}</p>
            </header>
            <div class="card">
                {ways_back}
                {move || button(create_class, create_label.get(), move || app.open(Destination::Room(None)))}
                {button("large", "Play solo", move || app.open(Destination::Solo))}
                {button("", "Browse games", move || app.go_to(Screen::Games))}
                <div class="row">
                    {button("", "Play ranked", move || app.open(Destination::Ranked))}
                    {button("", "Host from this tab", move || app.open(Destination::Host))}
                </div>
                {join_form(app)}
                <div class="row">
                    {button("quiet", "Replays", move || app.go_to(Screen::Library))}
                    {button("quiet", "How to play", move || app.dialog.set(Some(Dialog::Help)))}
                    {button("quiet", "Settings", move || app.dialog.set(Some(Dialog::Settings)))}
                </div>
            </div>
        </main>
    }
    .into_any()
}

pub(super) fn waiting(app: App, text: &'static str) -> AnyView {
    view! {
        <main class="backdrop">
            <div class="card message">
                <h1>"One moment"</h1>
                <p role="status">{text}</p>
                {button("", "Back to menu", move || app.go_to_menu())}
            </div>
        </main>
    }
    .into_any()
}

pub(super) fn problem(app: App, Problem { title, text, remedy }: Problem) -> AnyView {
    let remedy = match remedy {
        Remedy::Retry(label) => {
            let is_way_back =
                storage::open_matches().iter().any(|(_, it)| *it == app.destination().fragment());
            let forget = move || {
                app.forget_way_back();
                app.go_to_menu();
            };
            (
                button("primary", label, move || app.retry()),
                is_way_back.then(|| guarded_button("", "Forget this match", forget)),
            )
                .into_any()
        }
        Remedy::Watch(retry) => {
            let watch = move || match app.destination().for_watching() {
                Some(destination) => app.open(destination),
                None => app.go_to_menu(),
            };
            let retry = retry.map(|label| button("primary", label, move || app.retry()));
            (retry, button("", "Watch instead", watch)).into_any()
        }
        Remedy::Replay(id) => {
            button("primary", "Watch the replay", move || app.open(Destination::Replay(id, 0)))
        }
        Remedy::Play => {
            let play = move || app.open(Destination::Room(app.destination().invite().cloned()));
            guarded_button("primary", "Play here", play)
        }
        Remedy::Code => join_form(app),
        Remedy::Reload => button("primary", "Reload", address::reload),
        _ => ().into_any(),
    };
    view! {
        <main class="backdrop">
            <div class="card message">
                <h1>{title}</h1>
                <p role="alert">{text}</p>
                {remedy}
                {button("", "Back to menu", move || app.go_to_menu())}
            </div>
        </main>
    }
    .into_any()
}

fn join_form(app: App) -> AnyView {
    let text_box = NodeRef::<html::Input>::new();
    let complaint = RwSignal::new(String::new());
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        let typed = text_box.get_untracked().map(|text_box| text_box.value()).unwrap_or_default();
        match typed.parse() {
            Ok(place) => spawn_local(app.open_typed(place)),
            Err(error) => complaint.set(error.to_string()),
        }
    };
    view! {
        <form class="join" on:submit=on_submit>
            <label for="join-code">"Join code"</label>
            <div class="row">
                <input
                    id="join-code"
                    type="text"
                    placeholder="IRON-7K3M, or a link"
                    autocomplete="off"
                    autocapitalize="characters"
                    spellcheck="false"
                    node_ref=text_box
                    on:input=move |_| complaint.write().clear()
                />
                <button type="submit">"Join"</button>
            </div>
            {move || complaint.with(|text| !text.is_empty()).then(|| view! { <p class="complaint" role="alert">{complaint}</p> })}
        </form>
    }
    .into_any()
}
