//! A visit to a room, a solo match or a replay, as the page follows it: in, and out again.

mod failures;
mod history;
mod recordings;
mod saved_place;
mod updates;

use ic_client::screens::{Destination, Parting, Place, Problem, Remedy};
use ic_client::session::Command;
use leptos::prelude::*;

use super::app::{App, Dialog, Screen};
use super::browser::{self, address, storage, tab_storage};
use super::{link, stage};
use crate::bridge::{ToWorker, Visit};
pub(super) use history::follow_history;
pub(super) use saved_place::save_place_regularly;

impl App {
    pub(super) fn open(self, destination: Destination) {
        self.open_on(&address::query(), destination);
    }

    /// The same, on the server that `query` names.
    pub(super) fn open_on(self, query: &str, destination: Destination) {
        self.keep_screen_in_history(Some(&destination));
        address::set_query(query);
        tab_storage::set_solo_setup(None);
        self.enter(destination);
    }

    /// A solo lobby, set up as the match on the screen was.
    pub(super) fn play_again(self) {
        let setup = self.with_game(|info, _| info.setup.clone());
        tab_storage::set_solo_setup(Some(&setup));
        self.enter(Destination::Solo);
    }

    fn enter(self, destination: Destination) {
        let (destination, viewpoint) = destination.split_viewpoint();
        // A link may lead to a room elsewhere, but must not move the whole menu there.
        if destination.invite().is_none() && !matches!(destination, Destination::Replay(..)) {
            address::set_query("");
        }
        self.set_out(destination.clone());
        self.viewpoint.set_value(viewpoint);
        match destination {
            Destination::Resume(id) => self.open_unfinished(id),
            Destination::Replay(id, tick) => {
                // A reload while it opens must not lose the place.
                if let Some(viewpoint) = viewpoint {
                    self.show_address(&Destination::Moment(id, tick, viewpoint));
                }
                self.open_replay(id);
            }
            _ => self.start_session(&[]),
        }
    }

    /// The page stays on its origin wherever a browser lets it, and otherwise goes to that server's own.
    pub(super) async fn open_typed(self, place: Place) {
        let Place { server: Some(server), destination } = place.clone() else {
            return self.open_on("", place.destination);
        };
        let (query, bases) = (address::query_for(&server), address::own_bases().await);
        if query.is_empty() || bases.iter().any(|it| it.parse().as_ref() == Ok(&server)) {
            self.open_on("", destination);
        } else if server.is_safe() && destination.invite().is_some() {
            self.open_on(&query, destination);
        } else {
            window().location().assign(&place.link()).ok();
        }
    }

    pub(super) fn retry(self) {
        self.open(self.destination());
    }

    pub(super) fn go_to_menu(self) {
        self.go_to(Screen::Menu);
    }

    /// Asks first, if others depend on this host, or leaving counts against the player.
    pub(super) fn go_to_menu_politely(self) {
        match untrack(|| self.has_stake()) {
            true => self.dialog.set(Some(Dialog::Leave)),
            false => self.go_to_menu(),
        }
    }

    /// Gives up any match that is on, and shows a screen that belongs to no visit.
    pub(super) fn go_to(self, screen: Screen) {
        self.keep_screen_in_history(None);
        let stake = self.panels.read_untracked().stake;
        let is_reconnecting = self.is_reconnecting.get_untracked();
        self.part(match stake {
            Some(_) => Parting::from_stake(is_reconnecting),
            None => Parting::to_menu(&self.screen.get_untracked(), is_reconnecting),
        });
        let fragment = history::fragment_of(&screen).unwrap_or_default();
        self.show_plain(screen, fragment);
    }

    /// The seat stays the player's, so that mending the problem leads back into the match.
    pub(super) fn fail(self, title: &'static str, text: String, remedy: Remedy) {
        self.leave(false);
        self.screen.set(Screen::Problem(Problem { title, text, remedy }));
    }

    fn set_out(self, destination: Destination) {
        let hud = (self.screen.get_untracked() == Screen::Battle).then(|| self.hud.get_untracked());
        let mut parting =
            Parting::for_link(self.invite.with_untracked(Option::is_some), hud.as_ref());
        // Back leads from a replay into the room again.
        parting.gives_up &= !matches!(destination, Destination::Replay(..));
        self.part(parting);
        self.screen.set(Screen::Waiting(destination.waiting_text()));
        self.is_hosting.set(destination == Destination::Host);
        self.move_to(destination);
    }

    /// Changes where a reload or a retry leads.
    fn move_to(self, destination: Destination) {
        self.show_address(&destination);
        self.visit_query.set_value(address::query());
        self.visit.update_value(|(_, place)| *place = destination);
    }

    fn show_address(self, destination: &Destination) {
        address::set_fragment(&destination.fragment());
        self.replay_fragment.set_value(destination.fragment());
    }

    fn start_session(self, file: &[u8]) {
        let seat_identity = tab_storage::seat_identity(&self.destination().fragment());
        let open = ToWorker::Open {
            visit: self.visit_number(),
            destination: self.destination(),
            name: self.settings.with_untracked(|settings| settings.name.clone()),
            secret: seat_identity.unwrap_or(self.secret.get_untracked()),
            entropy: browser::random_bytes(),
            sockets_url: format!("ws{}", address::server_url().trim_start_matches("http")),
            now_unix_s: browser::now_unix_s(),
        };
        link::send_with_file(&open, file);
        self.settings.with_untracked(link::prefer);
        match self.destination() {
            Destination::Solo => {
                if let Some(setup) = tab_storage::solo_setup() {
                    link::command(Command::Recreate(Box::new(setup)));
                }
                self.fetch_module(false);
            }
            Destination::Resume(_) => self.fetch_module(false),
            Destination::Replay(_, tick) if let Some(viewpoint) = self.viewpoint.get_value() => {
                viewpoint.commands(tick).into_iter().for_each(link::command);
            }
            _ => {}
        }
    }

    fn visit_number(self) -> Visit {
        self.visit.with_value(|(visit, _)| *visit)
    }

    pub(super) fn forget_way_back(self) {
        storage::forget_open_match(&self.destination().fragment());
    }

    fn part(self, parting: Parting) {
        if parting.forgets_way_back {
            self.forget_way_back();
        }
        self.leave(parting.gives_up);
    }

    fn leave(self, gives_up: bool) {
        // A room ends with its host's visit, whatever the reason.
        if self.is_hosting.get_untracked() && self.invite.with_untracked(Option::is_some) {
            tab_storage::set_closed_room(&self.destination().fragment());
        }
        link::send(&ToWorker::Leave { gives_up: gives_up || self.is_hosting.get_untracked() });
        self.forget_match();
        self.visit.update_value(|(visit, _)| *visit += 1);
        self.invite.set(None);
        self.is_hosting.set(false);
        self.is_reachable.set(true);
        self.panels.set(Default::default());
        self.rejection.set(None);
        self.is_reconnecting.set(false);
        self.chat.write().clear();
        self.roster.set(Default::default());
        self.uses_channel.set(false);
    }

    fn forget_match(self) {
        self.save_match();
        self.saved_match.set_value(None);
        self.viewpoint.set_value(None);
        stage::end();
        self.dialog.set(None);
        self.hud.set(Default::default());
        self.health.set(Default::default());
        self.tick.set(0);
        self.netgraph.set_value(Default::default());
        self.recording.set(None);
        self.is_unsaved.set_value(false);
        self.replay.set_value(None);
    }
}
