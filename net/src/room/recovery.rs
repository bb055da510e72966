//! Begins a room's journal, and makes a room from one.

use ic_protocol::record::{Entry, Note};

use super::game::{Game, Rules};
use super::journal::{self, Beginning, JournalError, Line};
use super::members::Presence;
use super::{Room, RoomConfig, RoomOutput};
use crate::Identity;

impl Room {
    /// The room that wrote `journal`, with its seats held and its clock at 0, and the length to cut
    /// the journal to before more is added. Its first outputs are the whole replay so far.
    ///
    /// The code and the match's rules are the journal's, not those in `config`, whose secret must be
    /// a new one.
    ///
    /// # Errors
    /// When the journal is damaged from its start, or another version wrote it.
    pub fn recover(config: RoomConfig, journal: &[u8]) -> Result<(Self, usize), JournalError> {
        let (beginning, lines, sound_bytes) = journal::read(journal, config.sim_id)?;
        let Beginning { code, identity_secret, is_ranked, lobby, opening, shares } = beginning;
        let mut room = Self::new(RoomConfig { code, is_ranked, gathering: None, ..config });
        room.identity = Identity::from_secret(&identity_secret);
        room.lobby = lobby;
        if room.lobby.settings().networking.is_fog() && room.config.fog.is_none() {
            return Err(JournalError::OtherVersion);
        }
        room.peers.emit(RoomOutput::Begin(Box::new(opening.clone())));
        let seats = room.lobby.roster().seats.clone();
        let mut game = Game::drawn(opening, shares, &seats, Rules::of(&room.config, &room.lobby));
        let mut tabs = Vec::new();
        for line in lines {
            if let Line::Record(entry) = &line {
                room.peers.emit(RoomOutput::Record(entry.clone()));
            }
            match line {
                Line::Tab(seat, tab) => tabs.push((seat, tab)),
                line => game.recall(line),
            }
        }
        for (seat, key) in game.holders() {
            let tab = tabs.iter().rfind(|(other, _)| *other == seat).map(|&(_, tab)| tab);
            room.members.add((key, tab.unwrap_or_default()), seat, Presence::AwaySince(0));
        }
        for seat in seats.iter().filter(|seat| seat.is_human()) {
            room.lobby.set_connected(seat.id, false);
        }
        let tick = game.take_up_again();
        if game.is_on() {
            // It goes on even if the operator has since lowered the limit.
            room.reserve_place();
            journal::record(Entry::Note { tick, note: Note::Restarted }, &mut room.peers);
            if is_ranked {
                room.call(super::LadderCall::Resume(game.holders().map(|(_, key)| key).collect()));
            }
        }
        room.game = Some(game);
        Ok((room, sound_bytes))
    }

    /// Call it once the seed is drawn, before anybody is told of it.
    pub(super) fn begin_journal(&mut self) {
        let Some(game) = &self.game else { return };
        let beginning = Beginning {
            code: self.config.code.clone(),
            identity_secret: self.identity_secret,
            is_ranked: self.config.is_ranked,
            lobby: self.lobby.clone(),
            opening: game.opening.clone(),
            shares: game.shares.clone(),
        };
        journal::begin(beginning, self.config.sim_id, &mut self.peers);
        for (seat, _) in game.holders() {
            if let Some(member) = self.members.in_seat(seat) {
                journal::write(Line::Tab(seat, member.tab), &mut self.peers);
            }
        }
    }
}
