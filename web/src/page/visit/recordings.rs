//! A visit's dealings with the library: the replay that it makes, or the one that it plays.

use std::time::Duration;

use ic_client::replays::SIM_ID;
use ic_client::screens::{Destination, Remedy};
use ic_client::session::{Command, Failure};
use ic_protocol::wire::Refusal;
use ic_protocol::{MatchId, MatchInfo};
use ic_replay::{MAX_FILE_BYTES, RecordedBy, Summary};
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::File;

use crate::bridge::Visit;
use crate::page::app::{App, Screen};
use crate::page::browser::{self, address, files, storage};
use crate::page::library::{self, Saved};
use crate::page::link;

const MODULE_PAUSE: Duration = Duration::from_secs(10);
const NO_MODULE: &str = "Until the server answers, this match's replay plays only on this version";

/// The sim's module. The browser's cache keeps it.
pub(super) async fn module() -> Option<Vec<u8>> {
    address::fetch(&address::base_url(), &format!("sim-module/{SIM_ID}")).await.ok()
}

impl App {
    /// Does `then` with what `work` gives, unless the player has moved on by that time.
    pub(super) fn during_visit<T>(
        self,
        work: impl Future<Output = T> + 'static,
        then: impl FnOnce(T) + 'static,
    ) {
        let visit = self.visit_number();
        spawn_local(async move {
            let result = work.await;
            if self.visit_number() == visit {
                then(result);
            }
        });
    }

    pub(super) fn open_unfinished(self, id: MatchId) {
        self.during_visit(library::load(id, true), move |file| match file {
            Some(file) => self.start_session(&file),
            None => {
                self.forget_way_back();
                self.fail(
                    "No such match",
                    "This browser does not have that solo match.".into(),
                    Remedy::None,
                );
            }
        });
    }

    pub(super) fn open_replay(self, id: MatchId) {
        self.during_visit(library::obtain(id), move |obtained| match obtained {
            Ok((file, _)) => self.start_session(&file),
            Err(reason) => self.fail("No replay", reason, Remedy::Retry("Try again")),
        });
    }

    pub(in crate::page) fn open_file(self, file: File) {
        let work = async move {
            let file =
                files::read(file, MAX_FILE_BYTES).await.ok_or("That file could not be read.")?;
            library::add_file(&file).await.map(|id| (id, file))
        };
        self.during_visit(work, move |added| match added {
            Ok((id, file)) => {
                self.keep_screen_in_history(None);
                self.set_out(Destination::Replay(id, 0));
                self.start_session(&file);
            }
            Err(reason) => self.rejection.set(Some(reason)),
        });
    }

    /// Saves the replay on the screen, or that of the match which has just ended.
    pub(in crate::page) fn download_replay(self) {
        let id = match (self.destination(), self.recording.get_untracked()) {
            (Destination::Replay(id, _), _) | (_, Some((id, _))) => id,
            _ => return,
        };
        self.during_visit(library::download(id), move |done| {
            done.unwrap_or_else(|it| self.notify(it))
        });
    }

    /// Keeps trying for as long as the visit lasts.
    pub(super) fn fetch_module(self, has_warned: bool) {
        self.during_visit(module(), move |module| match module {
            Some(module) => link::command(Command::Module(module)),
            None => {
                let is_shown = self.screen.get_untracked() == Screen::Battle;
                if is_shown && !has_warned {
                    self.notify(NO_MODULE.into());
                }
                let again = move |()| self.fetch_module(has_warned || is_shown);
                self.during_visit(browser::sleep(MODULE_PAUSE), again);
            }
        });
    }

    pub(super) fn expect_recording(self, info: &MatchInfo) {
        let is_on_server =
            untrack(|| self.invite.with(Option::is_some) && !self.is_player_hosted());
        if let Some((id, _)) = self.recording.get_untracked().filter(|_| is_on_server) {
            spawn_local(library::expect(id, info.clone()));
        }
    }

    pub(super) fn fetch_recording(self) {
        let Some((id, _)) = self.recording.get_untracked() else { return };
        self.recording.set(Some((id, true)));
        self.during_visit(library::obtain(id), move |obtained| {
            if let Ok((_, Saved::Failed)) = obtained {
                self.notify(library::FULL.into());
            }
        });
    }

    pub(in crate::page) fn keep_recording(self, visit: Visit, bytes: &[u8], summary: &Summary) {
        let (id, is_over) = (summary.header.match_id, summary.result.is_some());
        let (way_back, saving) = (Destination::Resume(id), library::append(bytes, summary));
        if is_over {
            storage::forget_open_match(&way_back.fragment());
        }
        if visit != self.visit_number() {
            return spawn_local(async { _ = saving.await });
        }
        let is_solo = summary.header.recorded_by == RecordedBy::Player;
        let is_first = self.destination() == Destination::Solo;
        if is_over {
            if is_solo {
                self.move_to(Destination::Replay(id, 0));
            }
            self.recording.set(Some((id, true)));
        } else if is_first {
            storage::set_open_solo(&way_back.fragment());
            self.visit.update_value(|(_, place)| *place = way_back.clone());
        }
        self.during_visit(saving, move |saved| {
            // Any sooner, a reload would look for a match that is not stored yet.
            if is_first && self.destination() == way_back {
                self.show_address(&way_back);
            }
            self.report_saving(saved, is_solo);
        });
    }

    fn report_saving(self, saved: Saved, is_solo: bool) {
        match saved {
            Saved::Taken if is_solo => self.explain(&Failure::Refused(Refusal::Replaced)),
            Saved::Failed if !self.is_unsaved.get_value() => {
                self.is_unsaved.set_value(true);
                let risk = if is_solo { ", and a reload would lose this match" } else { "" };
                self.notify(format!("{}{risk}", library::FULL));
            }
            Saved::Done | Saved::Taken | Saved::Failed => {}
        }
    }
}
