//! What the session has to say while a visit lasts.

use eframe::egui::{UserAttentionType, ViewportCommand};
use ic_client::replays::summarize;
use ic_client::screens::cards::Panels;
use ic_client::screens::{
    CHAT_SOUND_PAUSE_S, Destination, KEPT_CHAT_LINES, Place, Problem, Remedy, Stake,
};
use ic_client::session::{Command, Failure, Update};
use ic_client::sound::Sound;
use ic_protocol::wire::Refusal;
use ic_protocol::{MatchId, MatchInfo, PlayerId, Purpose, Roster};
use ic_replay::{RecordedBy, Summary};

use super::Runner;
use crate::app::{App, Dialog, Screen};
use crate::stage::Stage;

impl App {
    pub(crate) fn follow_visit(&mut self) {
        self.look_for_code();
        self.pass_on_settings();
        self.probe_on_return();
        // A view is taken first, so that the match which it is of has been loaded by then.
        let (number, view) =
            (self.visit.number, self.visit.runner.as_ref().and_then(Runner::take_view));
        while let Some(update) = self.visit.runner.as_ref().and_then(Runner::next_update) {
            self.handle_update(update);
        }
        if self.visit.runner.as_ref().is_some_and(Runner::has_crashed) {
            let text = "The game hit an error. In a match, trying again gets your seat back.";
            self.fail("Something is wrong with the game", text.into(), Remedy::Retry("Try again"));
        }
        let (now_s, visit) = (self.now_s(), &mut self.visit);
        if let (Some((view, health)), Some(stage)) =
            (view.filter(|_| number == visit.number), &mut visit.stage)
        {
            let verdict = stage.hud.verdict;
            stage.receive_view(view, health.playback, now_s);
            visit.netgraph.observe(&health);
            visit.health = health;
            match stage.hud.verdict {
                // In a replay it would cover the seek bar.
                _ if stage.hud.verdict == verdict || visit.replay.is_some() => {}
                Some(_) => self.dialog = Some(Dialog::Result),
                // A repair has taken the end back.
                None => _ = self.dialog.take_if(|open| *open == Dialog::Result),
            }
        }
        self.pass_on_play();
        self.save_match_when_due();
        self.discovery.announce(self.lan_game());
    }

    pub(super) fn reject(&mut self, reason: String) {
        self.notify(reason.clone());
        self.visit.rejection = Some(reason);
    }

    fn notify(&mut self, text: String) {
        let now_s = self.now_s();
        self.visit.stage.iter_mut().for_each(|stage| stage.play.notify(text.clone(), now_s));
    }

    fn handle_update(&mut self, update: Update) {
        let (now_s, visit) = (self.now_s(), &mut self.visit);
        match update {
            Update::Seated { invite, seat, maps } => {
                if let Some(invite) = invite.clone().filter(|_| !visit.is_hosting) {
                    visit.move_to(Destination::back_into(invite, seat));
                }
                (visit.invite, visit.seat, visit.maps) = (invite, seat.unwrap_or_default(), maps);
                visit.chat.clear();
                visit.rejection = None;
                visit.is_reconnecting = false;
            }
            Update::Settings(settings, map) => {
                (visit.lobby, visit.map, self.forms.preview) = (settings, Some(map), None);
            }
            Update::Roster(roster) => self.show_roster(roster),
            Update::Chat(line) => {
                // The history comes all at once, and gets one sound.
                if visit.chat.last().is_none_or(|(at_s, _)| at_s + CHAT_SOUND_PAUSE_S < now_s) {
                    self.speaker.play(Sound::Chat.into(), self.profile.settings.volume);
                }
                visit.chat.push((now_s, line));
                visit.chat.drain(..visit.chat.len().saturating_sub(KEPT_CHAT_LINES));
            }
            Update::Rejected(reason) => self.reject(reason),
            Update::Notice(text) => self.notify(text),
            Update::File(name, bytes) => self.save_as(name, || Ok(bytes)),
            Update::Panels(panels) => self.show_panels(*panels),
            Update::Retried => visit.rejection = None,
            Update::Unreadied(reason) => visit.rejection = Some(reason),
            Update::Muted(keys) => self.profile.settings.muted = keys,
            Update::ExportIdentity => self.export_identity(),
            Update::Open(Some(destination)) => self.open_beside(destination),
            Update::Open(None) => self.go_to_menu(),
            Update::Act(action) => visit.stage.iter_mut().for_each(|it| it.play.act(action, now_s)),
            Update::Ping(place) => {
                visit.stage.iter_mut().for_each(|it| it.play.show_ping(place, now_s))
            }
            Update::Look(place) => visit.stage.iter_mut().for_each(|it| it.play.look_at(place)),
            Update::Set(name, value) => _ = self.profile.settings.set(&name, &value),
            Update::Named(name) => self.profile.settings.name = name,
            Update::Summons => {
                self.speaker.play(Sound::Ready.into(), self.profile.settings.volume);
                self.context.send_viewport_cmd(ViewportCommand::RequestUserAttention(
                    UserAttentionType::Informational,
                ));
            }
            Update::Reopened => {
                (visit.stage, visit.health, visit.netgraph, visit.recording) = Default::default();
                (self.screen, self.dialog) = (Screen::Waiting("Back to the lobby…"), None);
            }
            Update::HostedReplay(id) => {
                visit.recording = Some((id, false));
                visit.place.iter().for_each(|room| self.profile.library.expect(id, room));
            }
            Update::Recorded(_, summary) => self.note_recording(&summary),
            Update::Replay(summary, notes) => {
                visit.invite_bases.extend(self.profile.library.server_of(summary.header.match_id));
                visit.replay = Some((*summary, notes));
            }
            Update::Load(info, player) => self.load_match(*info, player),
            Update::Concluded(_) => self.conclude(),
            Update::Path { is_reliable } => visit.is_path_unreliable = !is_reliable,
            Update::Reachable(is_reachable) => visit.is_unreachable = !is_reachable,
            Update::Reconnecting => visit.is_reconnecting = true,
            Update::Failed(failure) => self.explain(&failure),
            _ => {}
        }
    }

    fn show_roster(&mut self, roster: Roster) {
        if let (Purpose::Party, Some(invite)) = (&roster.purpose, self.visit.invite.clone()) {
            self.visit.move_to(Destination::Party(invite));
            // The match that had been found may have come to nothing meanwhile.
            if self.visit.panels.stake.is_none() {
                self.forget_way_back();
            }
        }
        self.visit.roster = roster;
        if let Screen::Waiting(_) = self.screen {
            self.screen = Screen::Lobby;
        }
    }

    fn show_panels(&mut self, panels: Panels) {
        match (Stake::way_back(self.visit.panels.stake, panels.stake), &self.visit.place) {
            (Some(true), Some(place)) => self.profile.ways_back.set(place.clone()),
            (Some(false), _) => self.forget_way_back(),
            _ => {}
        }
        self.visit.panels = panels;
    }

    fn load_match(&mut self, info: MatchInfo, player: PlayerId) {
        if let Some(
            place @ Place { destination: Destination::Room(_) | Destination::Resume(_), .. },
        ) = &self.visit.place
        {
            self.profile.ways_back.set(place.clone());
        }
        let window = self.context.content_rect().size().into();
        let settings = self.profile.settings.clone();
        self.visit.stage =
            Some(Stage::new(&self.gpu, (info, player), settings, window, self.now_s()));
        self.restore_place(player);
        (self.screen, self.dialog) = (Screen::Battle, None);
        // A window that is hidden gets no frames, and the others must not wait for it to be shown.
        self.visit.command(Command::Loaded);
    }

    fn note_recording(&mut self, summary: &Summary) {
        let (id, is_over) = (summary.header.match_id, summary.result.is_some());
        self.visit.recording = Some((id, is_over));
        if summary.header.recorded_by == RecordedBy::Player {
            self.visit.move_to(Destination::Resume(id));
            let way_back = Place::here(Destination::Resume(id));
            match is_over {
                true => self.profile.ways_back.forget(&way_back),
                false => self.profile.ways_back.set(way_back),
            }
        }
    }

    fn conclude(&mut self) {
        self.forget_way_back();
        if let (Some((id, is_ready)), false) = (self.visit.recording, self.visit.is_player_hosted())
        {
            self.visit.recording = Some((id, true));
            let library = self.profile.library.clone();
            let server = self.visit.place.as_ref().and_then(|place| place.server.clone());
            if !is_ready {
                let is_lost = move || {
                    library.obtain(id, server.as_ref()).is_ok() && !library.path(id).exists()
                };
                self.in_background(is_lost, |app, is_lost| {
                    if is_lost {
                        app.notify(
                            "The disk is full or cannot be written, so the replay is not kept"
                                .into(),
                        );
                    }
                });
            }
        }
    }

    fn explain(&mut self, failure: &Failure) {
        let replay = self.visit.recording.filter(|&(_, is_ready)| is_ready).map(|(id, _)| id);
        let mut problem = Problem::of(failure, replay);
        if let (Failure::Refused(Refusal::OtherVersion), Some(place)) = (failure, &self.visit.place)
        {
            problem.text = format!(
                "The host runs another version of the game. Install the same one, or open {} in a \
                 browser, which always gets the host's version.",
                place.link()
            );
        }
        let server = self.visit.place.as_ref().and_then(|place| place.server.as_ref());
        if let (Failure::Unreachable, Some(server)) = (failure, server) {
            problem.text = format!(
                "Nothing answers at {server}. Check that the game or server there is running, and \
                 that its firewall lets port {} in.",
                server.port()
            );
        }
        if problem.is_final() {
            self.forget_way_back();
        }
        let destination = self.visit.place.as_ref().map(|place| &place.destination);
        let played =
            destination.and_then(|it| self.profile.saved_matches().played_at(&it.fragment()));
        match (played, destination) {
            (_, Some(Destination::Party(_))) if failure.is_room_gone() => {
                self.open_beside(Destination::Ranked)
            }
            (Some((id, player)), _) if failure.is_room_gone() => {
                self.look_up_result(id, player, problem)
            }
            _ => self.fail(problem.title, problem.text, problem.remedy),
        }
    }

    /// The room has closed, and only the match's replay can say how it ended.
    fn look_up_result(&mut self, id: MatchId, player: PlayerId, otherwise: Problem) {
        self.leave(false);
        self.screen = Screen::Waiting("Looking up how your match ended…");
        let library = self.profile.library.clone();
        let server = self.visit.place.as_ref().and_then(|place| place.server.clone());
        let obtain = move || library.obtain(id, server.as_ref()).and_then(summarize).ok();
        self.in_background(obtain, move |app, summary| {
            let ended = summary.filter(|summary| summary.result.is_some());
            let problem = ended.map_or(otherwise, |it| Problem::ended_while_away(id, &it, player));
            app.screen = Screen::Problem(problem);
        });
    }
}
