//! Drives a room for the player who hosts it.

use std::collections::{BTreeMap, VecDeque};
use std::sync::mpsc::{Receiver, Sender, channel};

use ic_protocol::wire::Refusal;
use ic_protocol::{JoinCode, Transport};

use super::{Entrance, Registration};
use crate::{ConnectionError, LinkId, MemoryTransport, Room, RoomConfig, RoomOutput};

/// A flood on one link waits in its transport, and does not hold up the clock.
const MAX_PACKETS_PER_TURN: usize = 256;

/// The room and its relay, on a player's computer.
///
/// The host joins through [`dialer`](Self::dialer) and plays on a
/// [`RelayLockstepNetwork`](crate::RelayLockstepNetwork) like any guest. So its orders are stamped,
/// clamped and held by the same code, and being near the relay wins it no race.
pub struct EmbeddedRelayNetwork {
    entrance: Box<dyn Entrance>,
    /// Makes the room once it has a code.
    configure: Box<dyn Fn(JoinCode) -> RoomConfig>,
    room: Option<Room>,
    opened_us: u64,
    links: BTreeMap<LinkId, Box<dyn Transport>>,
    links_made: u64,
    own_link: Option<LinkId>,
    dialled: (Sender<MemoryTransport>, Receiver<MemoryTransport>),
    has_mail: bool,
    is_reachable: bool,
    records: VecDeque<RoomOutput>,
}

impl EmbeddedRelayNetwork {
    /// A room that opens once `entrance` has a code for it.
    pub fn new(
        entrance: Box<dyn Entrance>,
        configure: impl Fn(JoinCode) -> RoomConfig + 'static,
    ) -> Self {
        Self {
            entrance,
            configure: Box::new(configure),
            room: None,
            opened_us: 0,
            links: BTreeMap::new(),
            links_made: 0,
            own_link: None,
            dialled: channel(),
            has_mail: false,
            is_reachable: true,
            records: VecDeque::new(),
        }
    }

    /// Opens the host's own connections.
    pub fn dialer(&self) -> impl Fn() -> MemoryTransport + use<> {
        let dialled = self.dialled.0.clone();
        move || {
            let (near, far) = MemoryTransport::pair();
            dialled.send(far).ok();
            near
        }
    }

    /// Whether the room has its code, so that the host can join it.
    pub fn is_open(&self) -> bool {
        self.room.is_some()
    }

    /// False while new guests cannot find the room.
    pub fn is_reachable(&self) -> bool {
        self.is_reachable
    }

    /// Whether a packet has gone to the host's own connection since the last call. No socket would
    /// tell of that.
    pub fn take_has_mail(&mut self) -> bool {
        std::mem::take(&mut self.has_mail)
    }

    /// The next [`RoomOutput::Begin`] or [`RoomOutput::Record`].
    pub fn poll_record(&mut self) -> Option<RoomOutput> {
        self.records.pop_front()
    }

    /// Moves packets and does what is due. Gives the time of the next call, if nothing arrives
    /// before.
    ///
    /// # Errors
    /// When the room can get no code, or has lost it to a full server.
    pub fn advance(&mut self, now_us: u64) -> Result<u64, ConnectionError> {
        let registration = self.entrance.receive(now_us);
        self.is_reachable = registration != Registration::Interrupted;
        match registration {
            Registration::Failed(error) => {
                if error == ConnectionError::Refused(Refusal::GaveWay) {
                    self.room.iter_mut().for_each(Room::give_way);
                    self.write_links(now_us);
                }
                return Err(error);
            }
            Registration::Open(code) if self.room.is_none() => {
                let mut config = (self.configure)(code.clone());
                config.has_directory = self.entrance.has_directory();
                self.room = Some(Room::new(config));
                self.opened_us = now_us;
            }
            _ => {}
        }
        let is_flooded = self.read_links(now_us);
        self.write_links(now_us);
        let idle_since_us = self.room.as_ref().and_then(Room::idle_since_us);
        self.entrance.set_idle_since(idle_since_us.map(|since_us| since_us + self.opened_us));
        let room_us = self.room.as_ref().and_then(Room::next_deadline_us);
        let links_us = self.links.values().filter_map(|link| link.next_deadline_us());
        let deadlines = room_us.map(|due_us| due_us.saturating_add(self.opened_us)).into_iter();
        let deadlines = deadlines.chain(links_us).chain(is_flooded.then_some(now_us));
        Ok(deadlines.fold(self.entrance.flush(now_us), u64::min))
    }

    /// Ends the match where it stands, and tells the guests that the host has left.
    pub fn close(&mut self, now_us: u64) {
        let room_us = now_us.saturating_sub(self.opened_us);
        self.room.iter_mut().for_each(|room| room.shut_down(room_us));
        self.write_links(now_us);
        self.entrance.close(now_us);
    }

    /// True if some link has more to read.
    fn read_links(&mut self, now_us: u64) -> bool {
        let Some(room) = &mut self.room else { return false };
        let room_us = now_us - self.opened_us;
        loop {
            let id = LinkId(self.links_made);
            let link: Box<dyn Transport> = match self.dialled.1.try_recv() {
                Ok(own) => {
                    self.own_link = Some(id);
                    Box::new(own)
                }
                // The first to sit down chooses the settings, and that has to be the host.
                Err(_)
                    if room.has_seated()
                        && let Some(guest) = self.entrance.accept() =>
                {
                    guest
                }
                Err(_) => break,
            };
            self.links_made += 1;
            self.links.insert(id, link);
            room.connect(id, room_us);
        }
        let mut is_flooded = false;
        for (&id, link) in &mut self.links {
            is_flooded |= (0..MAX_PACKETS_PER_TURN).all(|_| match link.receive(now_us) {
                Ok(Some(packet)) => {
                    room.handle_packet(id, &packet, link.is_reliable(), room_us);
                    true
                }
                Ok(None) => false,
                Err(_) => {
                    room.disconnect(id, room_us);
                    false
                }
            });
        }
        room.handle_time(room_us);
        is_flooded
    }

    fn write_links(&mut self, now_us: u64) {
        let Some(room) = &mut self.room else { return };
        let outputs: Vec<_> = std::iter::from_fn(|| room.poll_output()).collect();
        let closing = |it: &_| if let RoomOutput::Close(id) = it { Some(*id) } else { None };
        let closing: Vec<_> = outputs.iter().filter_map(closing).collect();
        for output in outputs {
            match output {
                RoomOutput::Send { link: id, packet } => {
                    self.has_mail |= self.own_link == Some(id);
                    // A failure shows when the link is next read.
                    _ = self.links.get_mut(&id).map(|link| match closing.contains(&id) {
                        true => link.send_last(&packet, now_us),
                        false => link.send(&packet, now_us),
                    });
                }
                RoomOutput::Close(id) => {
                    self.has_mail |= self.own_link == Some(id);
                    self.links.remove(&id);
                }
                RoomOutput::Begin(_) | RoomOutput::Record(_) => self.records.push_back(output),
                RoomOutput::Listing(listing) => self.entrance.list(listing, now_us),
                // It has no referee or ladder, and does not outlive its host.
                RoomOutput::Event(_)
                | RoomOutput::Journal(_)
                | RoomOutput::Case(_)
                | RoomOutput::Ladder(_) => {}
            }
        }
    }
}
