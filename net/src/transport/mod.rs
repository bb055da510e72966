//! Transports that need no socket of their own.

mod door;
mod memory;
mod simulator;
mod two_paths;

pub use door::{Door, Knock, Knocking};
pub use memory::MemoryTransport;
pub use simulator::{Conditions, Impaired, Wire};
pub use two_paths::{PATH_PROBE, TwoPaths};
