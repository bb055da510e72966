//! Joins a task that owns a socket to a session, which never blocks.

use std::task::{Context, Poll, Waker};

use ic_protocol::{Transport, TransportClosed};
use tokio::sync::mpsc::error::TrySendError;
use tokio::sync::mpsc::{Receiver, Sender, channel};

/// A host's one socket takes a burst for every guest at once.
const MAX_WAITING_PACKETS: usize = 4_096;

/// The session's end. Dropping it ends the task, once that has sent what is waiting.
pub(super) struct Pipe {
    /// `None` once a packet has been lost that must not be.
    outgoing: Option<Sender<Vec<u8>>>,
    incoming: Receiver<Vec<u8>>,
    pub(super) waker: Waker,
    is_reliable: bool,
}

/// The task's end. Dropping it closes the transport.
pub(super) struct FarEnd {
    pub(super) outgoing: Receiver<Vec<u8>>,
    pub(super) incoming: Sender<Vec<u8>>,
}

impl Pipe {
    pub(super) fn new(waker: &Waker, is_reliable: bool) -> (Self, FarEnd) {
        let (up, down) = (channel(MAX_WAITING_PACKETS), channel(MAX_WAITING_PACKETS));
        let pipe =
            Self { outgoing: Some(up.0), incoming: down.1, waker: waker.clone(), is_reliable };
        (pipe, FarEnd { outgoing: up.1, incoming: down.0 })
    }
}

impl Transport for Pipe {
    fn send(&mut self, packet: &[u8], _: u64) -> Result<(), TransportClosed> {
        match self.outgoing.as_ref().ok_or(TransportClosed)?.try_send(packet.to_vec()) {
            Ok(()) => Ok(()),
            Err(TrySendError::Full(_)) if !self.is_reliable => Ok(()),
            Err(_) => {
                self.outgoing = None;
                Err(TransportClosed)
            }
        }
    }

    fn receive(&mut self, _: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        match self.incoming.poll_recv(&mut Context::from_waker(&self.waker)) {
            Poll::Ready(Some(packet)) => Ok(Some(packet)),
            Poll::Pending if self.outgoing.is_some() => Ok(None),
            _ => Err(TransportClosed),
        }
    }

    fn is_reliable(&self) -> bool {
        self.is_reliable
    }
}
