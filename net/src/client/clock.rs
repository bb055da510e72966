//! A client's estimate of the room's clock.

use std::collections::VecDeque;

/// About 16 seconds: enough to catch a lucky packet, and too short for clocks to drift.
const SAMPLES: usize = 64;

#[derive(Default)]
pub(super) struct RelayClock {
    /// For recent messages: the room's time when it left, less the local time when it came.
    gaps_us: VecDeque<i64>,
    least_round_trip_us: u32,
}

impl RelayClock {
    pub(super) fn observe(&mut self, sent_us: u64, least_round_trip_us: u32, now_us: u64) {
        self.gaps_us.truncate(SAMPLES - 1);
        self.gaps_us.push_front(sent_us.wrapping_sub(now_us).cast_signed());
        self.least_round_trip_us = least_round_trip_us;
    }

    /// The message that was delayed least took about half of the least round trip.
    pub(super) fn relay_time_us(&self, local_us: u64) -> u64 {
        let gap_us = self.gaps_us.iter().max().copied().unwrap_or(0);
        local_us.saturating_add_signed(gap_us).saturating_add((self.least_round_trip_us / 2).into())
    }
}
