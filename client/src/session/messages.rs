//! What a screen and its session tell each other.

use ic_protocol::wire::Refusal;
use ic_protocol::{
    ChatLine, JoinCode, LobbyRequest, LobbySettings, MapChoice, MapInfo, MatchInfo,
    NetworkDiagnostics, NetworkStatus, PlayerId, PlayerOrder, Roster, SeatId, StateHash,
};
use serde::{Deserialize, Serialize};

/// From the screen.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Command {
    /// Ask for a change to the lobby.
    Lobby(LobbyRequest),
    /// Play on this map, if it loads.
    ChooseMap(MapChoice),
    /// Play on the map in this file, if it loads.
    ChooseMapFile(Vec<u8>),
    /// Answer with [`Update::MapText`].
    ExportMap,
    /// Say something.
    Chat(String),
    /// The screen is ready to show the match.
    Loaded,
    /// Give an order. Hand it over with the time of its click.
    Order(PlayerOrder),
    /// The screen draws this many frames a second.
    FrameRate(u16),
}

/// To the screen.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Update {
    /// The player has a seat. It comes again after each reconnection, before the chat's history.
    Seated {
        /// The room's code; `None` for a solo match.
        code: Option<JoinCode>,
        /// The player's seat.
        seat: SeatId,
        /// The maps that come with the game.
        maps: Vec<MapListing>,
    },
    /// The lobby's settings, and their map or the reason that it does not load.
    Settings(LobbySettings, Result<MapInfo, String>),
    /// Everybody in the room.
    Roster(Roster),
    /// Somebody spoke.
    Chat(ChatLine),
    /// A command was turned down, for this reason.
    Rejected(String),
    /// The chosen map as the text of a map file.
    MapText(String),
    /// The match is about to begin. Answer with [`Command::Loaded`].
    Load(Box<MatchInfo>, PlayerId),
    /// Whether the connection now takes a reliable path. It comes after each change.
    Path {
        /// False on a DataChannel or UDP.
        is_reliable: bool,
    },
    /// The connection is lost, and the session is trying to get it back.
    Reconnecting,
    /// The session is over.
    Failed(Failure),
}

/// A map that comes with the game.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MapListing {
    /// For [`MapChoice::BuiltIn`].
    pub key: String,
    /// The name that players see.
    pub name: String,
    /// How many can play on it.
    pub seats: u8,
}

/// Why a session ended. The message is for the player.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum Failure {
    #[error(transparent)]
    Refused(Refusal),
    #[error("The server does not answer. Check your connection, and that the server is running.")]
    Unreachable,
    #[error("The connection to the server was lost, and it did not come back.")]
    Lost,
    #[error("You were away for over a minute, so the match went on without you.")]
    SeatGivenUp,
    #[error("{0}")]
    Broken(String),
    #[error("The match cannot start: {0}")]
    BadSetup(String),
}

/// What goes with each view.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Health {
    /// Whether the players agree.
    pub status: NetworkStatus,
    /// The link's figures.
    pub diagnostics: NetworkDiagnostics,
    /// The latest full hashes, oldest first.
    pub hashes: Vec<(u32, StateHash)>,
    /// The ticks since the view before, or the latest of them.
    pub ticks: Vec<TickRecord>,
}

/// One tick, for the network overlay.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TickRecord {
    /// Its number.
    pub tick: u32,
    /// How long the sim took for it, hashes included.
    pub cost_us: u32,
    /// Who gave each of its orders, and when within the tick.
    pub orders: Vec<(PlayerId, u32)>,
}

impl Health {
    /// The tick at which the players' hashes differed, if they have.
    pub fn desync_tick(&self) -> Option<u32> {
        match self.status {
            NetworkStatus::DesyncDetected(tick) => Some(tick),
            NetworkStatus::Active | NetworkStatus::Disconnected => None,
        }
    }

    /// Whether the sim is racing through ticks that the others played a while ago.
    pub fn is_catching_up(&self) -> bool {
        self.diagnostics.ticks_behind > 60
    }
}
