//! One connection to a room, from its hello on.

use ic_protocol::wire::{self, Lane, Refusal, ServerMessage};
use ic_protocol::{PublicKey, SeatId, SimId};

use super::game::Attendance;
use crate::link::{Arrival, Link, Role};
use crate::secure;
use crate::{Entropy, Identity, LinkTiming, TokenBucket};

const SILENCE_LIMIT_US: u64 = 15_000_000;
const HANDSHAKE_LIMIT_US: u64 = 15_000_000;
/// A client gives up after 27 hellos, and a network may repeat some.
const MAX_WELCOMES: u8 = 64;
const CLOCK_INTERVAL_US: u64 = 250_000;
/// A new link is told the time often, so that its clock is right before its first order.
const FIRST_CLOCKS: u32 = 10;
const FIRST_CLOCK_INTERVAL_US: u64 = 50_000;
/// A player sends about 40 packets and 2 KB a second, and a map goes up at 128 KB a second.
const PACKET_LIMIT: TokenBucket = TokenBucket::new(2_048, 512);
const BYTE_LIMIT: TokenBucket = TokenBucket::new(1024 * 1024, 64 * 1024);
const MESSAGE_LIMIT: TokenBucket = TokenBucket::new(1_024, 128);

/// A connection whose hello has been answered.
pub(super) struct Session {
    pub(super) link: Link,
    pub(super) handshake_hash: [u8; 32],
    /// Of the protocol, as the client has announced it.
    pub(super) version: u16,
    /// Only a connection that has been let in can reach the lobby or the match.
    pub(super) pass: Option<Pass>,
    pub(super) attendance: Attendance,
    /// It has not been told of the latest change to these.
    pub(super) owes_settings: bool,
    pub(super) owes_roster: bool,
    pub(super) owes_people: bool,
    /// A reliable lane overflowed, so it has missed something and must go.
    pub(super) is_swamped: bool,
    /// The hello and its answer, until the client shows that it has that answer.
    greeting: Option<(Vec<u8>, Vec<u8>)>,
    welcomes_left: u8,
    next_clock_us: u64,
    clocks_sent: u32,
    limits: [TokenBucket; 3],
}

pub(super) enum Pass {
    Seat(SeatId),
    Spectator(Spectator),
}

pub(super) struct Spectator {
    pub(super) name: String,
    pub(super) visitor: (PublicKey, [u8; 8]),
    pub(super) chat: TokenBucket,
}

pub(super) struct Peer {
    pub(super) session: Option<Box<Session>>,
    pub(super) expires_us: u64,
}

/// What a packet did.
pub(super) enum Effect {
    None,
    /// It is a hello, and this answers it.
    Greeted(Vec<u8>),
    /// The client has given its seat up.
    Left,
}

impl Peer {
    pub(super) fn new(now_us: u64) -> Self {
        Self { session: None, expires_us: now_us + HANDSHAKE_LIMIT_US }
    }

    /// Anything that is not from the holder of this connection's keys is ignored.
    pub(super) fn receive(
        &mut self,
        (packet, is_reliable): (&[u8], bool),
        host: (SimId, &Identity),
        entropy: &mut Entropy,
        now_us: u64,
    ) -> Result<Effect, Refusal> {
        let Some(session) = &mut self.session else {
            if !secure::is_hello(packet) {
                return Ok(Effect::None);
            }
            let (keys, welcome) = secure::respond(packet, host, entropy)?;
            let greeting = (packet.to_vec(), welcome.clone());
            self.session = Some(Box::new(Session::new(keys, greeting, now_us)));
            return Ok(Effect::Greeted(welcome));
        };
        if let Some((_, welcome)) = session.greeting.as_ref().filter(|(hello, _)| hello == packet) {
            session.welcomes_left =
                session.welcomes_left.checked_sub(1).ok_or(Refusal::Flooding)?;
            return Ok(Effect::Greeted(welcome.clone()));
        }
        match session.link.receive(packet, now_us).map_err(|_| Refusal::Malformed)? {
            Arrival::Ignored => return Ok(Effect::None),
            Arrival::Closed(_) => return Ok(Effect::Left),
            Arrival::Taken => {}
        }
        session.greeting = None;
        session.link.set_reliable(is_reliable);
        if session.pass.is_some() {
            self.expires_us = now_us + SILENCE_LIMIT_US;
        }
        let [packets, bytes, _] = &mut session.limits;
        let is_within = packets.take(1, now_us) && bytes.take(packet.len() as u32, now_us);
        if is_within { Ok(Effect::None) } else { Err(Refusal::Flooding) }
    }

    pub(super) fn poll_packet(&mut self, now_us: u64) -> Option<Vec<u8>> {
        // A client that has not shown itself is only ever answered.
        let session = self.session.as_mut().filter(|session| session.greeting.is_none())?;
        if now_us >= session.next_clock_us {
            session.tell_time(now_us);
        }
        session.link.poll_packet(now_us)
    }

    pub(super) fn deadline_us(&self) -> u64 {
        let session = self.session.as_ref().filter(|session| session.greeting.is_none());
        let due_us = session.map(|it| it.link.next_deadline_us().min(it.clock_deadline_us()));
        due_us.unwrap_or(u64::MAX).min(self.expires_us)
    }

    /// The packets that give a reason for the end.
    pub(super) fn farewell(self, refusal: Refusal) -> Vec<Vec<u8>> {
        match self.session {
            Some(session) => {
                session.link.close(&wire::encode(&refusal.for_version(session.version)))
            }
            None => vec![secure::refusal_packet(refusal.for_version(wire::FIRST_VERSION))],
        }
    }
}

impl Session {
    fn new(keys: secure::Keys, greeting: (Vec<u8>, Vec<u8>), now_us: u64) -> Self {
        Self {
            link: Link::new(keys.cipher, Role::Room, now_us),
            handshake_hash: keys.hash,
            version: keys.version,
            pass: None,
            attendance: Attendance::new(keys.hash),
            owes_settings: false,
            owes_roster: false,
            owes_people: true,
            is_swamped: false,
            greeting: Some(greeting),
            welcomes_left: MAX_WELCOMES,
            next_clock_us: now_us,
            clocks_sent: 0,
            limits: [PACKET_LIMIT, BYTE_LIMIT, MESSAGE_LIMIT],
        }
    }

    pub(super) fn seat(&self) -> Option<SeatId> {
        if let Some(Pass::Seat(seat)) = self.pass { Some(seat) } else { None }
    }

    pub(super) fn spectator(&mut self) -> Option<&mut Spectator> {
        if let Some(Pass::Spectator(spectator)) = &mut self.pass { Some(spectator) } else { None }
    }

    pub(super) fn timing(&self) -> Option<LinkTiming> {
        let round_trip = self.link.round_trip();
        Some(LinkTiming {
            round_trip_us: round_trip.smoothed_us()?,
            deviation_us: round_trip.deviation_us(),
        })
    }

    pub(super) fn next_message(&mut self, now_us: u64) -> Result<Option<(Lane, Vec<u8>)>, Refusal> {
        match self.link.next_message() {
            Some(_) if !self.limits[2].take(1, now_us) => Err(Refusal::Flooding),
            message => Ok(message),
        }
    }

    pub(super) fn send(&mut self, message: &ServerMessage) {
        if let Some(message) = message.for_version(self.version) {
            self.is_swamped |= self.link.send(message.lane(), &wire::encode(&message)).is_err();
        }
    }

    fn tell_time(&mut self, now_us: u64) {
        let least_round_trip_us = self.link.round_trip().least_us().try_into().unwrap_or(u32::MAX);
        self.send(&ServerMessage::Clock { sent_us: now_us, least_round_trip_us });
        self.clocks_sent += 1;
        let is_new = self.clocks_sent < FIRST_CLOCKS;
        self.next_clock_us =
            now_us + if is_new { FIRST_CLOCK_INTERVAL_US } else { CLOCK_INTERVAL_US };
    }

    /// In a match the time rides with a tick, and gets a packet of its own only if none comes.
    fn clock_deadline_us(&self) -> u64 {
        self.next_clock_us + if self.attendance.has_resumed() { CLOCK_INTERVAL_US } else { 0 }
    }
}
