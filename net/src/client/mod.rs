//! A client's side of a room.

mod channel;
mod clock;
mod connection;
mod lockstep;

use ic_protocol::wire::Refusal;
use ic_protocol::{ChatLine, LobbyError, LobbySettings, Roster};

pub use connection::{Authenticated, Connecting, Connection, InGame, InLobby, Progress};
pub use lockstep::RelayLockstepNetwork;

/// Why a connection ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ConnectionError {
    /// The room said so. Trying again would get the same answer.
    #[error(transparent)]
    Refused(Refusal),
    /// It closed or fell silent. A new one may work.
    #[error("The connection to the server was lost.")]
    Lost,
    /// The other end broke the protocol.
    #[error("The server sent something that this game does not understand.")]
    Garbled,
}

/// What a seated client hears at any stage.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RoomNews {
    /// The lobby's settings.
    Settings(LobbySettings),
    /// Everybody in the room.
    Roster(Roster),
    /// Somebody spoke.
    Chat(ChatLine),
    /// A request or a line of chat was turned down.
    Rejected(LobbyError),
}
