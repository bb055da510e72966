//! What the browser keeps for the player. Where it keeps nothing, the game lasts for the visit.

use std::cell::RefCell;

use ic_client::profile::{ImportHistory, SavedMatch, SavedMatches, Settings, generate_name};
use ic_protocol::Secret;
use leptos::prelude::window;
use web_sys::{Storage, StorageEvent};

use super::random_bytes;

const IDENTITY: &str = "iron-curtain.identity";
const IMPORTS: &str = "iron-curtain.imports";
const SAVED_MATCHES: &str = "iron-curtain.saved-matches";
const SETTINGS: &str = "iron-curtain.settings";
const OPEN_MATCH: &str = "iron-curtain.open-match";
const OPEN_SOLO: &str = "iron-curtain.open-solo";
const OPEN_MATCH_PREFIX: &str = "1:";
const RELOADED: &str = "iron-curtain.reloaded";

thread_local! {
    /// As this tab last wrote or received them. Writing those again could undo another tab's later change.
    static STORED_SETTINGS: RefCell<Option<Settings>> = const { RefCell::new(None) };
}

pub(in crate::page) fn load_secret() -> Secret {
    load(IDENTITY, Secret::from_text).unwrap_or_else(|| {
        let secret = Secret(random_bytes());
        save(IDENTITY, &secret.to_text());
        secret
    })
}

/// The old one is set aside first, since it may be the only copy. False if nothing could be stored.
pub(in crate::page) fn replace_secret(secret: Secret, history: &ImportHistory) -> bool {
    let replace = |storage: Storage| {
        let key = format!("{IDENTITY}.replaced");
        let earlier =
            [&key, IDENTITY].map(|key| storage.get_item(key).ok().flatten().unwrap_or_default());
        storage
            .set_item(&key, earlier.join("\n").trim())
            .and_then(|()| storage.set_item(IMPORTS, &history.to_text()))
            .and_then(|()| storage.set_item(IDENTITY, &secret.to_text()))
    };
    local().is_some_and(|storage| replace(storage).is_ok())
}

pub(in crate::page) fn import_history() -> ImportHistory {
    load(IMPORTS, |text| Some(ImportHistory::from_text(text))).unwrap_or_default()
}

/// The identity that another tab has just stored, if that is what `event` tells of.
pub(in crate::page) fn changed_secret(event: &StorageEvent) -> Option<Secret> {
    event.key().filter(|key| key == IDENTITY)?;
    stored(IDENTITY, Secret::from_text)
}

/// The same for the settings.
pub(in crate::page) fn changed_settings(event: &StorageEvent) -> Option<Settings> {
    event.key().filter(|key| key == SETTINGS)?;
    let settings = stored(SETTINGS, Settings::from_text)?;
    STORED_SETTINGS.set(Some(settings.clone()));
    Some(settings)
}

pub(in crate::page) fn saved_matches() -> SavedMatches {
    load(SAVED_MATCHES, SavedMatches::from_text).unwrap_or_default()
}

pub(in crate::page) fn save_match(saved: SavedMatch) {
    let mut matches = saved_matches();
    matches.keep(saved);
    save(SAVED_MATCHES, &matches.to_text());
}

pub(in crate::page) fn load_settings() -> Settings {
    let mut settings = load(SETTINGS, Settings::from_text).unwrap_or_default();
    if settings.name.is_empty() {
        settings.name = generate_name(u32::from_le_bytes(random_bytes()));
    }
    settings
}

pub(in crate::page) fn save_settings(settings: &Settings) {
    if STORED_SETTINGS.replace(Some(settings.clone())).as_ref() != Some(settings) {
        save(SETTINGS, &settings.to_text());
    }
}

/// The queries and fragments that lead back into the player's unfinished matches, a room's first.
pub(in crate::page) fn open_matches() -> Vec<(String, String)> {
    [OPEN_MATCH, OPEN_SOLO].into_iter().filter_map(way_back).collect()
}

/// It takes the place of a solo match too, which the library still leads into.
pub(in crate::page) fn set_open_match(query: &str, fragment: &str) {
    local().map(|storage| storage.remove_item(OPEN_SOLO));
    save(OPEN_MATCH, &format!("{OPEN_MATCH_PREFIX}{query}#{fragment}"));
}

/// The way into a room stays, since nothing else leads there.
pub(in crate::page) fn set_open_solo(fragment: &str) {
    forget_open_match(fragment);
    save(OPEN_SOLO, &format!("{OPEN_MATCH_PREFIX}#{fragment}"));
}

/// Another tab may have begun a later match, which stays.
pub(in crate::page) fn forget_open_match(fragment: &str) {
    for key in [OPEN_MATCH, OPEN_SOLO] {
        if way_back(key).is_some_and(|(_, open)| open == fragment) {
            local().map(|storage| storage.remove_item(key));
        }
    }
}

fn way_back(key: &str) -> Option<(String, String)> {
    let text = local()?.get_item(key).ok()??;
    let way = text.strip_prefix(OPEN_MATCH_PREFIX)?;
    let (query, fragment) = way.split_once('#').unwrap_or(("", way));
    Some((query.into(), fragment.into()))
}

/// Notes whether this tab has reloaded for a new version. True if that is a change, and was kept.
pub(in crate::page) fn set_has_reloaded(has_reloaded: bool) -> bool {
    let Ok(Some(storage)) = window().session_storage() else { return false };
    let value = has_reloaded.to_string();
    storage.get_item(RELOADED).ok().flatten().as_ref() != Some(&value)
        && storage.set_item(RELOADED, &value).is_ok()
}

/// What is stored now. An event's own value may be outdated, and storing that again would undo a
/// later change.
fn stored<T>(key: &str, parse: fn(&str) -> Option<T>) -> Option<T> {
    parse(&local()?.get_item(key).ok()??)
}

/// Text that does not parse is set aside, since a later release or a person may still read it.
fn load<T>(key: &str, parse: fn(&str) -> Option<T>) -> Option<T> {
    let text = local()?.get_item(key).ok()??;
    parse(&text).or_else(|| {
        save(&format!("{key}.unreadable"), &text);
        None
    })
}

fn save(key: &str, text: &str) {
    local().map(|storage| storage.set_item(key, text));
}

fn local() -> Option<Storage> {
    window().local_storage().ok()?
}
