//! What a connection does at every stage after its handshake: move packets, keep the time, and
//! notice silence.

use std::collections::VecDeque;

use ic_protocol::wire::{self, ClientMessage, Lane, Refusal, ServerMessage};
use ic_protocol::{SimId, Transport};

use super::clock::RelayClock;
use super::{ConnectionError, RoomNews};
use crate::link::{Arrival, Link};

/// A room sends several packets a second. A socket can look open long after it has died.
pub(super) const SILENCE_LIMIT_US: u64 = 8_000_000;
/// How long a connection has to show that it is alive, once there is cause to doubt it.
const PROBE_LIMIT_US: u64 = 2_000_000;
/// With this, even a connection that is in doubt waits as long as its room does.
const LAST_WAY_GRACE_US: u64 = 13_000_000;
/// A host's farewell can overtake the last ticks and the result, which nobody will send again.
const LINGER_US: u64 = 100_000;
/// Reading pauses while this much news waits, so the transport's own bound takes over.
const MAX_NEWS: usize = 256;

/// What a connection's stage has to make sense of.
pub(super) enum Received {
    Ticks(Vec<u8>),
    State(Vec<u8>),
    Message(ServerMessage),
}

pub(super) struct Channel<T> {
    pub(super) transport: T,
    pub(super) link: Link,
    pub(super) handshake_hash: [u8; 32],
    pub(super) sim_id: SimId,
    pub(super) clock: RelayClock,
    pub(super) news: VecDeque<RoomNews>,
    silent_until_us: u64,
    /// Once the host has left, when to stop reading.
    lingers_until_us: Option<u64>,
    is_swamped: bool,
}

impl<T: Transport> Channel<T> {
    pub(super) fn new(
        transport: T,
        link: Link,
        (handshake_hash, sim_id): ([u8; 32], SimId),
        now_us: u64,
    ) -> Self {
        let (clock, news) = (RelayClock::default(), VecDeque::new());
        let silent_until_us = now_us + SILENCE_LIMIT_US;
        Self {
            transport,
            link,
            handshake_hash,
            sim_id,
            clock,
            news,
            silent_until_us,
            lingers_until_us: None,
            is_swamped: false,
        }
    }

    pub(super) fn probe(&mut self, now_us: u64) {
        self.silent_until_us = self.silent_until_us.min(now_us + PROBE_LIMIT_US);
    }

    pub(super) fn is_reliable(&self) -> bool {
        self.transport.is_reliable()
    }

    /// It leaves with the next [`flush`](Self::flush).
    pub(super) fn send(&mut self, message: &ClientMessage) {
        self.is_swamped |= self.link.send(message.lane(), &wire::encode(message)).is_err();
    }

    /// A failure shows at the next `receive`, after any reason that the room gave for it.
    pub(super) fn flush(&mut self, now_us: u64) -> u64 {
        self.link.set_reliable(self.transport.is_reliable());
        while let Some(packet) = self.link.poll_packet(now_us) {
            self.transport.send(&packet, now_us).ok();
        }
        let others_us = self.transport.next_deadline_us().into_iter().chain(self.lingers_until_us);
        others_us.fold(self.link.next_deadline_us(), u64::min)
    }

    pub(super) fn leave(mut self, now_us: u64) {
        self.flush(now_us);
        for packet in self.link.close(&[]) {
            self.transport.send_last(&packet, now_us).ok();
        }
    }

    pub(super) fn receive(&mut self, now_us: u64) -> Result<Option<Received>, ConnectionError> {
        while self.news.len() < MAX_NEWS {
            let message = match self.link.next_message() {
                Some((Lane::Orders, bytes)) => return Ok(Some(Received::Ticks(bytes))),
                Some((Lane::State, bytes)) => return Ok(Some(Received::State(bytes))),
                Some((Lane::Voice, _)) => continue,
                Some((_, bytes)) => wire::decode(&bytes)?,
                None if self.read_packet(now_us)? => continue,
                None => break,
            };
            let news = match message {
                ServerMessage::Clock { sent_us, least_round_trip_us } => {
                    self.clock.observe(sent_us, least_round_trip_us, now_us);
                    continue;
                }
                ServerMessage::Settings(settings) => RoomNews::Settings(settings),
                ServerMessage::Roster(roster) => RoomNews::Roster(roster),
                ServerMessage::Chat(line) => RoomNews::Chat(line),
                ServerMessage::Said { speaker, line, phrase } => {
                    self.news.push_back(RoomNews::Speaker(speaker));
                    match phrase {
                        Some(phrase) => RoomNews::EarlierPhrase(line, phrase),
                        None => RoomNews::Chat(line),
                    }
                }
                ServerMessage::Notice(notice) => RoomNews::Notice(notice),
                ServerMessage::People(people) => RoomNews::People(people),
                ServerMessage::Rejected(error) => RoomNews::Rejected(error),
                ServerMessage::Concluded(result) => RoomNews::Concluded(result),
                ServerMessage::Unsaved => RoomNews::Unsaved,
                ServerMessage::Start(start) => RoomNews::Start(start),
                ServerMessage::Signalled(signalled) => RoomNews::Signalled(signalled),
                ServerMessage::Veto(veto) => RoomNews::Veto(veto),
                ServerMessage::Ladder(news) => RoomNews::Ladder(news),
                message => return Ok(Some(Received::Message(message))),
            };
            self.news.push_back(news);
        }
        Ok(None)
    }

    /// False when none has come.
    fn read_packet(&mut self, now_us: u64) -> Result<bool, ConnectionError> {
        let received = self.transport.receive(now_us);
        let is_over =
            |until_us| received.as_ref().map_or(true, |it| it.is_none() && now_us >= until_us);
        if self.lingers_until_us.is_some_and(is_over) {
            return Err(ConnectionError::Refused(Refusal::HostLeft));
        }
        let Some(packet) = received? else {
            let grace_us = if self.transport.is_last_way() { LAST_WAY_GRACE_US } else { 0 };
            let is_lost = self.is_swamped || now_us > self.silent_until_us + grace_us;
            return if is_lost { Err(ConnectionError::Lost) } else { Ok(false) };
        };
        match self.link.receive(&packet, now_us)? {
            Arrival::Ignored => {}
            Arrival::Taken => self.silent_until_us = now_us + SILENCE_LIMIT_US,
            Arrival::Closed(reason) => match wire::decode(&reason)? {
                Refusal::HostLeft => _ = self.lingers_until_us.get_or_insert(now_us + LINGER_US),
                refusal => return Err(ConnectionError::Refused(refusal)),
            },
        }
        Ok(true)
    }
}
