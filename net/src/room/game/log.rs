//! The ticks of a match so far, for players who load late or come back.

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
    /// Only the ticks that have orders, each with where its bytes begin.
    busy: Vec<(u32, u32)>,
    /// Each tick encoded alone.
    bytes: Vec<u8>,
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
        grow_gently(&mut self.busy, 1);
        grow_gently(&mut self.bytes, bytes.len());
        self.busy.push((self.last_tick, self.bytes.len() as u32));
        self.bytes.extend(bytes);
        if self.bytes.len() > MAX_BYTES {
            // An eighth at once, since the rest has to move.
            let gone = self.busy.partition_point(|&(_, start)| (start as usize) < MAX_BYTES / 8);
            self.forgotten_tick = self.busy.drain(..gone).next_back().map_or(0, |(tick, _)| tick);
            let gone_bytes = self.busy.first().map_or(self.bytes.len() as u32, |&(_, start)| start);
            self.busy.iter_mut().for_each(|(_, start)| *start -= gone_bytes);
            self.bytes.drain(..gone_bytes as usize);
        }
    }

    /// Whether every tick after `tick` is still here.
    pub(super) fn reaches_back_to(&self, tick: u32) -> bool {
        tick >= self.forgotten_tick
    }

    /// The busy ticks after `tick`, with their bytes.
    fn after(&self, tick: u32) -> impl Iterator<Item = (u32, &[u8])> {
        // Nearly everybody wants the last one, and a search would walk through cold memory.
        let first = match self.busy.iter().rev().take(2).position(|(old, _)| *old <= tick) {
            Some(later) => self.busy.len() - later,
            None => self.busy.partition_point(|(old, _)| *old <= tick),
        };
        (first..self.busy.len()).map(|place| {
            let (tick, start) = self.busy[place];
            let end = self.busy.get(place + 1).map_or(self.bytes.len(), |&(_, next)| next as usize);
            (tick, &self.bytes[start as usize..end])
        })
    }

    /// The bytes of the one tick after `after_tick`, as they lie here, if it has orders.
    pub(super) fn encoded(&self, after_tick: u32) -> Option<&[u8]> {
        self.after(after_tick)
            .next()
            .filter(|(tick, _)| *tick == after_tick + 1)
            .map(|(_, bytes)| bytes)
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
        let later = self.after(after_tick);
        let mut pieces: Vec<_> = later
            .map(|(tick, bytes)| {
                [&gap(std::mem::replace(&mut after_tick, tick), tick - 1), bytes].concat()
            })
            .collect();
        pieces.push(gap(after_tick, self.last_tick));
        pieces
    }

    /// The next ticks for a client that has `after_tick`, up to `last_tick` at most.
    pub(super) fn instalment(&self, after_tick: u32, last_tick: u32) -> TickRun {
        let mut run = TickRun { after_tick, last_tick, busy: Vec::new() };
        let mut total_bytes = 0;
        for (tick, bytes) in self.after(after_tick) {
            if total_bytes >= INSTALMENT_BYTES || tick > last_tick {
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

/// The log is most of a room's memory, and doubling would leave up to half of it unused.
fn grow_gently<T>(list: &mut Vec<T>, more: usize) {
    if list.len() + more > list.capacity() {
        list.reserve_exact(more + list.len() / 4);
    }
}

#[cfg(test)]
mod tests {
    use ic_protocol::{EntityId, PlayerId, PlayerOrder, TimestampedOrder};

    use super::*;

    #[test]
    fn a_full_log_forgets_its_oldest_ticks_and_keeps_the_rest_whole() {
        let busy = |tick: u32| {
            let order = |first| PlayerOrder::Stop {
                units: (0..500).map(|it| EntityId(first + tick + (it << 22))).collect(),
            };
            TickOrders {
                tick,
                orders: (0..8)
                    .map(|it| TimestampedOrder {
                        player: PlayerId(0),
                        sub_tick_us: 0,
                        order: order(it),
                    })
                    .collect(),
            }
        };
        let mut log = TickLog::default();
        while log.reaches_back_to(0) {
            log.push(busy(log.last_tick() + 2));
        }
        assert!(log.bytes.len() < MAX_BYTES && log.reaches_back_to(log.last_tick() / 4));
        for tick in [log.forgotten_tick, log.last_tick() - 2] {
            assert_eq!(log.instalment(tick, tick + 2).busy, [busy(tick + 2)]);
        }
    }
}
