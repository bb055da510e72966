//! The page: screens in Leptos, and the battlefield in wgpu.

mod app;
mod browser;
mod diagnostics;
mod identity;
mod library;
mod link;
mod screens;
mod stage;
mod visit;
mod widgets;

use ic_client::session::Command;
use js_sys::Function;
use leptos::prelude::*;
use web_sys::{Event, HtmlElement, Worker};

use app::App;

/// Shows the game inside `root`. `start_worker` gives another worker, should this one hang.
pub fn run(root: HtmlElement, worker: Worker, start_worker: Function) {
    std::panic::set_hook(Box::new(|panic| {
        web_sys::console::error_1(&panic.to_string().into());
        // `start-page.js` puts a message in the game's place.
        Event::new("iron-curtain-crash").and_then(|event| window().dispatch_event(&event)).ok();
    }));
    let mounted = leptos::mount::mount_to(root, move || {
        let app = App::new();
        link::attach(app, worker);
        link::watch_over_replays(app, start_worker);
        diagnostics::publish(app);
        stage::start(app);
        browser::keyboard::follow_layout(app);
        browser::device::follow(app);
        identity::follow_other_tabs(app);
        visit::save_place_regularly(app);
        visit::follow_history(app);
        // After any of these, a socket can look open and carry nothing.
        for name in ["online", "pageshow", "visibilitychange"] {
            window_event_listener_untyped(name, |_| link::command(Command::Probe));
        }
        window_event_listener(leptos::ev::beforeunload, move |event| {
            if untrack(|| app.holds_others()) {
                event.prevent_default();
            }
        });
        // The worker may not get to it, and then the guests learn of it a few seconds later.
        window_event_listener_untyped("pagehide", move |_| {
            if app.is_hosting.get_untracked() {
                app.go_to_menu();
            }
        });
        screens::current(app)
    });
    mounted.forget();
}
