//! Follows the address bar: links, a reload, Back and Forward.

use ic_client::screens::{Destination, Problem, Remedy};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::recordings;
use crate::page::app::{App, Dialog, Screen};
use crate::page::browser::{address, tab_storage};

/// The screens that belong to no visit, each with what follows the `#` of its address.
const PLAIN_SCREENS: [(Screen, &str); 3] =
    [(Screen::Menu, ""), (Screen::Library, "replays"), (Screen::Games, "games")];

pub(super) fn fragment_of(screen: &Screen) -> Option<&'static str> {
    PLAIN_SCREENS.into_iter().find(|(plain, _)| plain == screen).map(|(_, fragment)| fragment)
}

impl App {
    /// Goes wherever the address bar says.
    pub(in crate::page) fn follow_address(self) {
        let fragment = address::fragment();
        let plain = PLAIN_SCREENS.into_iter().find(|(_, it)| fragment.eq_ignore_ascii_case(it));
        let asked = Destination::from_fragment(&fragment);
        let asked_code = asked.as_ref().ok().and_then(Destination::invite).map(|it| &it.code);
        if self.invite.get_untracked().is_some_and(|own| Some(&own.code) == asked_code) {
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
        let is_party = matches!(self.destination(), Destination::Party(_));
        let returns_to_party = is_party && matches!(next, Some(Destination::Replay(..)));
        if fragment_of(&self.screen.read_untracked()).is_some() || returns_to_party {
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
