//! What passes between a room, which has no sim, and whoever runs one to settle a dispute.

use serde::{Deserialize, Serialize};

use crate::snapshot::Keyframe;
use crate::{Act, MatchSetup, Outcome, PlayerId, StateHash, SyncHash, TickOrders};

/// A stretch of a match to run again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    /// The match.
    pub setup: MatchSetup,
    /// A state that is beyond doubt; `None` for the start.
    pub base: Option<Keyframe>,
    /// The ticks after it, in the native codec, in pieces.
    pub ticks: Vec<Vec<u8>>,
    /// The ticks whose state hashes are wanted, in rising order.
    pub hash_ticks: Vec<u32>,
    /// Fast hashes are wanted from this tick on.
    pub first_sync_tick: u32,
    /// The tick whose snapshot is wanted, to compare the players' with.
    pub evidence_tick: Option<u32>,
}

/// What really happened in a [`Case`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ruling {
    /// The state after the last tick, or after the one that ended the match.
    pub keyframe: Keyframe,
    /// How it ended, if it did.
    pub outcome: Option<Outcome>,
    /// The state hashes that were wanted, as far as the match went.
    pub hashes: Vec<(u32, StateHash)>,
    /// The fast hashes, likewise.
    pub sync_hashes: Vec<(u32, SyncHash)>,
    /// The snapshot that was wanted, if the match came that far.
    pub evidence: Option<Vec<u8>>,
    /// The match's whole chronicle so far.
    pub chronicle: Vec<(u32, Act)>,
}

/// Who decided which state was right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Judge {
    /// A dedicated server ran the match again.
    Referee,
    /// More than half of the players agreed.
    Majority,
    /// Nobody could, so everybody reloaded.
    Nobody,
}

/// What a room gathered about one desync.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Inquiry {
    /// The first tick whose hashes were seen to differ.
    pub first_bad_tick: u32,
    /// The tick of the players' reports: that one, unless it was too long ago.
    pub compared_tick: u32,
    /// Who decided.
    pub judge: Judge,
    /// The players who were asked.
    pub witnesses: Vec<Witness>,
    /// The ticks with orders that led up to the first bad one.
    pub orders: Vec<TickOrders>,
    /// The referee's snapshot of the compared tick.
    pub right_snapshot: Option<Vec<u8>>,
}

impl Inquiry {
    /// How far before the first bad tick its orders begin.
    pub const EXCERPT_TICKS: u32 = 30;
}

/// One player's report on a desync.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Witness {
    /// Who it is.
    pub player: PlayerId,
    /// Their game was found to be wrong.
    pub is_odd: bool,
    /// Their state hash of the compared tick, if they gave it.
    pub hash: Option<StateHash>,
    /// The sections of that state which were in dispute, as raw DEFLATE; empty if none came.
    pub packed_sections: Vec<u8>,
}
