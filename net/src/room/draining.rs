//! A room whose server is about to stop plays its match to the end, and starts no other.

use ic_protocol::wire::{Notice, Refusal, ServerMessage};
use ic_protocol::{LobbyError, LobbyRequest};

use super::{Game, LinkId, Room};

#[derive(Default)]
pub(super) struct Draining {
    told: Vec<LinkId>,
}

impl Room {
    /// The server is about to stop.
    pub fn drain(&mut self) {
        self.draining.get_or_insert_default();
    }

    pub(super) fn check_draining(&self, request: &LobbyRequest) -> Result<(), LobbyError> {
        if self.draining.is_some() && matches!(request, LobbyRequest::Start | LobbyRequest::Rematch)
        {
            return Err(LobbyError::ShuttingDown);
        }
        Ok(())
    }

    pub(super) fn mind_draining(&mut self) {
        // The bans would end in a match. With no leaver, calling it off costs nobody anything.
        if self.draining.is_some() && self.is_banning_maps() {
            self.call_off(None);
            self.close_for_good(Refusal::ShuttingDown);
        }
        let is_playing = self.game.as_ref().is_some_and(Game::is_on);
        let Some(draining) = self.draining.as_mut().filter(|_| !is_playing) else { return };
        let told = std::mem::take(&mut draining.told);
        for (link, session) in self.peers.admitted() {
            if !told.contains(&link) {
                session.send(&ServerMessage::Notice(Notice::ShuttingDown));
            }
            draining.told.push(link);
        }
    }
}
