//! Takes a player's identity, and with it their ratings, to another device.

use ic_client::screens::help::{IDENTITY, IDENTITY_FILE, NOT_AN_IDENTITY};
use ic_protocol::Secret;
use ic_protocol::limits::MAX_KEY_FILE_BYTES;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::page::app::{App, Screen};
use crate::page::browser::{address, files, storage};
use crate::page::widgets::{button, file_button};

pub(super) fn identity(app: App) -> AnyView {
    let complaint = RwSignal::new("");
    let save = move || {
        files::offer_download(IDENTITY_FILE, format!("{}\n", app.secret.to_text()).as_bytes())
    };
    let load = move |file| {
        spawn_local(async move {
            let secret =
                files::read(file, MAX_KEY_FILE_BYTES).await.and_then(|it| Secret::from_file(&it));
            match secret.map(storage::replace_secret) {
                Some(true) => address::reload(),
                Some(false) => {
                    _ = complaint.try_set("This browser's storage is full or turned off.")
                }
                None => _ = complaint.try_set(NOT_AN_IDENTITY),
            }
        });
    };
    // A seat belongs to the identity that took it.
    let is_free = app.screen.get_untracked() == Screen::Menu;
    view! {
        <details>
            <summary>"Identity"</summary>
            <p class="text">{IDENTITY}</p>
            <div class="row">
                {button("", "Export", save)}
                {is_free.then(|| file_button(("", "Import"), "Identity file", load))}
            </div>
            {move || (!complaint.get().is_empty()).then(|| view! { <p class="complaint" role="alert">{complaint}</p> })}
        </details>
    }
    .into_any()
}
