//! The states of the last few seconds. A desync is only known a while after its first bad tick.

use std::collections::VecDeque;

use ic_sim::{Capture, Simulation};

/// A room asks for a tick up to 100 back, and its question takes time to come.
pub(super) const KEPT_TICKS: u32 = 160;
/// Enough for that many ticks of 2,000 units. A larger match keeps fewer.
const MAX_BYTES: usize = 32 * 1024 * 1024;

#[derive(Default)]
pub(super) struct Evidence(VecDeque<Capture>);

impl Evidence {
    pub(super) fn keep(&mut self, sim: &Simulation) {
        let capture = sim.capture();
        let room = (MAX_BYTES / capture.size_in_memory().max(1)).clamp(1, KEPT_TICKS as usize);
        self.0.truncate(room - 1);
        self.0.push_front(capture);
    }

    pub(super) fn snapshot(&self, sim: &Simulation, tick: u32) -> Option<Vec<u8>> {
        Some(self.0.iter().find(|capture| capture.tick() == tick)?.snapshot(&sim.info().setup))
    }
}
