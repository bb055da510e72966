//! What the session has to say while a visit lasts.

use ic_client::screens::cards::Panels;
use ic_client::screens::{CHAT_SOUND_PAUSE_S, Destination, KEPT_CHAT_LINES, Stake, lobby};
use ic_client::session::Update;
use ic_client::sound::Sound;
use ic_protocol::{ChatLine, MatchInfo, PlayerId, Purpose, Roster};
use leptos::prelude::{Update as _, *};

use crate::page::app::{App, Said, Screen, Shown};
use crate::page::browser::{self, address, audio, files, storage, tab_storage};
use crate::page::{identity, stage};

impl App {
    pub(in crate::page) fn handle_update(self, update: Update) {
        match update {
            Update::Seated { invite, seat, maps } => {
                if let Some(invite) = invite.clone() {
                    // The match will be recorded here.
                    if invite.pin.is_some() && self.invite.with_untracked(Option::is_none) {
                        self.fetch_module(false);
                    }
                    self.move_to(Destination::back_into(invite, seat));
                    storage::set_has_reloaded(false);
                }
                self.invite.set(invite);
                self.seat.set(seat.unwrap_or_default());
                self.maps.set(maps);
                self.chat.write().clear();
                self.rejection.set(None);
                self.is_reconnecting.set(false);
            }
            Update::Settings(settings, map) => {
                self.lobby.set(settings);
                self.map.set(map);
            }
            Update::Roster(roster) => self.show_roster(roster),
            Update::Retried => self.rejection.set(None),
            Update::Unreadied(reason) => self.rejection.set(Some(reason)),
            Update::Chat(line) => self.hear(line),
            Update::Rejected(reason) => {
                self.notify(reason.clone());
                self.rejection.set(Some(reason));
            }
            Update::Notice(text) => self.notify(text),
            Update::File(name, bytes) => files::offer_download(&name, &bytes),
            Update::Panels(panels) => self.show_panels(*panels),
            Update::Open(Some(destination)) => {
                identity::carry_into(self, &destination);
                self.open(destination);
            }
            Update::Open(None) => self.go_to_menu(),
            Update::Act(action) => _ = stage::with_play(|play, now_s| play.act(action, now_s)),
            Update::Ping(place) => _ = stage::with_play(|play, now_s| play.show_ping(place, now_s)),
            Update::Look(place) => _ = stage::with_play(|play, _| play.look_at(place)),
            Update::Set(name, value) => _ = self.settings.write().set(&name, &value),
            Update::Named(name) => self.settings.write().name = name,
            Update::Muted(keys) => self.settings.write().muted = keys,
            Update::ExportIdentity => identity::export(self),
            Update::Summons => {
                audio::play(Sound::Ready.into(), self.settings.read_untracked().volume)
            }
            Update::Reopened => {
                self.forget_match();
                self.rejection.set(None);
                self.screen.set(Screen::Waiting("Back to the lobby…"));
            }
            Update::HostedReplay(id) => self.recording.set(Some((id, false))),
            Update::Replay(summary, notes) => {
                self.replay.set_value(Some(Shown { summary: *summary, notes }))
            }
            Update::Load(info, player) => self.load(*info, player),
            Update::Concluded(_) => {
                self.forget_way_back();
                if !untrack(|| self.is_player_hosted()) {
                    self.fetch_recording();
                }
            }
            Update::Reachable(is_reachable) => self.is_reachable.set(is_reachable),
            Update::Path { is_reliable } => self.uses_channel.set(!is_reliable),
            Update::Reconnecting => self.is_reconnecting.set(true),
            Update::Failed(failure) => self.explain(&failure),
            _ => {}
        }
    }

    pub(in crate::page) fn notify(self, text: String) {
        stage::with_play(|play, now_s| play.notify(text, now_s));
    }

    fn show_roster(self, roster: Roster) {
        match self.invite.get_untracked() {
            Some(invite) if roster.purpose == Purpose::Party => {
                self.move_to(Destination::Party(invite));
                // The match that had been found may have come to nothing meanwhile.
                if self.panels.read_untracked().stake.is_none() {
                    self.forget_way_back();
                }
            }
            Some(_) => {}
            None => {
                let setup = lobby::solo_setup(&self.lobby.read_untracked(), &roster);
                tab_storage::set_solo_setup(Some(&setup));
            }
        }
        self.roster.set(roster);
        if matches!(self.screen.get_untracked(), Screen::Waiting(_)) {
            self.screen.set(Screen::Lobby);
        }
    }

    fn show_panels(self, panels: Panels) {
        let before = self.panels.read_untracked().stake;
        match Stake::way_back(before, panels.stake) {
            Some(true) => {
                storage::set_open_match(&address::query(), &self.destination().fragment());
            }
            Some(false) => self.forget_way_back(),
            None => {}
        }
        self.panels.set(panels);
    }

    fn load(self, info: MatchInfo, player: PlayerId) {
        let fragment = self.destination().fragment();
        match self.destination() {
            // Nothing leads back into a room whose host has gone.
            Destination::Room(_) if !self.is_hosting.get_untracked() => {
                storage::set_open_match(&address::query(), &fragment);
            }
            Destination::Resume(_) => storage::set_open_solo(&fragment),
            _ => {}
        }
        self.expect_recording(&info);
        self.game.set_value(Some((info.clone(), player)));
        self.dialog.set(None);
        stage::begin(self, info.clone(), player);
        self.restore_place(&info, player);
        self.screen.set(Screen::Battle);
    }

    fn hear(self, line: ChatLine) {
        // The history comes all at once, and gets one sound.
        if self.chimed_s.get_value() + CHAT_SOUND_PAUSE_S < browser::now_s() {
            self.chimed_s.set_value(browser::now_s());
            audio::play(Sound::Chat.into(), self.settings.read_untracked().volume);
        }
        self.lines_heard.update_value(|count| *count += 1);
        self.chat.update(|chat| {
            chat.push(Said { id: self.lines_heard.get_value(), line });
            chat.drain(..chat.len().saturating_sub(KEPT_CHAT_LINES));
        });
    }
}
