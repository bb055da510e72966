//! How two ends find a direct path to each other, and what a host says to the service that gives
//! its room a code. `docs/protocol.md` has the bytes.

use serde::{Deserialize, Serialize};

use crate::JoinCode;
use crate::directory::GameListing;
use crate::wire::{self, Refusal};

/// A signal, or any other message on a WebSocket. An offer is the longest, at under 1 KB.
pub const MAX_SIGNAL_BYTES: usize = 8 * 1024;
/// What a service passes on between a host and a guest. Its message also has to name that guest.
pub const MAX_PASSED_BYTES: usize = MAX_SIGNAL_BYTES - 16;
/// No packet of a connection begins with this.
const MARK: u8 = b'S';

/// Takes and gives signals, without blocking.
///
/// One kind carries them to the far end. The other is a WebRTC connection, which acts on those that
/// it takes and gives its own.
pub trait Signaling {
    /// Hands a signal over. One that cannot be delivered is dropped, and no path opens.
    fn send_signal(&mut self, signal: Signal, now_us: u64);

    /// The next signal, if there is one.
    fn receive_signal(&mut self) -> Option<Signal>;
}

/// One step towards a DataChannel.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Signal {
    /// The first, from the server to each end.
    Introduction(Introduction),
    /// A guest's session description.
    Offer(String),
    /// The host's.
    Answer(String),
    /// An address to try, as an SDP candidate.
    Candidate(String),
    /// The server's last word.
    Refused(Refusal),
    /// Another server has the room, at the WebSocket with this address.
    Elsewhere(String),
}

/// What a server tells an end of the connection that it is about to make.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Introduction {
    /// This end makes the offer.
    pub makes_offer: bool,
    /// The room runs on a player's computer, and not on the server.
    pub is_player_hosted: bool,
    /// The server passes packets on where there is no direct path.
    pub carries_packets: bool,
    /// The operator's STUN and TURN servers.
    pub ice_servers: Vec<IceServer>,
}

/// A STUN or TURN server.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct IceServer {
    /// Such as `stun:example.org:3478`.
    pub url: String,
    /// Empty for STUN.
    pub username: String,
    /// Empty for STUN.
    pub credential: String,
}

impl Signal {
    /// The signal as a packet, for a transport that takes long ones.
    pub fn to_packet(&self) -> Vec<u8> {
        [vec![MARK], wire::encode(self)].concat()
    }

    /// `None` for any other packet.
    pub fn from_packet(packet: &[u8]) -> Option<Self> {
        wire::decode(packet.strip_prefix(&[MARK])?).ok()
    }

    /// Whether a player may send it. The others are the server's own word.
    pub fn is_from_peer(&self) -> bool {
        matches!(self, Self::Offer(_) | Self::Answer(_) | Self::Candidate(_))
    }
}

/// The service's name for one connection of a guest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct GuestId(pub u32);

/// From a host to the service.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum HostMessage {
    /// The first message.
    Register {
        /// The code that the room had before this connection, if any.
        code: Option<JoinCode>,
        /// Random, and the same for each connection. It shows whose the code is.
        token: [u8; 16],
    },
    /// A packet or a signal for a guest.
    Packet(GuestId, Vec<u8>),
    /// Close that guest's connection.
    Dismiss(GuestId),
    /// Wants a [`ServiceMessage::Pong`].
    Ping,
    /// The room has closed for good.
    Leave,
    /// Show the room so in the game browser, or not at all.
    List(Option<Box<GameListing>>),
    /// The room has been idle for this many seconds, or with `None` is in use. It is sent only after a
    /// [`ServiceMessage::WantsIdleTime`].
    IdleTime(Option<u32>),
}

/// From the service to a host.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ServiceMessage {
    /// This code leads to the room.
    Registered(JoinCode),
    /// No code will, for now.
    Refused(Refusal),
    /// A guest has connected.
    Arrived(GuestId),
    /// A packet or a signal from a guest, or the service's introduction of them.
    Packet(GuestId, Vec<u8>),
    /// That guest's connection to the service has closed. A direct path may outlast it.
    Left(GuestId),
    /// The connection is alive.
    Pong,
    /// Wants a [`HostMessage::IdleTime`] now, and whenever the room's idleness begins anew or ends.
    /// Only for a host of version 2 or later.
    WantsIdleTime,
}
