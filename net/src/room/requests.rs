//! What a seated player asks of the room.

use ic_protocol::record::Opening;
use ic_protocol::wire::{Notice, Refusal};
use ic_protocol::{LobbyError, LobbyRequest, MatchId, PublicKey, SeatId};

use super::game::{Game, Rules};
use super::{Room, RoomEvent};

impl Room {
    pub(super) fn handle_request(
        &mut self,
        seat: SeatId,
        request: LobbyRequest,
        now_us: u64,
    ) -> Result<(), LobbyError> {
        let changes_settings = matches!(
            request,
            LobbyRequest::Configure(_)
                | LobbyRequest::Preset(_)
                | LobbyRequest::Tweak(_)
                | LobbyRequest::Network(_)
        );
        match request {
            LobbyRequest::Rematch => self.ask_for_rematch(seat)?,
            LobbyRequest::Report(player, reason) => self.report(seat, player, reason)?,
            LobbyRequest::Ranked(request) => self.handle_ranked(seat, request)?,
            LobbyRequest::Remove(other) => self.remove(seat, other)?,
            LobbyRequest::Vacate(other) => {
                self.free_seat(seat, other, request)?;
            }
            LobbyRequest::RemoveSpectator(key) => self.remove_spectator(seat, key)?,
            LobbyRequest::Readmit(key) => self.readmit(seat, key)?,
            LobbyRequest::SetName(name) => {
                self.lobby.apply(seat, LobbyRequest::SetName(name.clone()))?;
                self.rename_on_ladder(seat, &name);
            }
            LobbyRequest::Start => self.start(seat)?,
            request => self.lobby.apply(seat, request)?,
        }
        self.lobby_changed(changes_settings, now_us);
        Ok(())
    }

    pub(super) fn lobby_changed(&mut self, changes_settings: bool, now_us: u64) {
        self.peers.admitted().for_each(|(_, session)| session.owes_settings |= changes_settings);
        self.roster_changed();
        if self.lobby.has_started() && self.game.is_none() {
            self.start_game(now_us);
        }
    }

    fn start(&mut self, from: SeatId) -> Result<(), LobbyError> {
        // Any other reason comes first, since waiting would not mend that.
        self.lobby.clone().apply(from, LobbyRequest::Start)?;
        self.reserve_place().then_some(()).ok_or(LobbyError::FogFull)?;
        self.lobby.apply(from, LobbyRequest::Start)
    }

    fn remove(&mut self, from: SeatId, seat: SeatId) -> Result<(), LobbyError> {
        let name = self.lobby.roster().seat(seat).map(|seat| seat.player.name.clone());
        let key = self.free_seat(from, seat, LobbyRequest::Remove(seat))?;
        if let Some((key, name)) = key.zip(name) {
            self.bar(key, name);
        }
        Ok(())
    }

    /// Gives the identity that held it, unless a bot did.
    fn free_seat(
        &mut self,
        from: SeatId,
        seat: SeatId,
        request: LobbyRequest,
    ) -> Result<Option<PublicKey>, LobbyError> {
        let key = self.members.key_of(seat);
        // The room would go with them.
        if key.is_some() && key == self.config.host {
            return Err(LobbyError::WrongSeat);
        }
        self.lobby.apply(from, request)?;
        self.unseat(seat, Refusal::Kicked);
        Ok(key)
    }

    fn remove_spectator(&mut self, from: SeatId, key: PublicKey) -> Result<(), LobbyError> {
        self.check_is_moderator(from)?;
        let mut spectators = self.peers.spectator_names().into_iter();
        let (_, name) = spectators.find(|(other, _)| *other == key).ok_or(LobbyError::NotNow)?;
        self.bar(key, name);
        Ok(())
    }

    fn readmit(&mut self, from: SeatId, key: PublicKey) -> Result<(), LobbyError> {
        self.check_is_moderator(from)?;
        let name = self.lobby.doorkeeper.readmit(key).ok_or(LobbyError::NotNow)?;
        self.announce(Notice::Readmitted(name));
        Ok(())
    }

    /// A ranked room's host is only the first whom the queue has seated.
    fn check_is_moderator(&self, seat: SeatId) -> Result<(), LobbyError> {
        let is_host = seat == self.lobby.roster().host && !self.config.is_ranked;
        if is_host { Ok(()) } else { Err(LobbyError::NotHost) }
    }

    fn bar(&mut self, key: PublicKey, name: String) {
        for link in self.peers.ids() {
            let spectator = self.peers.session(link).and_then(|session| session.spectator());
            if spectator.is_some_and(|it| it.visitor.0 == key) {
                self.peers.close(link, Some(Refusal::Kicked));
            }
        }
        self.lobby.doorkeeper.bar(key, name.clone());
        self.announce(Notice::Kicked(name));
    }

    fn start_game(&mut self, now_us: u64) {
        let seats = &self.lobby.roster().seats;
        let opening = Opening {
            match_id: MatchId(self.entropy.draw()),
            started_unix_s: self.config.opened_unix_s + now_us / 1_000_000,
            setup: {
                let mut setup = self.lobby.setup(0);
                setup.mode = self.config.mode;
                setup
            },
            keys: seats.iter().map(|seat| self.members.key_of(seat.id)).collect(),
        };
        let mut game = Game::new(
            opening,
            seats,
            Rules::of(&self.config, &self.lobby),
            &mut self.entropy,
            now_us,
        );
        self.peers.seated().for_each(|(.., session)| game.invite(session));
        self.peers.announce(RoomEvent::MatchStarted { seats: seats.len() });
        self.game = Some(game);
    }
}
