//! Who hears whom.

use ic_protocol::limits::MAX_CHAT_CHARS;
use ic_protocol::record::Note;
use ic_protocol::wire::{Notice, ServerMessage};
use ic_protocol::{ChatLine, LobbyError, PublicKey, clean_text};
use sha2::{Digest, Sha256};

use super::chat_history::{Audience, ChatEntry};
use super::game::Game;
use super::journal::{self, Line};
use super::peer::Pass;
use super::{LinkId, Room};

impl Room {
    pub(super) fn say(&mut self, link: LinkId, text: &str, now_us: u64) -> Result<(), LobbyError> {
        let text = clean_text(text, MAX_CHAT_CHARS);
        if text.is_empty() {
            return Ok(());
        }
        let pass = self.peers.session(link).and_then(|session| session.pass.as_mut());
        let (key, name, colour, limit) = match pass.ok_or(LobbyError::WrongSeat)? {
            Pass::Spectator(it) => (it.visitor.0, it.name.clone(), None, &mut it.chat),
            &mut Pass::Seat(seat) => {
                let seat = self.lobby.roster().seat(seat).zip(self.members.in_seat(seat));
                let (seat, member) = seat.ok_or(LobbyError::WrongSeat)?;
                (member.key, seat.player.name.clone(), Some(seat.player.colour), &mut member.chat)
            }
        };
        if !limit.take(1, now_us) {
            return Err(LobbyError::ChatTooFast);
        }
        let is_spectator = colour.is_none();
        let line = ChatLine {
            name,
            colour: colour.unwrap_or(u8::MAX),
            is_spectator,
            text,
            is_for_team: false,
        };
        // A spectator sees through the fog, so nothing of theirs may reach a player who is playing.
        let mut audience = Audience::Everybody;
        match &self.game {
            Some(game) if is_spectator && game.is_on() => audience = Audience::Spectators,
            Some(game) => game.note(Note::Chat(line.clone()), &mut self.peers),
            None => {}
        }
        let message = ServerMessage::Said { speaker: self.shown_key(key), line, phrase: None };
        self.post(ChatEntry { audience, message });
        Ok(())
    }

    /// Tells everybody, and whoever comes later.
    pub(super) fn announce(&mut self, notice: Notice) {
        let message = ServerMessage::Notice(notice);
        self.post(ChatEntry { audience: Audience::Everybody, message });
    }

    pub(super) fn post(&mut self, entry: ChatEntry) {
        self.keep_in_history(entry.clone());
        self.peers.tell(|seat| entry.audience.includes(seat), &entry.message);
    }

    pub(super) fn keep_in_history(&mut self, entry: ChatEntry) {
        // Anybody may watch, so the spectators' own lines could fill the server's disk.
        if entry.audience != Audience::Spectators
            && self.game.as_ref().is_some_and(Game::has_journal)
        {
            journal::write(Line::Chat(entry.clone()), &mut self.peers);
        }
        self.chat.push(entry);
    }

    /// What the others know this identity by. The sides of a ranked match must not learn whom they
    /// face while they could still dodge it.
    pub(super) fn shown_key(&self, key: PublicKey) -> PublicKey {
        if self.veto.is_none() {
            return key;
        }
        let hash = Sha256::new().chain_update(self.identity_secret).chain_update(key.0);
        PublicKey(hash.finalize().into())
    }
}
