//! Counters for `/metrics`, in Prometheus's text format.

use std::sync::atomic::{AtomicU64, Ordering};

#[derive(Default)]
pub(crate) struct Counter(AtomicU64);

impl Counter {
    pub(crate) fn increment(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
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
}

impl Metrics {
    pub(crate) fn render(&self, open_rooms: usize) -> String {
        let rows = [
            ("ic_rooms", "Rooms that are open.", open_rooms as u64),
            ("ic_matches_started_total", "Matches that began.", self.matches_started.get()),
            ("ic_matches_ended_total", "Matches played to a result.", self.matches_ended.get()),
            ("ic_desyncs_total", "Times that hashes differed.", self.desyncs.get()),
        ];
        let row = |(name, help, value): (&str, &str, u64)| {
            let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
            format!("# HELP {name} {help}\n# TYPE {name} {kind}\n{name} {value}\n")
        };
        rows.map(row).concat()
    }
}
