//! Records a match from the sim that plays it, where no relay does.

use ic_protocol::record::{Ending, Entry, MatchResult, Opening};
use ic_protocol::snapshot::{HASH_GRID_TICKS, KEYFRAME_INTERVAL_TICKS, Keyframe};
use ic_protocol::{SyncHash, TickOrders};
use ic_replay::{Origin, RecordedBy, Recorder};
use ic_sim::Simulation;

use crate::replays::Recording;

pub(crate) struct Tape {
    pub(crate) recorder: Recorder,
    /// Set for an order log: the fast hashes that are not written yet.
    sync_hashes: Option<Vec<SyncHash>>,
}

impl Tape {
    /// `sim` stands at tick 0.
    pub(crate) fn begin(sim: &Simulation, recording: &Recording) -> Self {
        let (info, &Recording { match_id, started_unix_s, .. }) = (sim.info(), recording);
        let opening =
            Opening { match_id, started_unix_s, setup: info.setup.clone(), keys: Vec::new() };
        let origin = Origin {
            secret: &recording.secret,
            recorded_by: RecordedBy::Player,
            sim_id: ic_sim::SIM_ID,
            map_name: &info.map.name,
            map_text: &ic_sim::map_text(&info.setup.map).unwrap_or_default(),
        };
        let mut recorder = Recorder::begin(&opening, &origin);
        recorder.add_module(&recording.module);
        Self::resume(recorder)
    }

    pub(crate) fn resume(recorder: Recorder) -> Self {
        Self { recorder, sync_hashes: None }
    }

    /// Also writes down the fast hash of every tick.
    pub(crate) fn into_order_log(self) -> Self {
        Self { sync_hashes: Some(Vec::new()), ..self }
    }

    /// Takes the tick that `sim` has just run.
    pub(crate) fn observe(&mut self, sim: &Simulation, orders: &TickOrders) {
        let tick = orders.tick;
        self.sync_hashes.iter_mut().for_each(|hashes| hashes.push(sim.sync_hash()));
        if !orders.orders.is_empty() || tick.is_multiple_of(HASH_GRID_TICKS) {
            self.recorder.record(&Entry::Tick(orders.clone()));
            self.write_sync_hashes(tick);
        }
        if sim.outcome().is_some() {
            self.finish(sim);
        } else if tick.is_multiple_of(KEYFRAME_INTERVAL_TICKS) {
            self.write_keyframe(sim);
        } else if sim.is_hash_due() {
            self.recorder.record(&Entry::Hash { tick, hash: sim.state_hash() });
        }
    }

    /// Ends the replay where `sim` stands, whether or not its match is decided.
    pub(crate) fn finish(&mut self, sim: &Simulation) {
        self.write_sync_hashes(sim.tick());
        let result = MatchResult::of(sim.tick(), sim.state_hash(), sim.outcome());
        self.recorder.record(&Entry::End(result));
    }

    /// Ends the replay in the state of a sim that is about to be replaced, as evidence of it.
    pub(crate) fn break_off(&mut self, sim: &Simulation) {
        self.write_sync_hashes(sim.tick());
        self.write_keyframe(sim);
        let result = MatchResult {
            ending: Ending::Abandoned,
            tick: sim.tick(),
            winners: Vec::new(),
            hash: None,
        };
        self.recorder.record(&Entry::End(result));
    }

    fn write_keyframe(&mut self, sim: &Simulation) {
        if let Some(keyframe) = Keyframe::new(sim.tick(), &sim.snapshot()) {
            self.recorder.record(&Entry::Keyframe(keyframe));
        }
    }

    fn write_sync_hashes(&mut self, last_tick: u32) {
        if let Some(hashes) =
            self.sync_hashes.as_mut().map(std::mem::take).filter(|it| !it.is_empty())
        {
            let first_tick = last_tick + 1 - hashes.len() as u32;
            self.recorder.record(&Entry::SyncHashes { first_tick, hashes });
        }
    }
}
