//! Turns a room whose match is over back into its lobby.

use ic_protocol::wire::Refusal;
use ic_protocol::{LobbyError, SeatId};

use super::{Room, RoomEvent};

impl Room {
    pub(super) fn ask_for_rematch(&mut self, seat: SeatId) -> Result<(), LobbyError> {
        if self.config.is_ranked || self.game.as_ref().is_none_or(|game| game.is_on()) {
            return Err(LobbyError::NotNow);
        }
        self.lobby.seat_mut(seat)?.wants_rematch = true;
        Ok(())
    }

    /// A connection has one match, so everybody makes a new one. Their seats are held meanwhile.
    pub(super) fn mind_rematch(&mut self, now_us: u64) {
        let mut present =
            self.lobby.roster().seats.iter().filter(|it| it.is_human() && it.connected).peekable();
        if present.peek().is_none() || !present.all(|seat| seat.wants_rematch) {
            return;
        }
        self.peers
            .ids()
            .into_iter()
            .for_each(|link| self.close(link, Some(Refusal::Rematch), now_us));
        self.lobby.reopen(|seat| self.members.key_of(seat).is_some());
        self.members.forget_reports();
        self.polls.clear();
        self.game = None;
        self.peers.announce(RoomEvent::Reopened);
    }
}
