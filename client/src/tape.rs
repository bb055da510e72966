//! Records a match from the sim that plays it, where no relay does.

use ic_protocol::codec::TickRun;
use ic_protocol::record::{Ending, Entry, MatchResult, Note, Opening};
use ic_protocol::snapshot::{HASH_GRID_TICKS, KEYFRAME_INTERVAL_TICKS, Keyframe};
use ic_protocol::{SyncHash, TickOrders};
use ic_replay::{RecordedBy, Recorder};
use ic_sim::Simulation;

use crate::replays::Recording;

pub(crate) struct Tape {
    pub(crate) recorder: Recorder,
    /// Set for an order log: the fast hashes that are not written yet.
    sync_hashes: Option<Vec<SyncHash>>,
    /// It has had every tick up to this one. After a gap it records no more.
    known_tick: u32,
    /// It has the chronicle's lines up to this tick, also those of ticks that the sim skipped.
    noted_tick: u32,
    /// The room's, until the sim has come that far.
    result: Option<MatchResult>,
}

impl Tape {
    /// `sim` stands at tick 0.
    pub(crate) fn begin(sim: &Simulation, recording: &Recording) -> Self {
        Self::begin_as(RecordedBy::Player, sim, recording)
    }

    pub(crate) fn begin_as(who: RecordedBy, sim: &Simulation, recording: &Recording) -> Self {
        let (setup, &Recording { match_id, started_unix_s, .. }) =
            (sim.info().setup.clone(), recording);
        let opening = Opening { match_id, started_unix_s, setup, keys: Vec::new() };
        Self::resume(recording.begin(&opening, who))
    }

    pub(crate) fn resume(recorder: Recorder) -> Self {
        let tick = recorder.summary().ticks;
        Self { known_tick: tick, noted_tick: tick, recorder, sync_hashes: None, result: None }
    }

    /// A guest's sim may yet be repaired, so only the room can say that its match is over.
    pub(crate) fn is_guests(&self) -> bool {
        self.recorder.summary().header.recorded_by == RecordedBy::Guest
    }

    /// Also writes down the fast hash of every tick.
    pub(crate) fn into_order_log(self) -> Self {
        Self { sync_hashes: Some(Vec::new()), ..self }
    }

    /// Takes the tick that `sim` has just run.
    pub(crate) fn observe(&mut self, sim: &Simulation, orders: &TickOrders) {
        let tick = orders.tick;
        if tick > self.known_tick + 1 {
            return;
        }
        self.known_tick = self.known_tick.max(tick);
        self.sync_hashes.iter_mut().for_each(|hashes| hashes.push(sim.sync_hash()));
        if !orders.orders.is_empty() || tick.is_multiple_of(HASH_GRID_TICKS) {
            self.recorder.record(&Entry::Tick(orders.clone()));
            self.write_sync_hashes(tick);
        }
        let first_new = sim.chronicle().partition_point(|&(at, _)| at <= self.noted_tick);
        for &(tick, act) in &sim.chronicle()[first_new..] {
            self.recorder.record(&Entry::Note { tick, note: Note::Act(act) });
        }
        self.noted_tick = self.noted_tick.max(tick);
        if let Some(result) = self.result.take_if(|result| result.tick <= tick) {
            self.recorder.record(&Entry::End(result));
        } else if sim.outcome().is_some() && !self.is_guests() {
            self.finish(sim);
        } else if tick.is_multiple_of(KEYFRAME_INTERVAL_TICKS) {
            self.write_keyframe(sim);
        } else if sim.is_hash_due() {
            self.recorder.record(&Entry::Hash { tick, hash: sim.state_hash() });
        }
    }

    /// Takes ticks that the sim will skip.
    pub(crate) fn recall(&mut self, TickRun { after_tick, last_tick, busy }: TickRun) {
        if after_tick <= self.known_tick {
            busy.into_iter().for_each(|tick| self.recorder.record(&Entry::Tick(tick)));
            self.known_tick = self.known_tick.max(last_tick);
        }
    }

    /// The sim has taken another state, so the hashes that it gave from there on are void.
    pub(crate) fn restart_from(&mut self, sim: &Simulation) {
        if sim.tick() <= self.known_tick && self.known_tick > 0 {
            let known = TickOrders { tick: self.known_tick, orders: Vec::new() };
            self.recorder.record(&Entry::Tick(known));
            self.recorder.record(&Entry::Withdrawal { tick: sim.tick() });
            if sim.tick() > 0 {
                self.write_keyframe(sim);
            }
        }
    }

    /// Ends the replay with the room's result, once it has that tick.
    pub(crate) fn conclude(&mut self, result: MatchResult) {
        match result.tick <= self.known_tick {
            true => self.recorder.record(&Entry::End(result)),
            false => self.result = Some(result),
        }
    }

    /// Ends the replay where `sim` stands, whether or not its match is decided.
    pub(crate) fn finish(&mut self, sim: &Simulation) {
        if sim.tick() > self.known_tick {
            return;
        }
        self.write_sync_hashes(sim.tick());
        let result = MatchResult::of(sim.tick(), sim.state_hash(), sim.outcome());
        self.recorder.record(&Entry::End(result));
    }

    /// Ends the replay in the state of a sim that is about to be replaced, as evidence of it.
    pub(crate) fn break_off(&mut self, sim: &Simulation) {
        self.write_sync_hashes(sim.tick());
        self.write_keyframe(sim);
        self.recorder.record(&Entry::End(MatchResult::undecided(Ending::Abandoned, sim.tick())));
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
