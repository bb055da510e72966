//! The player's identity and settings, which every tab of the browser shares.

use ic_client::profile::ImportHistory;
use ic_client::screens::help::IDENTITY_FILE;
use ic_client::screens::{Destination, Screen};
use ic_protocol::{IdentityFile, Secret};
use leptos::prelude::*;

use super::app::App;
use super::browser::{files, storage, tab_storage};

/// Without this, a tab would go on as an identity that was replaced, and store its old settings again.
pub(super) fn follow_other_tabs(app: App) {
    window_event_listener(leptos::ev::storage, move |event| {
        if let Some(settings) = storage::changed_settings(&event)
            && settings != *app.settings.read_untracked()
        {
            app.settings.set(settings);
        }
        if let Some(secret) = storage::changed_secret(&event) {
            follow_import(app, secret);
        }
    });
}

fn follow_import(app: App, secret: Secret) {
    let earlier = std::mem::replace(&mut *app.secret.write(), secret);
    let is_visiting = matches!(app.screen.get_untracked(), Screen::Lobby | Screen::Battle);
    if earlier == secret || !is_visiting {
        return;
    }
    let (destination, fragment) = (app.destination(), app.destination().fragment());
    if matches!(destination, Destination::Party(_)) && !untrack(|| app.has_stake()) {
        // The import stores its name before its key, so the ladder is given the right one.
        app.open(Destination::Ranked);
    } else if (destination.invite().is_some() || matches!(destination, Destination::Resume(_)))
        && tab_storage::seat_identity(&fragment).is_none()
    {
        // A seat belongs to the identity that took it.
        tab_storage::set_seat_identity(&fragment, earlier);
    }
}

/// A party that has found a match plays it as the identity that queued, even if that was replaced since.
pub(super) fn carry_into(app: App, next: &Destination) {
    let party = Some(app.destination()).filter(|it| matches!(it, Destination::Party(_)));
    if let Some(secret) = party.and_then(|it| tab_storage::seat_identity(&it.fragment())) {
        tab_storage::set_seat_identity(&next.fragment(), secret);
    }
}

pub(super) fn own(app: App) -> IdentityFile {
    IdentityFile::new(app.secret.get_untracked(), &app.settings.read_untracked().name)
}

pub(super) fn export(app: App) {
    files::offer_download(IDENTITY_FILE, own(app).to_text().as_bytes());
}

/// False if the browser could not store it, and then nothing has changed.
pub(super) fn replace(app: App, identity: IdentityFile, history: &ImportHistory) -> bool {
    let mut settings = app.settings.get_untracked();
    settings.name = identity.name;
    storage::save_settings(&settings);
    if !storage::replace_secret(identity.secret, history) {
        app.settings.with_untracked(storage::save_settings);
        return false;
    }
    app.settings.set(settings);
    app.secret.set(identity.secret);
    true
}
