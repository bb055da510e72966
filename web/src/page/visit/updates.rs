//! What the session has to say while a visit lasts.

use ic_client::session::Update;
use ic_client::sound::Sound;
use ic_protocol::record::Ending;
use ic_protocol::{ChatLine, MatchInfo, PlayerId};
use leptos::prelude::{Update as _, *};

use crate::bridge::Destination;
use crate::page::app::{App, Remedy, Said, Screen, Shown};
use crate::page::browser::{audio, files, storage};
use crate::page::stage;

const KEPT_CHAT_LINES: usize = 100;

impl App {
    pub(in crate::page) fn handle_update(self, update: Update) {
        match update {
            Update::Seated { code, seat, maps } => {
                if let Some(code) = code.clone() {
                    self.move_to(if seat.is_some() {
                        Destination::Room(Some(code))
                    } else {
                        Destination::Watch(code)
                    });
                    storage::set_has_reloaded(false);
                }
                self.code.set(code);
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
            Update::MapText(text) => files::offer_download("iron-curtain-map.txt", text.as_bytes()),
            Update::HostedReplay(id) => self.recording.set(Some((id, false))),
            Update::Replay(summary, notes) => {
                self.replay.set_value(Some(Shown { summary: *summary, notes }))
            }
            Update::Load(info, player) => self.load(*info, player),
            Update::Concluded(result) => {
                self.forget_way_back();
                self.fetch_recording();
                let reason = match result.ending {
                    Ending::Completed | Ending::Draw => return,
                    Ending::DesyncTerminated => {
                        "The players' games differed, and could not be repaired."
                    }
                    _ => {
                        "It ended with nothing decided: its players left, or it ran for twelve hours."
                    }
                };
                self.fail("The match was stopped", reason.into(), Remedy::None);
            }
            Update::Path { is_reliable } => self.uses_channel.set(!is_reliable),
            Update::Reconnecting => self.is_reconnecting.set(true),
            Update::Failed(failure) => self.explain(&failure),
            Update::Recorded(..) | Update::Debug(_) => {}
        }
    }

    pub(in crate::page) fn notify(self, text: String) {
        stage::with_play(|play, now_s| play.notify(text, now_s));
    }

    fn load(self, info: MatchInfo, player: PlayerId) {
        if let Destination::Room(_) | Destination::Resume(_) = self.destination() {
            storage::set_open_match(&self.destination().fragment());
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
