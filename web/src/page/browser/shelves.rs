//! `library.js`, which keeps files in IndexedDB.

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
