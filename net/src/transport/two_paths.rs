//! Prefers a quick path while it answers, and keeps a sure one behind it.
//!
//! The sure path leads through a server, and carries the signals that open the quick one. The guest
//! chooses between them, and the room answers on the one that it last heard on. The link above sends
//! again whatever a change of path has lost.

use ic_protocol::signal::{Signal, Signaling};
use ic_protocol::{TokenBucket, Transport, TransportClosed};

use super::in_band::InBand;

/// The packet that tests the quick path. The far end sends it straight back.
pub const PATH_PROBE: &[u8] = b"?";
const PROBE_INTERVAL_US: u64 = 150_000;
const SILENCE_LIMIT_US: u64 = 400_000;
/// Twice what a room allows, for packets that the room would only ignore and so never count.
const PACKET_LIMIT: TokenBucket = TokenBucket::new(4_096, 1_024);

/// What both ends do. A path is `None` once it has closed.
struct Paths<Sure, Quick> {
    sure: Option<InBand<Sure>>,
    quick: Option<Quick>,
    /// The sure path takes packets, and not only signals.
    carries_packets: bool,
    /// The room is not on the server, so the quick path can outlast the sure one.
    is_independent: bool,
    has_heard_quick: bool,
}

impl<Sure: Transport, Quick: Transport + Signaling> Paths<Sure, Quick> {
    fn new(sure: Sure, quick: Quick) -> Self {
        Self {
            sure: Some(InBand::new(sure)),
            quick: Some(quick),
            carries_packets: true,
            is_independent: false,
            has_heard_quick: false,
        }
    }

    fn has_sure(&self) -> bool {
        self.sure.is_some() && self.carries_packets
    }

    fn check_open(&self) -> Result<(), TransportClosed> {
        let has_quick = self.is_independent && self.has_heard_quick && self.quick.is_some();
        if self.sure.is_some() || has_quick { Ok(()) } else { Err(TransportClosed) }
    }

    fn send_quick(&mut self, packet: &[u8], now_us: u64) -> bool {
        self.quick.take_if(|quick| quick.send(packet, now_us).is_err());
        self.quick.is_some()
    }

    fn send(&mut self, packet: &[u8], is_quick: bool, now_us: u64) -> Result<(), TransportClosed> {
        let has_gone = (is_quick || !self.has_sure()) && self.send_quick(packet, now_us);
        if let Some(sure) = self.sure.as_mut().filter(|_| self.carries_packets && !has_gone) {
            // It counts as closed once all that came on it has been read.
            sure.transport.send(packet, now_us).ok();
        }
        self.check_open()
    }

    /// On the quick path alone it could lose a race with the closing of the sure one.
    fn send_last(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        if self.is_independent && self.has_sure() {
            self.send_quick(packet, now_us);
        }
        self.send(packet, false, now_us)
    }

    fn receive_quick(&mut self, now_us: u64) -> Option<Vec<u8>> {
        let received = self.quick.as_mut()?.receive(now_us);
        self.quick.take_if(|_| received.is_err());
        received.ok().flatten().inspect(|_| self.has_heard_quick = true)
    }

    fn receive_sure(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        let Some(sure) = &mut self.sure else { return self.check_open().map(|()| None) };
        let received = sure.receive(now_us);
        while let Some(signal) = sure.receive_signal() {
            match &signal {
                Signal::Introduction(introduction) => {
                    self.carries_packets = introduction.carries_packets;
                    self.is_independent = introduction.is_player_hosted;
                }
                Signal::Refused(_) => self.is_independent = false,
                _ => {}
            }
            if let Some(quick) = &mut self.quick {
                quick.send_signal(signal, now_us);
            }
        }
        while let Some(signal) = self.quick.as_mut().and_then(Signaling::receive_signal) {
            sure.send_signal(signal, now_us);
        }
        self.sure.take_if(|_| received.is_err());
        self.check_open().map(|()| received.ok().flatten())
    }

    fn is_sure_reliable(&self) -> bool {
        self.carries_packets && self.sure.as_ref().is_some_and(|it| it.transport.is_reliable())
    }

    fn next_deadline_us(&self) -> Option<u64> {
        let sure_us = self.sure.as_ref().and_then(|sure| sure.transport.next_deadline_us());
        sure_us.into_iter().chain(self.quick.as_ref().and_then(Quick::next_deadline_us)).min()
    }
}

/// A guest's WebSocket and DataChannel to one room, as one transport.
pub struct TwoPaths<Sure, Quick> {
    paths: Paths<Sure, Quick>,
    next_probe_us: u64,
    /// While the quick path is in use, when it will count as silent.
    quick_until_us: Option<u64>,
}

impl<Sure: Transport, Quick: Transport + Signaling> TwoPaths<Sure, Quick> {
    /// Begins on `sure`. A connection to a server's room lasts as long as that does, and one to a
    /// player's as long as either does.
    pub fn new(sure: Sure, quick: Quick) -> Self {
        Self { paths: Paths::new(sure, quick), next_probe_us: 0, quick_until_us: None }
    }
}

impl<Sure: Transport, Quick: Transport + Signaling> Transport for TwoPaths<Sure, Quick> {
    fn send(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        self.paths.send(packet, self.quick_until_us.is_some(), now_us)
    }

    fn send_last(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        self.paths.send_last(packet, now_us)
    }

    fn receive(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        if now_us >= self.next_probe_us {
            self.next_probe_us = now_us + PROBE_INTERVAL_US;
            self.paths.send_quick(PATH_PROBE, now_us);
        }
        while let Some(packet) = self.paths.receive_quick(now_us) {
            // Only an answered probe shows that the path works both ways.
            if packet != PATH_PROBE {
                return Ok(Some(packet));
            }
            self.quick_until_us = Some(now_us + SILENCE_LIMIT_US + PROBE_INTERVAL_US);
        }
        self.quick_until_us.take_if(|until_us| now_us >= *until_us || self.paths.quick.is_none());
        self.paths.receive_sure(now_us)
    }

    fn is_reliable(&self) -> bool {
        self.quick_until_us.is_none() && self.paths.is_sure_reliable()
    }

    fn is_last_way(&self) -> bool {
        self.paths.sure.is_none()
    }

    fn next_deadline_us(&self) -> Option<u64> {
        let probe_us = self.paths.quick.as_ref().map(|_| self.next_probe_us);
        [probe_us, self.quick_until_us, self.paths.next_deadline_us()].into_iter().flatten().min()
    }
}

/// A hosting player's end of a guest's [`TwoPaths`].
pub(crate) struct Answering<Sure, Quick> {
    paths: Paths<Sure, Quick>,
    was_last_quick: bool,
    packets: TokenBucket,
}

impl<Sure: Transport, Quick: Transport + Signaling> Answering<Sure, Quick> {
    pub(crate) fn new(sure: Sure, quick: Quick) -> Self {
        Self { paths: Paths::new(sure, quick), was_last_quick: false, packets: PACKET_LIMIT }
    }
}

impl<Sure: Transport, Quick: Transport + Signaling> Transport for Answering<Sure, Quick> {
    fn send(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        self.paths.send(packet, self.was_last_quick, now_us)
    }

    fn send_last(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        self.paths.send_last(packet, now_us)
    }

    fn receive(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        while let Some(packet) = self.paths.receive_quick(now_us) {
            if !self.packets.take(1, now_us) {
                return Err(TransportClosed);
            }
            if packet != PATH_PROBE {
                self.was_last_quick = true;
                return Ok(Some(packet));
            }
            self.paths.send_quick(PATH_PROBE, now_us);
        }
        let packet = self.paths.receive_sure(now_us)?;
        self.was_last_quick &= packet.is_none();
        Ok(packet)
    }

    fn is_reliable(&self) -> bool {
        !self.was_last_quick && self.paths.is_sure_reliable()
    }

    fn next_deadline_us(&self) -> Option<u64> {
        self.paths.next_deadline_us()
    }
}
