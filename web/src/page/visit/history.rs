//! Follows the address bar: links, a reload, Back and Forward.

use ic_client::screens::cards::Deed;
use ic_client::screens::{Destination, Problem, Remedy};
use ic_client::session::Command;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::recordings;
use crate::page::app::{App, Dialog, Screen};
use crate::page::browser::{address, tab_storage};
use crate::page::link;

/// The screens that belong to no visit, each with what follows the `#` of its address.
const PLAIN_SCREENS: [(Screen, &str); 3] =
    [(Screen::Menu, ""), (Screen::Library, "replays"), (Screen::Games, "games")];

pub(super) fn fragment_of(screen: &Screen) -> Option<&'static str> {
    PLAIN_SCREENS.into_iter().find(|(plain, _)| plain == screen).map(|(_, fragment)| fragment)
}

pub(in crate::page) fn follow_history(app: App) {
    app.follow_address();
    window_event_listener(leptos::ev::hashchange, move |_| app.follow_address());
    // The menu may be the first page in the tab, from which Back would leave the site.
    let is_menu = move || *app.screen.read_untracked() == Screen::Menu;
    Effect::new(move |_| {
        if app.dialog.get().is_some() && is_menu() {
            address::add_spare_entry();
        }
    });
    Effect::new(move |_| {
        if app.invite.with(Option::is_some) {
            address::put_menu_behind();
        }
    });
    window_event_listener(leptos::ev::popstate, move |_| {
        if is_menu() {
            app.dialog.set(None);
        }
    });
}

impl App {
    /// Goes wherever the address bar says.
    fn follow_address(self) {
        let fragment = address::fragment();
        let plain = PLAIN_SCREENS.into_iter().find(|(_, it)| fragment.eq_ignore_ascii_case(it));
        let asked = Destination::from_fragment(&fragment);
        let asked_code = asked.as_ref().ok().and_then(Destination::invite).map(|it| &it.code);
        if self.invite.get_untracked().is_some_and(|own| Some(&own.code) == asked_code) {
            return self.restore_address();
        }
        if plain.is_some() && self.close_dialog() {
            address::keep_in_history();
            return self.restore_address();
        }
        // On a phone, Back is a swipe from the edge of the battlefield.
        if untrack(|| self.has_stake()) || plain.is_some() && self.is_playing_online() {
            address::keep_in_history();
            self.restore_address();
            return self.dialog.set(Some(Dialog::Leave));
        }
        match (plain, asked) {
            (Some((screen, fragment)), _) => {
                // As for a closed tab, the seat is held, and Forward leads back to it.
                self.leave(false);
                self.show_plain(screen, fragment);
                // A solo match needs it, and by then the server may be away, or run another version.
                spawn_local(async { _ = recordings::module().await });
            }
            (None, Ok(_)) if tab_storage::is_closed_room(&fragment) => {
                let Problem { title, text, remedy } = Problem::own_room_closed();
                self.fail(title, text, remedy);
                self.visit.update_value(|(_, destination)| *destination = Destination::Host);
            }
            (None, Ok(destination)) => self.enter(destination),
            (None, Err(error)) => {
                self.fail("That link is damaged", error.to_string(), Remedy::Code)
            }
        }
    }

    /// Lets Back return to the screen that the player is leaving, if it can be shown again.
    pub(super) fn keep_screen_in_history(self, next: Option<&Destination>) {
        let is_guest =
            self.invite.with_untracked(Option::is_some) && !self.is_hosting.get_untracked();
        let returns_to_room = is_guest && matches!(next, Some(Destination::Replay(..)));
        if fragment_of(&self.screen.read_untracked()).is_some() || returns_to_room {
            address::keep_in_history();
        }
    }

    pub(super) fn show_plain(self, screen: Screen, fragment: &str) {
        address::set_query("");
        address::set_fragment(fragment);
        // Building it anew would drop what the player has typed there.
        if screen != *self.screen.read_untracked() {
            self.screen.set(screen);
        }
    }

    /// Says whether the player had opened one.
    fn close_dialog(self) -> bool {
        if !matches!(*self.screen.read_untracked(), Screen::Lobby | Screen::Battle) {
            return false;
        }
        if self.panels.read_untracked().sheet.is_some() {
            link::command(Command::Deed(Deed::Show(None)));
        } else if self.dialog.get_untracked().is_some_and(|open| open != Dialog::Result) {
            self.dialog.set(None);
        } else {
            return false;
        }
        true
    }

    fn restore_address(self) {
        self.visit_query.with_value(|query| address::set_query(query));
        address::set_fragment(&self.destination().fragment());
    }

    fn is_playing_online(self) -> bool {
        self.screen.get_untracked() == Screen::Battle
            && self.invite.with_untracked(Option::is_some)
            && self.hud.with_untracked(|hud| hud.verdict.is_none())
            && !self.is_watching()
    }
}
