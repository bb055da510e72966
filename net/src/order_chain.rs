//! A running hash of one connection's orders. Its player signs it every few seconds, which vouches
//! for every order so far at the price of one signature.

use ic_protocol::codec::{NativeCodec, OrderCodec, StampedOrder};
use sha2::{Digest, Sha256};

/// Begins a signature on the lane of orders. No batch begins with it.
pub(crate) const SIGNATURE_TAG: u8 = b'G';
pub(crate) const SIGNING_INTERVAL_US: u64 = 5_000_000;

pub(crate) struct OrderChain {
    pub(crate) hash: [u8; 32],
    orders: u32,
    /// When the oldest order that no signature covers was added.
    pub(crate) unsigned_since_us: Option<u64>,
}

impl OrderChain {
    /// Starts from the handshake's hash, so a signature is good on this connection alone.
    pub(crate) fn new(handshake_hash: [u8; 32]) -> Self {
        Self { hash: handshake_hash, orders: 0, unsigned_since_us: None }
    }

    pub(crate) fn add(&mut self, order: &StampedOrder, now_us: u64) {
        let hasher = Sha256::new().chain_update(self.hash).chain_update(self.orders.to_le_bytes());
        let bytes = NativeCodec.encode_batch(std::slice::from_ref(order));
        self.hash = hasher.chain_update(bytes).finalize().into();
        self.orders = self.orders.wrapping_add(1);
        self.unsigned_since_us.get_or_insert(now_us);
    }
}
