//! How long a room has gone unused, so that a full server can close it for a new one.

use ic_protocol::LobbyRequest;
use ic_protocol::ladder::RankedRequest;
use ic_protocol::wire::{ClientMessage, Refusal};

use super::Room;
use super::members::Members;

/// Whether a person has done this. A client sends the others by itself, also from a forgotten tab.
pub(super) fn is_use(message: &ClientMessage) -> bool {
    match message {
        ClientMessage::Authenticate { entrant, .. } => !entrant.is_returning,
        ClientMessage::Lobby(
            LobbyRequest::Ranked(RankedRequest::Gather) | LobbyRequest::AllowSpectators(false),
        ) => false,
        ClientMessage::Lobby(_) | ClientMessage::Chat(_) | ClientMessage::Talk(_) => true,
        _ => false,
    }
}

impl Room {
    /// When somebody last came in, spoke or asked for something. `None` while a match is being played
    /// or watched, and during a ranked search or its bans.
    pub fn idle_since_us(&self) -> Option<u64> {
        let has_spectators = self.lobby.roster().spectators > 0;
        let has_match = self
            .game
            .as_ref()
            .is_some_and(|game| game.is_on() || has_spectators && game.next_showing_us().is_some());
        let is_busy = has_match || self.is_banning_maps() || self.party.is_searching();
        (!is_busy).then_some(self.used_us)
    }

    /// Closes an idle room to make space on its server, and tells everybody so.
    pub fn give_way(&mut self) {
        if self.idle_since_us().is_some() {
            self.close_for_good(Refusal::GaveWay);
        }
    }

    /// Idleness counts from the end of a match or a search.
    pub(super) fn mind_idleness(&mut self, now_us: u64) {
        if self.idle_since_us().is_none() {
            self.used_us = now_us;
        }
    }

    pub(super) fn is_banning_maps(&self) -> bool {
        self.veto.as_ref().is_some_and(|veto| !veto.is_called_off())
    }

    pub(super) fn close_for_good(&mut self, refusal: Refusal) {
        for link in self.peers.ids() {
            self.peers.close(link, Some(refusal));
        }
        self.members = Members::default();
    }
}
