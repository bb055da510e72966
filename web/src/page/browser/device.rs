//! `device.js`: the screen's sleep, the storage's lifetime, and what is special about iOS.

use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use super::audio;
use crate::page::app::{App, Screen};

/// A page cannot read the switch, so it can only say that it matters.
pub(in crate::page) const SILENT_MODE: &str = "No sound? Silent mode mutes the game";
/// iOS stops a hidden tab, and closes one without asking.
pub(in crate::page) const HOSTING_ON_IOS: &str = "Keep this tab in front. While you are in another \
    app the room stands still, and closing the tab ends it without a question.";

#[wasm_bindgen(raw_module = "./device.js")]
extern "C" {
    #[wasm_bindgen(js_name = keepScreenOn)]
    fn keep_screen_on(is_wanted: bool);
    #[wasm_bindgen(js_name = keepStorage)]
    fn keep_storage(may_interrupt: bool);
    #[wasm_bindgen(js_name = isIos)]
    pub(in crate::page) fn is_ios() -> bool;
}

/// Keeps the device in step with the screen that the player is on.
pub(in crate::page) fn follow(app: App) {
    let is_over = app.hud_part(|hud| hud.is_over());
    let is_in_battle = Memo::new(move |_| app.screen.with(|screen| *screen == Screen::Battle));
    // A queue is a lobby too. A phone that sleeps in either misses the start of its match.
    Effect::new(move || {
        let is_waiting = app.screen.with(|it| matches!(it, Screen::Lobby | Screen::Waiting(_)));
        keep_screen_on(is_waiting || (is_in_battle.get() && !is_over.get()));
    });
    Effect::new(move || keep_storage(is_over.get()));
    // The first frames can take longer than a notice lasts, so this waits for the clock to run.
    let has_begun = app.hud_part(|hud| hud.elapsed_s > 0);
    Effect::new(move |was_told: Option<bool>| {
        if was_told == Some(true) {
            return true;
        }
        let tells = has_begun.get() && is_ios() && app.settings.read_untracked().volume > 0;
        if tells {
            app.notify(SILENT_MODE.into());
        }
        tells
    });
    // iOS makes no click of a tap on the battlefield, and stops the sound after every call or lock.
    window_event_listener_untyped("touchend", |_| audio::unlock());
}
