//! The debug levels and the dual sim, for hunting a desync. None of it changes the game.

use ic_protocol::TickOrders;
use ic_sim::Simulation;
use serde::{Deserialize, Serialize};

use crate::replays::Recording;
use crate::tape::Tape;

/// Level 3 saves a snapshot this often, and the dual sim starts afresh from one.
const SNAPSHOT_INTERVAL_TICKS: u32 = 300;

/// How hard to look. Each level includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum DebugLevel {
    /// Only the hashes that every match compares.
    #[default]
    Off,
    /// Logs every order and every tick's fast hash, as a replay.
    OrderLog,
    /// Checks the caches after every tick, and that validating an order changes nothing.
    CacheValidation,
    /// Saves snapshots.
    PeriodicSnapshots,
}

impl DebugLevel {
    /// Every level, from 0.
    pub const ALL: [Self; 4] =
        [Self::Off, Self::OrderLog, Self::CacheValidation, Self::PeriodicSnapshots];
}

/// What to check while a match runs.
#[derive(Clone)]
#[non_exhaustive]
pub struct Debugging {
    /// How hard to look.
    pub level: DebugLevel,
    /// Runs a second sim beside the first, and compares them after every tick.
    pub has_dual_sim: bool,
    /// For the order log.
    pub recording: Recording,
}

impl Debugging {
    /// With no second sim.
    pub fn new(level: DebugLevel, recording: Recording) -> Self {
        Self { level, has_dual_sim: false, recording }
    }
}

/// The next bytes of a file that a debug level writes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DebugFile {
    /// Its name, with no folder.
    pub name: String,
    /// These bytes are its first.
    pub is_new: bool,
    /// What to append.
    pub bytes: Vec<u8>,
}

pub(crate) struct Debugger {
    level: DebugLevel,
    seed: u64,
    shadow: Option<Simulation>,
    log: Option<Tape>,
    has_begun_log: bool,
    snapshots: Vec<DebugFile>,
}

impl Debugger {
    /// `sim` stands at tick 0.
    pub(crate) fn new(sim: &mut Simulation, debugging: &Debugging) -> Self {
        let (level, setup) = (debugging.level, &sim.info().setup);
        let log = || Tape::begin(sim, &debugging.recording).into_order_log();
        let debugger = Self {
            level,
            seed: setup.seed,
            shadow: debugging.has_dual_sim.then(|| Simulation::new(setup).ok()).flatten(),
            log: (level >= DebugLevel::OrderLog).then(log),
            has_begun_log: false,
            snapshots: Vec::new(),
        };
        debugger.arm(sim);
        debugger
    }

    /// Takes the tick that `sim` has just run. Fails with the bug that it finds.
    pub(crate) fn observe(&mut self, sim: &Simulation, orders: &TickOrders) -> Result<(), String> {
        self.log.iter_mut().for_each(|log| log.observe(sim, orders));
        let is_snapshot_due = sim.tick().is_multiple_of(SNAPSHOT_INTERVAL_TICKS);
        if is_snapshot_due && self.level >= DebugLevel::PeriodicSnapshots {
            self.save(sim, "");
        }
        let checked = self.check(sim, orders, is_snapshot_due);
        if checked.is_err() {
            self.log.iter_mut().for_each(|log| log.break_off(sim));
            self.save(sim, "");
        }
        checked.map_err(|bug| format!("at tick {}, {bug}", sim.tick()))
    }

    /// The order log ends with `old`, since what follows is no longer what its orders led to.
    pub(crate) fn replace_sim(&mut self, old: &Simulation, new: &mut Simulation) {
        self.log.iter_mut().for_each(|log| log.break_off(old));
        self.shadow = self.shadow.take().and_then(|_| Simulation::restore(&new.snapshot()).ok());
        self.arm(new);
    }

    pub(crate) fn finish(&mut self, sim: &Simulation) {
        self.log.iter_mut().for_each(|log| log.finish(sim));
    }

    pub(crate) fn take_files(&mut self) -> Vec<DebugFile> {
        let bytes = self.log.as_mut().map(|log| log.recorder.take_bytes()).unwrap_or_default();
        let log = (!bytes.is_empty()).then(|| DebugFile {
            name: format!("desync_{}_orders.icrep", self.seed),
            is_new: !std::mem::replace(&mut self.has_begun_log, true),
            bytes,
        });
        self.snapshots.drain(..).chain(log).collect()
    }

    fn arm(&self, sim: &mut Simulation) {
        if self.level >= DebugLevel::CacheValidation {
            sim.check_purity();
        }
    }

    fn check(&mut self, sim: &Simulation, orders: &TickOrders, renews: bool) -> Result<(), String> {
        if self.level >= DebugLevel::CacheValidation {
            sim.audit().map_err(|fault| fault.to_string())?;
        }
        let Some(mut shadow) = self.shadow.take() else { return Ok(()) };
        shadow.apply_tick(&orders.orders);
        if shadow.state_hash() != sim.state_hash() {
            self.save(&shadow, "_shadow");
            return Err("two sims that were given the same orders differ".into());
        }
        // A restored sim has built every cache afresh, so this also finds state that is not saved.
        let renewed = if renews { Simulation::restore(&shadow.snapshot()) } else { Ok(shadow) };
        self.shadow = Some(renewed.map_err(|error| format!("a snapshot does not load: {error}"))?);
        Ok(())
    }

    fn save(&mut self, sim: &Simulation, suffix: &str) {
        let name = format!("desync_{}_{}{suffix}.snap", self.seed, sim.tick());
        self.snapshots.push(DebugFile { name, is_new: true, bytes: sim.snapshot() });
    }
}
