//! A transport between two ends in one process.

use std::sync::mpsc::{Receiver, SyncSender, TryRecvError, sync_channel};

use ic_protocol::{Transport, TransportClosed};

/// Over two minutes of ticks. An end that falls further behind is cut off, as a socket would be.
const CAPACITY_PACKETS: usize = 4096;

/// One end of an in-memory pipe. Dropping it closes the other.
pub struct MemoryTransport {
    outgoing: Option<SyncSender<Vec<u8>>>,
    incoming: Receiver<Vec<u8>>,
}

impl MemoryTransport {
    /// Two ends joined to each other.
    pub fn pair() -> (Self, Self) {
        let (to_second, from_first) = sync_channel(CAPACITY_PACKETS);
        let (to_first, from_second) = sync_channel(CAPACITY_PACKETS);
        (
            Self { outgoing: Some(to_second), incoming: from_second },
            Self { outgoing: Some(to_first), incoming: from_first },
        )
    }
}

impl Transport for MemoryTransport {
    fn send(&mut self, packet: &[u8], _: u64) -> Result<(), TransportClosed> {
        let outgoing = self.outgoing.as_ref().ok_or(TransportClosed)?;
        outgoing.try_send(packet.to_vec()).map_err(|_| {
            // Carrying on after a lost packet would leave a hole in the stream.
            self.outgoing = None;
            TransportClosed
        })
    }

    fn receive(&mut self, _: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        match self.incoming.try_recv() {
            Ok(packet) => Ok(Some(packet)),
            Err(TryRecvError::Empty) => Ok(None),
            Err(TryRecvError::Disconnected) => Err(TransportClosed),
        }
    }

    fn is_reliable(&self) -> bool {
        true
    }
}
