//! Every message but orders and ticks. Times are microseconds on the room's clock.

use serde::{Deserialize, Serialize};

use super::{ClientMetrics, Lane, Notice, RelayReport, StateReport, StateRequest, TimingFeedback};
use crate::ladder::{LadderNews, Veto};
use crate::record::MatchResult;
use crate::talk::{Signalled, Talk};
use crate::{
    Act, CellPos, ChatLine, Event, JoinCode, LobbyError, LobbyRequest, LobbySettings, MatchId,
    MatchSetup, Outcome, People, PlayerId, PublicKey, Roster, SeatId, Start, StateHash, SyncHash,
};

/// From a client to a room.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
#[non_exhaustive]
pub enum ClientMessage {
    /// Proves an identity. If that has a seat it gets it back, and otherwise what it asks for.
    Authenticate { credential: Credential, entrant: Entrant },
    /// Asks for a change to the lobby.
    Lobby(LobbyRequest),
    /// The hash of this player's share of the seed.
    Commit([u8; 32]),
    /// The share itself.
    Reveal([u8; 32]),
    /// Says something to the room.
    Chat(String),
    /// The sim stands at `tick`, and wants to go on from there.
    Resume { tick: u32 },
    /// The fast hashes of consecutive ticks, from `first_tick`.
    SyncHashes { first_tick: u32, hashes: Vec<SyncHash> },
    /// The full hashes of some ticks.
    StateHashes(Vec<(u32, StateHash)>),
    /// The sim has run the tick that came with this token.
    Alive { token: u32 },
    /// The sim has reached this `outcome`, in a state with this `hash`.
    Ended { outcome: Outcome, hash: StateHash },
    /// How the client is doing.
    Metrics(ClientMetrics),
    /// The screen is ready, so the first tick need not wait for this client.
    Loaded,
    /// Something about the sim's state.
    State(StateReport),
    /// The lines of the sim's chronicle from the one at place `first`, each with its tick.
    Chronicle { first: u16, acts: Vec<(u32, Act)> },
    /// Says something to the team.
    Talk(Talk),
    /// A spectator of a fog-authoritative match wants this seat's view, or with the neutral one all.
    Follow(PlayerId),
}

/// Who is at a room's door.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entrant {
    /// The name to go by.
    pub name: String,
    /// Wants to watch, even where there is a seat to be had.
    pub only_watches: bool,
    /// Random, and different for each tab or process.
    pub tab: [u8; 8],
    /// It was in this room before, and is mending its connection. That never takes a seat back
    /// from a newer tab.
    pub is_returning: bool,
    /// For a room that has one.
    pub password: String,
}

impl ClientMessage {
    /// The lane that it travels on. Only messages on one lane keep their sequence.
    pub fn lane(&self) -> Lane {
        match self {
            Self::Authenticate { .. } | Self::Lobby(_) | Self::Commit(_) | Self::Reveal(_) => {
                Lane::Bulk
            }
            Self::Metrics(_) => Lane::Control,
            Self::State(report) => report.lane(),
            _ => Lane::Chat,
        }
    }
}

/// From a room to a client.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
#[non_exhaustive]
pub enum ServerMessage {
    /// The client holds `seat` in the room called `code`, or with none is a spectator. Each
    /// rematch begins another `round`.
    Welcome { code: JoinCode, seat: Option<SeatId>, is_player_hosted: bool, round: u32 },
    /// The lobby's settings, on arrival and after changes.
    Settings(LobbySettings),
    /// Everybody in the room, on arrival and after changes.
    Roster(Roster),
    /// The match is starting, and wants a commitment from the client, which will be `player`.
    SeedWanted { match_id: MatchId, player: PlayerId },
    /// Each player's commitment, if one came in time. Wants the client's share.
    Commitments(Vec<Option<[u8; 32]>>),
    /// The match has begun and come to `tick`. The client plays `player`, which is neutral for a
    /// spectator. The seed comes from `shares`.
    Load {
        match_id: MatchId,
        setup: MatchSetup,
        player: PlayerId,
        shares: Vec<Option<[u8; 32]>>,
        tick: u32,
        /// Set while a fog-authoritative match runs: the first bases that the client may know of. The
        /// seed is then 0, and there are no shares.
        veil: Option<Vec<Option<CellPos>>>,
    },
    /// A request or a line of chat was turned down.
    Rejected(LobbyError),
    /// Somebody spoke.
    Chat(ChatLine),
    /// One of the client's orders will never run.
    OrderDropped(DropReason),
    /// Something about the sim's state.
    State(StateRequest),
    /// Wants `token` back once the sim has run `tick`.
    Token { tick: u32, token: u32 },
    /// Tells the time, and the shortest round trip that the link has had of late.
    Clock { sent_us: u64, least_round_trip_us: u32 },
    /// How the client's orders have been arriving.
    Feedback(TimingFeedback),
    /// How everybody's links are doing.
    Report(RelayReport),
    /// The match is over, and this is what its replay says.
    Concluded(MatchResult),
    /// The host cannot save the match, so its replay will be incomplete.
    Unsaved,
    /// The match is on its way to its first tick.
    Start(Start),
    /// A teammate has signalled.
    Signalled(Signalled),
    /// The choice of a ranked match's map, after each change.
    Veto(Veto),
    /// From the server's ladder.
    Ladder(LadderNews),
    /// In a fog-authoritative match, the events that must not be missed.
    Witnessed(Vec<Event>),
    /// That match is over, so here is its `seed` with its `shares`. It goes on as a lockstep one.
    Disclosure { seed: u64, shares: Vec<Option<[u8; 32]>> },
    /// Since version 2: something has happened to the room.
    Notice(Notice),
    /// Since version 2, in place of `Chat`: `speaker` spoke. With a `phrase` of the chat wheel, the
    /// line has no text.
    Said { speaker: PublicKey, line: ChatLine, phrase: Option<u8> },
    /// Since version 2: the identities in the room, on arrival and after changes.
    People(People),
}

impl ServerMessage {
    /// The lane that it travels on. Only messages on one lane keep their sequence.
    pub fn lane(&self) -> Lane {
        match self {
            Self::Welcome { .. }
            | Self::Settings(_)
            | Self::Roster(_)
            | Self::People(_)
            | Self::SeedWanted { .. }
            | Self::Commitments(_)
            | Self::Load { .. }
            | Self::Disclosure { .. }
            | Self::Veto(_)
            | Self::Ladder(_) => Lane::Bulk,
            Self::Clock { .. } | Self::Feedback(_) | Self::Report(_) => Lane::Control,
            Self::State(request) => request.lane(),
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
#[non_exhaustive]
pub enum Refusal {
    /// It stays the first variant in every release.
    #[error("The room runs another version of the game. Everybody needs the same one.")]
    OtherVersion,
    #[error("No room has that code. It may be mistyped, or the room may have closed.")]
    UnknownCode,
    #[error("Every seat in that room is taken. Ask the host for a larger map or a bot's seat.")]
    RoomFull,
    #[error("That room's match has already started, and its players allow no spectators.")]
    MatchStarted,
    #[error("The server has no space for another room or player just now.")]
    ServerFull,
    #[error("There were too many wrong codes or passwords. Wait a minute before the next try.")]
    TooManyGuesses,
    #[error("You opened this room in another tab or window, and your seat moved there.")]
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
    #[error("You left this match or were away too long, so it went on without you.")]
    SeatGivenUp,
    #[error("A player in that room allows no spectators.")]
    NoSpectators,
    #[error("That room has as many spectators as it can take.")]
    TooManySpectators,
    #[error("Your game kept differing from the others', and could not be repaired.")]
    Desynced,
    #[error("The host has left, and the room went with them.")]
    HostLeft,
    #[error("The host does not answer. Ask them to bring the game to the front.")]
    HostAway,
    #[error("You are hosting this room in another tab or window. Play there.")]
    AlreadyHosting,
    #[error("A player or another server runs that room, so plain UDP does not reach it.")]
    NotByUdp,
    #[error("That server only introduces players. Host the room yourself, by code.")]
    NoOwnRooms,
    #[error("The host has removed you from this room.")]
    Kicked,
    #[error("The host has locked that room.")]
    Locked,
    #[error("That room needs a password.")]
    WrongPassword,
    #[error("Your team voted you out of the match.")]
    VotedOut,
    #[error("This server's operator has banned your identity.")]
    Banned,
    #[error("The room is going back to its lobby.")]
    Rematch,
    #[error("The server is at its limit of fog-authoritative matches. Try again soon.")]
    FogFull,
    #[error("The server cannot look that code up just now. Try again soon.")]
    Unavailable,
    #[error(
        "You have a seat there, so you cannot watch. Playing here takes that seat from any other \
         tab or device."
    )]
    AlreadySeated,
    #[error(
        "The server is about to stop or restart, so it starts nothing new. Try again in a moment."
    )]
    ShuttingDown,
    #[error(
        "The server was full, and this room had been idle the longest, so it was closed for a new one."
    )]
    GaveWay,
    #[error("Too many rooms have been opened from your address. Wait a minute before the next.")]
    TooManyRooms,
    #[error("Too many connections have come from your address. Close some tabs, or wait a minute.")]
    TooManyConnections,
    #[error("Too many people are trying to enter that room. Try again soon.")]
    RoomCrowded,
    #[error("The server has a fault. Its operator can find the cause in its log.")]
    ServerFault,
}

/// Why the relay dropped an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum DropReason {
    /// It arrived over two seconds after its click, or outside the match.
    TooOld,
    /// Its sender is over the budget or the ceiling for orders.
    TooMany,
    /// Its sender is over the throttle for the bytes of orders.
    TooLarge,
}
