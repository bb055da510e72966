//! The `.icrep` file: write, read, seek, verify. `docs/replays.md` gives its bytes.
//!
//! Nothing here knows the game. Set-ups, orders and snapshots pass through to a
//! [`Machine`](ic_protocol::abi::Machine), which is today's sim or the one in the file.
//!
//! ```
//! use ic_protocol::record::{Entry, Opening};
//! use ic_protocol::{MatchId, MatchSetup, Secret, SimId, TickOrders};
//! use ic_replay::{Origin, RecordedBy, Recorder, Replay};
//!
//! let (match_id, setup) = (MatchId([1; 16]), MatchSetup::default());
//! let opening = Opening { match_id, started_unix_s: 0, setup, keys: Vec::new() };
//! let origin = Origin::new(&Secret([2; 32]), RecordedBy::Player, SimId([3; 16]));
//! let mut recorder = Recorder::begin(&opening, &origin);
//! recorder.record(&Entry::Tick(TickOrders { tick: 1, orders: Vec::new() }));
//!
//! // Whatever has been written so far is a replay.
//! let replay = Replay::read(recorder.take_bytes())?;
//! assert_eq!((replay.summary().header.match_id, &replay.summary().result), (match_id, &None));
//! # Ok::<(), ic_replay::ReplayError>(())
//! ```

mod desync;
mod fields;
mod format;
#[cfg(feature = "interpreter")]
mod interpreter;
#[cfg(not(target_arch = "wasm32"))]
mod key_file;
mod module;
mod pauses;
mod playhead;
mod read;
mod signatures;
mod verify;
mod write;

pub use desync::{DesyncReport, PlayerReport};
pub use fields::Difference;
pub use format::{
    CertifiedMatchResult, Header, HeaderPlayer, MAX_FILE_BYTES, RecordedBy, ReplayError, Summary,
};
#[cfg(feature = "interpreter")]
pub use interpreter::interpret;
#[cfg(not(target_arch = "wasm32"))]
pub use key_file::{create_private, load_or_create_key};
pub use module::{Exports, Module};
pub use playhead::Playhead;
pub use read::Replay;
pub use verify::{Verified, verify};
pub use write::{Origin, Recorder};
