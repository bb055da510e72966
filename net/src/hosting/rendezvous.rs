//! A host's one connection to the service that gives it a code and brings it guests.

use std::collections::{BTreeMap, VecDeque};

use ic_protocol::directory::GameListing;
use ic_protocol::signal::{GuestId, HostMessage, MAX_PASSED_BYTES, ServiceMessage, Signaling};
use ic_protocol::wire::Refusal;
use ic_protocol::{JoinCode, Transport, wire};

use super::{Entrance, Registration};
use crate::transport::Answering;
use crate::{ConnectionError, MemoryTransport};

const PING_INTERVAL_US: u64 = 5_000_000;
const SILENCE_LIMIT_US: u64 = 12_000_000;
const FIRST_RETRY_US: u64 = 250_000;
const SLOWEST_RETRY_US: u64 = 4_000_000;
/// No service closes a room sooner. One that seems to has not heard of its latest use yet.
const MIN_IDLE_US: u64 = 1_000_000;
/// More than a service lets in.
const MAX_GUESTS: usize = 128;

/// The [`Entrance`] of a room that is hosted by code.
///
/// Each guest has a path through the service and, once signals have opened it, a `Direct` one. A
/// lost `Socket` is opened again for as long as the room lasts, and gets the same code back.
pub struct Rendezvous<Socket, Direct> {
    dial: Box<dyn FnMut() -> Socket>,
    make_direct: Box<dyn FnMut() -> Direct>,
    token: [u8; 16],
    code: Option<JoinCode>,
    listing: Option<Box<GameListing>>,
    idle_since_us: Option<u64>,
    /// Once the service has asked, what it takes that time to be.
    told_idle_since_us: Option<Option<u64>>,
    socket: Option<Socket>,
    is_registered: bool,
    failure: Option<ConnectionError>,
    /// When to ping, or with no socket to dial.
    due_us: u64,
    silent_until_us: u64,
    pause_us: u64,
    /// This side of each guest's path through the service.
    guests: BTreeMap<GuestId, MemoryTransport>,
    arrivals: VecDeque<MemoryTransport>,
}

impl<Socket: Transport, Direct> Rendezvous<Socket, Direct> {
    /// `dial` opens the service's `host` route. `token` must be random.
    pub fn new(
        dial: impl FnMut() -> Socket + 'static,
        make_direct: impl FnMut() -> Direct + 'static,
        token: [u8; 16],
    ) -> Self {
        Self {
            dial: Box::new(dial),
            make_direct: Box::new(make_direct),
            token,
            code: None,
            listing: None,
            idle_since_us: None,
            told_idle_since_us: None,
            socket: None,
            is_registered: false,
            failure: None,
            due_us: 0,
            silent_until_us: 0,
            pause_us: FIRST_RETRY_US,
            guests: BTreeMap::new(),
            arrivals: VecDeque::new(),
        }
    }

    /// A failure shows at the next read.
    fn send(&mut self, message: &HostMessage, now_us: u64) {
        self.socket.as_mut().map(|socket| socket.send(&wire::encode(message), now_us));
    }

    fn read(&mut self, now_us: u64) -> Result<(), ConnectionError> {
        while let Some(socket) = &mut self.socket {
            let Some(bytes) = socket.receive(now_us)? else {
                let is_silent = now_us > self.silent_until_us;
                return if is_silent { Err(ConnectionError::Lost) } else { Ok(()) };
            };
            self.silent_until_us = now_us + SILENCE_LIMIT_US;
            match wire::decode(&bytes)? {
                ServiceMessage::Registered(code) => {
                    self.code.get_or_insert(code);
                    (self.is_registered, self.pause_us) = (true, FIRST_RETRY_US);
                }
                ServiceMessage::Refused(refusal) => return Err(ConnectionError::Refused(refusal)),
                ServiceMessage::Arrived(id) => {
                    if self.guests.len().max(self.arrivals.len()) >= MAX_GUESTS {
                        self.send(&HostMessage::Dismiss(id), now_us);
                        continue;
                    }
                    let (near, far) = MemoryTransport::pair();
                    self.guests.insert(id, near);
                    self.arrivals.push_back(far);
                }
                ServiceMessage::Packet(id, packet) => {
                    self.guests.get_mut(&id).map(|guest| guest.send(&packet, now_us));
                }
                ServiceMessage::Left(id) => _ = self.guests.remove(&id),
                ServiceMessage::WantsIdleTime => self.told_idle_since_us = Some(None),
                _ => {}
            }
        }
        Ok(())
    }

    fn pass_on_packets(&mut self, now_us: u64) {
        let mut guests = std::mem::take(&mut self.guests);
        guests.retain(|&id, guest| {
            loop {
                match guest.receive(now_us) {
                    // The service would close the socket that all the guests share.
                    Ok(Some(packet)) if packet.len() > MAX_PASSED_BYTES => {}
                    Ok(Some(packet)) => self.send(&HostMessage::Packet(id, packet), now_us),
                    Ok(None) => return true,
                    Err(_) => {
                        self.send(&HostMessage::Dismiss(id), now_us);
                        return false;
                    }
                }
            }
        });
        self.guests = guests;
    }
}

impl<Socket, Direct> Entrance for Rendezvous<Socket, Direct>
where
    Socket: Transport,
    Direct: Transport + Signaling + 'static,
{
    fn receive(&mut self, now_us: u64) -> Registration<'_> {
        if self.socket.is_none() && self.failure.is_none() && now_us >= self.due_us {
            self.socket = Some((self.dial)());
            self.silent_until_us = now_us + SILENCE_LIMIT_US;
            self.due_us = now_us + PING_INTERVAL_US;
            let (code, token) = (self.code.clone(), self.token);
            self.send(&HostMessage::Register { code, token }, now_us);
            if self.listing.is_some() {
                self.send(&HostMessage::List(self.listing.clone()), now_us);
            }
        }
        if let Err(error) = self.read(now_us) {
            (self.socket, self.is_registered, self.due_us) = (None, false, now_us + self.pause_us);
            self.pause_us = (self.pause_us * 2).min(SLOWEST_RETRY_US);
            // Asking for the code again would keep the server full.
            let has_given_way = error == ConnectionError::Refused(Refusal::GaveWay)
                && self.idle_since_us.is_some_and(|since_us| now_us >= since_us + MIN_IDLE_US);
            self.failure = (self.code.is_none() || has_given_way).then_some(error);
            self.told_idle_since_us = None;
            self.guests.clear();
        }
        match (self.failure, &self.code) {
            (Some(error), _) => Registration::Failed(error),
            (None, None) => Registration::Pending,
            (None, Some(code)) if self.is_registered => Registration::Open(code),
            (None, Some(_)) => Registration::Interrupted,
        }
    }

    fn accept(&mut self) -> Option<Box<dyn Transport>> {
        let through_service = self.arrivals.pop_front()?;
        Some(Box::new(Answering::new(through_service, (self.make_direct)())))
    }

    fn flush(&mut self, now_us: u64) -> u64 {
        self.pass_on_packets(now_us);
        if self.told_idle_since_us.is_some_and(|told_us| told_us != self.idle_since_us) {
            self.told_idle_since_us = Some(self.idle_since_us);
            let idle_us = self.idle_since_us.map(|since_us| now_us.saturating_sub(since_us));
            self.send(&HostMessage::IdleTime(idle_us.map(|it| (it / 1_000_000) as u32)), now_us);
        }
        if self.socket.is_some() && now_us >= self.due_us {
            self.due_us = now_us + PING_INTERVAL_US;
            self.send(&HostMessage::Ping, now_us);
        }
        let socket_us = self.socket.as_ref().and_then(Transport::next_deadline_us);
        self.due_us.min(socket_us.unwrap_or(u64::MAX))
    }

    fn has_directory(&self) -> bool {
        true
    }

    fn list(&mut self, listing: Option<Box<GameListing>>, now_us: u64) {
        self.listing.clone_from(&listing);
        self.send(&HostMessage::List(listing), now_us);
    }

    fn set_idle_since(&mut self, since_us: Option<u64>) {
        self.idle_since_us = since_us;
    }

    fn close(&mut self, now_us: u64) {
        self.pass_on_packets(now_us);
        self.send(&HostMessage::Leave, now_us);
        (self.socket, self.due_us) = (None, u64::MAX);
    }
}
