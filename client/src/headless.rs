//! Matches between bots, at full speed and with no network.

use ic_protocol::{
    BotLevel, Controller, MapChoice, MatchSetup, PlayerSetup, StateHash, TickOrders,
};
use ic_sim::Simulation;
use serde::{Deserialize, Serialize};

use crate::debug::{DebugFile, Debugger, Debugging};
use crate::replays::Recording;
use crate::tape::Tape;

/// An hour of game time.
pub const DEFAULT_MAX_TICKS: u32 = 108_000;

/// A free-for-all between bots.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BotMatch {
    /// How many bots play.
    pub players: u8,
    /// Seeds the match.
    pub seed: u64,
    /// With none, the smallest built-in map that has enough seats, or else a generated one.
    pub map: Option<MapChoice>,
    /// The bots' levels, repeated if there are more seats. With none, all are normal.
    pub levels: Vec<BotLevel>,
    /// The match stops here if nobody has won.
    pub max_ticks: u32,
}

/// How a [`BotMatch`] went. Equal matches give equal reports on every platform.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The ticks that ran.
    pub ticks: u32,
    /// The winning seat, counted from 0; `None` for a draw or a match that was stopped.
    pub winner: Option<u8>,
    /// The final state hash, in hex.
    pub hash: String,
    /// A digest of every tick's fast hash and of every state hash on the way, in hex.
    pub trail: String,
}

/// What a [`BotMatch`] gives to be written while it runs.
#[non_exhaustive]
pub enum Output {
    /// The next bytes of its replay.
    Replay(Vec<u8>),
    /// The next bytes of a file that a debug level writes.
    Debug(DebugFile),
}

/// Why a [`BotMatch`] has no report.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MatchError {
    /// It cannot start.
    #[error(transparent)]
    Setup(#[from] ic_sim::SetupError),
    /// A debug check has found this bug.
    #[error("the sim has a bug: {0}")]
    Bug(String),
}

impl BotMatch {
    /// Between normal bots, for up to [`DEFAULT_MAX_TICKS`].
    pub fn new(players: u8, seed: u64) -> Self {
        Self { players, seed, map: None, levels: Vec::new(), max_ticks: DEFAULT_MAX_TICKS }
    }

    /// Plays the match to its end.
    pub fn run(&self) -> Result<Report, MatchError> {
        self.run_with(None, None, &mut drop)
    }

    /// Plays the match to its end, recording and checking it as asked.
    pub fn run_with(
        &self,
        recording: Option<&Recording>,
        debugging: Option<&Debugging>,
        write: &mut dyn FnMut(Output),
    ) -> Result<Report, MatchError> {
        let mut sim = Simulation::new(&self.setup())?;
        let mut tape = recording.map(|recording| Tape::begin(&sim, recording));
        let mut debugger = debugging.map(|debugging| Debugger::new(&mut sim, debugging));
        let (mut trail, mut checked) = (0, Ok(()));
        loop {
            let is_over = sim.outcome().is_some() || sim.tick() >= self.max_ticks;
            if is_over {
                tape.iter_mut().for_each(|tape| tape.finish(&sim));
                debugger.iter_mut().for_each(|debugger| debugger.finish(&sim));
            }
            let bytes = tape.as_mut().map(|tape| tape.recorder.take_bytes());
            bytes
                .filter(|bytes| !bytes.is_empty())
                .into_iter()
                .for_each(|it| write(Output::Replay(it)));
            debugger
                .iter_mut()
                .flat_map(Debugger::take_files)
                .for_each(|it| write(Output::Debug(it)));
            checked.map_err(MatchError::Bug)?;
            if is_over {
                break;
            }
            sim.apply_tick(&[]);
            let tick = TickOrders { tick: sim.tick(), orders: Vec::new() };
            tape.iter_mut().for_each(|tape| tape.observe(&sim, &tick));
            checked = debugger.as_mut().map_or(Ok(()), |debugger| debugger.observe(&sim, &tick));
            trail = mix(trail, sim.sync_hash().0);
            if sim.is_hash_due() {
                let StateHash(bytes) = sim.state_hash();
                trail = bytes.into_iter().map(u64::from).fold(trail, mix);
            }
        }
        Ok(Report {
            ticks: sim.tick(),
            winner: sim.outcome().and_then(|outcome| outcome.winners.first()).map(|seat| seat.0),
            hash: sim.state_hash().to_string(),
            trail: format!("{trail:016x}"),
        })
    }

    fn setup(&self) -> MatchSetup {
        let fitting = ic_sim::built_in_maps().iter().find(|map| map.seats >= self.players);
        let default_map = match fitting {
            Some(map) => MapChoice::BuiltIn(map.key.into()),
            None => MapChoice::Generated { seed: self.seed as u32, seats: self.players },
        };
        let mut levels = self.levels.iter().copied().cycle();
        let players = (0..self.players).map(|seat| {
            PlayerSetup::new(
                format!("Bot {seat}"),
                seat,
                Controller::Bot(levels.next().unwrap_or(BotLevel::Normal)),
            )
        });
        let mut setup = MatchSetup::default();
        (setup.seed, setup.map, setup.players) =
            (self.seed, self.map.clone().unwrap_or(default_map), players.collect());
        setup
    }
}

/// One step of FNV-1a, on words.
fn mix(digest: u64, word: u64) -> u64 {
    (digest ^ word).wrapping_mul(0x0000_0100_0000_01b3)
}

/// The benchmarks' endless battle, with at most 10,000 `units`.
pub fn brawl_setup(units: u32) -> MatchSetup {
    ic_sim::brawl_setup(units.clamp(8, 10_000))
}

/// The mean milliseconds of a tick and its fast hash in that battle, by `clock_us`.
pub fn time_brawl(units: u32, clock_us: &dyn Fn() -> u64) -> Result<f64, ic_sim::SetupError> {
    const WARM_UP_TICKS: u32 = 300;
    const MEASURED_TICKS: u32 = 3_000;
    let mut sim = Simulation::new(&brawl_setup(units))?;
    let mut run = |ticks: u32| {
        let started_us = clock_us();
        for _ in 0..ticks {
            sim.apply_tick(&[]);
            std::hint::black_box(sim.sync_hash());
        }
        (clock_us() - started_us) as f64 / 1_000.0 / f64::from(ticks)
    };
    run(WARM_UP_TICKS);
    Ok(run(MEASURED_TICKS))
}
