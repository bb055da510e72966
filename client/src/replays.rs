//! What a front end needs to record replays and to open them.

use ic_protocol::abi::Machine;
use ic_protocol::record::Ending;
use ic_protocol::{MatchId, Secret};
use ic_replay::{Replay, ReplayError, Summary};
pub use ic_sim::SIM_ID;
use serde::{Deserialize, Serialize};

/// Starts a replay's checked WASM on whatever engine the front end has.
pub type LoadModule = fn(&[u8]) -> Result<Box<dyn Machine>, String>;

/// What it takes to record a match on this computer.
#[derive(Clone, Serialize, Deserialize)]
pub struct Recording {
    /// The player's key, which signs it.
    pub secret: Secret,
    /// Random bytes, to name it by.
    pub match_id: MatchId,
    /// The date, in seconds since 1970.
    pub started_unix_s: u64,
    /// The sim's module as raw DEFLATE; empty if that is yet to come.
    pub module: Vec<u8>,
}

/// The sim that plays `replay`: this build's if it is the same, and otherwise the replay's own.
///
/// # Errors
/// When it needs its own, and that is missing or does not start.
pub fn open_sim(replay: &Replay, load: LoadModule) -> Result<Box<dyn Machine>, ReplayError> {
    match is_built_in(replay.summary()) {
        true => Ok(Box::new(ic_sim::BuiltIn::default())),
        false => load(&replay.module()?).map_err(ReplayError::Sim),
    }
}

/// Whether a replay's sim is the one in this build.
pub fn is_built_in(summary: &Summary) -> bool {
    summary.header.sim_id == SIM_ID
}

/// How a replay ends, in a few words.
pub fn describe_ending(summary: &Summary) -> String {
    let Some(result) = &summary.result else { return "Incomplete".into() };
    let winners = result.winners.iter().filter_map(|seat| summary.header.players.get(seat.index()));
    match result.ending {
        Ending::Completed => {
            format!("Won by {}", winners.map(|it| it.name.as_str()).collect::<Vec<_>>().join(", "))
        }
        Ending::Draw => "Drawn".into(),
        Ending::DesyncTerminated => "Ended by a desync".into(),
        _ => "Abandoned".into(),
    }
}
