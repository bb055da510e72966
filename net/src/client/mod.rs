//! A client's side of a room.

mod channel;
mod clock;
mod connection;
mod custody;
mod lockstep;
mod outbox;
mod playout;
mod reports;

use ic_protocol::bytes::Malformed;
use ic_protocol::ladder::{LadderNews, Veto};
use ic_protocol::record::MatchResult;
use ic_protocol::talk::Signalled;
use ic_protocol::wire::{Notice, Refusal};
use ic_protocol::{
    ChatLine, LobbyError, LobbySettings, People, PublicKey, Roster, Start, TransportClosed,
};

pub use connection::{Authenticated, Connecting, Connection, Guest, InGame, InLobby, Progress};
pub use lockstep::RelayLockstepNetwork;

/// Why a connection ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConnectionError {
    /// The room said so. Trying again would get the same answer.
    #[error(transparent)]
    Refused(Refusal),
    /// It closed or fell silent. A new one may work.
    #[error("The connection to the server was lost.")]
    Lost,
    /// The server only introduces players, and no direct path to the host opened.
    #[error(
        "No direct path to the host opened, and this server carries no game traffic. Ask its \
         operator for a TURN server, or use an ic-server."
    )]
    NoPath,
    /// The other end broke the protocol.
    #[error("The server sent something that this game does not understand.")]
    Garbled,
    /// The other end could not prove an identity, or has another than before.
    #[error("Something that is not your room answered in its place.")]
    Impostor,
    /// The match's seed is not the one that the players drew.
    #[error("The host tampered with the match's random seed.")]
    UnfairSeed,
    /// A state to go on from is not one that this client can trust.
    #[error("The host sent a state of the match that you never played.")]
    ForgedState,
}

impl From<Malformed> for ConnectionError {
    fn from(_: Malformed) -> Self {
        Self::Garbled
    }
}

impl From<TransportClosed> for ConnectionError {
    fn from(_: TransportClosed) -> Self {
        Self::Lost
    }
}

/// What a seated client hears at any stage.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RoomNews {
    /// The lobby's settings.
    Settings(LobbySettings),
    /// Everybody in the room.
    Roster(Roster),
    /// Somebody spoke.
    Chat(ChatLine),
    /// A request or a line of chat was turned down.
    Rejected(LobbyError),
    /// This client's game had gone wrong, and the right state is on its way.
    Repairing,
    /// The match is over.
    Concluded(MatchResult),
    /// The host cannot save the match.
    Unsaved,
    /// The match is on its way to its first tick.
    Start(Start),
    /// A teammate has signalled.
    Signalled(Signalled),
    /// The choice of a ranked match's map.
    Veto(Veto),
    /// From the server's ladder.
    Ladder(LadderNews),
    /// Something has happened to the room.
    Notice(Notice),
    /// The identities in the room.
    People(People),
    /// The identity that said the `Chat` or `EarlierPhrase` which comes next.
    Speaker(PublicKey),
    /// Before this connection opened, a teammate said this phrase of the chat wheel. The line has no text.
    EarlierPhrase(ChatLine, u8),
}
