//! What teammates tell each other. None of it reaches the sim, an opponent or a replay.

use serde::{Deserialize, Serialize};

use crate::{PlayerId, WorldPos};

/// The ids of the chat wheel's phrases.
pub const PHRASES: std::ops::RangeInclusive<u8> = 1..=7;
/// The ids of its questions.
pub const QUESTIONS: std::ops::RangeInclusive<u8> = 10..=15;
/// How long a poll is open.
pub const POLL_US: u64 = 15_000_000;

/// From a player to their team.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Talk {
    /// A line of chat.
    Text(String),
    /// Look here.
    Ping(WorldPos),
    /// One of the [`PHRASES`], which each reads in their own language.
    Phrase(u8),
    /// One of the [`QUESTIONS`].
    Ask(u8),
    /// Whether the sender agrees with the open poll.
    Answer(bool),
}

/// From a room to a team.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Signalled {
    /// This player points at this place.
    Ping(PlayerId, WorldPos),
    /// This player says this phrase.
    Phrase(PlayerId, u8),
    /// A poll has opened, got an answer or closed.
    Poll(Poll),
}

/// A question to a team. It binds nobody.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Poll {
    /// Who asks.
    pub proposer: PlayerId,
    /// One of the [`QUESTIONS`].
    pub question: u8,
    /// Who has answered, and whether they agree.
    pub answers: Vec<(PlayerId, bool)>,
    /// False once all have answered, or the time is up.
    pub is_open: bool,
}
