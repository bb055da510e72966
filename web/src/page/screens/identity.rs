//! Takes a player's identity, and with it their ratings, to another device.

use ic_client::profile::IdentityImport;
use ic_client::screens::help::IDENTITY;
use ic_protocol::limits::MAX_KEY_FILE_BYTES;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::page::app::{App, Screen};
use crate::page::browser::{address, files, shelves, storage};
use crate::page::identity;
use crate::page::widgets::{button, file_button, guarded_button, modal};

const NOT_STORED: &str = "This browser's storage is full or turned off, so nothing has changed.";

pub(super) fn identity(app: App) -> AnyView {
    let news = RwSignal::new(None::<Result<String, String>>);
    let pending = RwSignal::new(None::<IdentityImport>);
    let load = move |file| {
        news.set(None);
        spawn_local(async move {
            match read(app, file).await {
                Ok(import) => _ = pending.try_set(Some(import)),
                Err(reason) => _ = news.try_set(Some(Err(reason))),
            }
        });
    };
    let become_it = move |file: ic_protocol::IdentityFile, history| {
        let done = format!("You now play as {}.", file.name);
        let is_stored = identity::replace(app, file, &history);
        news.set(Some(if is_stored { Ok(done) } else { Err(NOT_STORED.into()) }));
    };
    let confirm = move |import: &IdentityImport| {
        let (own, mut history) = (identity::own(app), storage::import_history());
        history.push(own.secret, &own.name);
        become_it(import.identity(), history);
    };
    let undo = move || {
        let mut history = storage::import_history();
        if let Some(earlier) = history.pop() {
            become_it(earlier, history);
        }
    };
    // A seat belongs to the identity that took it.
    let is_free = app.screen.get_untracked() == Screen::Menu;
    let way_back = move || {
        app.secret.track();
        let text = storage::import_history().describe().filter(|_| is_free)?;
        Some(view! { <p class="text">{text}</p> {guarded_button("", "Undo the import", undo)} })
    };
    let show_news = |news| match news {
        Ok(text) => view! { <p class="headline" role="status">{text}</p> }.into_any(),
        Err(text) => view! { <p class="complaint" role="alert">{text}</p> }.into_any(),
    };
    view! {
        <details class="identity">
            <summary>"Identity"</summary>
            <p class="text">{IDENTITY}</p>
            <div class="row">
                {button("", "Export", move || identity::export(app))}
                {is_free.then(|| file_button(("", "Import"), "Identity file", load))}
            </div>
            {move || news.get().map(show_news)}
            {way_back}
        </details>
        {move || pending.get().map(|import| question(import, pending, confirm))}
    }
    .into_any()
}

async fn read(app: App, file: web_sys::File) -> Result<IdentityImport, String> {
    let bytes =
        files::read(file, MAX_KEY_FILE_BYTES).await.ok_or("That file could not be read.")?;
    let mut import = IdentityImport::read(&bytes, identity::own(app))?;
    let mut answers = [Vec::new(), Vec::new()];
    for (answer, route) in answers.iter_mut().zip(import.routes()) {
        let url = address::base_url() + &route;
        *answer =
            shelves::fetch_answer(&url, IdentityImport::MAX_ANSWER_BYTES).await.unwrap_or_default();
    }
    import.take_answers(answers);
    Ok(import)
}

fn question(
    import: IdentityImport,
    pending: RwSignal<Option<IdentityImport>>,
    confirm: impl Fn(&IdentityImport) + 'static,
) -> AnyView {
    let (heading, facts) = (import.question(), import.facts(!storage::open_matches().is_empty()));
    let close = move || pending.set(None);
    let go_ahead = move || {
        confirm(&import);
        close();
    };
    let content = view! {
        <h2>{heading}</h2>
        {facts.into_iter().map(|fact| view! { <p class="text">{fact}</p> }).collect_view()}
        {guarded_button("primary", "Cancel", close)}
        {guarded_button("danger", "Yes, import", go_ahead)}
    };
    modal("Import", content.into_any(), close)
}
