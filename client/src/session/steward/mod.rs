//! Everything around a match that is not the game itself: it keeps what the room has said, writes the
//! [`Panels`], and turns presses and console lines into requests.

mod aftermath;
mod completion;
mod console;
mod deeds;
mod hearing;
mod mutes;
mod network;
mod people;
mod prompts;
mod ranked;
mod rules;
mod sheets;

use std::collections::BTreeSet;

use ic_net::Conditions;
use ic_protocol::ladder::{Profile, Rated, Search, Veto};
use ic_protocol::record::MatchResult;
use ic_protocol::talk::{Poll, Talk};
use ic_protocol::{
    Controller, Council, MatchRules, MatchSetup, MatchType, People, PlayerId, PublicKey, Purpose,
    Roster, SeatId, Start,
};

use super::{Command, GameLoop, Shared, Update};
use crate::screens::Language;
use crate::screens::acts::name_in;
use crate::screens::cards::{Deed, Look, Offer, Panels, Sheet};
use mutes::Mutes;

pub(super) const NOT_IN_COMPETITION: &str = "That is turned off in ranked and tournament matches.";

/// What a press or a line leaves for the venue to do.
pub(super) enum Errand {
    Command(Command),
    Room(RoomErrand),
}

pub(super) enum RoomErrand {
    Talk(Talk),
    Password(String),
    Simulate(Conditions),
}

#[derive(Default)]
pub(super) struct Steward {
    /// It is in a room that can still be reached.
    pub(super) has_room: bool,
    pub(super) shuns_spectators: bool,
    pub(super) start: Option<Start>,
    pub(super) veto: Option<Veto>,
    pub(super) result: Option<MatchResult>,
    /// Why the last thing was turned down, or the ladder's last word. It lasts until the next deed.
    pub(super) complaint: Option<String>,
    pub(super) people: People,
    /// Whose line of chat comes next.
    pub(super) speaker: Option<PublicKey>,
    pub(super) mutes: Mutes,
    own_key: Option<PublicKey>,
    seat: Option<SeatId>,
    roster: Roster,
    /// It has asked for the room to become a party.
    gathers: bool,
    poll: Option<Poll>,
    search: Search,
    profile: Option<Profile>,
    rated: Option<Rated>,
    reported: BTreeSet<PlayerId>,
    sheet: Option<Sheet>,
    talks_to_all: bool,
    language: Language,
    conditions: Conditions,
    completions: Vec<String>,
    shown: Panels,
}

impl Steward {
    pub(super) fn take_seat(&mut self, seat: Option<SeatId>, key: PublicKey, gathers: bool) {
        self.own_key = Some(key);
        (self.has_room, self.seat, self.gathers) = (true, seat, gathers);
        // A new connection is told neither of these, if it ended meanwhile.
        (self.poll, self.search) = Default::default();
        self.sheet.take_if(|sheet| matches!(sheet, Sheet::Password(_)));
    }

    pub(super) fn ask_for_password(&mut self, was_wrong: bool) {
        self.sheet = Some(Sheet::Password(was_wrong));
    }

    /// The room has ended the match at a point that no sim would have.
    pub(super) fn was_stopped(&self) -> bool {
        self.result.as_ref().is_some_and(|result| result.hash.is_none() || result.reason.is_none())
    }

    fn key_of(&self, seat: SeatId) -> Option<PublicKey> {
        self.people.seated.iter().find(|(other, _)| *other == seat).map(|&(_, key)| key)
    }

    /// Everybody else who is playing or watching, with their names.
    fn others(&self) -> impl Iterator<Item = (PublicKey, &str)> {
        let seats = self.roster.seats.iter().filter(|seat| Some(seat.id) != self.seat);
        let seated = seats.filter_map(|seat| Some((self.key_of(seat.id)?, &*seat.player.name)));
        let watching = self.people.spectators.iter().map(|(key, name)| (*key, &**name));
        seated.chain(watching).filter(|&(key, _)| Some(key) != self.own_key)
    }

    fn is_host(&self) -> bool {
        self.seat == Some(self.roster.host)
    }

    fn is_ranked(&self) -> bool {
        matches!(self.roster.purpose, Purpose::Ranked(_))
    }
}

/// A match, as one seat stands in it.
#[derive(Clone, Copy)]
struct Table<'a> {
    game: &'a GameLoop,
    setup: &'a MatchSetup,
    own: PlayerId,
    council: Council,
    is_over: bool,
}

impl<'a> Table<'a> {
    fn name(self, seat: PlayerId) -> &'a str {
        name_in(self.setup, seat)
    }

    fn seats(self) -> impl Iterator<Item = PlayerId> {
        (0..self.setup.players.len() as u8).map(PlayerId)
    }

    fn is_person(self, seat: PlayerId) -> bool {
        self.setup.players.get(seat.index()).is_some_and(|it| it.controller == Controller::Human)
    }

    /// The other people on the team.
    fn mates(self) -> impl Iterator<Item = PlayerId> {
        self.seats().filter(move |&it| {
            it != self.own && self.is_person(it) && self.setup.allied(self.own, it)
        })
    }

    fn has_team(self) -> bool {
        !self.is_over && self.mates().next().is_some()
    }

    fn is_playing(self) -> bool {
        self.game.is_playing(self.own)
    }
}

impl Shared {
    pub(super) fn refresh_panels(&mut self) {
        let steward = &self.steward;
        let channel = self.table().filter(|table| table.has_team()).map(|_| {
            let label = if steward.talks_to_all { "All" } else { "Team" };
            Offer {
                name: "Team chat".into(),
                ..Offer::new(label, Deed::ToggleChannel)
                    .looking(Look::Choice(!steward.talks_to_all))
            }
        });
        let panels = Panels {
            screen: self.ranked_screen(),
            prompts: self.prompts(),
            poll: self.poll_card(),
            signs: self.poll_signs(),
            sheet: steward.sheet.and_then(|sheet| self.sheet(sheet)),
            menu: self.menu(),
            result: self.result_blocks(),
            channel,
            completions: steward.completions.clone(),
            stake: self.stake(),
            is_void: steward.rated.as_ref().is_some_and(|rated| rated.record.is_none()),
        };
        // What it was about has gone, and must not bring it back later.
        self.steward.sheet.take_if(|_| panels.sheet.is_none());
        if panels != self.steward.shown {
            self.updates.push_back(Update::Panels(Box::new(panels.clone())));
            self.steward.shown = panels;
        }
    }

    pub(super) fn forget_match(&mut self) {
        self.game.iter_mut().for_each(GameLoop::finish_recording);
        self.pass_on_recordings();
        self.game = None;
        let Steward { start, result, reported, sheet, talks_to_all, .. } = &mut self.steward;
        (*start, *result, *reported, *sheet, *talks_to_all) = Default::default();
        self.updates.push_back(Update::Reopened);
    }

    /// Tools that spoil one's own game on purpose have no place in such a match.
    pub(super) fn is_competitive(&self) -> bool {
        self.steward.is_ranked() || self.rules().kind != MatchType::Casual
    }

    fn set_muted(&mut self, key: PublicKey, is_muted: bool) {
        self.updates.push_back(Update::Muted(self.steward.mutes.set(key, is_muted)));
    }

    fn table(&self) -> Option<Table<'_>> {
        let game = self.game.as_ref()?;
        let (sim, own) = (game.sim(), game.player());
        Some(Table {
            game,
            setup: &sim.info().setup,
            own,
            council: game.council(),
            is_over: sim.outcome().is_some() || self.steward.result.is_some(),
        })
    }

    fn rules(&self) -> &MatchRules {
        self.table().map_or(&self.settings.rules, |table| &table.setup.rules)
    }
}
