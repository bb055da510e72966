//! A room's dealings with its server's ladder: as a party, and as a match that the queue has made.

mod calls;
mod veto;

use ic_protocol::ladder::{LadderNews, Queue, RankedRequest, Search};
use ic_protocol::wire::ServerMessage;
use ic_protocol::{KickReason, LobbyError, PlayerId, PublicKey, Purpose, SeatId, clean_name};

pub use calls::{Contender, Gathering, LadderCall, Paired, Participant, Settlement};
pub(super) use veto::VetoState;

use super::members::Presence;
use super::{Room, RoomOutput};

const PARTY_SEATS: usize = 2;

#[derive(Default)]
pub(super) struct Party {
    /// Who was in it when it began to search.
    searching: Option<Vec<Contender>>,
    /// It searches as soon as this many are here.
    wanted: Option<(Queue, usize)>,
    /// The ladder has been told that somebody of the search is away.
    is_away: bool,
}

impl Party {
    pub(super) fn is_searching(&self) -> bool {
        self.searching.is_some() && !self.is_away
    }
}

impl Room {
    /// The ladder has something to say to the player with this key.
    pub fn handle_ladder_news(&mut self, key: PublicKey, news: LadderNews) {
        if let LadderNews::Search(Search::Idle) = news {
            self.party.searching = None;
        }
        if let LadderNews::Rated(_) = news {
            self.rated.retain(|(other, _)| *other != key);
            self.rated.push((key, news.clone()));
        }
        let Some(member) = self.members.with_key(key) else { return };
        let session = self.peers.in_seat(member.seat);
        // A connection may be dead already, and whoever misses the call to a match loses it.
        let is_call = self.lobby.roster().purpose == Purpose::Party || session.is_none();
        if is_call && matches!(news, LadderNews::Go(_)) {
            member.mail = Some(news.clone());
        }
        session.into_iter().for_each(|session| session.send(&ServerMessage::Ladder(news.clone())));
    }

    /// Holds seats for those whom the ladder has sent for.
    pub(super) fn gather(&mut self, gathering: Gathering) {
        match gathering {
            Gathering::Party(queue, members) => {
                self.lobby.dedicate(Purpose::Party, PARTY_SEATS);
                self.party.wanted = Some((queue, members.len()));
                members.iter().for_each(|it| _ = self.expect(it.key, &it.name));
            }
            Gathering::Match { queue, players, pool } => self.open_veto(queue, players, pool),
        }
    }

    fn expect(&mut self, key: PublicKey, name: &str) -> Option<SeatId> {
        let seat = self.lobby.join(name).ok()?;
        self.lobby.set_connected(seat, false);
        self.members.add((key, [0; 8]), seat, Presence::AwaySince(0));
        Some(seat)
    }

    /// Brings somebody who has just been seated up to date.
    pub(super) fn greet_contender(&mut self, seat: SeatId) {
        let Some(member) = self.members.in_seat(seat) else { return };
        let (key, mail) = (member.key, member.mail.take());
        let rated = self.rated.iter().find(|(other, _)| *other == key).map(|it| it.1.clone());
        for news in rated.into_iter().chain(mail) {
            self.handle_ladder_news(key, news);
        }
        if self.lobby.roster().purpose == Purpose::Party {
            self.call(LadderCall::Profile(key));
        }
        self.veto.iter_mut().for_each(VetoState::retell);
    }

    pub(super) fn handle_ranked(
        &mut self,
        seat: SeatId,
        request: RankedRequest,
    ) -> Result<(), LobbyError> {
        let key = self.members.in_seat(seat).ok_or(LobbyError::WrongSeat)?.key;
        let roster = self.lobby.roster();
        match (request, roster.purpose) {
            _ if !roster.has_ladder => return Err(LobbyError::NoLadder),
            (RankedRequest::Gather, Purpose::Party) => {}
            (RankedRequest::Gather, Purpose::Custom)
                if roster.seats.len() == 1 && self.game.is_none() =>
            {
                // They may have chosen another name in some other room.
                let name = roster.seats[0].player.name.clone();
                self.lobby.dedicate(Purpose::Party, PARTY_SEATS);
                self.rename_on_ladder(seat, &name);
            }
            (RankedRequest::Search(None), Purpose::Party) => self.stop_searching(),
            (RankedRequest::Search(_), Purpose::Party) if roster.host != seat => {
                return Err(LobbyError::NotHost);
            }
            (RankedRequest::Search(Some(queue)), Purpose::Party) => self.search(queue)?,
            (RankedRequest::Answer(accepts), Purpose::Party) => {
                self.call(LadderCall::Answer(key, accepts))
            }
            (RankedRequest::Ban(place), Purpose::Ranked(_)) => self.ban(seat, place)?,
            (RankedRequest::QueueAgain, Purpose::Ranked(queue)) if self.is_ranked_match_over() => {
                let party = roster.seat(seat).and_then(|it| it.player.party);
                let mut members = self
                    .contenders(|it| it.id == seat || party.is_some() && it.player.party == party);
                // The first is its host, and the other may never come.
                members.sort_by_key(|member| member.key != key);
                self.call(LadderCall::Regroup { asker: key, queue, members });
            }
            _ => return Err(LobbyError::NotNow),
        }
        Ok(())
    }

    pub(super) fn report(
        &mut self,
        seat: SeatId,
        accused: PlayerId,
        reason: KickReason,
    ) -> Result<(), LobbyError> {
        let opening = &self.game.as_ref().ok_or(LobbyError::NotNow)?.opening;
        let member = self.members.in_seat(seat).ok_or(LobbyError::WrongSeat)?;
        let key =
            opening.keys.get(accused.index()).copied().flatten().filter(|&it| it != member.key);
        let key = key.ok_or(LobbyError::WrongSeat)?;
        if !self.lobby.roster().has_ladder {
            return Err(LobbyError::NoLadder);
        }
        if std::mem::replace(&mut member.has_reported[accused.index()], true) {
            return Err(LobbyError::AlreadyReported);
        }
        let accused = Contender { key, name: opening.setup.players[accused.index()].name.clone() };
        let call = LadderCall::Report {
            match_id: opening.match_id,
            reporter: member.key,
            accused,
            reason,
        };
        self.call(call);
        Ok(())
    }

    pub(super) fn rename_on_ladder(&mut self, seat: SeatId, name: &str) {
        if self.lobby.roster().purpose == Purpose::Party
            && let Some(key) = self.members.key_of(seat)
        {
            self.call(LadderCall::Rename(Contender { key, name: clean_name(name) }));
        }
    }

    /// A search is for the very people who began it, and waits for one who reloads.
    pub(super) fn mind_party(&mut self) {
        if let Some(searching) = &self.party.searching {
            let seated = self.contenders(|_| true);
            let is_away = self.lobby.roster().seats.iter().any(|seat| !seat.connected);
            if searching.iter().map(|it| it.key).ne(seated.iter().map(|it| it.key)) {
                self.stop_searching();
            } else if is_away != self.party.is_away {
                self.party.is_away = is_away;
                self.call(LadderCall::Away(is_away));
            }
        }
        if self.party.wanted.is_some_and(|(queue, size)| {
            self.lobby.roster().seats.len() < size || self.search(queue).is_ok()
        }) {
            self.party.wanted = None;
        }
    }

    fn search(&mut self, queue: Queue) -> Result<(), LobbyError> {
        let members = self.contenders(|seat| seat.connected);
        if members.len() < self.lobby.roster().seats.len()
            || !(1..=queue.team_size()).contains(&members.len())
        {
            return Err(LobbyError::WrongParty);
        }
        if self.party.searching.replace(members.clone()).is_none() {
            self.party.is_away = false;
            self.call(LadderCall::Search(queue, members));
        }
        Ok(())
    }

    fn stop_searching(&mut self) {
        self.party.wanted = None;
        if self.party.searching.take().is_some() {
            self.call(LadderCall::Withdraw);
        }
    }

    fn is_ranked_match_over(&self) -> bool {
        self.game.as_ref().is_some_and(|game| !game.is_on())
            || self.veto.as_ref().is_some_and(VetoState::is_called_off)
    }

    /// The holders of the seats that `is_wanted`, under their real names.
    fn contenders(&self, is_wanted: impl Fn(&ic_protocol::Seat) -> bool) -> Vec<Contender> {
        let seats = self.lobby.roster().seats.iter().filter(|seat| is_wanted(seat));
        let contender = |seat: &ic_protocol::Seat| {
            let key = self.members.key_of(seat.id)?;
            let hidden = self.veto.as_ref().and_then(|veto| veto.name_of(key));
            Some(Contender { key, name: hidden.unwrap_or(&seat.player.name).to_owned() })
        };
        seats.filter_map(contender).collect()
    }

    pub(super) fn call(&mut self, call: LadderCall) {
        self.peers.emit(RoomOutput::Ladder(Box::new(call)));
    }
}
