//! What one tab remembers through a reload, and no other tab shares.

use ic_protocol::{MatchSetup, Secret};
use leptos::prelude::window;
use web_sys::Storage;

const SOLO_SETUP: &str = "iron-curtain.solo-setup";
const CLOSED_ROOM: &str = "iron-curtain.closed-room";
const SEAT_IDENTITY: &str = "iron-curtain.seat-identity";
/// Begins each value, and is its version.
const PREFIX: &str = "1:";

/// The choices in this tab's solo lobby.
pub(in crate::page) fn solo_setup() -> Option<MatchSetup> {
    serde_json::from_str(&load(SOLO_SETUP)?).ok()
}

pub(in crate::page) fn set_solo_setup(setup: Option<&MatchSetup>) {
    let json = setup.and_then(|setup| serde_json::to_string(setup).ok());
    save(SOLO_SETUP, &json.unwrap_or_default());
}

/// Whether `fragment` led to the room that this tab last hosted.
pub(in crate::page) fn is_closed_room(fragment: &str) -> bool {
    load(CLOSED_ROOM).is_some_and(|closed| closed == fragment)
}

pub(in crate::page) fn set_closed_room(fragment: &str) {
    save(CLOSED_ROOM, fragment);
}

/// The identity that has this tab's seat at `fragment`, if another tab has replaced it since.
pub(in crate::page) fn seat_identity(fragment: &str) -> Option<Secret> {
    let text = load(SEAT_IDENTITY)?;
    let (place, secret) = text.split_once(' ')?;
    Secret::from_text(secret).filter(|_| place == fragment)
}

pub(in crate::page) fn set_seat_identity(fragment: &str, secret: Secret) {
    save(SEAT_IDENTITY, &format!("{fragment} {}", secret.to_text()));
}

fn load(key: &str) -> Option<String> {
    Some(storage()?.get_item(key).ok()??.strip_prefix(PREFIX)?.to_owned())
}

fn save(key: &str, text: &str) {
    storage().map(|storage| storage.set_item(key, &format!("{PREFIX}{text}")));
}

fn storage() -> Option<Storage> {
    window().session_storage().ok()?
}
