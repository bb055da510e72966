//! Signals among the packets of a transport.

use std::collections::VecDeque;

use ic_protocol::signal::{Signal, Signaling};
use ic_protocol::{Transport, TransportClosed};

/// An end has a few candidates for each of its networks. A server lets no more than this through.
const MAX_SIGNALS: usize = 128;

/// Makes any transport that takes long packets carry signals too: a WebSocket to a room, a guest's
/// share of a host's socket, or memory.
pub(super) struct InBand<T> {
    pub(super) transport: T,
    arrived: VecDeque<Signal>,
}

impl<T: Transport> InBand<T> {
    pub(super) fn new(transport: T) -> Self {
        Self { transport, arrived: VecDeque::new() }
    }

    /// The next packet. The server's own signals are among them, since the connection heeds those.
    pub(super) fn receive(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        while let Some(packet) = self.transport.receive(now_us)? {
            let Some(signal) = Signal::from_packet(&packet) else { return Ok(Some(packet)) };
            let is_from_peer = signal.is_from_peer();
            if self.arrived.len() < MAX_SIGNALS {
                self.arrived.push_back(signal);
            }
            if !is_from_peer {
                return Ok(Some(packet));
            }
        }
        Ok(None)
    }
}

impl<T: Transport> Signaling for InBand<T> {
    fn send_signal(&mut self, signal: Signal, now_us: u64) {
        self.transport.send(&signal.to_packet(), now_us).ok();
    }

    fn receive_signal(&mut self) -> Option<Signal> {
        self.arrived.pop_front()
    }
}
