//! Counters for `/metrics`, in Prometheus's text format.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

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

    fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Default)]
pub(crate) struct Metrics {
    pub(crate) matches_started: Counter,
    pub(crate) matches_ended: Counter,
    pub(crate) desyncs: Counter,
    pub(crate) fog_matches: Counter,
    pub(crate) fog_refusals: Counter,
    pub(crate) fog_sent_bytes: Counter,
    fog_overruns: Counter,
    fog_busy_us: Counter,
}

impl Metrics {
    pub(crate) fn count_fog_work(&self, step: Duration) {
        self.fog_busy_us.add(step.as_micros() as u64);
        self.fog_overruns.add((step > OVERRUN).into());
    }

    pub(crate) fn render(&self, open_rooms: usize) -> String {
        let rows = [
            ("ic_rooms", "Rooms that are open.", open_rooms as u64),
            ("ic_matches_started_total", "Matches that began.", self.matches_started.get()),
            ("ic_matches_ended_total", "Matches played to a result.", self.matches_ended.get()),
            ("ic_desyncs_total", "Times that hashes differed.", self.desyncs.get()),
            (
                "ic_fog_matches",
                "Fog-authoritative matches that are running.",
                self.fog_matches.get(),
            ),
            ("ic_fog_refusals_total", "Those that found no free place.", self.fog_refusals.get()),
            ("ic_fog_sent_bytes_total", "What they have sent.", self.fog_sent_bytes.get()),
            (
                "ic_fog_overruns_total",
                "Their steps that took longer than a tick.",
                self.fog_overruns.get(),
            ),
        ];
        let busy = (
            "ic_fog_busy_seconds_total",
            "The time that they have taken.",
            self.fog_busy_us.get() as f64 / 1e6,
        );
        let row = |(name, help, value): (&str, &str, f64)| {
            let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
            format!("# HELP {name} {help}\n# TYPE {name} {kind}\n{name} {value}\n")
        };
        rows.map(|(name, help, count)| (name, help, count as f64))
            .into_iter()
            .chain([busy])
            .map(row)
            .collect()
    }
}
