//! The bytes that the same orders take in three encodings.

use ic_protocol::TickOrders;
use ic_protocol::codec::{NativeCodec, OrderCodec, TickRun};

/// Player 1, stamp 4, type 1, queued 1, a place 8, an entity 4, a kind 1, a count 1, and the number of units 2.
const FIXED_ORDER_BYTES: usize = 23;
const FIXED_UNIT_BYTES: usize = 4;
/// The tick's number and the number of its orders.
const FIXED_TICK_BYTES: usize = 6;
/// A stamp as long as a real one.
const STAMP_US: u32 = 20_000;

/// Bytes of the orders that could be translated, and of the ticks that carry them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// Those orders as OpenRA wrote them.
    pub openra_orders: u64,
    /// In this game's format, each with a stamp of its own.
    pub native_orders: u64,
    /// With every field at its full width.
    pub fixed_orders: u64,
    /// With the header of OpenRA's packet for each client and frame.
    pub openra_stream: u64,
    /// With the end of each tick.
    pub native_stream: u64,
    /// With each tick's number and count of orders.
    pub fixed_stream: u64,
}

impl Sizes {
    /// Each tick is encoded alone, as the relay sends it.
    pub(super) fn add_tick(&mut self, mut tick: TickOrders) {
        (STAMP_US..).zip(&mut tick.orders).for_each(|(stamp_us, it)| it.sub_tick_us = stamp_us);
        let fixed: usize = tick
            .orders
            .iter()
            .map(|it| FIXED_ORDER_BYTES + FIXED_UNIT_BYTES * it.order.units().len())
            .sum();
        let idle = TickRun { after_tick: tick.tick - 1, last_tick: tick.tick, busy: Vec::new() };
        let end_bytes = NativeCodec.encode_ticks(&idle).len();
        let native = NativeCodec.encode_ticks(&TickRun { busy: vec![tick], ..idle }).len();
        self.native_orders += (native - end_bytes) as u64;
        self.native_stream += native as u64;
        self.fixed_orders += fixed as u64;
        self.fixed_stream += (fixed + FIXED_TICK_BYTES) as u64;
    }
}
