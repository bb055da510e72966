//! Thin wrappers around the browser. All of it works over plain http.

pub(super) mod address;
pub(super) mod audio;
pub(super) mod device;
pub(super) mod files;
pub(super) mod keyboard;
pub(super) mod pictures;
pub(super) mod shelves;
pub(super) mod storage;
pub(super) mod tab_storage;

use leptos::prelude::{document, window};
use wasm_bindgen::JsCast;
use web_sys::{HtmlCanvasElement, KeyboardEvent};

pub(super) fn now_s() -> f64 {
    thread_local! {
        static CLOCK: Option<web_sys::Performance> = window().performance();
    }
    CLOCK.with(|clock| clock.as_ref().map_or(0.0, |clock| clock.now() / 1_000.0))
}

pub(super) fn now_unix_s() -> u64 {
    (js_sys::Date::now() / 1_000.0) as u64
}

pub(super) async fn sleep(duration: std::time::Duration) {
    let timer = js_sys::Promise::new(&mut |wake, _| {
        leptos::prelude::set_timeout(move || _ = wake.call0(&wake), duration);
    });
    wasm_bindgen_futures::JsFuture::from(timer).await.ok();
}

pub(super) fn random_bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    let filled =
        window().crypto().and_then(|crypto| crypto.get_random_values_with_u8_array(&mut bytes));
    filled.expect("every browser with WebAssembly has getRandomValues");
    bytes
}

pub(super) fn new_canvas() -> HtmlCanvasElement {
    document().create_element("canvas").expect("canvas is a valid tag").unchecked_into()
}

pub(super) fn has_touch_screen() -> bool {
    window().match_media("(pointer: coarse)").ok().flatten().is_some_and(|query| query.matches())
}

/// Whether the key belongs to an input method. Safari ends the composition before the Enter that
/// confirms it, and marks that only by the code 229.
pub(super) fn is_composing(event: &KeyboardEvent) -> bool {
    event.is_composing() || event.key_code() == 229
}
