//! The list of replays.

use ic_client::replays::{MAX_FETCHES, can_continue, describe_state};
use ic_client::screens::Destination;
use ic_client::screens::battle::Confirmation;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;

use super::confirm;
use crate::page::app::App;
use crate::page::browser::storage;
use crate::page::library::{self, Item, Saved, Source};
use crate::page::widgets::{button, file_button, modal};

/// `None` until the browser has answered.
type Items = RwSignal<Option<Vec<Item>>>;

pub(super) fn library(app: App) -> AnyView {
    let items: Items = RwSignal::new(None);
    spawn_local(async move {
        let awaited = refresh(app, items).await.into_iter().filter(|item| item.summary.is_none());
        for item in awaited.take(MAX_FETCHES) {
            match library::obtain(item.id).await {
                Ok((_, Saved::Failed)) => app.rejection.set(Some(format!("{}.", library::FULL))),
                Ok(_) => _ = refresh(app, items).await,
                Err(_) => {}
            }
        }
    });
    let is_empty = move || items.with(|items| items.as_ref().is_some_and(Vec::is_empty));
    view! {
        <main class="backdrop">
            <div class="card library">
                <h1>"Replays"</h1>
                {move || is_empty().then(|| view! { <p class="none">"Every match that you play or watch is kept here."</p> })}
                <ul>
                    <For
                        each=move || items.get().unwrap_or_default()
                        key=|item| (item.id.0, item.summary.is_some())
                        children=move |item| row(app, item, items)
                    />
                </ul>
                {move || app.rejection.get().map(|text| view! { <p class="complaint" role="alert">{text}</p> })}
                <div class="row">
                    {file_button(("primary", "Open a file"), "Replay file", move |file| app.open_file(file))}
                    {button("", "Back to menu", move || app.go_to_menu())}
                </div>
            </div>
        </main>
    }
    .into_any()
}

async fn refresh(app: App, items: Items) -> Vec<Item> {
    let listed = library::list().await.unwrap_or_else(|| {
        app.rejection.set(Some("This browser keeps no replays here. Files still open.".into()));
        Vec::new()
    });
    items.try_set(Some(listed.clone()));
    listed
}

fn row(app: App, item: Item, items: Items) -> AnyView {
    let Item { id, source, summary, .. } = item;
    let can_continue = source == Source::Own && summary.as_ref().is_some_and(can_continue);
    let state = summary.as_ref().map_or("Not fetched from the server yet".into(), describe_state);
    let date = js_sys::Date::new(&JsValue::from_f64(item.started_unix_s as f64 * 1_000.0));
    let style =
        js_sys::JSON::parse(r#"{"dateStyle":"medium","timeStyle":"short"}"#).unwrap_or_default();
    let facts = format!(
        "{} · {} · {state}",
        String::from(date.to_locale_string("default", &style)),
        item.map
    );
    let download = move || {
        spawn_local(async move { app.rejection.set(library::download(id).await.err()) });
    };
    let is_asking = RwSignal::new(false);
    let close = move || is_asking.set(false);
    let delete = move || {
        close();
        storage::forget_open_match(&Destination::Resume(id).fragment());
        spawn_local(async move {
            library::remove(id).await;
            refresh(app, items).await;
        });
    };
    let question = move || {
        modal("Delete", confirm::question(Confirmation::DELETE_REPLAY, close, delete), close)
    };
    view! {
        <li>
            <p><bdi>{item.players.join(", ")}</bdi><small>{facts}</small></p>
            <div class="actions">
                {can_continue.then(|| button("primary", "Continue", move || app.open(Destination::Resume(id))))}
                {button("", "Watch", move || app.open(Destination::Replay(id, 0)))}
                {button("quiet", "Download", download)}
                {button("quiet", "Delete", move || is_asking.set(true))}
            </div>
            {move || is_asking.get().then(question)}
        </li>
    }
    .into_any()
}
