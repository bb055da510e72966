//! Compares the hashes that players report.

use std::collections::BTreeMap;

/// A report may be this far behind the relay and still be compared: over ten seconds at any speed.
const WINDOW_TICKS: u32 = 512;

/// The first hash that anybody reported for each recent tick.
pub(super) struct HashLedger<Hash>(BTreeMap<u32, Hash>);

impl<Hash> Default for HashLedger<Hash> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<Hash: Copy + Eq> HashLedger<Hash> {
    /// False only when another hash stands for `tick`.
    pub(super) fn agrees(&mut self, tick: u32, hash: Hash, closed_tick: u32) -> bool {
        let oldest_tick = closed_tick.saturating_sub(WINDOW_TICKS);
        while let Some(entry) = self.0.first_entry().filter(|entry| *entry.key() < oldest_tick) {
            entry.remove();
        }
        !(oldest_tick..=closed_tick).contains(&tick) || *self.0.entry(tick).or_insert(hash) == hash
    }
}
