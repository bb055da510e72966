//! A client's estimate of the room's clock.

const SAMPLES: usize = 8;

#[derive(Default)]
pub(super) struct RelayClock {
    /// For recent pings: the room's time when it left, less the local time when it came.
    gaps_us: [Option<i64>; SAMPLES],
    next: usize,
    round_trip_us: u32,
}

impl RelayClock {
    pub(super) fn observe(&mut self, sent_us: u64, round_trip_us: u32, now_us: u64) {
        self.gaps_us[self.next] = Some(sent_us.wrapping_sub(now_us).cast_signed());
        self.next = (self.next + 1) % SAMPLES;
        self.round_trip_us = round_trip_us;
    }

    pub(super) fn round_trip_us(&self) -> u32 {
        self.round_trip_us
    }

    /// The ping that was delayed least tells the most.
    pub(super) fn relay_time_us(&self, now_us: u64) -> u64 {
        let gap_us = self.gaps_us.iter().flatten().max().copied().unwrap_or(0);
        now_us.saturating_add_signed(gap_us).saturating_add(u64::from(self.round_trip_us) / 2)
    }
}
