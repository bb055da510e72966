//! The types that the sim, the network and the screens share. No floats, no I/O.
//!
//! ```
//! use ic_protocol::codec::{NativeCodec, OrderCodec, StampedOrder};
//! use ic_protocol::{CellPos, EntityId, PlayerOrder};
//!
//! let target = CellPos { x: 40, y: 12 }.centre();
//! let order = PlayerOrder::Move { units: vec![EntityId(7), EntityId(8)], target, queued: false };
//! let batch = [StampedOrder { stamp_us: 1_000, order }];
//! assert_eq!(NativeCodec.decode_batch(&NativeCodec.encode_batch(&batch))?, batch);
//! # Ok::<(), ic_protocol::bytes::Malformed>(())
//! ```

pub mod abi;
mod bucket;
pub mod bytes;
mod catalogue;
pub mod codec;
mod council;
pub mod directory;
mod file_kind;
pub mod fog;
mod geometry;
mod ids;
mod invite;
mod join_code;
pub mod ladder;
pub mod limits;
mod lobby;
mod network;
mod order;
mod plausible;
pub mod record;
pub mod referee;
mod rules;
mod secret;
mod setup;
pub mod signal;
pub mod snapshot;
pub mod talk;
mod terrain;
mod text;
mod view;
pub mod wire;

pub use bucket::TokenBucket;
pub use catalogue::{Abilities, Catalogue, Class, KindInfo, QueueKind};
pub use council::{
    Act, Annals, COUNTDOWN_S, Career, Council, EndReason, KickReason, Motion, Pause, Proposal,
    Resolution, VoteView,
};
pub use file_kind::file_kind;
pub use geometry::{Angle, CELL, CellPos, WorldPos};
pub use ids::{EntityId, KeyPin, KindId, MatchId, PlayerId, PublicKey, SimId, StateHash, SyncHash};
pub use invite::{Invite, InviteAddresses};
pub use join_code::{JoinCode, JoinCodeError};
pub use lobby::{
    ChatLine, LobbyError, LobbyRequest, LobbySettings, People, Purpose, Roster, Seat, SeatId,
    Start, Tweak,
};
pub use network::{
    BridgeDiagnostics, FogDiagnostics, NetworkDiagnostics, NetworkModel, NetworkStatus, SimRequest,
    Transport, TransportClosed, Workload,
};
pub use order::{
    OrderError, PlayerOrder, Presence, QueuedAction, Stance, TickOrders, TimestampedOrder,
};
pub use rules::{
    Audience, Effect, MatchRules, MatchType, PauseRules, SpectatorRules, Threshold, VoteRule,
};
pub use secret::{IdentityFile, IdentityFileError, Secret};
pub use setup::{
    BotLevel, COLOURS, Colour, Controller, GameSpeed, MapChoice, MatchInfo, MatchSetup, Mode,
    PlayerSetup, StartingArmy,
};
pub use terrain::{MapInfo, Terrain, Tile};
pub use text::{clean_name, clean_text, is_invisible};
pub use view::{
    Activity, Alert, BuildOption, Cell, Economy, EntityView, Event, Fog, Ghost, Marker, MarkerKind,
    Munition, Outcome, Overlay, ProjectileView, QueueItem, QueueView, Route, Standing, View,
    ViewError, Waypoint,
};
