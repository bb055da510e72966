//! What the session has to say while a visit lasts.

use ic_client::screens::{Destination, KEPT_CHAT_LINES};
use ic_client::session::Update;
use ic_client::sound::Sound;
use ic_protocol::{ChatLine, MatchInfo, PlayerId};
use leptos::prelude::{Update as _, *};

use crate::page::app::{App, Said, Screen, Shown};
use crate::page::browser::{address, audio, files, storage};
use crate::page::stage;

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
                self.notify(reason.clone());
                self.rejection.set(Some(reason));
            }
            Update::Notice(text) => self.notify(text),
            Update::File(name, bytes) => files::offer_download(&name, &bytes),
            Update::Panels(panels) => self.panels.set(*panels),
            Update::Open(Some(destination)) => self.open(destination),
            Update::Open(None) => self.go_to_menu(),
            Update::Act(action) => _ = stage::with_play(|play, now_s| play.act(action, now_s)),
            Update::Ping(place) => _ = stage::with_play(|play, now_s| play.show_ping(place, now_s)),
            Update::Look(place) => _ = stage::with_play(|play, _| play.look_at(place)),
            Update::Set(name, value) => _ = self.settings.write().set(&name, &value),
            Update::Named(name) => self.settings.write().name = name,
            Update::Summons => {
                audio::play(Sound::Ready.into(), self.settings.read_untracked().volume)
            }
            Update::Reopened => {
                self.forget_match();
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

    fn load(self, info: MatchInfo, player: PlayerId) {
        // Nothing leads back into a room whose host has gone.
        if let (Destination::Room(_) | Destination::Resume(_), false) =
            (self.destination(), self.is_hosting.get_untracked())
        {
            storage::set_open_match(&address::query(), &self.destination().fragment());
        }
        self.expect_recording(&info);
        self.game.set_value(Some((info.clone(), player)));
        self.dialog.set(None);
        stage::begin(self, info, player);
        self.screen.set(Screen::Battle);
    }

    fn hear(self, line: ChatLine) {
        audio::play(Sound::Chat.into(), self.settings.with_untracked(|settings| settings.volume));
        self.lines_heard.update_value(|count| *count += 1);
        self.chat.update(|chat| {
            chat.push(Said { id: self.lines_heard.get_value(), line });
            chat.drain(..chat.len().saturating_sub(KEPT_CHAT_LINES));
        });
    }
}
