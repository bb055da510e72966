//! Rooms, the relay and the network models.
//!
//! Nothing here does I/O or reads a clock. Packets, time and randomness come in as arguments, and
//! packets, events and the next deadline come out, so a whole match can run in virtual time.
//!
//! A [`Room`] runs a lobby and its match, and a client reaches it through [`Connecting`]. At the heart
//! of a room, [`RelayCore`] puts the earlier click first, whichever arrived first:
//!
//! ```
//! use ic_net::{LinkTiming, RelayCore};
//! use ic_protocol::codec::StampedOrder;
//! use ic_protocol::{GameSpeed, PlayerId, PlayerOrder};
//!
//! let link = Some(LinkTiming { round_trip_us: 40_000, deviation_us: 2_000 });
//! let mut relay = RelayCore::new(&[link; 2], GameSpeed::Normal, 0);
//! for (seat, stamp_us, arrived_us) in [(0, 15_000, 20_000), (1, 10_000, 25_000)] {
//!     let order = StampedOrder { stamp_us, order: PlayerOrder::Surrender };
//!     relay.receive_order(PlayerId(seat), order, arrived_us).unwrap();
//! }
//! let tick = relay.close_tick(relay.next_deadline_us()).unwrap();
//! assert_eq!(Vec::from_iter(tick.orders.iter().map(|it| it.player.0)), [1, 0]);
//! ```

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
    Recovery, Room, RoomConfig, RoomEvent, RoomOutput, Settlement,
};
pub use secure::{Entropy, Identity, is_rating_genuine, refusal_packet};
pub use transport::{
    Conditions, Door, Fallback, Following, Impaired, Knock, Knocking, MemoryTransport, PATH_PROBE,
    TwoPaths, Wire,
};
