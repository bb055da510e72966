//! Joins a blocking socket to a session, which never blocks.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use ic_protocol::{Transport, TransportClosed};

pub(crate) trait Endpoint {
    fn send(&mut self, packet: &[u8]) -> Result<(), TransportClosed>;

    /// The next packet, unless `limit` passes first.
    fn wait(&mut self, limit: Duration) -> Result<Option<Vec<u8>>, TransportClosed>;

    fn is_reliable(&self) -> bool;
}

/// The session holds one handle, and the loop that waits for packets holds another.
#[derive(Clone, Default)]
pub(crate) struct Socket(Rc<RefCell<State>>);

#[derive(Default)]
struct State {
    /// `None` once closed.
    endpoint: Option<Box<dyn Endpoint>>,
    arrived: Option<Vec<u8>>,
}

impl Socket {
    /// Replaces whatever connection there was.
    pub(crate) fn replace(&self, endpoint: Option<Box<dyn Endpoint>>) {
        self.0.replace(State { endpoint, arrived: None });
    }

    /// Returns when a packet has come, the socket has closed or `limit` has passed.
    pub(crate) fn wait(&self, limit: Duration) {
        let state = &mut *self.0.borrow_mut();
        // A time-out of zero would mean none at all.
        match state.endpoint.as_mut().map(|it| it.wait(limit.max(Duration::from_micros(100)))) {
            Some(Ok(packet)) => state.arrived = packet,
            Some(Err(TransportClosed)) => state.endpoint = None,
            None => std::thread::sleep(limit),
        }
    }
}

impl Transport for Socket {
    fn send(&mut self, packet: &[u8], _: u64) -> Result<(), TransportClosed> {
        self.0.borrow_mut().endpoint.as_mut().ok_or(TransportClosed)?.send(packet)
    }

    fn receive(&mut self, _: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        let state = &mut *self.0.borrow_mut();
        match state.arrived.take() {
            None if state.endpoint.is_none() => Err(TransportClosed),
            packet => Ok(packet),
        }
    }

    fn is_reliable(&self) -> bool {
        self.0.borrow().endpoint.as_ref().is_some_and(|endpoint| endpoint.is_reliable())
    }
}
