//! Messages in lanes over any transport: encrypted, acknowledged, repeated and paced.

mod arrivals;
mod flight;
mod lanes;
mod pacer;
mod packet;
mod ranges;
mod round_trip;
mod stream;
#[cfg(test)]
mod tests;

use ic_protocol::bytes::{Malformed, Reader};
use ic_protocol::limits::MAX_PACKET_BYTES;
use ic_protocol::wire::Lane;
use snow::StatelessTransportState;

use arrivals::{Arrivals, SEQUENCE_BITS};
use flight::{Fate, Flight, MAX_ACK_DELAY_US, QUIET_ACK_DELAY_US, Sent, Spans};
use lanes::{LOWEST, Lanes, URGENT};
use pacer::Pacer;
use packet::Frame;
pub(crate) use round_trip::RoundTrip;

const HEADER_BYTES: usize = 3;
const TAG_BYTES: usize = 16;
const MAX_PLAIN_BYTES: usize = MAX_PACKET_BYTES - HEADER_BYTES - TAG_BYTES;
/// Sets a link's packets apart from the handshake's, and from STUN and DTLS on the same port.
const MARK: u32 = 1 << SEQUENCE_BITS;
const KEEP_ALIVE_US: u64 = 1_000_000;
/// Far enough apart that one short fade of a radio does not take them all.
const COPY_GAP_US: u64 = 6_000;
const MIN_ACK_GAP_US: u64 = 4_000;
/// A transfer needs acks more often than ticks can carry them.
const BYTES_PER_ACK: usize = 2 * MAX_PLAIN_BYTES;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// Acknowledges at once, which keeps the room's repeats short. Where nothing is lost, it lets
    /// the acks of ticks wait, since each packet costs the server a system call.
    Client,
    /// Lets acks wait for the next tick's packet.
    Room,
}

/// The lane has no space for the message.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Full;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Arrival {
    /// Damaged, forged, repeated or too old. It has changed nothing.
    Ignored,
    Taken,
    /// The peer has gone, for this reason.
    Closed(Vec<u8>),
}

/// One end of a connection, after its handshake.
///
/// After [`send`](Self::send) or [`receive`](Self::receive), and at each
/// [`next_deadline_us`](Self::next_deadline_us), call [`poll_packet`](Self::poll_packet) until it
/// gives `None`. Take every [message](Self::next_message) before the next packet goes in.
pub(crate) struct Link {
    role: Role,
    cipher: StatelessTransportState,
    lanes: Lanes,
    arrivals: Arrivals,
    flight: Flight,
    pacer: Pacer,
    is_reliable: bool,
    /// How many more times new orders go out without waiting for a loss.
    copies: u8,
    copies_left: u8,
    sent_us: u64,
    keep_alive_us: u64,
    ack_due_us: Option<u64>,
    unacknowledged_bytes: usize,
    /// Of whole packets.
    pub(crate) sent_bytes: u64,
}

impl Link {
    pub(crate) fn new(cipher: StatelessTransportState, role: Role, now_us: u64) -> Self {
        Self {
            role,
            cipher,
            lanes: Lanes::new(role),
            arrivals: Arrivals::default(),
            flight: Flight::default(),
            pacer: Pacer::new(),
            is_reliable: false,
            copies: 0,
            copies_left: 0,
            sent_us: now_us,
            keep_alive_us: now_us + KEEP_ALIVE_US,
            ack_due_us: None,
            unacknowledged_bytes: 0,
            sent_bytes: 0,
        }
    }

    pub(crate) fn round_trip(&self) -> &RoundTrip {
        &self.flight.round_trip
    }

    pub(crate) fn loss_per_mille(&self) -> u32 {
        self.flight.loss_per_mille()
    }

    /// The bytes on `lane` that the peer has not acknowledged.
    pub(crate) fn backlog_bytes(&self, lane: Lane) -> usize {
        self.lanes.backlog_bytes(lane)
    }

    /// The State lane's messages that have been acknowledged since the last call, counted from 0.
    pub(crate) fn take_delivered(&mut self) -> impl Iterator<Item = u64> {
        self.lanes.delivered.drain(..)
    }

    pub(crate) fn set_copies(&mut self, copies: u8) {
        self.copies = copies;
    }

    /// Says what the transport is like. A change means another path, so what is in flight on the
    /// old one goes again at once.
    pub(crate) fn set_reliable(&mut self, is_reliable: bool) {
        if std::mem::replace(&mut self.is_reliable, is_reliable) != is_reliable {
            self.flight.change_path(&mut settler(&mut self.lanes, &mut self.pacer));
            self.keep_alive_us = 0;
            self.flight.has_quiet_peer = is_reliable && self.role == Role::Room;
        }
    }

    pub(crate) fn send(&mut self, lane: Lane, message: &[u8]) -> Result<(), Full> {
        self.lanes.push(lane, message)
    }

    pub(crate) fn next_message(&mut self) -> Option<(Lane, Vec<u8>)> {
        self.lanes.arrived.pop_front()
    }

    /// Fails only for an authentic packet, so the peer itself has broken the protocol.
    pub(crate) fn receive(&mut self, packet: &[u8], now_us: u64) -> Result<Arrival, Malformed> {
        let mut plain = [0; MAX_PLAIN_BYTES];
        let Some((sequence, length)) = self.decrypt(packet, &mut plain) else {
            return Ok(Arrival::Ignored);
        };
        self.arrivals.insert(sequence, now_us);
        self.receive_plain(&plain[..length], now_us)
    }

    pub(crate) fn receive_plain(
        &mut self,
        plain: &[u8],
        now_us: u64,
    ) -> Result<Arrival, Malformed> {
        let mut plain = Reader(plain);
        if let Some(ack) = packet::read_ack(&mut plain)? {
            self.flight.acknowledge(ack, now_us, &mut settler(&mut self.lanes, &mut self.pacer))?;
        }
        let (bytes, mut is_paced) = (plain.0.len(), false);
        while !plain.is_empty() {
            match Frame::read(&mut plain)? {
                Frame::Data { lane, offset, bytes } => {
                    is_paced |= !lanes::is_urgent(lane);
                    self.lanes.receive(lane, offset, bytes)?;
                }
                Frame::Ping => {}
                Frame::Close(reason) => return Ok(Arrival::Closed(reason.to_vec())),
            }
        }
        if bytes > 0 {
            self.unacknowledged_bytes += bytes;
            let may_wait = self.unacknowledged_bytes < BYTES_PER_ACK;
            let due_us = match self.role {
                Role::Room if may_wait => now_us + MAX_ACK_DELAY_US,
                Role::Client if may_wait && self.is_reliable && !is_paced => {
                    now_us + QUIET_ACK_DELAY_US
                }
                _ => self.sent_us + MIN_ACK_GAP_US,
            };
            self.ack_due_us = Some(self.ack_due_us.map_or(due_us, |earlier| earlier.min(due_us)));
        }
        Ok(Arrival::Taken)
    }

    pub(crate) fn poll_packet(&mut self, now_us: u64) -> Option<Vec<u8>> {
        self.flight.give_up(now_us, &mut settler(&mut self.lanes, &mut self.pacer));
        if self.next_send_us() > now_us {
            return None;
        }
        let is_due = |due_us: Option<u64>| due_us.is_some_and(|due_us| due_us <= now_us);
        let is_urgent = is_due(self.next_urgent_us());
        let may_pace = is_due(self.next_paced_us());
        let has_orders = self.lanes.has_orders_due();

        let mut plain = Vec::with_capacity(MAX_PLAIN_BYTES);
        packet::write_ack(self.arrivals.ack(now_us), &mut plain);
        let ack_bytes = plain.len();
        let mut spans = Spans::new();
        if may_pace || self.pacer.next_urgent_us() <= now_us {
            // Only the pacer lets other lanes in, or a transfer would make an order's packet long.
            let lowest = if may_pace && (!is_urgent || self.lanes.has_only_a_report()) {
                LOWEST
            } else {
                URGENT
            };
            spans = self.lanes.fill((&mut plain, MAX_PLAIN_BYTES), lowest, !self.is_reliable);
            self.copies_left = match has_orders {
                true => self.copies,
                false => self.copies_left.saturating_sub(1),
            };
        }
        if plain.len() == ack_bytes && now_us >= self.keep_alive_us {
            Frame::Ping.write(&mut plain);
        }

        let packet = self.encrypt(&plain);
        self.sent_bytes += packet.len() as u64;
        let bytes = if plain.len() > ack_bytes { packet.len() } else { 0 };
        let is_paced = may_pace && !is_urgent;
        match is_paced {
            true => self.pacer.spend_paced(bytes, &self.flight.round_trip, now_us),
            false => self.pacer.spend_urgent(bytes, now_us),
        }
        if bytes > 0 {
            self.keep_alive_us = now_us + KEEP_ALIVE_US;
        }
        (self.sent_us, self.ack_due_us, self.unacknowledged_bytes) = (now_us, None, 0);
        self.flight.push(Sent { sent_us: now_us, bytes, is_paced, spans });
        Some(packet)
    }

    /// The last packets of the link. Nothing acknowledges them, so a lossy path gets several.
    pub(crate) fn close(mut self, reason: &[u8]) -> Vec<Vec<u8>> {
        let mut plain = Vec::new();
        packet::write_ack(None, &mut plain);
        Frame::Close(reason).write(&mut plain);
        let count = if self.is_reliable { 1 } else { 4 };
        let farewell = |_| {
            let packet = self.encrypt(&plain);
            self.flight.push(Sent::default());
            packet
        };
        (0..count).map(farewell).collect()
    }

    pub(crate) fn next_deadline_us(&self) -> u64 {
        self.next_send_us().min(self.flight.next_loss_us().unwrap_or(u64::MAX))
    }

    fn next_send_us(&self) -> u64 {
        let times = [self.next_urgent_us(), self.next_paced_us(), self.ack_due_us];
        times.into_iter().flatten().fold(self.keep_alive_us, u64::min)
    }

    fn next_urgent_us(&self) -> Option<u64> {
        let owes_copy = self.copies_left > 0 && !self.is_reliable;
        let due_us = match self.lanes.most_urgent() {
            Some(URGENT) => 0,
            _ if owes_copy && self.lanes.has_orders_in_flight() => self.sent_us + COPY_GAP_US,
            _ => return None,
        };
        Some(due_us.max(self.pacer.next_urgent_us()))
    }

    fn next_paced_us(&self) -> Option<u64> {
        // On a long path ticks alone can fill the window, and the other lanes must still move.
        let is_starved = self.lanes.most_urgent()? > 0 && !self.flight.has_paced_packet();
        self.pacer.next_us(if is_starved { 0 } else { self.flight.bytes_in_flight() })
    }

    /// The sequence number is the nonce, so a packet under any other number does not decrypt.
    fn encrypt(&self, plain: &[u8]) -> Vec<u8> {
        let sequence = self.flight.next_sequence();
        let header = (MARK | sequence as u32 & (MARK - 1)).to_be_bytes();
        let mut packet = vec![0; HEADER_BYTES + plain.len() + TAG_BYTES];
        packet[..HEADER_BYTES].copy_from_slice(&header[1..]);
        let written = self.cipher.write_message(sequence, plain, &mut packet[HEADER_BYTES..]);
        written.expect("the packet has room for the tag");
        packet
    }

    fn decrypt(&self, packet: &[u8], plain: &mut [u8]) -> Option<(u64, usize)> {
        let (&[high, middle, low], sealed) = packet.split_first_chunk()?;
        let sequence =
            self.arrivals.expand(u32::from_be_bytes([0, high, middle, low]).checked_sub(MARK)?);
        let fits = (TAG_BYTES..=MAX_PLAIN_BYTES + TAG_BYTES).contains(&sealed.len());
        if !fits || !self.arrivals.is_new(sequence) {
            return None;
        }
        Some((sequence, self.cipher.read_message(sequence, sealed, plain).ok()?))
    }
}

fn settler(lanes: &mut Lanes, pacer: &mut Pacer) -> impl FnMut(&Sent, Fate, &RoundTrip) {
    |sent, fate, round_trip| {
        lanes.settle(&sent.spans, fate);
        if sent.is_paced {
            pacer.settle(sent, fate, round_trip);
        }
    }
}
