//! Passes on what a room has said.

use ic_net::RoomNews;
use ic_protocol::wire::Notice;

use super::{Failure, Online, Shared, Stop, Update};

impl<T> Online<T> {
    pub(super) fn pass_on(
        &mut self,
        next_news: impl FnMut() -> Option<RoomNews>,
        shared: &mut Shared,
    ) -> Result<(), Stop> {
        for news in std::iter::from_fn(next_news) {
            match news {
                RoomNews::Settings(settings) => shared.set_settings(settings),
                RoomNews::Roster(roster) if self.visitor.gathers && !roster.has_ladder => {
                    return Err(Stop::Failure(Failure::NoLadder));
                }
                RoomNews::Roster(roster) => shared.hear_roster(roster),
                RoomNews::Chat(line) => shared.hear_chat(line),
                RoomNews::Speaker(key) => shared.steward.speaker = Some(key),
                RoomNews::EarlierPhrase(line, phrase) => shared.hear_earlier_phrase(line, phrase),
                RoomNews::People(people) => shared.steward.people = people,
                RoomNews::Notice(notice) => {
                    shared.tell_in_chat(&notice.to_string());
                    // On a phone the chat is out of sight, and the Ready button is not.
                    if let Notice::ReadyCleared(_) = notice {
                        shared.has_rejected = true;
                        shared.updates.push_back(Update::Unreadied(notice.to_string()));
                    }
                }
                RoomNews::Signalled(signalled) => shared.hear_signal(signalled),
                RoomNews::Ladder(news) => shared.hear_ladder(news),
                RoomNews::Start(start) => shared.steward.start = Some(start),
                RoomNews::Veto(veto) => shared.steward.veto = Some(veto),
                RoomNews::Rejected(error) => shared.reject(&error),
                RoomNews::Repairing => {
                    shared.notify("Your game went out of sync, and was repaired")
                }
                RoomNews::Unsaved => shared
                    .notify("The server cannot save this match, so its replay will be incomplete"),
                RoomNews::Concluded(result) => {
                    self.is_concluded = true;
                    let tape = shared.game.as_mut().and_then(|game| game.tape.as_mut());
                    tape.into_iter().for_each(|tape| tape.conclude(result.clone()));
                    // Whoever hears of the end may look for its replay.
                    shared.pass_on_recordings();
                    shared.steward.result = Some(result.clone());
                    shared.updates.push_back(Update::Concluded(result));
                }
                _ => {}
            }
        }
        Ok(())
    }
}
