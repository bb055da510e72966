//! Compares the hashes that players report.

use std::collections::BTreeMap;

use ic_protocol::PlayerId;

/// A report may be this far behind the relay and still be compared: over ten seconds at any speed.
const WINDOW_TICKS: u32 = 512;

pub(super) struct HashLedger<Hash> {
    /// The first hash that anybody reported for each recent tick, and who that was.
    first: BTreeMap<u32, (Hash, PlayerId)>,
    /// The latest tick on which two players agreed.
    pub(super) verified_tick: u32,
}

impl<Hash> Default for HashLedger<Hash> {
    fn default() -> Self {
        Self { first: BTreeMap::new(), verified_tick: 0 }
    }
}

impl<Hash: Copy + Eq> HashLedger<Hash> {
    /// False only when another hash stands for `tick`.
    pub(super) fn agrees(
        &mut self,
        from: PlayerId,
        tick: u32,
        hash: Hash,
        closed_tick: u32,
    ) -> bool {
        let oldest_tick = closed_tick.saturating_sub(WINDOW_TICKS);
        while let Some(entry) = self.first.first_entry().filter(|entry| *entry.key() < oldest_tick)
        {
            entry.remove();
        }
        if !(oldest_tick..=closed_tick).contains(&tick) {
            return true;
        }
        let (first_hash, first_player) = *self.first.entry(tick).or_insert((hash, from));
        if first_hash == hash && first_player != from {
            self.verified_tick = self.verified_tick.max(tick);
        }
        first_hash == hash
    }
}
