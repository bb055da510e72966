//! The packets that have been sent, until each is acknowledged or given up for lost.

use std::collections::VecDeque;
use std::ops::Range;

use ic_protocol::bytes::Malformed;
use ic_protocol::wire::Lane;
use smallvec::SmallVec;

use super::packet::Ack;
use super::round_trip::RoundTrip;

/// An ack that comes after its packet was given up still counts, for this long.
const MEMORY_US: u64 = 5_000_000;
const MAX_RETRY_US: u64 = 2_000_000;
/// The longest that a peer sits on an ack.
pub(super) const MAX_ACK_DELAY_US: u64 = 40_000;
/// The same for a client on a path that loses nothing. Its half-secondly reports carry most acks.
pub(super) const QUIET_ACK_DELAY_US: u64 = 600_000;
/// The loss rate is a moving mean over about this many packets.
const LOSS_PACKETS: u32 = 128;
const LOSS_SCALE: u32 = 1 << 16;

/// What a packet holds of each lane. A tick's has one.
pub(super) type Spans = SmallVec<[(Lane, Range<u64>); 1]>;

#[derive(Default)]
pub(super) struct Sent {
    pub(super) sent_us: u64,
    /// Zero for a bare ack, which wants no answer.
    pub(super) bytes: usize,
    /// It went at the pacer's rate, not ahead of it.
    pub(super) is_paced: bool,
    pub(super) spans: Spans,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Acknowledged,
    Lost,
}

#[derive(Default)]
pub(super) struct Flight {
    pub(super) round_trip: RoundTrip,
    pub(super) has_quiet_peer: bool,
    packets: VecDeque<(Sent, Option<Fate>)>,
    first_sequence: u64,
    /// No packet before this one is in flight.
    oldest_open: u64,
    /// When that one was sent. It is asked for several times a tick, and the packet is out of the cache.
    oldest_open_sent_us: Option<u64>,
    latest_acknowledged: Option<u64>,
    bytes_in_flight: usize,
    /// Time-outs since the last ack.
    silences: u32,
    loss: u32,
}

impl Flight {
    pub(super) fn next_sequence(&self) -> u64 {
        self.first_sequence + self.packets.len() as u64
    }

    pub(super) fn bytes_in_flight(&self) -> usize {
        self.bytes_in_flight
    }

    pub(super) fn has_paced_packet(&self) -> bool {
        let mut open = self.packets.range((self.oldest_open - self.first_sequence) as usize..);
        open.any(|(sent, fate)| sent.is_paced && sent.bytes > 0 && fate.is_none())
    }

    pub(super) fn loss_per_mille(&self) -> u32 {
        self.loss * 1_000 / LOSS_SCALE
    }

    pub(super) fn push(&mut self, sent: Sent) {
        while self.first_sequence < self.oldest_open
            && let Some((oldest, fate)) = self.packets.front()
            && (*fate == Some(Fate::Acknowledged) || oldest.sent_us + MEMORY_US < sent.sent_us)
        {
            self.packets.pop_front();
            self.first_sequence += 1;
        }
        self.bytes_in_flight += sent.bytes;
        self.packets.push_back((sent, None));
        if self.oldest_open_sent_us.is_none() {
            self.skip_settled();
        }
    }

    /// Gives `settle` each packet that `ack` newly acknowledges.
    pub(super) fn acknowledge(
        &mut self,
        ack: Ack,
        now_us: u64,
        settle: &mut impl FnMut(&Sent, Fate, &RoundTrip),
    ) -> Result<(), Malformed> {
        let last_sent = self.next_sequence().checked_sub(1).ok_or(Malformed)?;
        let age = (last_sent as u16).wrapping_sub(ack.latest);
        let latest = last_sent.checked_sub(age.into()).ok_or(Malformed)?;
        for sequence in latest.saturating_sub(63).max(self.first_sequence)..=latest {
            let (sent, fate) = &mut self.packets[(sequence - self.first_sequence) as usize];
            if ack.vector >> (latest - sequence) & 1 == 0 || *fate == Some(Fate::Acknowledged) {
                continue;
            }
            if sequence == latest {
                let sample_us = now_us.saturating_sub(sent.sent_us + ack.delay_us);
                self.round_trip.observe(sample_us, now_us);
            }
            match fate.replace(Fate::Acknowledged) {
                Some(_) => self.loss = self.loss.saturating_sub(LOSS_SCALE / LOSS_PACKETS),
                None if sent.bytes == 0 => {}
                None => {
                    self.bytes_in_flight -= sent.bytes;
                    self.loss -= self.loss / LOSS_PACKETS;
                }
            }
            self.silences = 0;
            settle(sent, Fate::Acknowledged, &self.round_trip);
        }
        self.latest_acknowledged = self.latest_acknowledged.max(Some(latest));
        self.skip_settled();
        Ok(())
    }

    /// When the oldest packet in flight will be given up.
    pub(super) fn next_loss_us(&self) -> Option<u64> {
        let sent_us = self.oldest_open_sent_us?;
        let patience_us = if self.is_overtaken() {
            self.round_trip.longest_us()
        } else {
            let delay_us = if self.has_quiet_peer { QUIET_ACK_DELAY_US } else { MAX_ACK_DELAY_US };
            (self.round_trip.longest_us() + delay_us) << self.silences.min(6)
        };
        Some(sent_us + patience_us.min(MAX_RETRY_US))
    }

    /// Gives `settle` each packet that is overdue at `now_us`.
    pub(super) fn give_up(
        &mut self,
        now_us: u64,
        settle: &mut impl FnMut(&Sent, Fate, &RoundTrip),
    ) {
        let mut is_silent = false;
        while self.next_loss_us().is_some_and(|due_us| due_us <= now_us) {
            is_silent |= !self.is_overtaken();
            let (sent, fate) = &mut self.packets[(self.oldest_open - self.first_sequence) as usize];
            *fate = Some(Fate::Lost);
            self.bytes_in_flight -= sent.bytes;
            self.loss += (LOSS_SCALE - self.loss) / LOSS_PACKETS;
            settle(sent, Fate::Lost, &self.round_trip);
            self.skip_settled();
        }
        self.silences = self.silences.saturating_add(is_silent.into());
    }

    /// Forgets what it knew of a path that the packets no longer take.
    pub(super) fn change_path(&mut self, settle: &mut impl FnMut(&Sent, Fate, &RoundTrip)) {
        self.give_up(u64::MAX, settle);
        (self.silences, self.loss) = (0, 0);
    }

    fn is_overtaken(&self) -> bool {
        self.latest_acknowledged > Some(self.oldest_open)
    }

    fn skip_settled(&mut self) {
        let open = self.packets.range((self.oldest_open - self.first_sequence) as usize..);
        let settled = open.take_while(|(sent, fate)| fate.is_some() || sent.bytes == 0);
        self.oldest_open += settled.count() as u64;
        let oldest = self.packets.get((self.oldest_open - self.first_sequence) as usize);
        self.oldest_open_sent_us = oldest.map(|(sent, _)| sent.sent_us);
    }
}
