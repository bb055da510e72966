//! What a front end needs to record replays and to open them.

use std::time::Duration;

use ic_protocol::abi::Machine;
use ic_protocol::limits::SEAT_HOLD_S;
use ic_protocol::record::{Ending, Opening};
use ic_protocol::{MatchId, Secret};
use ic_replay::{Origin, RecordedBy, Recorder, Replay, ReplayError, Summary};
pub use ic_sim::SIM_ID;
use serde::{Deserialize, Serialize};

use crate::screens::clock_text;

/// Starts a replay's checked WASM on whatever engine the front end has.
pub type LoadModule = fn(&[u8]) -> Result<Box<dyn Machine>, String>;

/// What it takes to record a match on this computer.
#[derive(Clone, Serialize, Deserialize)]
#[non_exhaustive]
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

impl Recording {
    /// With no module, a replay plays only on this version until one is added.
    pub fn new(secret: Secret, match_id: MatchId, started_unix_s: u64, module: Vec<u8>) -> Self {
        Self { secret, match_id, started_unix_s, module }
    }

    /// The start of the replay of this match.
    pub(crate) fn begin(&self, opening: &Opening, recorded_by: RecordedBy) -> Recorder {
        let map = &opening.setup.map;
        let mut origin = Origin::new(&self.secret, recorded_by, SIM_ID);
        origin.map_name = ic_sim::load_map(map).map(|map| map.name).unwrap_or_default();
        origin.map_text = ic_sim::map_text(map).unwrap_or_default();
        let mut recorder = Recorder::begin(opening, &origin);
        recorder.add_module(&self.module);
        recorder
    }
}

/// Whether a replay that this computer last added to `age_s` ago may be of a match that is still on.
/// It would show a player everything through the fog, so a library does not open it yet.
pub fn is_withheld(summary: &Summary, age_s: u64) -> bool {
    let is_of_room = matches!(summary.header.recorded_by, RecordedBy::Host | RecordedBy::Guest);
    is_of_room && summary.result.is_none() && age_s < (*SEAT_HOLD_S.start()).into()
}

/// What a library says of a replay that [`is_withheld`].
pub const WITHHELD: &str = "That match is still being played. Its replay comes when it is over.";

/// Whether it is a solo match that this build can go on with.
pub fn can_continue(summary: &Summary) -> bool {
    is_unfinished_solo(summary) && is_built_in(summary)
}

fn is_unfinished_solo(summary: &Summary) -> bool {
    summary.header.recorded_by == RecordedBy::Player && summary.result.is_none()
}

/// A replay's length and ending, for a library.
pub fn describe_state(summary: &Summary) -> String {
    let ending =
        if is_unfinished_solo(summary) { "Not finished".into() } else { describe_ending(summary) };
    format!("{} · {ending}", clock_text(summary.game_time_s()))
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
        Ending::Completed | Ending::Abandoned if !result.winners.is_empty() => {
            format!("Won by {}", winners.map(|it| it.name.as_str()).collect::<Vec<_>>().join(", "))
        }
        Ending::Draw => "Drawn".into(),
        Ending::Remade => "Remade".into(),
        Ending::DesyncTerminated => "Ended by a desync".into(),
        _ => "Abandoned".into(),
    }
}

/// A server's writer is a moment behind the end of a match, so a replay that is withheld is asked for
/// this often.
pub const FETCH_TRIES: u32 = 4;
/// The time between those tries.
pub const FETCH_PAUSE: Duration = Duration::from_millis(400);
/// How many matches that were left early are looked for on their servers at each visit to the library.
pub const MAX_FETCHES: usize = 5;

/// Why a server gave no replay. The message is for the player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum FetchError {
    #[error("{WITHHELD}")]
    Withheld,
    #[error(
        "Neither this device nor the server has that replay. A solo match is shared as a file."
    )]
    Unknown,
    #[error("The server does not answer, and this device does not have that replay yet.")]
    Unreachable,
    #[error("The server cannot read that replay. Its operator can find the cause in its log.")]
    Unreadable,
    #[error("The server is too busy to give that replay. Try again in a moment.")]
    Busy,
}

impl FetchError {
    /// What a server means by this HTTP status.
    pub fn of_status(status: u16) -> Self {
        match status {
            403 => Self::Withheld,
            404 => Self::Unknown,
            429 | 503 => Self::Busy,
            500 => Self::Unreadable,
            _ => Self::Unreachable,
        }
    }
}

/// The route of a match's replay on its server.
pub fn replay_route(id: MatchId) -> String {
    format!("replays/{id}.icrep")
}

/// The name under which to offer a replay for saving.
pub fn file_name(id: MatchId) -> String {
    format!("iron-curtain-{}.icrep", &id.to_string()[..8])
}

/// What a file is, or for the player why it is no replay.
pub fn summarize(file: Vec<u8>) -> Result<Summary, String> {
    let kind = ic_protocol::file_kind(&file);
    match (Replay::read(file), kind) {
        (Ok(replay), _) => Ok(replay.summary().clone()),
        (Err(error @ ReplayError::NotAReplay), Some(kind)) => Err(format!("{error}, but {kind}.")),
        (Err(error), _) => Err(format!("{error}.")),
    }
}
