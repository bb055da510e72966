//! Takes in what the room says of people, their talk and the ladder.

use ic_protocol::ladder::{LadderNews, Search};
use ic_protocol::talk::{Poll, Signalled};
use ic_protocol::{ChatLine, PlayerId, Roster};

use super::{Shared, Update};
use crate::screens::Destination;

impl Shared {
    pub(in crate::session) fn hear_roster(&mut self, roster: Roster) {
        self.steward.roster = roster.clone();
        // The lobby of a room that is about to be a party is never shown.
        self.refresh_panels();
        self.updates.push_back(Update::Roster(roster));
    }

    pub(in crate::session) fn hear_chat(&mut self, line: ChatLine) {
        let speaker = self.steward.speaker.take();
        if speaker.is_none_or(|key| !self.steward.mutes.contains(key)) {
            self.updates.push_back(Update::Chat(line));
        }
    }

    pub(in crate::session) fn hear_earlier_phrase(&mut self, line: ChatLine, phrase: u8) {
        self.hear_chat(ChatLine { text: self.steward.language.phrase(phrase).into(), ..line });
    }

    pub(in crate::session) fn hear_signal(&mut self, signalled: Signalled) {
        let (Signalled::Ping(player, _)
        | Signalled::Phrase(player, _)
        | Signalled::Poll(Poll { proposer: player, .. })) = signalled
        else {
            return;
        };
        let Some(mut line) = self.line_of(player).filter(|_| !self.is_muted(player)) else {
            self.steward.poll.take_if(|_| matches!(signalled, Signalled::Poll(_)));
            return;
        };
        let language = self.steward.language;
        line.text = match signalled {
            Signalled::Ping(_, position) => {
                self.notify(format!("{} pings the map", line.name));
                return self.updates.push_back(Update::Ping(position));
            }
            Signalled::Phrase(_, phrase) => language.phrase(phrase).into(),
            Signalled::Poll(poll) if poll.is_open => {
                self.updates
                    .extend(self.steward.poll.replace(poll).is_none().then_some(Update::Summons));
                return;
            }
            Signalled::Poll(poll) => {
                self.steward.poll = None;
                format!("{} {}", language.phrase(poll.question), tally(&poll))
            }
            _ => return,
        };
        self.updates.push_back(Update::Chat(line));
    }

    pub(in crate::session) fn hear_ladder(&mut self, news: LadderNews) {
        let steward = &mut self.steward;
        match news {
            LadderNews::Search(search) => {
                let is_found = |search| matches!(search, Search::Found { .. });
                let is_news =
                    !is_found(std::mem::replace(&mut steward.search, search)) && is_found(search);
                steward.complaint.take_if(|_| is_news);
                self.updates.extend(is_news.then_some(Update::Summons));
            }
            LadderNews::Profile(profile) => steward.profile = Some(*profile),
            LadderNews::Rated(rated) => steward.rated = Some(*rated),
            LadderNews::Go(code) => {
                self.updates.push_back(Update::Open(Some(Destination::Room(Some(code.into())))))
            }
            LadderNews::Notice(text) => self.reject(&ic_protocol::clean_text(&text, 200)),
            _ => {}
        }
    }

    fn is_muted(&self, player: PlayerId) -> bool {
        let seat = self.steward.roster.seats.get(player.index());
        let key = seat.and_then(|seat| self.steward.key_of(seat.id));
        key.is_some_and(|key| self.steward.mutes.contains(key))
    }

    fn line_of(&self, player: PlayerId) -> Option<ChatLine> {
        let seat = self.table()?.setup.players.get(player.index())?;
        let (name, colour) = (seat.name.clone(), seat.colour);
        Some(ChatLine { name, colour, is_spectator: false, text: String::new(), is_for_team: true })
    }
}

pub(super) fn tally(poll: &Poll) -> String {
    let agreed = poll.answers.iter().filter(|(_, agrees)| *agrees).count();
    format!("{agreed} agreed, {} disagreed", poll.answers.len() - agreed)
}
