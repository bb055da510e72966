//! Files in and out, and the clipboard.

use js_sys::Uint8Array;
use leptos::prelude::{document, window};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, HtmlDocument, HtmlInputElement};

/// The start of a file: one byte over the limit is enough to be told that it is too large.
pub(in crate::page) async fn read(file: File, max_bytes: usize) -> Option<Vec<u8>> {
    let start = file.slice_with_i32_and_i32(0, max_bytes as i32 + 1).ok()?;
    Some(Uint8Array::new(&JsFuture::from(start.array_buffer()).await.ok()?).to_vec())
}

pub(in crate::page) fn offer_download(name: &str, bytes: &[u8]) {
    super::shelves::download(name, &Uint8Array::from(bytes));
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
