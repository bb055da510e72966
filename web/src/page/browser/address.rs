//! The page's own address. Everything else is found relative to it, so any sub-path works.

use ic_client::address::ServerAddress;
use ic_client::screens::SERVER_QUERY;
use ic_protocol::InviteAddresses;
use leptos::prelude::window;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{History, Response};

/// The folder that the page was served from, with its final slash.
pub(in crate::page) fn base_url() -> String {
    let location = window().location();
    let path = location.pathname().unwrap_or_default();
    let folder = path.rsplit_once('/').map_or("", |(folder, _)| folder);
    format!("{}{folder}/", location.origin().unwrap_or_default())
}

/// The page's query, if it names another server.
pub(in crate::page) fn query() -> String {
    guest_server().map(|server| query_for(&server)).unwrap_or_default()
}

pub(in crate::page) fn query_for(server: &ServerAddress) -> String {
    match format!("{server}/") == base_url() {
        true => String::new(),
        false => format!("{SERVER_QUERY}{server}"),
    }
}

pub(in crate::page) fn set_query(query: &str) {
    replace(&format!("{}{query}", window().location().pathname().unwrap_or_default()));
}

pub(in crate::page) fn guest_server() -> Option<ServerAddress> {
    let query = window().location().search().ok()?;
    query.strip_prefix(SERVER_QUERY)?.parse().ok().filter(ServerAddress::is_safe)
}

/// The server that the page plays on, with its final slash.
pub(in crate::page) fn server_url() -> String {
    guest_server().map_or_else(base_url, |server| format!("{server}/"))
}

pub(in crate::page) fn fragment() -> String {
    let raw = window().location().hash().unwrap_or_default();
    let raw = raw.trim_start_matches('#');
    js_sys::decode_uri_component(raw).map_or(raw.to_owned(), String::from)
}

pub(in crate::page) fn set_fragment(fragment: &str) {
    match fragment {
        "" => set_query(""),
        _ => replace(&format!("#{fragment}")),
    }
}

// A history entry's state is null if the browser made the entry. In one that the page has added,
// it is a boolean that says whether the entry is spare.

/// Makes the present address one that Back returns to, once it has been changed.
pub(in crate::page) fn keep_in_history() {
    push_unless_spare(&JsValue::FALSE);
}

/// Puts the menu behind an address that a link has led to, from which Back would leave the site.
pub(in crate::page) fn put_menu_behind() {
    if window().history().is_ok_and(|history| !is_added_by_page(&history)) {
        let here = window().location().href().unwrap_or_default();
        set_query("");
        keep_in_history();
        replace(&here);
    }
}

fn is_added_by_page(history: &History) -> bool {
    history.state().is_ok_and(|state| state.as_bool().is_some())
}

/// Gives Back something to undo at the same address. The next screen takes that entry over.
pub(in crate::page) fn add_spare_entry() {
    push_unless_spare(&JsValue::TRUE);
}

fn push_unless_spare(state: &JsValue) {
    let Ok(history) = window().history() else { return };
    if history.state() != Ok(JsValue::TRUE) {
        history.push_state(state, "").ok();
    }
}

fn replace(url: &str) {
    let Ok(history) = window().history() else { return };
    let state = if is_added_by_page(&history) { JsValue::FALSE } else { JsValue::NULL };
    history.replace_state_with_url(&state, "", Some(url)).ok();
}

pub(in crate::page) fn reload() {
    window().location().reload().ok();
}

/// The addresses under which a friend could open this page, best first.
pub(in crate::page) async fn invite_bases() -> Vec<String> {
    if guest_server().is_some() {
        return vec![server_url()];
    }
    own_bases().await
}

/// Those of the page's own server.
pub(in crate::page) async fn own_bases() -> Vec<String> {
    known().await.candidates(&base_url(), &window().location().hostname().unwrap_or_default())
}

pub(in crate::page) async fn known() -> InviteAddresses {
    serde_json::from_slice(&fetch(&base_url(), "addresses").await.unwrap_or_default())
        .unwrap_or_default()
}

/// The body of one of a server's routes, or else its status, which is 0 if it did not answer.
pub(in crate::page) async fn fetch(base: &str, route: &str) -> Result<Vec<u8>, u16> {
    let fetch = window().fetch_with_str(&format!("{base}{route}"));
    let response: Response = JsFuture::from(fetch).await.or(Err(0_u16))?.unchecked_into();
    let body = response.array_buffer().ok().filter(|_| response.ok()).ok_or(response.status())?;
    Ok(js_sys::Uint8Array::new(&JsFuture::from(body).await.or(Err(0_u16))?).to_vec())
}
