//! The messages about a match's state: keyframes, and what is asked after a desync.

use serde::{Deserialize, Serialize};

use super::Lane;
use crate::StateHash;
use crate::snapshot::Leaf;

/// A piece of something that is too large for one message.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part {
    /// The size of the whole.
    pub total_bytes: u32,
    /// What follows the pieces before it.
    pub bytes: Vec<u8>,
}

/// Why a client can trust a keyframe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Warrant {
    /// It is the start of the match, which the client works out for itself.
    Start,
    /// The client signed its hash when it ran that tick, and this is the signature.
    Own([[u8; 32]; 2]),
    /// Only the room's word: its referee computed it, or the client is a spectator.
    Room,
}

/// From a room.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
#[non_exhaustive]
pub enum StateRequest {
    /// Upload the keyframe of `tick`.
    Keyframe { tick: u32 },
    /// Hashes have differed since `first_bad_tick`. Keep the state of `tick`, and give its leaves.
    Leaves { first_bad_tick: u32, tick: u32 },
    /// Upload the sections at these `places` of the state that was kept of `tick`.
    Sections { tick: u32, places: Vec<u8> },
    /// Go on from the state of `tick`, which has `hash`. Unless it is the start, its parts follow.
    Restore { tick: u32, hash: StateHash, warrant: Warrant, is_repair: bool },
    /// The next piece of that keyframe.
    Part(Part),
    /// Encoded `ticks` after `after_tick` that the keyframe skips, for a client that records.
    History { after_tick: u32, ticks: Vec<u8> },
}

impl StateRequest {
    pub(super) fn lane(&self) -> Lane {
        match self {
            Self::Restore { .. } | Self::Part(_) | Self::History { .. } => Lane::Bulk,
            _ => Lane::Chat,
        }
    }
}

/// From a client.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
#[non_exhaustive]
pub enum StateReport {
    /// The full `hash` of a keyframe's `tick`, with a `signature` that the room keeps for the client.
    Voucher { tick: u32, hash: StateHash, signature: [[u8; 32]; 2] },
    /// The next `part` of the keyframe of `tick`. An empty whole says that it is no longer held.
    Keyframe { tick: u32, part: Part },
    /// The `leaves` of the state of `tick`; none if it is no longer held.
    Leaves { tick: u32, leaves: Vec<Leaf> },
    /// The next `part` of the sections of `tick` that were asked for, compressed together.
    Sections { tick: u32, part: Part },
    /// The sim has taken the state that it was sent. Reports from here on are of that one.
    Restored,
}

impl StateReport {
    pub(super) fn lane(&self) -> Lane {
        match self {
            Self::Keyframe { .. } | Self::Sections { .. } => Lane::Bulk,
            _ => Lane::Chat,
        }
    }
}
