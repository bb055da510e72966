//! The `.icrep` file: write, read, seek, verify. `docs/replays.md` gives its bytes.
//!
//! Nothing here knows the game. Set-ups, orders and snapshots pass through to a
//! [`Machine`](ic_protocol::abi::Machine), which is today's sim or the one in the file.

mod desync;
mod fields;
mod format;
#[cfg(feature = "interpreter")]
mod interpreter;
#[cfg(not(target_arch = "wasm32"))]
mod key_file;
mod module;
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
