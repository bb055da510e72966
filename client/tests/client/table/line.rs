//! One connection between a person and the host.

use std::cell::RefCell;
use std::rc::Rc;

use ic_net::{Conditions, Wire};
use ic_protocol::{Transport, TransportClosed};

const SOCKET_DELAY_US: u64 = 20_000;

/// How a person is connected.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Path {
    /// It loses nothing, and each end sees the other close it. An outage kills it without a word.
    Socket,
    Datagrams(Conditions),
}

pub(super) struct Line {
    pub(super) is_socket: bool,
    pub(super) is_closed: bool,
    is_dead: bool,
    /// Its person's, which is `None` during an outage.
    path: Rc<RefCell<Option<Path>>>,
    pub(super) up: Wire,
    pub(super) down: Wire,
}

impl Line {
    pub(super) fn new(path: Rc<RefCell<Option<Path>>>, random: &mut fastrand::Rng) -> Self {
        let is_socket = matches!(*path.borrow(), Some(Path::Socket));
        let mut conditions = Conditions::default();
        conditions.delay_us = SOCKET_DELAY_US;
        let [up, down] = [(); 2].map(|()| Wire::new(conditions, random.u64(..)));
        Self { is_socket, is_closed: false, is_dead: false, path, up, down }
    }

    pub(super) fn send(&mut self, is_up: bool, packet: &[u8], now_us: u64) {
        let wire = if is_up { &mut self.up } else { &mut self.down };
        match *self.path.borrow() {
            None => return self.is_dead |= self.is_socket,
            Some(Path::Datagrams(conditions)) if !self.is_socket => wire.conditions = conditions,
            Some(_) => {}
        }
        if !self.is_dead {
            wire.send(packet, now_us);
        }
    }

    /// Whether an end with nothing left to read can tell that the other has gone.
    pub(super) fn shows_closed(&self, unread: &Wire) -> bool {
        self.is_closed && self.is_socket && !self.is_dead && unread.next_arrival_us().is_none()
    }
}

/// A person's end.
pub(crate) struct End(pub(super) Rc<RefCell<Line>>);

impl Transport for End {
    fn send(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        self.0.borrow_mut().send(true, packet, now_us);
        Ok(())
    }

    fn receive(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        let line = &mut *self.0.borrow_mut();
        match line.shows_closed(&line.down) {
            true => Err(TransportClosed),
            false => Ok(line.down.receive(now_us)),
        }
    }

    fn is_reliable(&self) -> bool {
        self.0.borrow().is_socket
    }
}

impl Drop for End {
    fn drop(&mut self) {
        self.0.borrow_mut().is_closed = true;
    }
}
