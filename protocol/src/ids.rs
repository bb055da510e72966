//! Identifiers and hashes.

use std::fmt;
use std::str::FromStr;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::bytes::{Malformed, from_hex, to_hex};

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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StateHash(pub [u8; 32]);

/// Names one exact set of rules and sim code. Only equal ids can share a match. Displays as hex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SimId(pub [u8; 16]);

/// Names one match, and its replay. It is random, so only those who were there know it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct MatchId(pub [u8; 16]);

/// The public half of an Ed25519 identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PublicKey(pub [u8; 32]);

/// The first half of a room's public key, which is enough to know it by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyPin(pub [u8; 16]);

impl PublicKey {
    /// What an invite link says of this key.
    pub fn pin(self) -> KeyPin {
        KeyPin(std::array::from_fn(|place| self.0[place]))
    }
}

/// Makes these hex in text and in JSON, and plain bytes on the wire.
macro_rules! hex_text {
    ($($name:ident),*) => {$(
        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str(&to_hex(&self.0))
            }
        }

        impl FromStr for $name {
            type Err = Malformed;

            fn from_str(text: &str) -> Result<Self, Malformed> {
                from_hex(text).map(Self).ok_or(Malformed)
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                match serializer.is_human_readable() {
                    true => serializer.serialize_str(&to_hex(&self.0)),
                    false => self.0.serialize(serializer),
                }
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                if !deserializer.is_human_readable() {
                    return Deserialize::deserialize(deserializer).map(Self);
                }
                let text = String::deserialize(deserializer)?;
                text.parse().map_err(|_| D::Error::custom("expected a hash or key in hex"))
            }
        }
    )*};
}

hex_text!(StateHash, SimId, MatchId, PublicKey, KeyPin);
