//! Rooms, the relay and the network models.
//!
//! Nothing here does I/O or reads a clock. Packets, time and randomness come in as arguments, and
//! packets, events and the next deadline come out, so a whole match can run in virtual time.

mod client;
mod fog;
#[cfg(any(test, feature = "fuzzing"))]
#[doc(hidden)]
pub mod fuzzing;
mod hosting;
mod link;
mod local;
mod relay;
mod room;
mod secure;
mod seed;
mod transfer;
mod transport;

use ic_protocol::TokenBucket;

pub use client::{
    Authenticated, Connecting, Connection, ConnectionError, Guest, InGame, InLobby, Progress,
    RelayLockstepNetwork, RoomNews,
};
pub use fog::{FogHosting, FogLimits, FogPlace};
pub use hosting::{EmbeddedRelayNetwork, Entrance, Registration, Rendezvous};
pub use local::LocalNetwork;
pub use relay::{LinkTiming, RelayCore};
pub use room::{
    Contender, Gathering, JournalError, LadderCall, LinkId, Lobby, Paired, Participant, Presets,
    Room, RoomConfig, RoomEvent, RoomOutput, Settlement,
};
pub use secure::{Entropy, Identity, is_rating_genuine, refusal_packet};
pub use transport::{
    Conditions, Door, Fallback, Following, Impaired, Knock, Knocking, MemoryTransport, PATH_PROBE,
    TwoPaths, Wire,
};
