//! Who hears whom.

use ic_protocol::limits::MAX_CHAT_CHARS;
use ic_protocol::record::Note;
use ic_protocol::wire::ServerMessage;
use ic_protocol::{ChatLine, LobbyError, clean_text};

use super::game::Game;
use super::peer::Pass;
use super::{LinkId, Room};

/// Lines that a newcomer sees.
const HISTORY_LINES: usize = 20;

impl Room {
    pub(super) fn say(&mut self, link: LinkId, text: &str, now_us: u64) -> Result<(), LobbyError> {
        let text = clean_text(text, MAX_CHAT_CHARS);
        if text.is_empty() {
            return Ok(());
        }
        let pass = self.peers.session(link).and_then(|session| session.pass.as_mut());
        let (name, colour, limit) = match pass.ok_or(LobbyError::WrongSeat)? {
            Pass::Spectator(spectator) => (spectator.name.clone(), None, &mut spectator.chat),
            &mut Pass::Seat(seat) => {
                let seat = self.lobby.roster().seat(seat).zip(self.members.in_seat(seat));
                let (seat, member) = seat.ok_or(LobbyError::WrongSeat)?;
                (seat.player.name.clone(), Some(seat.player.colour), &mut member.chat)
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
        let reaches_players = !(is_spectator && self.game.as_ref().is_some_and(Game::is_on));
        self.peers
            .tell(|seat| reaches_players || seat.is_none(), &ServerMessage::Chat(line.clone()));
        if !reaches_players {
            return Ok(());
        }
        if let Some(game) = &self.game {
            game.note(Note::Chat(line.clone()), &mut self.peers);
        }
        if self.chat.len() == HISTORY_LINES {
            self.chat.pop_front();
        }
        self.chat.push_back(line);
        Ok(())
    }
}
