//! Turns the end of a session into words and a way forward.

use std::time::Duration;

use ic_client::session::Failure;
use ic_protocol::wire::Refusal;
use leptos::prelude::*;

use crate::page::app::{App, Remedy, Screen};
use crate::page::browser::{address, storage};

/// Long enough to read why the page is about to reload.
const RELOAD_PAUSE: Duration = Duration::from_millis(1_500);

impl App {
    pub(super) fn explain(self, failure: &Failure) {
        let again = Remedy::Retry("Try again");
        let (title, remedy) = match failure {
            // Only once: a server that keeps serving the wrong page must not cause a loop.
            Failure::Refused(Refusal::OtherVersion) if storage::set_has_reloaded(true) => {
                self.leave(false);
                self.screen.set(Screen::Waiting(
                    "The server runs another version of the game. Fetching it…",
                ));
                return set_timeout(address::reload, RELOAD_PAUSE);
            }
            Failure::Refused(Refusal::OtherVersion) => ("Different versions", Remedy::Reload),
            Failure::Refused(Refusal::UnknownCode) => ("No such room", Remedy::Code),
            Failure::Refused(Refusal::RoomFull) => {
                ("The room is full", Remedy::Watch(Some("Try again")))
            }
            Failure::Refused(Refusal::MatchStarted) => ("Too late to join", Remedy::None),
            Failure::Refused(Refusal::Replaced) => {
                ("Playing in another tab", Remedy::Retry("Play here"))
            }
            Failure::Refused(Refusal::RoomClosed) => ("The room is gone", Remedy::None),
            Failure::Refused(Refusal::SeatGivenUp) => ("Your seat is gone", Remedy::Watch(None)),
            Failure::Refused(Refusal::NoSpectators | Refusal::TooManySpectators) => {
                ("No place to watch", again)
            }
            Failure::Refused(_) => ("The server said no", again),
            Failure::Broken(_) => ("Something is wrong with the server", again),
            Failure::Unreachable | Failure::Lost => ("No connection", again),
            Failure::BadSetup(_) => ("The match cannot start", Remedy::None),
            Failure::BadReplay(_) => ("The replay does not play", Remedy::None),
            Failure::CannotResume => ("The match cannot go on", Remedy::Watch(None)),
            Failure::Bug(_) => ("Something is wrong with the game", Remedy::Reload),
        };
        if matches!(remedy, Remedy::None | Remedy::Code | Remedy::Watch(None)) {
            self.forget_way_back();
        }
        self.fail(title, failure.to_string(), remedy);
    }
}
