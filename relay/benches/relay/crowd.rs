//! Rooms of four players, all on one thread.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::net::{Ipv4Addr, UdpSocket};
use std::os::fd::AsRawFd;
use std::rc::Rc;
use std::time::{Duration, Instant};

use ic_net::{Knocking, TwoPaths};
use ic_protocol::{JoinCode, Transport, TransportClosed};
use mio::unix::SourceFd;
use mio::{Events, Interest, Poll, Token};

use crate::channel::Channel;
use crate::player::Player;
use crate::socket::Socket;

const SEATS: usize = 4;
/// Only a player who has had no packet for this long past their time is woken by the clock.
const SLACK_US: u64 = 2_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Way {
    WebSocket,
    Udp,
    DataChannel,
}

/// Says which sockets have something to read.
pub(crate) struct Poller(Poll, Events);

impl Poller {
    pub(crate) fn new() -> Self {
        Self(Poll::new().unwrap(), Events::with_capacity(4_096))
    }

    pub(crate) fn watch(&self, socket: &impl AsRawFd, token: usize) {
        self.0
            .registry()
            .register(&mut SourceFd(&socket.as_raw_fd()), Token(token), Interest::READABLE)
            .unwrap();
    }

    /// It sleeps and never waits on the sockets, since waking a waiter is work that a server's write
    /// would not have with its client on another computer.
    pub(crate) fn ready(&mut self) -> Vec<usize> {
        std::thread::sleep(Duration::from_millis(1));
        self.0.poll(&mut self.1, Some(Duration::ZERO)).ok();
        self.1.iter().map(|event| event.token().0).collect()
    }
}

pub(crate) struct Crowd {
    address: String,
    way: Way,
    poller: Poller,
    /// By room and seat, as one number.
    members: BTreeMap<usize, Member>,
    rooms_opened: usize,
    started: Instant,
}

struct Member {
    player: Player,
    due_us: u64,
    wire: Rc<WireState>,
}

#[derive(Default)]
struct WireState {
    is_readable: Cell<bool>,
    is_reliable: Cell<bool>,
}

/// Spares the load a system call at each look for packets.
struct Watched(Box<dyn Transport>, Rc<WireState>);

impl Crowd {
    pub(crate) fn new(address: &str, way: Way) -> Self {
        Self {
            address: address.into(),
            way,
            poller: Poller::new(),
            members: BTreeMap::new(),
            rooms_opened: 0,
            started: Instant::now(),
        }
    }

    pub(crate) fn open_room(&mut self) {
        self.seat(self.rooms_opened * SEATS, None);
        self.rooms_opened += 1;
    }

    pub(crate) fn keep_newest(&mut self, rooms: usize) {
        let (kept, now_us) = (
            self.members.split_off(&(self.rooms_opened.saturating_sub(rooms) * SEATS)),
            self.now_us(),
        );
        std::mem::replace(&mut self.members, kept)
            .into_values()
            .for_each(|it| it.player.leave(now_us));
    }

    pub(crate) fn least_tick(&self) -> u32 {
        self.members.values().map(|it| it.player.tick).min().unwrap_or(0)
    }

    /// The ticks that have been delivered, each room's counted once.
    pub(crate) fn room_ticks(&self) -> f64 {
        self.members.values().map(|it| f64::from(it.player.tick)).sum::<f64>() / SEATS as f64
    }

    pub(crate) fn check_ways(&self) {
        let is_as_asked = |it: &Member| {
            it.wire.is_reliable.get() == (self.way == Way::WebSocket) && it.player.orders_seen > 0
        };
        assert!(
            self.members.values().all(is_as_asked),
            "somebody is not on {:?}, or has seen no order",
            self.way
        );
    }

    pub(crate) fn play_for(&mut self, time: Duration) {
        let until = Instant::now() + time;
        while Instant::now() < until {
            let mut due = self.poller.ready();
            due.iter()
                .filter_map(|token| self.members.get(token))
                .for_each(|it| it.wire.is_readable.set(true));
            let now_us = self.now_us();
            due.extend(
                self.members
                    .iter()
                    .filter(|(_, it)| {
                        it.due_us.saturating_add(SLACK_US) <= now_us && !it.wire.is_readable.get()
                    })
                    .map(|(token, _)| token),
            );
            due.into_iter().for_each(|token| self.poll(token));
        }
    }

    fn poll(&mut self, token: usize) {
        let now_us = self.now_us();
        let Some(member) = self.members.get_mut(&token) else { return };
        let had_code = member.player.code.is_some();
        member.wire.is_readable.set(member.wire.is_readable.get() || self.way != Way::WebSocket);
        member.due_us = 0;
        while member.due_us == 0 {
            member.due_us =
                member.player.poll(now_us).unwrap().max(u64::from(member.player.tick > 0));
        }
        member.wire.is_readable.set(member.wire.is_readable.get() && self.way == Way::WebSocket);
        if member.wire.is_readable.get() {
            return self.poll(token);
        }
        // The host's choice of map goes out with its next poll, well before anybody has shaken hands.
        if let Some(code) =
            member.player.code.clone().filter(|_| !had_code && token.is_multiple_of(SEATS))
        {
            self.poll(token);
            (1..SEATS).for_each(|seat| self.seat(token + seat, Some(&code)));
        }
    }

    fn seat(&mut self, token: usize, code: Option<&JoinCode>) {
        let [high, low] = ((token / SEATS) as u16).to_be_bytes();
        let socket = || {
            let url = format!(
                "ws://{}/rooms/{}",
                self.address,
                code.map_or("new".into(), ToString::to_string)
            );
            let socket = Socket::open(&url, &format!("10.1.{high}.{low}")).unwrap();
            self.poller.watch(socket.0.get_ref(), token);
            socket
        };
        let datagrams = || {
            let socket = UdpSocket::bind((Ipv4Addr::new(127, 1, high, low), 0)).unwrap();
            socket.connect(&self.address).and_then(|()| socket.set_nonblocking(true)).unwrap();
            self.poller.watch(&socket, token);
            socket
        };
        let link: Box<dyn Transport> = match self.way {
            Way::WebSocket => Box::new(socket()),
            Way::Udp => Box::new(Knocking::new(Datagrams(datagrams()), code)),
            Way::DataChannel => Box::new(TwoPaths::new(socket(), Channel::new(datagrams()))),
        };
        let wire = Rc::new(WireState { is_readable: true.into(), ..WireState::default() });
        let player = Player::new(
            Box::new(Watched(link, wire.clone())),
            token as u64,
            code.is_none().then_some(SEATS),
            self.now_us(),
        );
        self.members.insert(token, Member { player, due_us: 0, wire });
        self.poll(token);
    }

    fn now_us(&self) -> u64 {
        self.started.elapsed().as_micros() as u64
    }
}

impl Transport for Watched {
    fn send(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        self.1.is_reliable.set(self.0.is_reliable());
        self.0.send(packet, now_us)
    }

    fn receive(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        let packet = if self.1.is_readable.get() { self.0.receive(now_us)? } else { None };
        self.1.is_readable.set(packet.is_some());
        Ok(packet)
    }

    fn is_reliable(&self) -> bool {
        self.0.is_reliable()
    }

    fn next_deadline_us(&self) -> Option<u64> {
        self.0.next_deadline_us()
    }
}

struct Datagrams(UdpSocket);

impl Transport for Datagrams {
    fn send(&mut self, packet: &[u8], _: u64) -> Result<(), TransportClosed> {
        self.0.send(packet).map(drop).or(Err(TransportClosed))
    }

    fn receive(&mut self, _: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        let mut buffer = [0; 512];
        Ok(self.0.recv(&mut buffer).ok().map(|length| buffer[..length].to_vec()))
    }

    fn is_reliable(&self) -> bool {
        false
    }
}
