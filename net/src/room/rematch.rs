//! Turns a room whose match is over back into its lobby.

use ic_protocol::wire::{Notice, Refusal, ServerMessage};
use ic_protocol::{LobbyError, Seat, SeatId};

use super::chat_history::{Audience, ChatEntry};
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
        let results = self.results_for_the_absent();
        self.peers
            .ids()
            .into_iter()
            .for_each(|link| self.close(link, Some(Refusal::Rematch), now_us));
        self.lobby.reopen(|seat| self.members.key_of(seat).is_some());
        self.members.forget_reports();
        self.polls.clear();
        self.game = None;
        results.into_iter().for_each(|entry| self.keep_in_history(entry));
        self.peers.announce(RoomEvent::Reopened);
    }

    /// They will come back to a lobby, and may not have seen the end.
    fn results_for_the_absent(&self) -> Vec<ChatEntry> {
        let Some(game) = &self.game else { return Vec::new() };
        let result = |seat: &Seat| ChatEntry {
            audience: Audience::Team(vec![seat.id]),
            message: ServerMessage::Notice(Notice::LastResult { has_won: game.has_won(seat.id) }),
        };
        let seats = self.lobby.roster().seats.iter();
        seats.filter(|seat| seat.is_human() && !seat.connected).map(result).collect()
    }
}
