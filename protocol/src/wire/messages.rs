//! Every message after the hello. Times are microseconds on the room's clock.

use serde::{Deserialize, Serialize};

use crate::{
    ChatLine, JoinCode, LobbyError, LobbyRequest, LobbySettings, MatchSetup, Outcome, PlayerId,
    PlayerOrder, Roster, SeatId, StateHash, SyncHash, TickOrders,
};

/// From a client to a room.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
pub enum ClientMessage {
    /// Answers the challenge, and asks for a seat under `name` unless the identity has one.
    Authenticate { credential: Credential, name: String },
    /// Answers the ping that was sent at `sent_us`.
    Pong { sent_us: u64 },
    /// Asks for a change to the lobby.
    Lobby(LobbyRequest),
    /// Says something to the room.
    Chat(String),
    /// The sim is ready, and wants every tick after `tick`.
    Loaded { tick: u32 },
    /// An order given at `stamp_us`.
    Order { stamp_us: u64, order: PlayerOrder },
    /// The fast hashes of consecutive ticks, from `first_tick`.
    SyncHashes { first_tick: u32, hashes: Vec<SyncHash> },
    /// The full hash of `tick`.
    StateHash { tick: u32, hash: StateHash },
    /// The sim has reached the end.
    Ended(Outcome),
    /// Gives the seat up for good. In a match, that is a surrender.
    Leave,
}

/// From a room to a client.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
pub enum ServerMessage {
    /// The last message of a connection. It stays the first variant in every release.
    Refused(Refusal),
    /// Bytes for the client to sign.
    Challenge([u8; 32]),
    /// The client holds `seat` in the room called `code`.
    Welcome { code: JoinCode, seat: SeatId },
    /// Tells the time, and the link's round trip as measured so far. Wants a pong.
    Ping { sent_us: u64, round_trip_us: u32 },
    /// The lobby's settings, on arrival and after each change.
    Settings(LobbySettings),
    /// Everybody in the room, on arrival and after each change.
    Roster(Roster),
    /// A request or a line of chat was turned down.
    Rejected(LobbyError),
    /// Somebody spoke.
    Chat(ChatLine),
    /// The match has begun, and the client plays `player`.
    Load { setup: MatchSetup, player: PlayerId },
    /// Every tick up to `last_tick` is final. Those that were not sent before and are not in `busy`
    /// have no orders.
    Ticks { last_tick: u32, busy: Vec<TickOrders> },
    /// One of the client's orders will never run.
    OrderDropped(DropReason),
    /// Players reported different hashes for `tick`.
    Desync { tick: u32 },
}

/// Proof that a client holds an Ed25519 identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Credential {
    /// The identity.
    pub public_key: [u8; 32],
    /// Its signature over the challenge, in two halves.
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
}

/// Why the relay dropped an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DropReason {
    /// It arrived over two seconds after its click, or outside the match.
    TooOld,
    /// Its sender is over the order budget.
    TooMany,
    /// It names more units than an order may.
    TooLarge,
}
