//! The game itself: a pure function of a match's set-up and orders.
//!
//! Start with [`Simulation`]. `docs/sim.md` explains how it works inside.
//!
//! ```
//! use ic_protocol::{BotLevel, Controller, MatchSetup, PlayerSetup};
//! use ic_sim::Simulation;
//!
//! let bot = |seat| PlayerSetup::new(format!("Bot {seat}"), seat, Controller::Bot(BotLevel::Hard));
//! let mut setup = MatchSetup::default();
//! setup.players = vec![bot(0), bot(1)];
//! let mut sim = Simulation::new(&setup)?;
//! let mut copy = Simulation::restore(&sim.snapshot())?;
//! for _ in 0..100 {
//!     sim.apply_tick(&[]);
//!     copy.apply_tick(&[]);
//! }
//! assert_eq!(sim.state_hash(), copy.state_hash());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![deny(clippy::float_arithmetic, clippy::iter_over_hash_type)]

mod ai;
mod annals;
mod audit;
mod authority;
mod brawl;
mod council;
mod fog;
mod machine;
mod map;
mod math;
mod navigation;
mod orders;
mod referee;
mod rules;
mod simulation;
mod snapshot;
mod state;
mod systems;
#[cfg(test)]
mod tests;
mod view;
mod world;

use ic_protocol::SimId;

pub use ai::Bot;
pub use audit::Fault;
pub use authority::open_authority;
pub use brawl::brawl_setup;
pub use machine::BuiltIn;
pub use map::{BuiltInMap, MapError, built_in_maps, decode_map_file, load_map, map_text};
pub use referee::rule;
pub use rules::catalogue;
pub use simulation::Simulation;
pub use snapshot::{Capture, SnapshotError};
pub use world::SetupError;

/// Names this build's rules and sim code. Builds with equal ids play every match alike.
pub const SIM_ID: SimId = SimId(*include_bytes!(concat!(env!("OUT_DIR"), "/sim_id.bytes")));
