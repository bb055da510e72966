//! The rooms' counters for `/metrics`.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use ic_signaling::Exposition;

const LATENESS_BOUNDS_MS: [u64; 9] = [1, 2, 3, 5, 7, 10, 20, 50, 250];

/// A step that takes longer has made a tick late at normal speed.
const OVERRUN: Duration = Duration::from_millis(33);

#[derive(Default)]
pub(crate) struct Counter(AtomicU64);

impl Counter {
    pub(crate) fn increment(&self) {
        self.add(1);
    }

    pub(crate) fn add(&self, amount: u64) {
        self.0.fetch_add(amount, Ordering::Relaxed);
    }

    /// For a gauge. False when it stands at `most` already.
    pub(crate) fn raise_up_to(&self, most: u64) -> bool {
        self.0
            .try_update(Ordering::Relaxed, Ordering::Relaxed, |it| (it < most).then_some(it + 1))
            .is_ok()
    }

    pub(crate) fn lower(&self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }

    pub(crate) fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Default)]
pub(crate) struct Metrics {
    pub(crate) matches: Counter,
    pub(crate) matches_started: Counter,
    pub(crate) matches_ended: Counter,
    pub(crate) matches_rewound: Counter,
    pub(crate) journal_stalls: Counter,
    pub(crate) desyncs: Counter,
    pub(crate) fog_matches: Counter,
    pub(crate) fog_refusals: Counter,
    pub(crate) fog_sent_bytes: Counter,
    pub(crate) room_failures: Counter,
    pub(crate) slow_readers: Counter,
    ticks_by_lateness: [Counter; LATENESS_BOUNDS_MS.len() + 1],
    lateness_us: Counter,
    fog_overruns: Counter,
    fog_busy_us: Counter,
}

impl Metrics {
    pub(crate) fn count_fog_work(&self, step: Duration) {
        self.fog_busy_us.add(step.as_micros() as u64);
        self.fog_overruns.add((step > OVERRUN).into());
    }

    /// A tick has closed this long after it was due.
    pub(crate) fn count_tick(&self, lateness_us: u64) {
        self.ticks_by_lateness
            [LATENESS_BOUNDS_MS.partition_point(|bound_ms| bound_ms * 1_000 < lateness_us)]
        .increment();
        self.lateness_us.add(lateness_us);
    }

    pub(crate) fn report(&self, metrics: &mut Exposition) {
        for (name, help, counter) in [
            ("ic_matches", "Matches that are running.", &self.matches),
            ("ic_matches_started_total", "Matches that began.", &self.matches_started),
            ("ic_matches_ended_total", "Matches played to a result.", &self.matches_ended),
            ("ic_matches_rewound_total", "Matches that a restart set back.", &self.matches_rewound),
            ("ic_journal_stalls_total", "Times that a journal fell behind.", &self.journal_stalls),
            ("ic_desyncs_total", "Times that hashes differed.", &self.desyncs),
            ("ic_room_failures_total", "Rooms that a bug has ended.", &self.room_failures),
            ("ic_slow_readers_total", "Connections cut off for not reading.", &self.slow_readers),
            ("ic_fog_matches", "Fog-authoritative matches that are running.", &self.fog_matches),
            ("ic_fog_refusals_total", "Those that found no free place.", &self.fog_refusals),
            ("ic_fog_sent_bytes_total", "What they have sent.", &self.fog_sent_bytes),
            (
                "ic_fog_overruns_total",
                "Their steps that took longer than a tick.",
                &self.fog_overruns,
            ),
        ] {
            metrics.add(name, help, counter.get());
        }
        metrics.add(
            "ic_fog_busy_seconds_total",
            "The time that they have taken.",
            self.fog_busy_us.get() as f64 / 1e6,
        );
        let bounds_s = LATENESS_BOUNDS_MS.iter().map(|&it| it as f64 / 1e3).chain([f64::INFINITY]);
        let buckets = bounds_s.zip(self.ticks_by_lateness.iter().map(Counter::get));
        metrics.add_histogram(
            "ic_tick_lateness_seconds",
            "How long after its time each tick closed.",
            buckets,
            self.lateness_us.get() as f64 / 1e6,
        );
    }
}
