//! Shows why a session has ended.

use std::time::Duration;

use ic_client::address::refusal_of_status;
use ic_client::replays::summarize;
use ic_client::screens::{Destination, Problem};
use ic_client::session::Failure;
use ic_protocol::wire::Refusal;
use ic_protocol::{MatchId, PlayerId};
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::page::app::{App, Screen};
use crate::page::browser::{address, storage};
use crate::page::library;

/// Long enough to read why the page is about to reload.
const RELOAD_PAUSE: Duration = Duration::from_millis(1_500);

impl App {
    pub(super) fn explain(self, failure: &Failure) {
        // Only once: a server that keeps serving the wrong page must not cause a loop.
        if *failure == Failure::Refused(Refusal::OtherVersion)
            && address::query().is_empty()
            && storage::set_has_reloaded(true)
        {
            self.leave(false);
            let text = "The server runs another version of the game. Fetching it…";
            self.screen.set(Screen::Waiting(text));
            return set_timeout(address::reload, RELOAD_PAUSE);
        }
        let was_seated = self.invite.with_untracked(Option::is_some);
        if failure.is_room_gone()
            && !was_seated
            && matches!(self.destination(), Destination::Party(_))
        {
            self.forget_way_back();
            return self.open(Destination::Ranked);
        }
        let played = storage::saved_matches().played_at(&self.destination().fragment());
        let replay = self.recording.get_untracked().filter(|&(_, is_ready)| is_ready);
        let problem = Problem::of(failure, replay.map(|(id, _)| id));
        if problem.is_final() {
            self.forget_way_back();
        }
        if let Some((id, player)) = played.filter(|_| failure.is_room_gone()) {
            return self.look_up_result(id, player, problem);
        }
        self.fail(problem.title, problem.text, problem.remedy);
        if *failure == Failure::Unreachable {
            spawn_local(self.ask_whether_full());
        }
    }

    /// The room has closed, and only the match's replay can say how it ended.
    fn look_up_result(self, id: MatchId, player: PlayerId, otherwise: Problem) {
        self.leave(false);
        self.screen.set(Screen::Waiting("Looking up how your match ended…"));
        self.during_visit(library::obtain(id), move |obtained| {
            let summary = obtained.and_then(|(file, _)| summarize(file)).ok();
            let ended = summary.filter(|summary| summary.result.is_some());
            let problem = ended.map_or(otherwise, |it| Problem::ended_while_away(id, &it, player));
            self.screen.set(Screen::Problem(problem));
        });
    }

    /// A browser hides the status of a WebSocket that was refused, but not of a request.
    async fn ask_whether_full(self) {
        let (visit, status) =
            (self.visit_number(), address::fetch(&address::server_url(), "rooms/new").await);
        if let Some(refusal) = status.err().and_then(refusal_of_status)
            && visit == self.visit_number()
        {
            self.screen.set(Screen::Problem(Problem::of(&Failure::Refused(refusal), None)));
        }
    }
}
