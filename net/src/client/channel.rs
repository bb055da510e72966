//! What a connection does at every stage: decode, answer pings and notice silence.

use std::collections::VecDeque;

use ic_protocol::Transport;
use ic_protocol::wire::{self, ClientMessage, ServerMessage};

use super::clock::RelayClock;
use super::{ConnectionError, RoomNews};

/// A room pings every second. A socket can look open long after it has died.
const SILENCE_LIMIT_US: u64 = 8_000_000;
/// Reading pauses while this much news waits, so the transport's own bound takes over.
const MAX_NEWS: usize = 256;

pub(super) struct Channel<T> {
    transport: T,
    pub(super) clock: RelayClock,
    pub(super) news: VecDeque<RoomNews>,
    heard_us: u64,
}

impl<T: Transport> Channel<T> {
    pub(super) fn new(transport: T, now_us: u64) -> Self {
        Self { transport, clock: RelayClock::default(), news: VecDeque::new(), heard_us: now_us }
    }

    /// A failure shows at the next `receive`, after any reason that the room gave for it.
    pub(super) fn send_packet(&mut self, packet: &[u8]) {
        self.transport.send(packet).ok();
    }

    pub(super) fn send(&mut self, message: &ClientMessage) {
        self.send_packet(&wire::encode(message));
    }

    /// The next message that depends on the connection's stage.
    pub(super) fn receive(
        &mut self,
        now_us: u64,
    ) -> Result<Option<ServerMessage>, ConnectionError> {
        while self.news.len() < MAX_NEWS {
            let Some(packet) = self.transport.receive().map_err(|_| ConnectionError::Lost)? else {
                let is_silent = now_us.saturating_sub(self.heard_us) > SILENCE_LIMIT_US;
                return if is_silent { Err(ConnectionError::Lost) } else { Ok(None) };
            };
            self.heard_us = now_us;
            let news = match wire::decode(&packet).map_err(|_| ConnectionError::Garbled)? {
                ServerMessage::Refused(refusal) => return Err(ConnectionError::Refused(refusal)),
                ServerMessage::Ping { sent_us, round_trip_us } => {
                    self.clock.observe(sent_us, round_trip_us, now_us);
                    self.send(&ClientMessage::Pong { sent_us });
                    continue;
                }
                ServerMessage::Settings(settings) => RoomNews::Settings(settings),
                ServerMessage::Roster(roster) => RoomNews::Roster(roster),
                ServerMessage::Chat(line) => RoomNews::Chat(line),
                ServerMessage::Rejected(error) => RoomNews::Rejected(error),
                message => return Ok(Some(message)),
            };
            self.news.push_back(news);
        }
        Ok(None)
    }
}
