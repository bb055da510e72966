//! The ticks of a match so far, for players who load late or come back.

use std::collections::VecDeque;

use ic_protocol::TickOrders;
use ic_protocol::codec::TickRun;

/// Hours of a full room of fast players. Past it the oldest ticks go, and with them the way back
/// for a player who has reloaded.
const MAX_BYTES: usize = 32 * 1024 * 1024;
/// A backlog goes out in pieces of about this size in memory, each when its link has room.
const INSTALMENT_BYTES: usize = 16 * 1024;

#[derive(Default)]
pub(super) struct TickLog {
    /// Only the ticks that have orders.
    busy: VecDeque<TickOrders>,
    bytes: usize,
    forgotten_tick: u32,
    last_tick: u32,
}

impl TickLog {
    pub(super) fn last_tick(&self) -> u32 {
        self.last_tick
    }

    pub(super) fn push(&mut self, tick: TickOrders) {
        self.last_tick = tick.tick;
        if tick.orders.is_empty() {
            return;
        }
        self.bytes += tick.size_in_memory();
        self.busy.push_back(tick);
        while self.bytes > MAX_BYTES
            && let Some(oldest) = self.busy.pop_front()
        {
            self.bytes -= oldest.size_in_memory();
            self.forgotten_tick = oldest.tick;
        }
    }

    /// Whether every tick after `tick` is still here.
    pub(super) fn reaches_back_to(&self, tick: u32) -> bool {
        tick >= self.forgotten_tick
    }

    /// The next ticks for a client that has `tick`.
    pub(super) fn instalment_after(&self, tick: u32) -> TickRun {
        let mut busy = Vec::new();
        let mut bytes = 0;
        let mut last_tick = self.last_tick;
        for next in self.busy.range(self.busy.partition_point(|old| old.tick <= tick)..) {
            if bytes >= INSTALMENT_BYTES {
                last_tick = next.tick - 1;
                break;
            }
            bytes += next.size_in_memory();
            busy.push(next.clone());
        }
        TickRun { after_tick: tick, last_tick, busy }
    }
}
