//! Learns what is printed on the player's keys, for the hotkeys' labels.

use ic_client::profile::Action;
use js_sys::{Function, Map, Promise, Reflect};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;

use crate::page::app::App;

/// Asks the browser where it can say, and otherwise notes each key as it is used.
pub(in crate::page) fn follow_layout(app: App) {
    let learn = move |code: &str, text: &str| {
        if let Some((action, key)) =
            app.settings.with_untracked(|it| it.keys.relabelled(code, text))
        {
            app.settings.write().keys.bind(action, key);
        }
    };
    window_event_listener(leptos::ev::keydown, move |event| {
        // Autofill sends key events that have no key.
        let is_typed = event.is_instance_of::<web_sys::KeyboardEvent>();
        if is_typed && !event.shift_key() && !event.alt_key() && !event.ctrl_key() {
            learn(&event.code(), &event.key());
        }
    });
    spawn_local(async move {
        let Some(layout) = layout().await else { return };
        for action in Action::all() {
            let code = app.settings.with_untracked(|settings| settings.keys.key(action).code);
            layout
                .get(&code.as_str().into())
                .as_string()
                .iter()
                .for_each(|text| learn(&code, text));
        }
    });
}

/// Only Chromium has it, and only on https and localhost.
async fn layout() -> Option<Map> {
    let keyboard = Reflect::get(&window().navigator(), &"keyboard".into()).ok()?;
    let ask: Function = Reflect::get(&keyboard, &"getLayoutMap".into()).ok()?.dyn_into().ok()?;
    let answer: Promise = ask.call0(&keyboard).ok()?.unchecked_into();
    Some(JsFuture::from(answer).await.ok()?.unchecked_into())
}
