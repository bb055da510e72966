//! One function for each screen.

mod battle;
mod confirm;
mod games;
mod help;
mod identity;
mod library;
mod lobby;
mod menu;
mod settings;
mod share;

use leptos::prelude::*;

use super::app::{App, Dialog, Screen};
use super::widgets::{dialog, sheet};

pub(super) fn current(app: App) -> AnyView {
    let screen = move || {
        let screen = app.screen.get();
        // A screen follows its own signals; only a change of screen may build it anew.
        untrack(|| match screen {
            Screen::Waiting(text) => menu::waiting(app, text),
            Screen::Problem(problem) => menu::problem(app, problem),
            Screen::Library => library::library(app),
            Screen::Games => games::games(app),
            Screen::Lobby => lobby::lobby(app),
            Screen::Battle => battle::battle(app),
            _ => menu::menu(app),
        })
    };
    view! {
        {screen}
        {dialog(app, Dialog::Settings, "Settings", settings::settings)}
        {dialog(app, Dialog::Help, "How to play", help::help)}
        {dialog(app, Dialog::Leave, "Leave", confirm::leave)}
        {dialog(app, Dialog::Share, "Share", share::share)}
        {sheet(app)}
    }
    .into_any()
}
