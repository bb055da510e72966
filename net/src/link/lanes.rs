//! The lanes, and how they share each packet.

use std::collections::VecDeque;
use std::ops::Range;

use ic_protocol::bytes::Malformed;
use ic_protocol::fog::StateUpdate;
use ic_protocol::limits::MAX_MAP_BYTES;
use ic_protocol::wire::Lane;

use super::flight::{Fate, Spans};
use super::packet::{Frame, MAX_FRAME_HEADER_BYTES};
use super::stream::{ReceiveStream, SendStream};
use super::{Full, Role};

/// The most of a packet that goes to repeating orders or ticks.
const REPEAT_BYTES: usize = 256;
const REPORT_BYTES: u64 = 200;
/// An unreliable message travels whole or not at all.
const UNSPLIT_BYTES: usize = 400;
const MAP_MESSAGE_BYTES: usize = MAX_MAP_BYTES + 4 * 1024;
pub(super) const URGENT: u8 = 0;
pub(super) const LOWEST: u8 = 2;

struct Config {
    is_reliable: bool,
    priority: u8,
    weight: u64,
    buffer_bytes: usize,
    /// From a client, and from a room.
    message_bytes: [usize; 2],
}

const fn config(lane: Lane) -> Config {
    let (is_reliable, priority, weight, buffer_kib, message_bytes) = match lane {
        // The largest tick is one in which every seat gives an order of the greatest size.
        Lane::Orders => (true, URGENT, 1, 128, [8 * 1024, 80 * 1024]),
        Lane::Control => (false, URGENT, 1, 2, [UNSPLIT_BYTES; 2]),
        Lane::Chat => (true, 1, 1, 64, [2 * 1024; 2]),
        Lane::Voice => (false, 1, 2, 16, [UNSPLIT_BYTES; 2]),
        Lane::State => (false, 1, 2, 64, [0, StateUpdate::MAX_BYTES]),
        Lane::Bulk => (true, LOWEST, 1, 256, [MAP_MESSAGE_BYTES; 2]),
    };
    Config { is_reliable, priority, weight, buffer_bytes: buffer_kib * 1024, message_bytes }
}

pub(super) fn is_urgent(lane: Lane) -> bool {
    config(lane).priority == URGENT
}

pub(super) fn is_reliable(lane: Lane) -> bool {
    config(lane).is_reliable
}

/// A reliable lane uses the streams, and an unreliable one the queue.
#[derive(Default)]
struct Queues {
    outgoing: SendStream,
    incoming: ReceiveStream,
    unsplit: VecDeque<Vec<u8>>,
    unsplit_bytes: usize,
    /// How many messages have left that queue.
    unsplit_gone: u64,
    /// Bytes sent, over its weight. Of the lanes of one priority, the least served goes next.
    service: u64,
}

impl Queues {
    fn is_due(&self) -> bool {
        !self.unsplit.is_empty() || !self.outgoing.due().is_empty()
    }

    fn pop_unsplit(&mut self) -> Vec<u8> {
        let message = self.unsplit.pop_front().unwrap_or_default();
        self.unsplit_bytes -= message.len() + 1;
        self.unsplit_gone += 1;
        message
    }
}

pub(super) struct Lanes {
    role: Role,
    /// Which lanes have something to send, so that an idle link's queues stay out of the cache.
    are_due: [bool; Lane::ALL.len()],
    queues: [Queues; Lane::ALL.len()],
    /// The numbers, counted from 0, of the State lane's messages that the peer has acknowledged.
    pub(super) delivered: Vec<u64>,
    pub(super) arrived: VecDeque<(Lane, Vec<u8>)>,
}

impl Lanes {
    pub(super) fn new(role: Role) -> Self {
        Self {
            role,
            are_due: Default::default(),
            queues: Default::default(),
            delivered: Vec::new(),
            arrived: VecDeque::new(),
        }
    }

    /// A full reliable lane refuses the message. A full unreliable one drops its oldest.
    pub(super) fn push(&mut self, lane: Lane, message: &[u8]) -> Result<(), Full> {
        let Config { is_reliable, priority, buffer_bytes, message_bytes, .. } = config(lane);
        if message.len() > message_bytes[self.role as usize]
            || is_reliable && self.backlog_bytes(lane) + message.len() > buffer_bytes
        {
            return Err(Full);
        }
        // A lane that was idle has saved nothing up.
        if !self.are_due[lane as usize] {
            let rivals = self.due_lanes().filter(|&other| config(other).priority == priority);
            let least_service = rivals.map(|other| self.queues[other as usize].service).min();
            self.queues[lane as usize].service = least_service.unwrap_or(0);
        }
        let queues = &mut self.queues[lane as usize];
        if is_reliable {
            queues.outgoing.push(message);
        } else {
            queues.unsplit.push_back(message.to_vec());
            queues.unsplit_bytes += message.len() + 1;
            while queues.unsplit_bytes > buffer_bytes {
                queues.pop_unsplit();
            }
        }
        self.are_due[lane as usize] = queues.is_due();
        Ok(())
    }

    pub(super) fn backlog_bytes(&self, lane: Lane) -> usize {
        let queues = &self.queues[lane as usize];
        queues.outgoing.len() + queues.unsplit_bytes
    }

    pub(super) fn most_urgent(&self) -> Option<u8> {
        self.due_lanes().map(|lane| config(lane).priority).min()
    }

    pub(super) fn has_orders_due(&self) -> bool {
        self.are_due[Lane::Orders as usize]
    }

    /// Whether all that waits for the pacer is a report, which is not worth a packet of its own.
    pub(super) fn has_only_a_report(&self) -> bool {
        let is_short = |due: Range<u64>| due.end - due.start <= REPORT_BYTES;
        self.due_lanes().all(|lane| {
            is_urgent(lane)
                || lane == Lane::Chat && is_short(self.queues[lane as usize].outgoing.due())
        })
    }

    pub(super) fn has_orders_in_flight(&self) -> bool {
        self.queues[Lane::Orders as usize].outgoing.has_unacknowledged()
    }

    /// Adds frames of priorities down to `lowest` while `out` is under `limit` bytes, and gives the
    /// stream bytes among them. With `repeats`, unacknowledged orders go again.
    pub(super) fn fill(
        &mut self,
        (out, limit): (&mut Vec<u8>, usize),
        lowest: u8,
        repeats: bool,
    ) -> Spans {
        let mut spans = Spans::new();
        let mut repeat = if repeats && self.has_orders_in_flight() { REPEAT_BYTES } else { 0 };
        while let Some(room @ 1..) = limit.checked_sub(out.len() + MAX_FRAME_HEADER_BYTES) {
            let is_ready = |&lane: &Lane| {
                let queues = &self.queues[lane as usize];
                let has_data = self.are_due[lane as usize] || lane == Lane::Orders && repeat > 0;
                has_data
                    && config(lane).priority <= lowest
                    && queues.unsplit.front().is_none_or(|message| message.len() <= room)
            };
            let rank = |&lane: &Lane| (config(lane).priority, self.queues[lane as usize].service);
            let Some(lane) = Lane::ALL.into_iter().filter(is_ready).min_by_key(rank) else { break };
            let queues = &mut self.queues[lane as usize];
            let (offset, bytes) = if is_reliable(lane) {
                let repeat = if lane == Lane::Orders { std::mem::take(&mut repeat) } else { 0 };
                let (span, bytes) = queues.outgoing.take(room, repeat);
                spans.push((lane, span.clone()));
                (span.start, bytes)
            } else {
                spans.extend(
                    (lane == Lane::State)
                        .then_some((lane, queues.unsplit_gone..queues.unsplit_gone + 1)),
                );
                (0, queues.pop_unsplit().into())
            };
            Frame::Data { lane, offset, bytes: &bytes }.write(out);
            queues.service += bytes.len() as u64 * 2 / config(lane).weight;
            self.are_due[lane as usize] = queues.is_due();
        }
        spans
    }

    pub(super) fn settle(&mut self, spans: &[(Lane, Range<u64>)], fate: Fate) {
        for (lane, span) in spans {
            let stream = &mut self.queues[*lane as usize].outgoing;
            match (lane, fate) {
                (Lane::State, Fate::Acknowledged) => self.delivered.push(span.start),
                (Lane::State, Fate::Lost) => {}
                (Lane::Bulk, Fate::Acknowledged) => {
                    stream.acknowledge(span);
                    stream.release();
                }
                (_, Fate::Acknowledged) => stream.acknowledge(span),
                (_, Fate::Lost) => stream.lose(span),
            }
            self.are_due[*lane as usize] = self.queues[*lane as usize].is_due();
        }
    }

    pub(super) fn receive(
        &mut self,
        lane: Lane,
        offset: u64,
        bytes: &[u8],
    ) -> Result<(), Malformed> {
        let mut deliver = |message: &[u8]| self.arrived.push_back((lane, message.to_vec()));
        let limit = config(lane).message_bytes[1 - self.role as usize];
        if !is_reliable(lane) {
            return (bytes.len() <= limit).then(|| deliver(bytes)).ok_or(Malformed);
        }
        self.queues[lane as usize].incoming.receive((offset, bytes), limit, deliver)
    }

    fn due_lanes(&self) -> impl Iterator<Item = Lane> {
        Lane::ALL.into_iter().filter(|&lane| self.are_due[lane as usize])
    }
}
