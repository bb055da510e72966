//! Brings a server's connections to a room that runs elsewhere in the process.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use ic_net::{Entrance, LinkId, Registration};
use ic_protocol::{JoinCode, Transport, TransportClosed};
use tokio::sync::mpsc::{Receiver, Sender};

use super::link::{Input, RoomHandle};
use crate::Shared;

/// The room reads packets as they come, so these are reached only in a flood.
const MAX_WAITING_PACKETS: usize = 1_024;
const MAX_WAITING_GUESTS: usize = 128;

/// Each packet, with whether the path that it came by is reliable.
type Arrived = RefCell<VecDeque<(Vec<u8>, bool)>>;

/// The guests of a [`Server`](crate::Server) that was bound for a LAN game.
pub struct LanEntrance {
    code: JoinCode,
    inbox: Receiver<Input>,
}

impl LanEntrance {
    pub(crate) fn new(code: JoinCode, shared: &Shared) -> Self {
        let (handle, inbox) = RoomHandle::new();
        shared.directory.reopen(code.clone(), handle);
        Self { code, inbox }
    }

    /// The game's code.
    pub fn code(&self) -> &JoinCode {
        &self.code
    }

    /// Call it on the room's thread. `waker` is woken whenever there is something to read.
    pub fn open(self, waker: Waker) -> Box<dyn Entrance> {
        Box::new(Open { lan: self, waker, guests: BTreeMap::new(), arrivals: VecDeque::new() })
    }
}

struct Open {
    lan: LanEntrance,
    waker: Waker,
    guests: BTreeMap<LinkId, Rc<Arrived>>,
    arrivals: VecDeque<Guest>,
}

struct Guest {
    arrived: Rc<Arrived>,
    /// `None` once it has overflowed.
    outbox: Option<Sender<Vec<u8>>>,
    is_reliable: bool,
}

impl Entrance for Open {
    fn receive(&mut self, _: u64) -> Registration<'_> {
        let context = &mut Context::from_waker(&self.waker);
        while let Poll::Ready(Some(input)) = self.lan.inbox.poll_recv(context) {
            match input {
                Input::Connect(link, outbox) if self.arrivals.len() < MAX_WAITING_GUESTS => {
                    self.guests.retain(|_, arrived| Rc::strong_count(arrived) > 1);
                    let arrived = self.guests.entry(link).or_default().clone();
                    self.arrivals.push_back(Guest {
                        arrived,
                        outbox: Some(outbox),
                        is_reliable: true,
                    });
                }
                Input::Packet(link, packet, is_reliable) => {
                    let arrived = self.guests.get(&link).map(|arrived| arrived.borrow_mut());
                    if let Some(mut arrived) = arrived.filter(|it| it.len() < MAX_WAITING_PACKETS) {
                        arrived.push_back((packet, is_reliable));
                    }
                }
                Input::Disconnect(link) => _ = self.guests.remove(&link),
                Input::Connect(..)
                | Input::Shortcut(..)
                | Input::Ruling(_)
                | Input::Ladder(..)
                | Input::GiveWay(_) => {}
            }
        }
        Registration::Open(&self.lan.code)
    }

    fn accept(&mut self) -> Option<Box<dyn Transport>> {
        Some(Box::new(self.arrivals.pop_front()?))
    }

    fn flush(&mut self, _: u64) -> u64 {
        u64::MAX
    }

    fn close(&mut self, _: u64) {
        self.lan.inbox.close();
    }
}

impl Transport for Guest {
    fn send(&mut self, packet: &[u8], _: u64) -> Result<(), TransportClosed> {
        self.outbox.take_if(|outbox| outbox.try_send(packet.to_vec()).is_err());
        self.outbox.as_ref().map(drop).ok_or(TransportClosed)
    }

    fn receive(&mut self, _: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        let Some((packet, is_reliable)) = self.arrived.borrow_mut().pop_front() else {
            // The entrance lets go of its share when the connection closes.
            let is_open = self.outbox.is_some() && Rc::strong_count(&self.arrived) > 1;
            return if is_open { Ok(None) } else { Err(TransportClosed) };
        };
        self.is_reliable = is_reliable;
        Ok(Some(packet))
    }

    fn is_reliable(&self) -> bool {
        self.is_reliable
    }
}
