//! The page's WASM module. `start-page.js` calls [`run`].

/// Shows the game inside `root`, with `worker` running its matches.
#[cfg(target_arch = "wasm32")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn run(root: web_sys::HtmlElement, worker: web_sys::Worker, start_worker: js_sys::Function) {
    ic_web::run_page(root, worker, start_worker);
}

fn main() {}
