//! The page: screens in Leptos, and the battlefield in wgpu.

mod app;
mod browser;
mod diagnostics;
mod link;
mod screens;
mod stage;
mod visit;
mod widgets;

use leptos::prelude::*;
use web_sys::{Event, HtmlElement, Worker};

use app::App;

/// Shows the game inside `root`.
pub fn run(root: HtmlElement, worker: Worker) {
    std::panic::set_hook(Box::new(|panic| {
        web_sys::console::error_1(&panic.to_string().into());
        // `start-page.js` puts a message in the game's place.
        Event::new("iron-curtain-crash").and_then(|event| window().dispatch_event(&event)).ok();
    }));
    let mounted = leptos::mount::mount_to(root, move || {
        let app = App::new();
        link::attach(app, worker);
        diagnostics::publish(app);
        stage::start(app);
        browser::keyboard::follow_layout(app);
        app.follow_address();
        window_event_listener(leptos::ev::hashchange, move |_| app.follow_address());
        screens::current(app)
    });
    mounted.forget();
}
