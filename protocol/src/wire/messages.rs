//! Every message but orders and ticks. Times are microseconds on the room's clock.

use serde::{Deserialize, Serialize};

use super::{ClientMetrics, Lane, RelayReport, TimingFeedback};
use crate::{
    ChatLine, JoinCode, LobbyError, LobbyRequest, LobbySettings, MatchSetup, Outcome, PlayerId,
    Roster, SeatId, StateHash, SyncHash,
};

/// From a client to a room.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
pub enum ClientMessage {
    /// Proves an identity, and asks for a seat under `name` unless it has one.
    Authenticate { credential: Credential, name: String },
    /// Asks for a change to the lobby.
    Lobby(LobbyRequest),
    /// The hash of this player's share of the seed.
    Commit([u8; 32]),
    /// The share itself.
    Reveal([u8; 32]),
    /// Says something to the room.
    Chat(String),
    /// The sim is ready, and wants every tick after `tick`.
    Loaded { tick: u32 },
    /// The fast hashes of consecutive ticks, from `first_tick`.
    SyncHashes { first_tick: u32, hashes: Vec<SyncHash> },
    /// The full hash of `tick`.
    StateHash { tick: u32, hash: StateHash },
    /// The sim has run the tick that came with this token.
    Alive { token: u32 },
    /// The sim has reached the end.
    Ended(Outcome),
    /// How the client is doing.
    Metrics(ClientMetrics),
}

impl ClientMessage {
    /// The lane that it travels on. Only messages on one lane keep their sequence.
    pub fn lane(&self) -> Lane {
        match self {
            Self::Authenticate { .. } | Self::Lobby(_) | Self::Commit(_) | Self::Reveal(_) => {
                Lane::Bulk
            }
            Self::Metrics(_) => Lane::Control,
            _ => Lane::Chat,
        }
    }
}

/// From a room to a client.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
pub enum ServerMessage {
    /// The client holds `seat` in the room called `code`.
    Welcome { code: JoinCode, seat: SeatId },
    /// The lobby's settings, on arrival and after changes.
    Settings(LobbySettings),
    /// Everybody in the room, on arrival and after changes.
    Roster(Roster),
    /// The match is starting, and wants a commitment from the client, which will be `player`.
    SeedWanted { match_id: [u8; 16], player: PlayerId },
    /// Each player's commitment, if one came in time. Wants the client's share.
    Commitments(Vec<Option<[u8; 32]>>),
    /// The match has begun, and the client plays `player`. Its seed comes from `shares`.
    Load { setup: MatchSetup, player: PlayerId, shares: Vec<Option<[u8; 32]>> },
    /// A request or a line of chat was turned down.
    Rejected(LobbyError),
    /// Somebody spoke.
    Chat(ChatLine),
    /// One of the client's orders will never run.
    OrderDropped(DropReason),
    /// Players reported different hashes for `tick`.
    Desync { tick: u32 },
    /// Wants `token` back once the sim has run `tick`.
    Token { tick: u32, token: u32 },
    /// Tells the time, and the shortest round trip that the link has had of late.
    Clock { sent_us: u64, least_round_trip_us: u32 },
    /// How the client's orders have been arriving.
    Feedback(TimingFeedback),
    /// How everybody's links are doing.
    Report(RelayReport),
}

impl ServerMessage {
    /// The lane that it travels on. Only messages on one lane keep their sequence.
    pub fn lane(&self) -> Lane {
        match self {
            Self::Welcome { .. }
            | Self::Settings(_)
            | Self::Roster(_)
            | Self::SeedWanted { .. }
            | Self::Commitments(_)
            | Self::Load { .. } => Lane::Bulk,
            Self::Clock { .. } | Self::Feedback(_) | Self::Report(_) => Lane::Control,
            _ => Lane::Chat,
        }
    }
}

/// Proof that one end of a connection holds an Ed25519 identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Credential {
    /// The identity.
    pub public_key: [u8; 32],
    /// Its signature over the handshake's hash, in two halves.
    pub signature: [[u8; 32]; 2],
}

/// Why a client may not come in, or stay. The message is for the player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum Refusal {
    /// It stays the first variant in every release.
    #[error("The server runs another version of the game.")]
    OtherVersion,
    #[error("No room has that code. It may be mistyped, or the room may have closed.")]
    UnknownCode,
    #[error("Every seat in that room is taken. Ask the host for a larger map or a bot's seat.")]
    RoomFull,
    #[error("That room's match has already started.")]
    MatchStarted,
    #[error("The server has no space for another room or player just now.")]
    ServerFull,
    #[error("Too many wrong codes came from your address. Wait a minute before the next try.")]
    TooManyGuesses,
    #[error("You opened this room in another tab, and your seat moved there.")]
    Replaced,
    #[error("The room has closed.")]
    RoomClosed,
    #[error("This match has run too long to be joined again.")]
    TooFarBehind,
    #[error("The server could not verify your identity.")]
    BadCredential,
    #[error("The server could not understand this client.")]
    Malformed,
    #[error("This client sent far more than a player would.")]
    Flooding,
    #[error("Your connection fell behind too often for a ranked match.")]
    TooManyStrikes,
}

/// Why the relay dropped an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DropReason {
    /// It arrived over two seconds after its click, or outside the match.
    TooOld,
    /// Its sender is over the budget or the ceiling for orders.
    TooMany,
    /// Its sender is over the throttle for the bytes of orders.
    TooLarge,
}
