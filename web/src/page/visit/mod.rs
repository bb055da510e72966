//! A visit to a room, a solo match or a replay, as the page follows it: in, and out again.

mod failures;
mod recordings;
mod updates;

use ic_client::screens::{Destination, Parting, Place, Problem, Remedy};
use ic_client::session::Command;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::app::{App, Dialog, Screen};
use super::browser::{self, address, storage};
use super::{link, stage};
use crate::bridge::{ToWorker, Visit};

impl App {
    /// Goes wherever the address bar says.
    pub(super) fn follow_address(self) {
        let fragment = address::fragment();
        match Destination::from_fragment(&fragment) {
            // A solo match needs it, and by then the server may be away, or run another version.
            _ if fragment.is_empty() => {
                address::set_query("");
                spawn_local(async { _ = recordings::module().await });
            }
            Ok(Destination::Room(Some(asked)) | Destination::Watch(asked))
                if self.invite.get_untracked().is_some_and(|own| own.code == asked.code) =>
            {
                address::set_fragment(&self.destination().fragment());
            }
            // A link must not end a room that others are in.
            _ if untrack(|| self.holds_others()) => {
                address::set_fragment(&self.destination().fragment());
                self.dialog.set(Some(Dialog::Leave));
            }
            Ok(destination) => self.open(destination),
            Err(error) => self.fail("That link is damaged", error.to_string(), Remedy::Code),
        }
    }

    pub(super) fn open(self, destination: Destination) {
        // A link may lead to a room elsewhere, but must not move the whole menu there.
        if !matches!(
            destination,
            Destination::Room(Some(_)) | Destination::Watch(_) | Destination::Replay(..)
        ) {
            address::set_query("");
        }
        self.set_out(destination.clone());
        match destination {
            Destination::Resume(id) => self.open_unfinished(id),
            Destination::Replay(id, _) => self.open_replay(id),
            _ => self.start_session(&[]),
        }
    }

    /// The same, on the server that `query` names.
    pub(super) fn open_on(self, query: &str, destination: Destination) {
        address::set_query(query);
        self.open(destination);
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

    /// Asks first, if this is a host whom others depend on.
    pub(super) fn go_to_menu_politely(self) {
        match untrack(|| self.holds_others()) {
            true => self.dialog.set(Some(Dialog::Leave)),
            false => self.go_to_menu(),
        }
    }

    /// Gives up any match that is on, and shows a screen that belongs to no visit.
    pub(super) fn go_to(self, screen: Screen) {
        self.part(Parting::to_menu(
            &self.screen.get_untracked(),
            self.is_reconnecting.get_untracked(),
        ));
        address::set_fragment("");
        self.screen.set(screen);
    }

    /// The seat stays the player's, so that mending the problem leads back into the match.
    pub(super) fn fail(self, title: &'static str, text: String, remedy: Remedy) {
        self.leave(false);
        self.screen.set(Screen::Problem(Problem { title, text, remedy }));
    }

    fn set_out(self, destination: Destination) {
        let hud = (self.screen.get_untracked() == Screen::Battle).then(|| self.hud.get_untracked());
        self.part(Parting::for_link(self.invite.with_untracked(Option::is_some), hud.as_ref()));
        self.screen.set(Screen::Waiting(destination.waiting_text()));
        self.is_hosting.set(destination == Destination::Host);
        self.move_to(destination);
    }

    /// Changes where a reload or a retry leads.
    fn move_to(self, destination: Destination) {
        address::set_fragment(&destination.fragment());
        self.visit.update_value(|(_, place)| *place = destination);
    }

    fn start_session(self, file: &[u8]) {
        let open = ToWorker::Open {
            visit: self.visit_number(),
            destination: self.destination(),
            name: self.settings.with_untracked(|settings| settings.name.clone()),
            secret: self.secret,
            entropy: browser::random_bytes(),
            sockets_url: format!("ws{}", address::server_url().trim_start_matches("http")),
            now_unix_s: browser::now_unix_s(),
        };
        link::send_with_file(&open, file);
        self.settings.with_untracked(link::prefer);
        match self.destination() {
            Destination::Solo | Destination::Resume(_) => self.fetch_module(false),
            Destination::Replay(_, tick @ 1..) => link::command(Command::Seek(tick)),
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
