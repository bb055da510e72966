//! The time to the peer and back, from every ack.

const RECENT_SAMPLES: usize = 4;
/// The least round trip is that of this period and the one before, so it follows a new route.
const PERIOD_US: u64 = 15_000_000;
const FIRST_GUESS_US: u64 = 150_000;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RoundTrip {
    samples: u64,
    smoothed_us: u64,
    deviation_us: u64,
    recent_us: [u64; RECENT_SAMPLES],
    least_us: [u64; 2],
    period_end_us: u64,
}

impl RoundTrip {
    pub(super) fn observe(&mut self, sample_us: u64, now_us: u64) {
        if self.samples == 0 {
            self.smoothed_us = sample_us;
            self.recent_us.fill(sample_us);
            self.least_us.fill(sample_us);
        }
        if now_us >= self.period_end_us {
            self.least_us = [sample_us, self.least_us[0]];
            self.period_end_us = now_us + PERIOD_US;
        }
        self.least_us[0] = self.least_us[0].min(sample_us);
        self.recent_us[self.samples as usize % RECENT_SAMPLES] = sample_us;
        self.samples += 1;

        // One stray sample must not move the estimate that fairness depends on.
        let sample_us = sample_us.min(2 * self.smoothed_us + 20_000);
        let weight = self.samples.min(16);
        let blend = |mean: u64, sample: u64| (mean * (weight - 1) + sample) / weight;
        self.deviation_us = blend(self.deviation_us, sample_us.abs_diff(self.smoothed_us));
        self.smoothed_us = blend(self.smoothed_us, sample_us);
    }

    pub(crate) fn smoothed_us(&self) -> Option<u64> {
        (self.samples > 0).then_some(self.smoothed_us)
    }

    pub(crate) fn deviation_us(&self) -> u64 {
        self.deviation_us
    }

    pub(crate) fn least_us(&self) -> u64 {
        self.least_us[0].min(self.least_us[1])
    }

    /// What nearly every round trip stays under.
    pub(super) fn longest_us(&self) -> u64 {
        self.smoothed_us().unwrap_or(FIRST_GUESS_US) + 4 * self.deviation_us + 5_000
    }

    /// How long even the luckiest recent packet waited in a queue.
    pub(super) fn queueing_us(&self) -> u64 {
        self.recent_us.iter().min().map_or(0, |recent_us| recent_us.saturating_sub(self.least_us()))
    }
}
