//! Keeps one gesture from pressing two buttons, when the second appears under the pointer.

use std::time::Duration;

use ic_client::screens::cards::GUARD_S;
use leptos::prelude::*;
use web_sys::MouseEvent;

use crate::page::browser;

/// The first moments of a button, in which it takes no press.
#[derive(Clone, Copy)]
pub(super) struct Guard {
    until_s: f64,
    is_up: RwSignal<bool>,
}

impl Guard {
    pub(super) fn begin() -> Self {
        let (until_s, is_up) = (browser::now_s() + GUARD_S, RwSignal::new(true));
        // A timer may fire a little early, and a button that looks ready must be.
        set_timeout(move || _ = is_up.try_set(false), Duration::from_secs_f64(GUARD_S + 0.02));
        Self { until_s, is_up }
    }

    /// For `aria-disabled`. Unlike `disabled`, that leaves the button its focus.
    pub(super) fn attribute(self) -> Option<&'static str> {
        self.is_up.try_get()?.then_some("true")
    }

    /// It goes by when the click was made, since a busy page handles it later.
    pub(super) fn admits(self, click: &MouseEvent) -> bool {
        click.time_stamp() / 1_000.0 >= self.until_s
    }
}

/// A button that ignores the second half of a double-click which made it appear.
pub(in crate::page) fn guarded_button(
    class: &'static str,
    label: &'static str,
    press: impl Fn() + 'static,
) -> AnyView {
    let (guard, press): (_, Box<dyn Fn()>) = (Guard::begin(), Box::new(press));
    let on_click = move |click: MouseEvent| {
        if guard.admits(&click) {
            press();
        }
    };
    view! {
        <button type="button" class=class aria-disabled=move || guard.attribute() on:click=on_click>
            {label}
        </button>
    }
    .into_any()
}
