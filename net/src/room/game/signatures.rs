//! Follows each player's running hash of their orders, and keeps their signatures for the replay.

use std::collections::VecDeque;

use ic_protocol::record::{Attestation, OrderChain};
use ic_protocol::{PlayerId, PlayerOrder};

use crate::TokenBucket;

/// A client signs within 5 s of an order.
const OVERDUE_US: u64 = 15_000_000;
/// Five times what play needs. Signatures past it are checked and not kept, or they could fill a disk.
const KEPT_BYTES: TokenBucket = TokenBucket::new(16 * 1024, 128);
/// More digests than that budget could ever keep.
const MAX_DROPPED: usize = 512;

/// The orders on one connection since its last signature.
pub(super) struct Stretch {
    from: OrderChain,
    pub(super) chain: OrderChain,
    accepted: u32,
    dropped: Vec<(u32, [u8; 32])>,
    since_us: Option<u64>,
}

impl Stretch {
    /// Starts from the handshake's hash, so a signature is good on this connection alone.
    pub(super) fn new(handshake_hash: [u8; 32]) -> Self {
        Self::after(OrderChain { hash: handshake_hash, length: 0 })
    }

    fn after(chain: OrderChain) -> Self {
        Self { from: chain, chain, accepted: 0, dropped: Vec::new(), since_us: None }
    }

    pub(super) fn is_overdue(&self, now_us: u64) -> bool {
        self.since_us.is_some_and(|since_us| now_us > since_us + OVERDUE_US)
    }
}

/// One player's, over all their connections.
pub(super) struct Signatures {
    pub(super) accepted: u32,
    pub(super) ran: u32,
    /// Each waits until its orders have run, or a crash could leave it covering some that never did.
    waiting: VecDeque<Attestation>,
    budget: TokenBucket,
}

impl Signatures {
    pub(super) fn new() -> Self {
        Self { accepted: 0, ran: 0, waiting: VecDeque::new(), budget: KEPT_BYTES }
    }

    pub(super) fn add(
        &mut self,
        stretch: &mut Stretch,
        digest: [u8; 32],
        is_accepted: bool,
        now_us: u64,
    ) {
        if is_accepted {
            self.accepted += 1;
            stretch.accepted += 1;
        } else if stretch.dropped.len() < MAX_DROPPED {
            stretch.dropped.push((stretch.chain.length.wrapping_sub(stretch.from.length), digest));
        }
        stretch.chain.add(&digest);
        stretch.since_us.get_or_insert(now_us);
    }

    /// Takes a signature that has been checked against the stretch's chain.
    pub(super) fn sign(
        &mut self,
        stretch: &mut Stretch,
        (player, signature): (PlayerId, [[u8; 32]; 2]),
        now_us: u64,
    ) {
        let Stretch { from, accepted: orders, dropped, since_us, .. } =
            std::mem::replace(stretch, Stretch::after(stretch.chain));
        if since_us.is_some() && self.budget.take(110 + 33 * dropped.len() as u32, now_us) {
            let first_order = self.accepted - orders;
            self.waiting.push_back(Attestation {
                player,
                from,
                first_order,
                orders,
                dropped,
                signature,
            });
        }
    }

    /// Counts an order that is in a closed tick.
    pub(super) fn count_run(&mut self, order: &PlayerOrder) {
        self.ran += u32::from(!matches!(order, PlayerOrder::Presence(_)));
        // After a restart, those in the journal are all that were accepted.
        self.accepted = self.accepted.max(self.ran);
    }

    pub(super) fn take_ready(&mut self) -> Option<Attestation> {
        let ready = self.waiting.pop_front_if(|next| next.first_order + next.orders <= self.ran)?;
        self.waiting.shrink_to_fit();
        Some(ready)
    }
}
