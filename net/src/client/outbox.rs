//! Sends a player's orders: the first at once, the rest of a burst together, and a signature over
//! all of them every few seconds.

use ic_protocol::codec::{NativeCodec, OrderCodec, SIGNATURE_TAG, StampedOrder};
use ic_protocol::limits::MAX_ORDERS_PER_TICK;
use ic_protocol::record::OrderChain;
use ic_protocol::wire::{self, Lane, TimingFeedback};

use crate::Identity;
use crate::link::Link;
use crate::secure::Purpose;

const SIGNING_INTERVAL_US: u64 = 5_000_000;
const MAX_WINDOW_US: u64 = 4_000;
/// Two orders of the greatest size fit one message.
const UNITS_PER_BATCH: usize = 512;
const ORDERS_PER_BATCH: usize = 32;

pub(super) struct Outbox {
    identity: Identity,
    purpose: Purpose,
    chain: OrderChain,
    /// Set while some order is not covered by a signature.
    signature_due_us: Option<u64>,
    waiting: Vec<StampedOrder>,
    /// How long the rest of a burst waits after an order has left.
    window_us: u64,
    open_us: u64,
    pub(super) orders_dropped: u32,
    /// Orders that have been neither seen in a tick nor dropped.
    pub(super) orders_unsettled: u32,
}

impl Outbox {
    pub(super) fn new(
        (identity, purpose): (Identity, Purpose),
        handshake_hash: [u8; 32],
        link: &mut Link,
    ) -> Self {
        link.set_copies(1);
        let chain = OrderChain { hash: handshake_hash, length: 0 };
        Self {
            identity,
            purpose,
            chain,
            signature_due_us: None,
            waiting: Vec::new(),
            window_us: MAX_WINDOW_US,
            open_us: 0,
            orders_dropped: 0,
            orders_unsettled: 0,
        }
    }

    pub(super) fn push(&mut self, order: StampedOrder) {
        self.orders_unsettled += 1;
        match self.waiting.len() {
            MAX_ORDERS_PER_TICK => self.count_drops(1),
            _ => self.waiting.push(order),
        }
    }

    pub(super) fn count_drops(&mut self, orders: usize) {
        self.orders_dropped = self.orders_dropped.saturating_add(orders as u32);
        self.count_settled(orders);
    }

    pub(super) fn count_settled(&mut self, orders: usize) {
        self.orders_unsettled = self.orders_unsettled.saturating_sub(orders as u32);
    }

    /// The match's last orders cannot wait for their turn to be signed.
    pub(super) fn sign_soon(&mut self) {
        self.signature_due_us = self.signature_due_us.map(|_| 0);
    }

    /// Orders that come with little to spare wait less, and late ones get more copies.
    pub(super) fn steer(&mut self, feedback: TimingFeedback, link: &mut Link) {
        let spare_us = i64::from(feedback.arrival_margin_us) - i64::from(feedback.jitter_us);
        let is_late = feedback.late_count > 0;
        self.window_us =
            if is_late { 0 } else { (spare_us / 4).clamp(0, MAX_WINDOW_US as i64) as u64 };
        link.set_copies(if is_late { 2 } else { 1 });
    }

    pub(super) fn flush(&mut self, link: &mut Link, now_us: u64) {
        if !self.waiting.is_empty() && now_us >= self.open_us {
            self.open_us = now_us + self.window_us;
            while !self.waiting.is_empty() {
                self.send_batch(link, now_us);
            }
        }
        if self.signature_due_us.is_some_and(|due_us| due_us <= now_us) {
            let signature = self.identity.sign(self.purpose, &self.chain.hash).signature;
            let sent = link
                .send(Lane::Orders, &[&[SIGNATURE_TAG][..], &wire::encode(&signature)].concat());
            self.signature_due_us = sent.err().map(|_| now_us + SIGNING_INTERVAL_US);
        }
    }

    pub(super) fn next_deadline_us(&self) -> Option<u64> {
        let batch_us = (!self.waiting.is_empty()).then_some(self.open_us);
        batch_us.into_iter().chain(self.signature_due_us).min()
    }

    fn send_batch(&mut self, link: &mut Link, now_us: u64) {
        let mut units = 0;
        let fitting = self.waiting.iter().take(ORDERS_PER_BATCH).take_while(|next| {
            let has_room = units < UNITS_PER_BATCH;
            units += next.order.units().len();
            has_room
        });
        let batch: Vec<_> = self.waiting.drain(..fitting.count()).collect();
        match link.send(Lane::Orders, &NativeCodec.encode_batch(&batch)) {
            Ok(()) => {
                batch.iter().for_each(|it| self.chain.add(&OrderChain::digest(&it.order)));
                self.signature_due_us.get_or_insert(now_us + SIGNING_INTERVAL_US);
            }
            Err(_) => self.count_drops(batch.len()),
        }
    }
}

#[cfg(test)]
mod tests {
    use ic_protocol::PlayerOrder;

    use super::*;
    use crate::secure::linked_pair;

    /// The millisecond of each packet that leaves for three orders a millisecond apart.
    fn departures_ms(feedback: TimingFeedback) -> Vec<u64> {
        let [mut link, _] = linked_pair();
        let mut outbox =
            Outbox::new((Identity::from_secret(&[1; 32]), Purpose::Client), [0; 32], &mut link);
        outbox.steer(feedback, &mut link);
        let is_departure = |&now_ms: &u64| {
            if now_ms < 3 {
                outbox.push(StampedOrder { stamp_us: now_ms, order: PlayerOrder::Surrender });
            }
            outbox.flush(&mut link, now_ms * 1_000);
            link.poll_packet(now_ms * 1_000).is_some()
        };
        (0..50).filter(is_departure).collect()
    }

    #[test]
    fn feedback_decides_how_a_burst_is_batched_and_repeated() {
        let early = TimingFeedback { arrival_margin_us: 25_000, late_count: 0, jitter_us: 3_000 };
        assert_eq!(departures_ms(early), [0, 4, 10]);
        assert_eq!(departures_ms(TimingFeedback { late_count: 1, ..early }), [0, 1, 2, 8, 14]);
    }
}
