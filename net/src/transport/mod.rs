//! Transports that need no socket of their own.

mod door;
mod fallback;
mod following;
mod in_band;
mod memory;
mod simulator;
mod two_paths;

pub use door::{Door, Knock, Knocking};
pub use fallback::Fallback;
pub use following::Following;
pub use memory::MemoryTransport;
pub use simulator::{Conditions, Impaired, Wire};
pub(crate) use two_paths::Answering;
pub use two_paths::{PATH_PROBE, TwoPaths};
