//! Files in and out, and the clipboard.

use ic_protocol::limits::MAX_MAP_FILE_BYTES;
use js_sys::Uint8Array;
use leptos::prelude::{document, window};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, HtmlDocument, HtmlElement, HtmlInputElement};

/// The start of a map file: one byte over the limit is enough to be told that it is too large.
pub(in crate::page) async fn read_map(file: File) -> Option<Vec<u8>> {
    let start = file.slice_with_i32_and_i32(0, MAX_MAP_FILE_BYTES as i32 + 1).ok()?;
    Some(Uint8Array::new(&JsFuture::from(start.array_buffer()).await.ok()?).to_vec())
}

pub(in crate::page) fn offer_download(name: &str, text: &str) {
    let url = format!("data:text/plain;charset=utf-8,{}", js_sys::encode_uri_component(text));
    if let Ok(anchor) = document().create_element("a") {
        anchor.set_attribute("href", &url).and(anchor.set_attribute("download", name)).ok();
        anchor.unchecked_into::<HtmlElement>().click();
    }
}

/// Selects the box's text and copies it. If that fails, the player can copy the selection.
pub(in crate::page) async fn copy(text_box: HtmlInputElement) -> bool {
    text_box.select();
    // The clipboard object exists only on https and localhost.
    (window().is_secure_context()
        && JsFuture::from(window().navigator().clipboard().write_text(&text_box.value()))
            .await
            .is_ok())
        || document().unchecked_into::<HtmlDocument>().exec_command("copy") == Ok(true)
}
