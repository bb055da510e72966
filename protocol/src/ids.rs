//! Identifiers and hashes.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A seat in a match: an index into [`MatchSetup::players`](crate::MatchSetup::players).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PlayerId(pub u8);

impl PlayerId {
    /// The owner of crates and of derricks that nobody has captured.
    pub const NEUTRAL: Self = Self(u8::MAX);

    /// The seat's place in per-player lists.
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// A unit, structure or crate. Opaque outside the sim; a dead entity's id names nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct EntityId(pub u32);

/// A type of entity: an index into the [`Catalogue`](crate::Catalogue).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct KindId(pub u8);

/// The fast hash of the whole state, taken every tick.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SyncHash(#[serde(with = "postcard::fixint::le")] pub u64);

/// The SHA-256 Merkle root over the sections of a snapshot. Displays as hex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StateHash(pub [u8; 32]);

/// Names one exact set of rules and sim code. Only equal ids can share a match. Displays as hex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SimId(pub [u8; 16]);

impl fmt::Display for StateHash {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_hex(&self.0, formatter)
    }
}

impl fmt::Display for SimId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_hex(&self.0, formatter)
    }
}

fn write_hex(bytes: &[u8], formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
    bytes.iter().try_for_each(|byte| write!(formatter, "{byte:02x}"))
}
