//! People coming, talking, arranging the lobby and going.

use ic_protocol::limits::MAX_CHAT_CHARS;
use ic_protocol::wire::{Credential, Refusal, ServerMessage};
use ic_protocol::{ChatLine, LobbyError, LobbyRequest, SeatId, clean_text};

use super::game::Game;
use super::members::Presence;
use super::{LinkId, Room, RoomEvent};
use crate::secure::{ProvenKey, Purpose};

/// Lines that a newcomer to the lobby sees.
const CHAT_HISTORY_LINES: usize = 20;

impl Room {
    pub(super) fn admit(
        &mut self,
        link: LinkId,
        credential: &Credential,
        name: &str,
    ) -> Result<(), Refusal> {
        let hash = self.peers.session(link).ok_or(Refusal::Malformed)?.handshake_hash;
        let key =
            ProvenKey::verify(credential, Purpose::Client, &hash).ok_or(Refusal::BadCredential)?;
        let seat = self.find_seat(key, name, link)?;
        self.lobby.set_connected(seat, true);
        self.roster_changed();

        let session = self.peers.session(link).ok_or(Refusal::Malformed)?;
        session.seated = Some((seat, key));
        session.send(&ServerMessage::Welcome { code: self.config.code.clone(), seat });
        session.send(&ServerMessage::Settings(self.lobby.settings().clone()));
        session.send(&ServerMessage::Roster(self.lobby.roster().clone()));
        for line in &self.chat {
            session.send(&ServerMessage::Chat(line.clone()));
        }
        if let Some(game) = &mut self.game {
            game.invite(session);
        }
        Ok(())
    }

    /// The seat that this identity holds, taken from any older link of theirs, or else a new one.
    fn find_seat(&mut self, key: ProvenKey, name: &str, link: LinkId) -> Result<SeatId, Refusal> {
        if let Some(member) = self.members.with_key(key) {
            if let Presence::Here(older) = member.presence {
                self.peers.close(older, Some(Refusal::Replaced));
            }
            member.presence = Presence::Here(link);
            return Ok(member.seat);
        }
        let seat = self.lobby.join(name).map_err(|error| match error {
            LobbyError::Started => Refusal::MatchStarted,
            _ => Refusal::RoomFull,
        })?;
        self.members.add(key, seat, link);
        Ok(seat)
    }

    pub(super) fn change_lobby(
        &mut self,
        seat: SeatId,
        request: LobbyRequest,
        now_us: u64,
    ) -> Result<(), LobbyError> {
        let changes_settings = matches!(request, LobbyRequest::Configure(_));
        let removed = if let LobbyRequest::Remove(seat) = request { Some(seat) } else { None };
        self.lobby.apply(seat, request)?;
        if let Some(seat) = removed {
            self.members.remove(seat);
        }
        self.peers.seated().for_each(|(.., session)| session.owes_settings |= changes_settings);
        self.roster_changed();
        if self.lobby.has_started() {
            let seats = &self.lobby.roster().seats;
            let mut game = Game::new(self.lobby.setup(0), seats, self.entropy.draw(), now_us);
            self.peers.seated().for_each(|(.., session)| game.invite(session));
            self.peers.announce(RoomEvent::MatchStarted { seats: seats.len() });
            self.game = Some(game);
        }
        Ok(())
    }

    pub(super) fn say(&mut self, seat: SeatId, text: &str, now_us: u64) -> Result<(), LobbyError> {
        let speaker = &self.lobby.roster().seat(seat).ok_or(LobbyError::WrongSeat)?.player;
        let text = clean_text(text, MAX_CHAT_CHARS);
        if text.is_empty() {
            return Ok(());
        }
        if !self.members.in_seat(seat).is_some_and(|member| member.chat.take(1, now_us)) {
            return Err(LobbyError::ChatTooFast);
        }
        let line = ChatLine { name: speaker.name.clone(), colour: speaker.colour, text };
        self.peers.broadcast_chat(&line);
        if self.chat.len() == CHAT_HISTORY_LINES {
            self.chat.pop_front();
        }
        self.chat.push_back(line);
        Ok(())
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
    pub(super) fn expel(&mut self, link: LinkId, refusal: Option<Refusal>, now_us: u64) {
        if let Some(seat) = self.peers.close(link, refusal) {
            self.release(seat, now_us);
        }
    }

    /// Takes a seat from its holder for good.
    pub(super) fn release(&mut self, seat: SeatId, now_us: u64) {
        self.members.remove(seat);
        self.lobby.set_connected(seat, false);
        match &mut self.game {
            Some(game) => game.forfeit(seat, now_us),
            None => self.lobby.leave(seat),
        }
        self.roster_changed();
    }

    fn roster_changed(&mut self) {
        self.peers.seated().for_each(|(.., session)| session.owes_roster = true);
    }
}
