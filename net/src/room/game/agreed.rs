//! The fast hashes of consecutive ticks that nobody has contradicted, in ten bytes each.

use std::collections::VecDeque;

use ic_protocol::{PlayerId, SyncHash};

use super::ledger::Players;

const GROWTH_TICKS: usize = 64;

#[derive(Default)]
pub(super) struct Agreed {
    first_tick: u32,
    hashes: VecDeque<([u8; 8], Players)>,
}

impl Agreed {
    /// Gives everybody who agrees. `None`, with no change, if the hash differs or would leave a gap.
    pub(super) fn add(&mut self, player: PlayerId, tick: u32, hash: SyncHash) -> Option<Players> {
        if self.hashes.is_empty() {
            self.first_tick = tick;
        }
        let (place, hash) = (tick.checked_sub(self.first_tick)? as usize, hash.0.to_le_bytes());
        if place == self.hashes.len() {
            // The window is just over a power of two, so doubling would waste half.
            if place == self.hashes.capacity() {
                self.hashes.reserve_exact(GROWTH_TICKS);
            }
            self.hashes.push_back((hash, Players::default()));
        }
        let (_, who) = self.hashes.get_mut(place).filter(|(known, _)| *known == hash)?;
        who.add(player);
        Some(*who)
    }

    pub(super) fn first_tick(&self) -> Option<u32> {
        self.hashes.front().map(|_| self.first_tick)
    }

    pub(super) fn forget_before(&mut self, tick: u32) {
        self.hashes.drain(..self.hashes.len().min(tick.saturating_sub(self.first_tick) as usize));
        self.first_tick = self.first_tick.max(tick);
    }

    pub(super) fn drain(&mut self) -> impl Iterator<Item = (u32, SyncHash, Players)> {
        let hashes = (self.first_tick..).zip(self.hashes.drain(..));
        hashes.map(|(tick, (hash, who))| (tick, SyncHash(u64::from_le_bytes(hash)), who))
    }
}
