//! Spreads large transfers out, so that they never build a queue for orders to wait in.

use ic_protocol::limits::MAX_PACKET_BYTES;
use ic_protocol::wire::Lane;

use super::flight::{Fate, Sent};
use super::round_trip::RoundTrip;
use crate::TokenBucket;

const MIN_WINDOW_BYTES: usize = 4 * MAX_PACKET_BYTES;
/// With the urgent packets, still fewer than one ack vector covers.
const MAX_WINDOW_BYTES: usize = 48 * MAX_PACKET_BYTES;
const MAX_BYTES_PER_SECOND: u64 = 128 * 1024;
/// The window shrinks while packets wait longer than this, beyond what jitter explains.
const TARGET_QUEUEING_US: u64 = 6_000;
/// Timers are coarse, so a late call may send what was due this long ago.
const CATCH_UP_US: u64 = 3_000;
/// Far above what play needs, so that only a backlog of ticks has to wait for the pace.
const URGENT_LIMIT: TokenBucket = TokenBucket::new(8 * 1024, 24 * 1024);

pub(super) struct Pacer {
    window_bytes: usize,
    next_us: u64,
    urgent: TokenBucket,
}

impl Pacer {
    pub(super) fn new() -> Self {
        Self { window_bytes: 2 * MIN_WINDOW_BYTES, next_us: 0, urgent: URGENT_LIMIT }
    }

    /// When a paced packet may next leave; `None` while the window is full.
    pub(super) fn next_us(&self, bytes_in_flight: usize) -> Option<u64> {
        (bytes_in_flight < self.window_bytes).then_some(self.next_us)
    }

    /// When an urgent packet may next leave ahead of the pace.
    pub(super) fn next_urgent_us(&self) -> u64 {
        self.urgent.available_at_us(MAX_PACKET_BYTES as u32)
    }

    pub(super) fn spend_urgent(&mut self, bytes: usize, now_us: u64) {
        self.urgent.take(bytes as u32, now_us);
    }

    pub(super) fn spend_paced(&mut self, bytes: usize, round_trip: &RoundTrip, now_us: u64) {
        let bytes = bytes as u64;
        let window_us = round_trip.smoothed_us().unwrap_or(0) * 4 / 5;
        let gap_us = bytes * window_us / self.window_bytes as u64;
        let gap_us = gap_us.max(bytes * 1_000_000 / MAX_BYTES_PER_SECOND);
        self.next_us = self.next_us.max(now_us.saturating_sub(CATCH_UP_US)) + gap_us;
    }

    /// Delay is the sign of a full link. Loss alone is often just radio, so it counts for less.
    pub(super) fn settle(&mut self, sent: &Sent, fate: Fate, round_trip: &RoundTrip) {
        // A fog match has no ticks to keep ahead, and must not take jitter for a full link.
        let is_state = sent.spans.iter().any(|(lane, _)| *lane == Lane::State);
        let (bytes, jitter_us) =
            (sent.bytes, round_trip.deviation_us() * if is_state { 3 } else { 1 } / 2);
        let is_queueing = round_trip.queueing_us() > TARGET_QUEUEING_US + jitter_us;
        let window_bytes = match (fate, is_queueing) {
            (_, true) => self.window_bytes - bytes / 3,
            (Fate::Lost, false) => self.window_bytes - bytes / 5,
            (Fate::Acknowledged, false) => self.window_bytes + bytes / 14,
        };
        self.window_bytes = window_bytes.clamp(MIN_WINDOW_BYTES, MAX_WINDOW_BYTES);
    }
}
