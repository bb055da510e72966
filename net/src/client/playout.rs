//! Holds early ticks back just enough that late ones cause no stall.

use std::collections::VecDeque;

/// About 17 seconds at normal speed.
const SAMPLES: usize = 512;
/// Past this, a rare stall is better than the delay.
const MAX_BUFFER_US: i64 = 200_000;
/// The schedule moves gently, or its own change would be a stall.
const RISE_US: i64 = 4_000;
const FALL_US: i64 = 250;
/// A tick that is this far behind the others is a catch-up, and says nothing of the link.
const MAX_RUN_TICKS: u32 = 16;

/// Tick N is played at N ticks plus an offset, or when it comes if that is later. Offsets and
/// lateness are on the local clock, from an arbitrary zero.
pub(super) struct Playout {
    tick_us: i64,
    lateness_us: VecDeque<i64>,
    offset_us: Option<i64>,
    least_cushion_us: Option<i64>,
}

impl Playout {
    pub(super) fn new(tick_us: u32) -> Self {
        let lateness_us = VecDeque::with_capacity(SAMPLES);
        Self { tick_us: tick_us.into(), lateness_us, offset_us: None, least_cushion_us: None }
    }

    /// Notes that the ticks from `first_tick` to `last_tick` came together at `now_us`.
    pub(super) fn observe(&mut self, first_tick: u32, last_tick: u32, now_us: u64) {
        if last_tick - first_tick > MAX_RUN_TICKS {
            return;
        }
        let late_us = now_us.cast_signed() - i64::from(first_tick) * self.tick_us;
        self.lateness_us.truncate(SAMPLES - 1);
        self.lateness_us.push_front(late_us);
        let offset_us = self.offset_us.unwrap_or(late_us);
        let cushion_us = offset_us + self.tick_us / 2 - late_us;
        self.least_cushion_us =
            Some(self.least_cushion_us.map_or(cushion_us, |it| it.min(cushion_us)));

        // The second latest, so that one freak is forgiven. A gap a little over one tick is not
        // seen, so a tick may come that much after its time.
        let (mut earliest_us, mut latest_us) = (late_us, [i64::MIN; 2]);
        for &sample_us in &self.lateness_us {
            earliest_us = earliest_us.min(sample_us);
            latest_us =
                [latest_us[0].max(sample_us), latest_us[1].max(sample_us.min(latest_us[0]))];
        }
        let wanted_us = latest_us[1].max(earliest_us) - self.tick_us * 3 / 10;
        let moved_us = wanted_us.clamp(offset_us - FALL_US, offset_us + RISE_US);
        self.offset_us = Some(moved_us.min(earliest_us + MAX_BUFFER_US));
    }

    pub(super) fn due_us(&self, tick: u32) -> u64 {
        let due_us = self.offset_us.map(|offset_us| i64::from(tick) * self.tick_us + offset_us);
        due_us.unwrap_or(0).max(0).cast_unsigned()
    }

    /// How long the earliest of the recent ticks had to wait.
    pub(super) fn buffer_us(&self) -> u32 {
        let earliest_us = self.lateness_us.iter().min();
        self.offset_us
            .zip(earliest_us)
            .map_or(0, |(offset_us, early_us)| (offset_us - early_us).max(0) as u32)
    }

    /// The least time by which a tick came ahead of a stall, since the last call.
    pub(super) fn take_cushion_us(&mut self) -> i32 {
        self.least_cushion_us.take().unwrap_or(0).clamp(i32::MIN.into(), i32::MAX.into()) as i32
    }
}
