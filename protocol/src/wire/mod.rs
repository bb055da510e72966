//! What clients and rooms say to each other beside orders, each message in postcard.

mod messages;
mod notice;
mod state;
mod timing;
mod version;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::bytes::Malformed;
pub use messages::{ClientMessage, Credential, DropReason, Entrant, Refusal, ServerMessage};
pub use notice::{MatchChange, Notice};
pub use state::{Part, StateReport, StateRequest, Warrant};
pub use timing::{ClientMetrics, LinkReport, RelayReport, TimingFeedback};
pub use version::{FIRST_VERSION, VERSION, version_of_hello};

/// One of the independent streams of a connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    /// Orders and ticks. Reliable, and first in line.
    Orders,
    /// Clocks and figures, of which only the latest matter. Unreliable, and first in line.
    Control,
    /// Chat, and other small messages that must arrive.
    Chat,
    /// Speech. Unreliable.
    Voice,
    /// The lobby's state, maps and keyframes. Reliable, in whatever room is left.
    Bulk,
    /// A fog-authoritative match's state. Unreliable, but its sender learns what has arrived.
    State,
}

impl Lane {
    /// Every lane, in the order of its discriminant.
    pub const ALL: [Self; 6] =
        [Self::Orders, Self::Control, Self::Chat, Self::Voice, Self::Bulk, Self::State];
}

/// The bytes of `message`.
pub fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(message).expect("plain data always serialises into a vector")
}

/// The message in `bytes`, which must hold nothing else.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Malformed> {
    match postcard::take_from_bytes(bytes) {
        Ok((message, [])) => Ok(message),
        _ => Err(Malformed),
    }
}
