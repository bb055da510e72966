//! Orders as bytes. `docs/protocol.md` has the native format.

mod fields;
mod native;

use crate::bytes::Malformed;
use crate::{PlayerOrder, TickOrders};
pub use native::NativeCodec;

/// Begins a client's signature on the lane of orders. No batch begins with it.
pub const SIGNATURE_TAG: u8 = b'G';
/// Begins a room's word, on that lane, that the next ticks follow another than the last one sent.
pub const REWIND_TAG: u8 = b'R';

/// Names a format of orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProtocolId {
    /// The game that it belongs to.
    pub name: &'static str,
    /// Rises with each change to the format.
    pub version: u16,
}

/// An order on its way to the relay.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StampedOrder {
    /// The time of its click on the relay's clock, by its sender's reckoning.
    pub stamp_us: u64,
    /// What to do.
    pub order: PlayerOrder,
}

/// Consecutive ticks, all of them final.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TickRun {
    /// The tick before the first.
    pub after_tick: u32,
    /// The last one.
    pub last_tick: u32,
    /// Those that have orders, in rising order.
    pub busy: Vec<TickOrders>,
}

/// A wire format for orders. Decoding any bytes gives a value or an error, and allocates in
/// proportion to their length.
pub trait OrderCodec {
    /// Which format this is.
    fn protocol_id(&self) -> ProtocolId;

    /// One player's orders, as they go to the relay.
    fn encode_batch(&self, orders: &[StampedOrder]) -> Vec<u8>;

    /// Reads what [`encode_batch`](Self::encode_batch) wrote.
    fn decode_batch(&self, bytes: &[u8]) -> Result<Vec<StampedOrder>, Malformed>;

    /// Ticks, as they come from the relay.
    fn encode_ticks(&self, run: &TickRun) -> Vec<u8>;

    /// Reads what [`encode_ticks`](Self::encode_ticks) wrote for the ticks after `after_tick`.
    fn decode_ticks(&self, bytes: &[u8], after_tick: u32) -> Result<TickRun, Malformed>;
}
