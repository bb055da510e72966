//! Rooms, the relay and the network models.
//!
//! Nothing here does I/O or reads a clock. Packets, time and randomness come in as arguments, and
//! packets, events and the next deadline come out, so a whole match can run in virtual time.

mod bucket;
mod client;
mod identity;
mod local;
mod memory;
mod relay;
mod room;

pub use bucket::TokenBucket;
pub use client::{
    Authenticated, Connecting, Connection, ConnectionError, InGame, InLobby, Progress,
    RelayLockstepNetwork, RoomNews,
};
pub use identity::Identity;
pub use local::LocalNetwork;
pub use memory::MemoryTransport;
pub use relay::RelayCore;
pub use room::{LinkId, Lobby, Room, RoomConfig, RoomEvent, RoomOutput};
