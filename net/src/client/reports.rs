//! Batches a sim's hashes for the room.

use ic_protocol::wire::{ClientMessage, Lane};
use ic_protocol::{StateHash, SyncHash, Transport};

use super::channel::Channel;
use crate::TokenBucket;

/// They also go with each token.
const SYNC_HASHES_PER_REPORT: usize = 20;
const STATE_HASHES_PER_REPORT: usize = 48;
/// Reporting every fast hash of a catch-up would be a flood.
const SYNC_REPORT_LIMIT: TokenBucket = TokenBucket::new(64, 20);
/// The room has stopped comparing the fast hashes of ticks this old.
const MAX_SYNC_LAG_TICKS: u32 = 512;
/// Past this, a catch-up is outrunning the link, and hashes give way to what must arrive.
const MAX_BACKLOG_BYTES: usize = 32 * 1024;

pub(super) struct Reports {
    sync_hashes: Vec<SyncHash>,
    first_sync_tick: u32,
    sync_limit: TokenBucket,
    state_hashes: Vec<(u32, StateHash)>,
    /// The lines of the chronicle that have gone.
    pub(super) acts: usize,
}

impl Reports {
    pub(super) fn new() -> Self {
        let (sync_hashes, state_hashes) = (Vec::new(), Vec::new());
        Self {
            sync_hashes,
            first_sync_tick: 0,
            sync_limit: SYNC_REPORT_LIMIT,
            state_hashes,
            acts: 0,
        }
    }

    /// Ticks must come in sequence. True when a report is full.
    pub(super) fn add_sync_hash(&mut self, tick: u32, hash: SyncHash) -> bool {
        if self.sync_hashes.is_empty() {
            self.first_sync_tick = tick;
        }
        self.sync_hashes.push(hash);
        self.sync_hashes.len() == SYNC_HASHES_PER_REPORT
    }

    /// True when a report is full.
    pub(super) fn add_state_hash(&mut self, tick: u32, hash: StateHash) -> bool {
        self.state_hashes.push((tick, hash));
        self.state_hashes.len() == STATE_HASHES_PER_REPORT
    }

    pub(super) fn send_sync_hashes(
        &mut self,
        channel: &mut Channel<impl Transport>,
        latest_tick: u32,
        now_us: u64,
    ) {
        let (first_tick, hashes) = (self.first_sync_tick, std::mem::take(&mut self.sync_hashes));
        if !hashes.is_empty()
            && latest_tick.saturating_sub(first_tick) <= MAX_SYNC_LAG_TICKS
            && self.sync_limit.take(1, now_us)
        {
            offer(channel, &ClientMessage::SyncHashes { first_tick, hashes });
        }
    }

    pub(super) fn send_state_hashes(&mut self, channel: &mut Channel<impl Transport>) {
        if !self.state_hashes.is_empty() {
            offer(channel, &ClientMessage::StateHashes(std::mem::take(&mut self.state_hashes)));
        }
    }
}

/// Sends a report that can be done without.
pub(super) fn offer(channel: &mut Channel<impl Transport>, report: &ClientMessage) {
    if channel.link.backlog_bytes(Lane::Chat) < MAX_BACKLOG_BYTES {
        channel.send(report);
    }
}
