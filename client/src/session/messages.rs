//! What a screen and its session tell each other.

use ic_protocol::record::{MatchResult, Note};
use ic_protocol::wire::Refusal;
use ic_protocol::{
    ChatLine, Invite, LobbyRequest, LobbySettings, MapChoice, MapInfo, MatchId, MatchInfo,
    MatchSetup, NetworkDiagnostics, NetworkStatus, PlayerId, PlayerOrder, PublicKey, Roster,
    SeatId, StateHash, WorldPos,
};
use ic_replay::{Recorder, Summary};
use serde::{Deserialize, Serialize};

use crate::debug::DebugFile;
use crate::profile::{Action, Settings};
use crate::screens::cards::{Deed, Panels};
use crate::screens::{Destination, Language};

/// From the screen.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Command {
    /// Ask for a change to the lobby.
    Lobby(LobbyRequest),
    /// Play on this map, if it loads.
    ChooseMap(MapChoice),
    /// Play on the map in this file, if it loads.
    ChooseMapFile(Vec<u8>),
    /// Answer with [`Update::File`].
    ExportMap,
    /// Say something, or with a slash before it give a command.
    Chat(String),
    /// The chat box holds this, which may want completing.
    Typing(String),
    /// A button of the [`Panels`] was pressed, or its hotkey.
    Deed(Deed),
    /// The settings that a session needs. Send it first, and after each change.
    Prefer {
        /// For the chat wheel.
        language: Language,
        /// Casual matches may be watched.
        allows_spectators: bool,
    },
    /// The screen is ready to show the match.
    Loaded,
    /// Give an order. Hand it over with the time of its click.
    Order(PlayerOrder),
    /// The screen draws this many frames a second.
    FrameRate(u16),
    /// The device has woken or changed its network, so the connection may be dead.
    Probe,
    /// As a spectator or in a replay, see what this seat sees. [`PlayerId::NEUTRAL`] sees all.
    Follow(PlayerId),
    /// In a replay, go to this tick.
    Seek(u32),
    /// In a replay, stand still or move on.
    Pause(bool),
    /// In a replay, play at this many quarters of the match's speed.
    Speed(u8),
    /// The sim's module has come, as raw DEFLATE, for a replay that this computer records.
    Module(Vec<u8>),
    /// Spoil the entity at this place in the local sim, to try the repair of a desync.
    InjectDesync(u32),
    /// Hear none of these identities. Send it first, and after each change.
    Mute(Vec<PublicKey>),
    /// In a solo lobby, take the map, the settings and the seats of this earlier match.
    Recreate(Box<MatchSetup>),
}

impl Command {
    /// [`Command::Prefer`], on a system with this locale.
    pub fn prefer(settings: &Settings, locale: &str) -> Self {
        Self::Prefer {
            language: settings.language.on_system(locale),
            allows_spectators: settings.allow_spectators,
        }
    }
}

/// To the screen.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Update {
    /// The player is in. It comes again after each reconnection, before the chat's history.
    Seated {
        /// What leads to the room; `None` for a solo match. It has a pin if a player is the host.
        invite: Option<Invite>,
        /// The player's seat; `None` for a spectator.
        seat: Option<SeatId>,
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
    /// Offer a file of this name to save.
    File(String, Vec<u8>),
    /// Show these, in place of the last.
    Panels(Box<Panels>),
    /// Go there, or with `None` to the menu.
    Open(Option<Destination>),
    /// Do what this hotkey does.
    Act(Action),
    /// Pass this name and value to [`Settings::set`].
    Set(String, String),
    /// Keep this as the player's name.
    Named(String),
    /// A teammate points here.
    Ping(WorldPos),
    /// Move the camera here.
    Look(WorldPos),
    /// Make a sound that brings a player back to the screen.
    Summons,
    /// The room is a lobby again, so forget its match.
    Reopened,
    /// The match is about to begin, for this seat or for a neutral one that only watches. Answer with
    /// [`Command::Loaded`].
    Load(Box<MatchInfo>, PlayerId),
    /// The room keeps the match's replay under this name, and gives it out once the match is over.
    HostedReplay(MatchId),
    /// The next bytes of a replay that this computer records, and what the file is with them.
    Recorded(Vec<u8>, Box<Summary>),
    /// A replay has opened, and has these events. Its [`Update::Load`] follows.
    Replay(Box<Summary>, Vec<(u32, Note)>),
    /// The room's last word on its match.
    Concluded(MatchResult),
    /// Something that the player should know.
    Notice(String),
    /// Something that a debug level writes.
    Debug(DebugFile),
    /// Whether the connection now takes a reliable path. It comes after each change.
    Path {
        /// False on a DataChannel or UDP.
        is_reliable: bool,
    },
    /// Whether new guests can find the room that this session hosts. It comes after each change.
    Reachable(bool),
    /// The connection is lost, and the session is trying to get it back.
    Reconnecting,
    /// The session is over.
    Failed(Failure),
    /// Keep these as [`Settings::muted`].
    Muted(Vec<PublicKey>),
    /// Offer the player's identity as a file.
    ExportIdentity,
    /// The player has asked the lobby for something else, so the last [`Update::Rejected`] is old news.
    Retried,
    /// Why the player is no longer ready. It stands where an [`Update::Rejected`] would, and for as long.
    Unreadied(String),
}

impl Update {
    /// What `recorder` has added since the last call.
    pub(super) fn recorded(recorder: &mut Recorder) -> Option<Self> {
        let bytes = Some(recorder.take_bytes()).filter(|bytes| !bytes.is_empty())?;
        Some(Self::Recorded(bytes, Box::new(recorder.summary().clone())))
    }
}

/// A map that comes with the game.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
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
#[non_exhaustive]
pub enum Failure {
    #[error(transparent)]
    Refused(Refusal),
    #[error("The server does not answer. Check your connection, and that the server is running.")]
    Unreachable,
    #[error("The connection to the server was lost, and it did not come back.")]
    Lost,
    #[error("The connection to the host was lost, and it did not come back.")]
    HostLost,
    #[error("{}", ic_net::ConnectionError::NoPath)]
    NoPath,
    #[error("{0}")]
    Broken(String),
    #[error("{}", ic_protocol::LobbyError::NoLadder)]
    NoLadder,
    #[error("The match cannot start: {0}")]
    BadSetup(String),
    #[error("{0}.")]
    BadReplay(String),
    #[error("This match was played in another version of the game, so it can only be watched.")]
    CannotResume,
    #[error("The sim has a bug: {0}")]
    Bug(String),
    #[error("This match has been played to its end since, so it can only be watched.")]
    AlreadyFinished,
    #[error("This match was begun under another identity, and only that one can go on with it.")]
    OtherIdentity,
}

impl Failure {
    /// Whether the room is no longer there.
    pub fn is_room_gone(&self) -> bool {
        matches!(self, Self::Refused(Refusal::UnknownCode | Refusal::RoomClosed))
    }
}

/// What goes with each view.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Health {
    /// Whether ticks are flowing.
    pub status: NetworkStatus,
    /// The link's figures.
    pub diagnostics: NetworkDiagnostics,
    /// The latest full hashes, oldest first.
    pub hashes: Vec<(u32, StateHash)>,
    /// The ticks since the view before, or the latest of them.
    pub ticks: Vec<TickRecord>,
    /// How much of the way the sim has come, while it is catching up.
    pub catch_up_percent: Option<u8>,
    /// Set in a replay.
    pub playback: Option<Playback>,
}

/// One tick, for the network overlay.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TickRecord {
    /// Its number.
    pub tick: u32,
    /// How long the sim took for it, hashes included.
    pub cost_us: u32,
    /// Who gave each of its orders, and when within the tick.
    pub orders: Vec<(PlayerId, u32)>,
}

impl Health {
    /// Whether the sim is still on its way to where the others are.
    pub(crate) fn is_catching_up(&self) -> bool {
        self.catch_up_percent.is_some()
    }

    /// What diagnostics call the state of a match that stands at `tick`.
    pub fn phase(&self, tick: u32, is_over: bool) -> &'static str {
        match tick {
            _ if is_over => "ended",
            _ if self.is_catching_up() => "catching-up",
            0 if self.playback.is_none() => "loading",
            _ => "playing",
        }
    }
}

/// Where a replay's viewer stands, and how it moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Playback {
    /// Its speed in quarters, so that 4 is the speed at which the match was played.
    pub speed_quarters: u8,
    /// It stands still.
    pub is_paused: bool,
    /// The tick that it is on its way to, during a seek.
    pub target_tick: Option<u32>,
}

impl Playback {
    /// From a quarter to sixteen times.
    pub const SPEEDS_QUARTERS: [u8; 7] = [1, 2, 4, 8, 16, 32, 64];
}
