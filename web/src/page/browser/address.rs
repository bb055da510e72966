//! The page's own address. Everything else is found relative to it, so any sub-path works.

use ic_protocol::InviteAddresses;
use leptos::prelude::window;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::Response;

/// The folder that the page was served from, with its final slash.
pub(in crate::page) fn base_url() -> String {
    let location = window().location();
    let path = location.pathname().unwrap_or_default();
    let folder = path.rsplit_once('/').map_or("", |(folder, _)| folder);
    format!("{}{folder}/", location.origin().unwrap_or_default())
}

pub(in crate::page) fn fragment() -> String {
    let raw = window().location().hash().unwrap_or_default();
    let raw = raw.trim_start_matches('#');
    js_sys::decode_uri_component(raw).map_or(raw.to_owned(), String::from)
}

pub(in crate::page) fn set_fragment(fragment: &str) {
    let url = match fragment {
        "" => window().location().pathname().unwrap_or_default(),
        _ => format!("#{fragment}"),
    };
    window()
        .history()
        .and_then(|it| it.replace_state_with_url(&JsValue::NULL, "", Some(&url)))
        .ok();
}

pub(in crate::page) fn reload() {
    window().location().reload().ok();
}

/// The addresses under which a friend could open this page, best first.
pub(in crate::page) async fn invite_bases() -> Vec<String> {
    known().await.candidates(&base_url(), &window().location().hostname().unwrap_or_default())
}

pub(in crate::page) async fn known() -> InviteAddresses {
    serde_json::from_slice(&fetch("addresses").await.unwrap_or_default()).unwrap_or_default()
}

/// The body of one of the server's routes, or else its status, which is 0 if it did not answer.
pub(in crate::page) async fn fetch(route: &str) -> Result<Vec<u8>, u16> {
    let fetch = window().fetch_with_str(&format!("{}{route}", base_url()));
    let response: Response = JsFuture::from(fetch).await.or(Err(0_u16))?.unchecked_into();
    let body = response.array_buffer().ok().filter(|_| response.ok()).ok_or(response.status())?;
    Ok(js_sys::Uint8Array::new(&JsFuture::from(body).await.or(Err(0_u16))?).to_vec())
}
