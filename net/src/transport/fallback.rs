//! Tries UDP, and takes another way where that gets no welcome.

use ic_protocol::{Transport, TransportClosed};

use crate::secure::Initiator;

/// Enough for a cookie and a handshake across a continent, and short enough to go unnoticed.
const FIRST_LIMIT_US: u64 = 700_000;

type Boxed = Box<dyn Transport>;

/// One transport until it has been welcomed, and if it is not, another.
///
/// A refusal on the first counts as silence, since only the second reaches every kind of room.
pub struct Fallback {
    current: Boxed,
    /// Until one of the two is chosen.
    second: Option<Box<dyn FnOnce() -> Boxed>>,
    /// The first packet, and when it will have waited long enough.
    hello: Option<(Vec<u8>, u64)>,
}

impl Fallback {
    /// `second` is opened only if it is needed.
    pub fn new(first: Boxed, second: impl FnOnce() -> Boxed + 'static) -> Self {
        Self { current: first, second: Some(Box::new(second)), hello: None }
    }
}

impl Transport for Fallback {
    fn send(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        let sent = self.current.send(packet, now_us);
        if self.second.is_none() {
            return sent;
        }
        self.hello.get_or_insert_with(|| (packet.to_vec(), now_us + FIRST_LIMIT_US));
        Ok(())
    }

    fn send_last(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        self.current.send_last(packet, now_us)
    }

    fn receive(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        let received = self.current.receive(now_us);
        let Some((hello, until_us)) = self.hello.take() else {
            return if self.second.is_some() { Ok(None) } else { received };
        };
        match &received {
            Ok(Some(packet)) if Initiator::is_welcome(packet) => self.second = None,
            Ok(None) if now_us < until_us => self.hello = Some((hello, until_us)),
            _ => {
                self.second.take().into_iter().for_each(|second| self.current = second());
                self.current.send(&hello, now_us).ok();
                return self.current.receive(now_us);
            }
        }
        received
    }

    fn is_reliable(&self) -> bool {
        self.current.is_reliable()
    }

    fn is_last_way(&self) -> bool {
        self.current.is_last_way()
    }

    fn next_deadline_us(&self) -> Option<u64> {
        let limit_us = self.hello.as_ref().map(|(_, until_us)| *until_us);
        limit_us.into_iter().chain(self.current.next_deadline_us()).min()
    }
}
