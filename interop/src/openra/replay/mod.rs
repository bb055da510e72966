//! `.orarep` files.

mod metadata;
mod recording;
mod report;
mod sizes;
mod tally;

pub use recording::{Damage, Packet, Payload, Recording, ReplayError};
pub use report::{BuildStep, Player, Report, inspect};
pub use sizes::Sizes;
