//! People coming and going.

use ic_protocol::wire::{self, Credential, Entrant, Refusal, ServerMessage};
use ic_protocol::{PublicKey, SeatId, clean_name};

use super::game::Game;
use super::journal::{self, Line};
use super::members::{CHAT_LIMIT, Presence};
use super::peer::{Pass, Spectator};
use super::{LinkId, Room};
use crate::secure::{ProvenKey, Purpose};

impl Room {
    pub(super) fn admit(
        &mut self,
        link: LinkId,
        credential: &Credential,
        entrant: &Entrant,
        now_us: u64,
    ) -> Result<(), Refusal> {
        let session = self.peers.session(link).ok_or(Refusal::Malformed)?;
        let key = ProvenKey::verify(credential, Purpose::Client, &session.handshake_hash);
        let key = key.ok_or(Refusal::BadCredential)?.public();
        // Version 1 has no way to ask, and takes the seat.
        let asks_first = entrant.only_watches && session.version > wire::FIRST_VERSION;
        if asks_first && self.members.with_key(key).is_some() && self.config.host != Some(key) {
            return Err(Refusal::AlreadySeated);
        }
        if self.members.with_key(key).is_none() {
            if (self.config.is_banned)(key) {
                return Err(Refusal::Banned);
            }
            self.lobby.doorkeeper.check(key, &entrant.password, now_us)?;
        }
        let pass = match self.find_seat(key, entrant, link)? {
            Some(seat) => {
                self.lobby.set_connected(seat, true);
                Pass::Seat(seat)
            }
            None => Pass::Spectator(self.find_place_to_watch(key, entrant)?),
        };

        let session = self.peers.session(link).ok_or(Refusal::Malformed)?;
        session.pass = Some(pass);
        session.send(&ServerMessage::Welcome {
            code: self.config.code.clone(),
            seat: session.seat(),
            is_player_hosted: self.config.host.is_some(),
            round: self.lobby.round,
        });
        session.send(&ServerMessage::Settings(self.lobby.settings().clone()));
        session.send(&ServerMessage::Roster(self.lobby.roster().clone()));
        for message in self.chat.readable_by(session.seat()) {
            session.send(message);
        }
        if let Some(game) = &mut self.game {
            game.invite(session);
        }
        session.seat().into_iter().for_each(|seat| self.greet_contender(seat));
        self.count_spectators();
        Ok(())
    }

    /// The seat that this identity holds, taken from any older link of theirs, or else a new one.
    /// `None` for somebody who can only watch, or only wants to.
    fn find_seat(
        &mut self,
        key: PublicKey,
        entrant: &Entrant,
        link: LinkId,
    ) -> Result<Option<SeatId>, Refusal> {
        if let Some(member) = self.members.with_key(key) {
            // The older tab would stop, and take the room with it.
            if self.config.host == Some(key) && member.tab != entrant.tab {
                return Err(Refusal::AlreadyHosting);
            }
            if entrant.is_returning && member.tab != entrant.tab {
                return Err(Refusal::Replaced);
            }
            if let Presence::Here(older) = member.presence {
                self.peers.close(older, Some(Refusal::Replaced));
            }
            member.presence = Presence::Here(link);
            let is_new_tab = std::mem::replace(&mut member.tab, entrant.tab) != entrant.tab;
            if is_new_tab && self.game.as_ref().is_some_and(Game::has_journal) {
                journal::write(Line::Tab(member.seat, entrant.tab), &mut self.peers);
            }
            return Ok(Some(member.seat));
        }
        match &self.game {
            _ if entrant.only_watches => Ok(None),
            Some(game) if game.opening.keys.contains(&Some(key)) => {
                // Whoever was away at the end comes back to the result.
                let seat = game.seat_after_end(key).ok_or(Refusal::SeatGivenUp)?;
                self.members.add((key, entrant.tab), seat, Presence::Here(link));
                Ok(Some(seat))
            }
            Some(_) if self.allows_spectators() => Ok(None),
            Some(_) => Err(Refusal::MatchStarted),
            None if self.veto.as_ref().is_some_and(|veto| veto.has(key)) => {
                Err(Refusal::SeatGivenUp)
            }
            None if self.lobby.roster().is_locked => Err(Refusal::Locked),
            None => {
                let seat = self.lobby.join(&entrant.name).map_err(|_| Refusal::RoomFull)?;
                self.members.add((key, entrant.tab), seat, Presence::Here(link));
                Ok(Some(seat))
            }
        }
    }

    fn find_place_to_watch(
        &mut self,
        key: PublicKey,
        entrant: &Entrant,
    ) -> Result<Spectator, Refusal> {
        let visitor = (key, entrant.tab);
        let older = self.peers.spectators().find_map(|(link, session)| {
            session.spectator().filter(|older| older.visitor == visitor).map(|_| link)
        });
        older.into_iter().for_each(|link| _ = self.peers.close(link, None));
        if !self.allows_spectators() {
            return Err(Refusal::NoSpectators);
        }
        if self.peers.spectators().count() >= self.lobby.settings().rules.spectators.most.into() {
            return Err(Refusal::TooManySpectators);
        }
        self.count_spectators();
        let mut watching = self.peers.spectator_names().into_iter();
        let name = match watching.find(|(other, _)| *other == key) {
            Some((_, name_in_other_tab)) => name_in_other_tab,
            None => {
                let name = clean_name(&entrant.name);
                let name = if name.is_empty() { "Spectator" } else { &name };
                self.lobby.distinct(name, SeatId::default())
            }
        };
        Ok(Spectator { name, visitor, chat: CHAT_LIMIT })
    }

    /// A ranked match is the server's to show, whatever its players would prefer.
    fn allows_spectators(&self) -> bool {
        let roster = self.lobby.roster();
        self.lobby.settings().rules.spectators.most > 0
            && roster.purpose != ic_protocol::Purpose::Party
            && (self.config.is_ranked || roster.allows_spectators())
    }

    /// Sends the spectators away once they are unwelcome or have nothing to wait for, and counts them.
    pub(super) fn mind_spectators(&mut self) {
        let refusal = match self.allows_spectators() {
            false => Some(Refusal::NoSpectators),
            true => (self.game.is_none() && self.members.is_empty()).then_some(Refusal::RoomClosed),
        };
        while let Some(link) = refusal.and_then(|_| Some(self.peers.spectators().next()?.0)) {
            self.peers.close(link, refusal);
        }
        if self.peers.spectators().count() != usize::from(self.lobby.roster().spectators) {
            self.count_spectators();
        }
    }

    fn count_spectators(&mut self) {
        let names = self.peers.spectator_names().into_iter().map(|(_, name)| name).collect();
        self.lobby.set_spectators(self.peers.spectators().count(), names);
        self.roster_changed();
    }

    /// Closes a link, and holds its seat.
    pub(super) fn close(&mut self, link: LinkId, refusal: Option<Refusal>, now_us: u64) {
        let Some(seat) = self.peers.close(link, refusal) else { return };
        if let Some(member) = self.members.in_seat(seat) {
            member.presence = Presence::AwaySince(now_us);
        }
        self.lobby.set_connected(seat, false);
        self.roster_changed();
    }

    /// Closes a link, and frees its seat.
    pub(super) fn expel(&mut self, link: LinkId, refusal: Option<Refusal>) {
        if let Some(seat) = self.peers.close(link, refusal) {
            self.release(seat);
        }
    }

    /// Takes a seat from its holder for good.
    pub(super) fn release(&mut self, seat: SeatId) {
        self.call_off(self.members.key_of(seat));
        self.members.remove(seat);
        self.lobby.set_connected(seat, false);
        match &mut self.game {
            Some(game) => game.forfeit(seat),
            None => self.lobby.leave(seat),
        }
        self.roster_changed();
    }

    /// The same, and tells them why if they are connected.
    pub(super) fn unseat(&mut self, seat: SeatId, refusal: Refusal) {
        self.peers
            .link_of(seat)
            .into_iter()
            .for_each(|link| _ = self.peers.close(link, Some(refusal)));
        self.release(seat);
    }

    pub(super) fn roster_changed(&mut self) {
        self.announced.is_stale = true;
        self.peers.admitted().for_each(|(_, session)| session.owes_roster = true);
    }
}
