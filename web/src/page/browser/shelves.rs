//! `library.js`, which keeps files in IndexedDB.

use ic_client::replays::FetchError;
use js_sys::{Promise, Uint8Array};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./library.js")]
extern "C" {
    pub(in crate::page) fn list() -> Promise;
    pub(in crate::page) fn load(id: &str, writer: Option<String>) -> Promise;
    pub(in crate::page) fn save(
        id: &str,
        item: &str,
        piece: &Uint8Array,
        offset: u32,
        writer: &str,
    ) -> Promise;
    pub(in crate::page) fn remove(id: &str) -> Promise;
    pub(in crate::page) fn download(name: &str, file: &Uint8Array);
}

#[wasm_bindgen(raw_module = "./servers.js")]
extern "C" {
    #[wasm_bindgen(catch, js_name = readFile)]
    async fn read_file(url: &str, max_bytes: usize) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch)]
    async fn read(url: &str, max_bytes: usize) -> Result<JsValue, JsValue>;
}

/// A short answer from a server, if it comes within a few seconds.
pub(in crate::page) async fn fetch_answer(url: &str, max_bytes: usize) -> Option<Vec<u8>> {
    Some(read(url, max_bytes).await.ok()?.unchecked_into::<Uint8Array>().to_vec())
}

/// A replay from a server, which is not trusted to be brief.
pub(in crate::page) async fn fetch_file(
    url: &str,
    max_bytes: usize,
) -> Result<Vec<u8>, FetchError> {
    let file = read_file(url, max_bytes).await.or(Err(FetchError::Unreachable))?;
    match file.as_f64() {
        Some(status) => Err(FetchError::of_status(status as u16)),
        None => Ok(file.unchecked_into::<Uint8Array>().to_vec()),
    }
}
