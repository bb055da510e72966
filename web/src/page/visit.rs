//! A visit to a room or a solo match, as the page follows it: in, along and out again.

use std::time::Duration;

use ic_client::session::{Failure, Update};
use ic_client::sound::Sound;
use ic_protocol::wire::Refusal;
use ic_protocol::{ChatLine, JoinCode};
use leptos::prelude::{Update as _, *};

use super::app::{App, Problem, Remedy, Said, Screen};
use super::browser::{self, address, audio, files, storage};
use super::{link, stage};
use crate::bridge::{Destination, ToWorker};

const KEPT_CHAT_LINES: usize = 100;
/// Long enough to read why the page is about to reload.
const RELOAD_PAUSE: Duration = Duration::from_millis(1_500);

impl App {
    /// Goes wherever the address bar says.
    pub(super) fn follow_address(self) {
        let fragment = address::fragment();
        match fragment.parse::<JoinCode>() {
            _ if fragment.is_empty() => {}
            _ if fragment == address::NEW_ROOM => self.open(Destination::Room(None)),
            Ok(code) if Some(&code) == self.code.get_untracked().as_ref() => {}
            Ok(code) => self.open(Destination::Room(Some(code))),
            Err(error) => self.fail("That link is damaged", error.to_string(), Remedy::Code),
        }
    }

    pub(super) fn open(self, destination: Destination) {
        self.leave_quietly();
        let (text, fragment) = match &destination {
            Destination::Room(Some(code)) => ("Joining the room…", code.to_string()),
            Destination::Room(None) => ("Creating a room…", address::NEW_ROOM.into()),
            Destination::Solo { .. } | Destination::Brawl(_) => ("Setting up…", String::new()),
        };
        address::set_fragment(&fragment);
        self.screen.set(Screen::Waiting(text));
        self.visit.update_value(|(_, place)| *place = destination.clone());
        link::send(&ToWorker::Open {
            visit: self.visit.with_value(|(visit, _)| *visit),
            destination,
            name: self.settings.with_untracked(|settings| settings.name.clone()),
            secret: self.secret,
            entropy: browser::random_bytes(),
            rooms_url: format!("ws{}rooms/", address::base_url().trim_start_matches("http")),
        });
    }

    pub(super) fn play_solo(self) {
        self.open(Destination::Solo { seed: u64::from_le_bytes(browser::random_bytes()) });
    }

    pub(super) fn retry(self) {
        self.open(self.visit.with_value(|(_, destination)| destination.clone()));
    }

    pub(super) fn go_to_menu(self) {
        self.leave_quietly();
        address::set_fragment("");
        self.screen.set(Screen::Menu);
    }

    pub(super) fn fail(self, title: &'static str, text: String, remedy: Remedy) {
        self.leave_quietly();
        self.screen.set(Screen::Problem(Problem { title, text, remedy }));
    }

    pub(super) fn handle_update(self, update: Update) {
        match update {
            Update::Seated { code, seat, maps } => {
                if let Some(code) = &code {
                    address::set_fragment(&code.to_string());
                    self.visit
                        .update_value(|(_, place)| *place = Destination::Room(Some(code.clone())));
                    storage::set_has_reloaded(false);
                }
                self.code.set(code);
                self.seat.set(seat);
                self.maps.set(maps);
                self.chat.write().clear();
                self.is_reconnecting.set(false);
            }
            Update::Settings(settings, map) => {
                self.lobby.set(settings);
                self.map.set(map);
            }
            Update::Roster(roster) => {
                self.roster.set(roster);
                self.rejection.set(None);
                if matches!(self.screen.get_untracked(), Screen::Waiting(_)) {
                    self.screen.set(Screen::Lobby);
                }
            }
            Update::Chat(line) => self.hear(line),
            Update::Rejected(reason) => {
                stage::with_play(|play, now_s| play.notify(reason.clone(), now_s));
                self.rejection.set(Some(reason));
            }
            Update::MapText(text) => files::offer_download("iron-curtain-map.txt", &text),
            Update::Load(info, player) => {
                self.game.set_value(Some(((*info).clone(), player)));
                self.dialog.set(None);
                stage::begin(self, *info, player);
                self.screen.set(Screen::Battle);
            }
            Update::Path { is_reliable } => self.uses_channel.set(!is_reliable),
            Update::Reconnecting => self.is_reconnecting.set(true),
            Update::Failed(failure) => self.explain(&failure),
        }
    }

    fn leave_quietly(self) {
        link::send(&ToWorker::Leave);
        stage::end();
        self.visit.update_value(|(visit, _)| *visit += 1);
        self.code.set(None);
        self.dialog.set(None);
        self.rejection.set(None);
        self.is_reconnecting.set(false);
        self.chat.write().clear();
        self.roster.set(Default::default());
        self.hud.set(Default::default());
        self.health.set(Default::default());
        self.tick.set(0);
        self.uses_channel.set(false);
        self.netgraph.set_value(Default::default());
    }

    fn hear(self, line: ChatLine) {
        audio::play(Sound::Chat.into(), self.settings.with_untracked(|settings| settings.volume));
        self.lines_heard.update_value(|count| *count += 1);
        self.chat.update(|chat| {
            chat.push(Said { id: self.lines_heard.get_value(), line });
            chat.drain(..chat.len().saturating_sub(KEPT_CHAT_LINES));
        });
    }

    fn explain(self, failure: &Failure) {
        let again = Remedy::Retry("Try again");
        let (title, remedy) = match failure {
            // Only once: a server that keeps serving the wrong page must not cause a loop.
            Failure::Refused(Refusal::OtherVersion) if storage::set_has_reloaded(true) => {
                self.leave_quietly();
                self.screen.set(Screen::Waiting(
                    "The server runs another version of the game. Fetching it…",
                ));
                return set_timeout(address::reload, RELOAD_PAUSE);
            }
            Failure::Refused(Refusal::OtherVersion) => ("Different versions", Remedy::Reload),
            Failure::Refused(Refusal::UnknownCode) => ("No such room", Remedy::Code),
            Failure::Refused(Refusal::RoomFull) => ("The room is full", again),
            Failure::Refused(Refusal::MatchStarted) => ("Too late to join", Remedy::None),
            Failure::Refused(Refusal::Replaced) => {
                ("Playing in another tab", Remedy::Retry("Play here"))
            }
            Failure::Refused(Refusal::RoomClosed) => ("The room is gone", Remedy::None),
            Failure::Refused(_) => ("The server said no", again),
            Failure::Broken(_) => ("Something is wrong with the server", again),
            Failure::Unreachable | Failure::Lost => ("No connection", again),
            Failure::SeatGivenUp => ("Away too long", Remedy::None),
            Failure::BadSetup(_) => ("The match cannot start", Remedy::None),
        };
        self.fail(title, failure.to_string(), remedy);
    }
}
