//! Begins a room's journal, and makes a room from one.

use ic_protocol::record::{Entry, Note};
use ic_protocol::{MatchId, wire};

use super::game::{Game, Rules};
use super::journal::{self, Beginning, JournalError, Line};
use super::members::Presence;
use super::{Room, RoomConfig, RoomOutput};
use crate::Identity;

/// A lobby can hold a whole map, so a flood of requests must not be able to fill the disk.
const LOBBY_BYTES_PER_S: u64 = 8 * 1024;

/// What a room has found in its journal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// The match's name.
    pub match_id: MatchId,
    /// The length up to the first frame that is cut or damaged. Cut the journal to it before adding more.
    pub sound_bytes: usize,
    /// The last tick that the journal speaks of. A replay that goes further shows that it lost its end.
    pub recorded_tick: u32,
    /// The journal has the match's result.
    pub has_ended: bool,
}

/// When the lobby next goes into the journal.
#[derive(Default)]
pub(super) struct LobbyBackup {
    pub(super) is_due: bool,
    not_before_us: u64,
}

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
        let (room, recovery) = Self::recover_and_report(config, journal)?;
        Ok((room, recovery.sound_bytes))
    }

    /// The same as [`recover`](Self::recover), with enough to tell whether the journal was whole.
    ///
    /// # Errors
    /// When the journal is damaged from its start, or another version wrote it.
    pub fn recover_and_report(
        config: RoomConfig,
        journal: &[u8],
    ) -> Result<(Self, Recovery), JournalError> {
        let (beginning, lines, sound_bytes) = journal::read(journal, config.sim_id)?;
        let Beginning { code, identity_secret, is_ranked, lobby, opening, shares } = beginning;
        let mut room = Self::new(RoomConfig { code, is_ranked, gathering: None, ..config });
        // The journal of a rematch needs the secret too.
        room.identity_secret = identity_secret;
        room.identity = Identity::from_secret(&identity_secret);
        room.lobby = lobby;
        if room.lobby.settings().networking.is_fog() && room.config.fog.is_none() {
            return Err(JournalError::OtherVersion);
        }
        room.peers.emit(RoomOutput::Begin(Box::new(opening.clone())));
        let seats = room.lobby.roster().seats.clone();
        let mut game = Game::drawn(opening, shares, &seats, Rules::of(&room.config, &room.lobby));
        let mut tabs = Vec::new();
        let mut recorded_tick = 0;
        for line in lines {
            if let Line::Record(entry) = &line {
                recorded_tick = recorded_tick.max(tick_of(entry));
                room.peers.emit(RoomOutput::Record(entry.clone()));
            }
            match line {
                Line::Tab(seat, tab) => tabs.push((seat, tab)),
                Line::Lobby(lobby) => room.lobby = *lobby,
                Line::Chat(entry) => room.chat.push(entry),
                line => game.recall(line),
            }
        }
        for (seat, key) in game.holders() {
            let tab = tabs.iter().rfind(|(other, _)| *other == seat).map(|&(_, tab)| tab);
            room.members.add((key, tab.unwrap_or_default()), seat, Presence::AwaySince(0));
        }
        for seat in seats.iter().filter(|seat| seat.is_human()) {
            room.lobby.set_connected(seat.id, false);
            // Otherwise the first to come back would begin the rematch alone.
            if let Ok(seat) = room.lobby.seat_mut(seat.id) {
                seat.wants_rematch = false;
            }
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
        let (match_id, has_ended) = (game.opening.match_id, !game.is_on());
        room.game = Some(game);
        Ok((room, Recovery { match_id, sound_bytes, recorded_tick, has_ended }))
    }

    /// The journal that this room has just come back from had lost its end. Everybody who returns is
    /// told that the match has gone back, and gets a state from before the loss.
    pub fn handle_journal_loss(&mut self) {
        if let Some(game) = &mut self.game {
            game.mark_rewound(&mut self.peers);
        }
    }

    /// Keeps what players change during a match, such as who may watch, through a restart.
    pub(super) fn back_lobby_up(&mut self, now_us: u64) {
        let backup = &mut self.lobby_backup;
        backup.is_due &= self.game.as_ref().is_some_and(Game::has_journal);
        if backup.is_due && now_us >= backup.not_before_us {
            let bytes = wire::encode(&self.lobby).len() as u64;
            backup.is_due = false;
            backup.not_before_us = now_us + bytes * 1_000_000 / LOBBY_BYTES_PER_S;
            journal::write(Line::Lobby(Box::new(self.lobby.clone())), &mut self.peers);
        }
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
        for entry in self.chat.entries() {
            journal::write(Line::Chat(entry.clone()), &mut self.peers);
        }
        for (seat, _) in game.holders() {
            if let Some(member) = self.members.in_seat(seat) {
                journal::write(Line::Tab(seat, member.tab), &mut self.peers);
            }
        }
    }
}

/// How far a replay has come once it has this entry.
fn tick_of(entry: &Entry) -> u32 {
    match entry {
        Entry::Tick(tick) => tick.tick,
        Entry::Hash { tick, .. } | Entry::Note { tick, .. } => *tick,
        Entry::Keyframe(keyframe) => keyframe.tick,
        Entry::Desync(inquiry) => inquiry.compared_tick,
        Entry::End(result) => result.tick,
        _ => 0,
    }
}
