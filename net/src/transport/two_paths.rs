//! Prefers a quick path while it answers, and keeps a sure one behind it.

use ic_protocol::{Transport, TransportClosed};

/// The packet that tests the quick path. The far end sends it straight back.
pub const PATH_PROBE: &[u8] = b"?";

const PROBE_INTERVAL_US: u64 = 150_000;
const SILENCE_LIMIT_US: u64 = 400_000;

/// A WebSocket and a DataChannel to one room, as one transport.
///
/// The far end answers on the path that it last heard on. The link above sends again whatever a
/// change of path has lost.
pub struct TwoPaths<Sure, Quick> {
    sure: Sure,
    quick: Option<Quick>,
    next_probe_us: u64,
    /// While the quick path is in use, when it will count as silent.
    quick_until_us: Option<u64>,
}

impl<Sure: Transport, Quick: Transport> TwoPaths<Sure, Quick> {
    /// Begins on `sure`. The connection lasts as long as that does, whatever becomes of `quick`.
    pub fn new(sure: Sure, quick: Quick) -> Self {
        Self { sure, quick: Some(quick), next_probe_us: 0, quick_until_us: None }
    }

    fn receive_quick(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        let quick = self.quick.as_mut().ok_or(TransportClosed)?;
        if now_us >= self.next_probe_us {
            self.next_probe_us = now_us + PROBE_INTERVAL_US;
            quick.send(PATH_PROBE, now_us)?;
        }
        while let Some(packet) = quick.receive(now_us)? {
            // Only an answered probe shows that the path works both ways.
            if packet != PATH_PROBE {
                return Ok(Some(packet));
            }
            self.quick_until_us = Some(now_us + SILENCE_LIMIT_US + PROBE_INTERVAL_US);
        }
        self.quick_until_us.take_if(|until_us| now_us >= *until_us);
        Ok(None)
    }
}

impl<Sure: Transport, Quick: Transport> Transport for TwoPaths<Sure, Quick> {
    fn send(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        let quick = self.quick.as_mut().filter(|_| self.quick_until_us.is_some());
        match quick.map(|quick| quick.send(packet, now_us)) {
            Some(Ok(())) => Ok(()),
            _ => self.sure.send(packet, now_us),
        }
    }

    /// On the quick path it could lose a race with the closing of the sure one.
    fn send_last(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        self.sure.send(packet, now_us)
    }

    fn receive(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        match self.receive_quick(now_us) {
            Ok(Some(packet)) => return Ok(Some(packet)),
            Ok(None) => {}
            Err(TransportClosed) => (self.quick, self.quick_until_us) = (None, None),
        }
        self.sure.receive(now_us)
    }

    fn is_reliable(&self) -> bool {
        self.quick_until_us.is_none() && self.sure.is_reliable()
    }

    fn next_deadline_us(&self) -> Option<u64> {
        let quick =
            self.quick.as_ref().map(|quick| [Some(self.next_probe_us), quick.next_deadline_us()]);
        let others = [self.quick_until_us, self.sure.next_deadline_us()];
        quick.into_iter().flatten().chain(others).flatten().min()
    }
}
