//! The ticks of a match so far, for players who load late or come back.

use std::collections::VecDeque;

use ic_protocol::TickOrders;
use ic_protocol::codec::{NativeCodec, OrderCodec, TickRun};
use ic_protocol::fog::Authority;

/// Many hours of a full room of fast players, and over one of a player at the throttle's limit.
/// Past it the oldest ticks go, and with them the way back for anybody with no later keyframe.
const MAX_BYTES: usize = 48 * 1024 * 1024;
/// A backlog goes out in pieces of about this size, each when its link has room.
const INSTALMENT_BYTES: usize = 4 * 1024;

#[derive(Default)]
pub(super) struct TickLog {
    /// Only the ticks that have orders, each encoded alone.
    busy: VecDeque<(u32, Box<[u8]>)>,
    bytes: usize,
    forgotten_tick: u32,
    last_tick: u32,
}

impl TickLog {
    pub(super) fn last_tick(&self) -> u32 {
        self.last_tick
    }

    /// Any ticks since the last one were empty.
    pub(super) fn push(&mut self, tick: TickOrders) {
        self.last_tick = tick.tick;
        if tick.orders.is_empty() {
            return;
        }
        let bytes = NativeCodec.encode_ticks(&TickRun {
            after_tick: tick.tick - 1,
            last_tick: tick.tick,
            busy: vec![tick],
        });
        self.bytes += bytes.len();
        self.busy.push_back((self.last_tick, bytes.into()));
        while self.bytes > MAX_BYTES
            && let Some((oldest_tick, oldest)) = self.busy.pop_front()
        {
            self.bytes -= oldest.len();
            self.forgotten_tick = oldest_tick;
        }
    }

    /// Whether every tick after `tick` is still here.
    pub(super) fn reaches_back_to(&self, tick: u32) -> bool {
        tick >= self.forgotten_tick
    }

    /// Runs the tick after the one that `sim` stands at.
    pub(super) fn run_next(&self, sim: &mut dyn Authority) {
        let tick = self.instalment(sim.tick(), sim.tick() + 1).busy.pop();
        sim.apply_tick(&tick.unwrap_or_default().orders);
    }

    /// Every tick after `after_tick`, in pieces, with no order decoded on the way.
    pub(super) fn pieces_after(&self, mut after_tick: u32) -> Vec<Vec<u8>> {
        let gap = |after_tick, last_tick| {
            NativeCodec.encode_ticks(&TickRun { after_tick, last_tick, busy: Vec::new() })
        };
        let later = self.busy.range(self.busy.partition_point(|(old, _)| *old <= after_tick)..);
        let mut pieces: Vec<_> = later
            .map(|(tick, bytes)| {
                [&gap(std::mem::replace(&mut after_tick, *tick), tick - 1), &bytes[..]].concat()
            })
            .collect();
        pieces.push(gap(after_tick, self.last_tick));
        pieces
    }

    /// The next ticks for a client that has `after_tick`, up to `last_tick` at most.
    pub(super) fn instalment(&self, after_tick: u32, last_tick: u32) -> TickRun {
        let mut run = TickRun { after_tick, last_tick, busy: Vec::new() };
        let mut total_bytes = 0;
        for (tick, bytes) in
            self.busy.range(self.busy.partition_point(|(old, _)| *old <= after_tick)..)
        {
            if total_bytes >= INSTALMENT_BYTES || *tick > last_tick {
                run.last_tick = last_tick.min(tick - 1);
                break;
            }
            total_bytes += bytes.len();
            run.busy
                .extend(NativeCodec.decode_ticks(bytes, tick - 1).expect("the log wrote it").busy);
        }
        run
    }
}
