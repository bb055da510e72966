//! The chat so far, for whoever arrives, reloads or was away.

use std::collections::VecDeque;

use ic_protocol::SeatId;
use ic_protocol::wire::{self, ServerMessage};
use serde::{Deserialize, Serialize};

/// For each audience, so that spectators or opponents cannot push a team's lines out.
const LINES_PER_AUDIENCE: usize = 100;
const MAX_LINES: usize = 400;
/// What one connection is sent at once. It has to fit the Chat lane beside the start of a match.
const MAX_RETOLD_BYTES: usize = 24 * 1024;

/// Who may read a line.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Audience {
    Everybody,
    Spectators,
    Team(Vec<SeatId>),
}

impl Audience {
    /// `seat` is `None` for a spectator.
    pub(super) fn includes(&self, seat: Option<SeatId>) -> bool {
        match self {
            Self::Everybody => true,
            Self::Spectators => seat.is_none(),
            Self::Team(team) => seat.is_some_and(|seat| team.contains(&seat)),
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct ChatEntry {
    pub(super) audience: Audience,
    pub(super) message: ServerMessage,
}

#[derive(Default)]
pub(super) struct ChatHistory(VecDeque<ChatEntry>);

impl ChatHistory {
    pub(super) fn push(&mut self, entry: ChatEntry) {
        let is_alike = |other: &ChatEntry| other.audience == entry.audience;
        if self.0.iter().filter(|it| is_alike(it)).count() >= LINES_PER_AUDIENCE
            && let Some(oldest) = self.0.iter().position(is_alike)
        {
            self.0.remove(oldest);
        }
        if self.0.len() == MAX_LINES {
            self.0.pop_front();
        }
        self.0.push_back(entry);
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &ChatEntry> {
        self.0.iter()
    }

    /// The latest lines that `seat` may read, oldest first.
    pub(super) fn readable_by(&self, seat: Option<SeatId>) -> Vec<&ServerMessage> {
        let mut messages = Vec::new();
        let mut bytes = 0;
        for entry in self.0.iter().rev().filter(|it| it.audience.includes(seat)) {
            bytes += wire::encode(&entry.message).len();
            if bytes > MAX_RETOLD_BYTES || messages.len() == LINES_PER_AUDIENCE {
                break;
            }
            messages.push(&entry.message);
        }
        messages.reverse();
        messages
    }
}
