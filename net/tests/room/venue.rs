//! A room, and a record of all that it sends.

use std::collections::BTreeMap;

use ic_net::{Identity, LinkId, Room, RoomConfig, RoomEvent, RoomOutput};
use ic_protocol::wire::{self, ClientMessage, Hello, Refusal, ServerMessage};
use ic_protocol::{LobbyError, LobbyRequest, Roster, SimId, TickOrders};

pub(crate) const SIM_ID: SimId = SimId([7; 16]);
pub(crate) const SECOND_US: u64 = 1_000_000;

pub(crate) struct Venue {
    pub(crate) room: Room,
    pub(crate) now_us: u64,
    pub(crate) events: Vec<RoomEvent>,
    /// These links answer no pings.
    pub(crate) frozen: Vec<LinkId>,
    heard: BTreeMap<LinkId, Vec<ServerMessage>>,
    closed: Vec<LinkId>,
}

impl Venue {
    pub(crate) fn new() -> Self {
        let config = RoomConfig { code: "7K3M".parse().unwrap(), sim_id: SIM_ID, secret: [1; 32] };
        Self {
            room: Room::new(config),
            now_us: 0,
            events: Vec::new(),
            frozen: Vec::new(),
            heard: BTreeMap::new(),
            closed: Vec::new(),
        }
    }

    /// Two people whose match has begun.
    pub(crate) fn playing() -> (Self, [LinkId; 2]) {
        let (mut venue, links) = Self::loading();
        links.iter().for_each(|&link| venue.send(link, &ClientMessage::Loaded { tick: 0 }));
        (venue, links)
    }

    pub(crate) fn loading() -> (Self, [LinkId; 2]) {
        let mut venue = Self::new();
        let links = [venue.join(1, "Host"), venue.join(2, "Guest")];
        links.iter().for_each(|&link| venue.ask(link, LobbyRequest::SetReady(true)).unwrap());
        venue.ask(links[0], LobbyRequest::Start).unwrap();
        (venue, links)
    }

    pub(crate) fn open(&mut self) -> LinkId {
        let link = LinkId(self.heard.len() as u64);
        self.heard.insert(link, Vec::new());
        self.room.connect(link, self.now_us);
        self.settle();
        link
    }

    /// A new link, and the challenge that it was given.
    pub(crate) fn greet(&mut self) -> (LinkId, [u8; 32]) {
        let link = self.open();
        self.send_packet(link, &Hello::packet(SIM_ID));
        let [ServerMessage::Challenge(challenge)] = self.heard[&link][..] else { panic!() };
        (link, challenge)
    }

    pub(crate) fn join(&mut self, person: u8, name: &str) -> LinkId {
        let (link, challenge) = self.greet();
        let credential = Identity::from_secret(&[person; 32]).answer(&challenge);
        self.send(link, &ClientMessage::Authenticate { credential, name: name.into() });
        link
    }

    pub(crate) fn send_packet(&mut self, link: LinkId, packet: &[u8]) {
        self.room.handle_packet(link, packet, self.now_us);
        self.settle();
    }

    pub(crate) fn send(&mut self, link: LinkId, message: &ClientMessage) {
        self.send_packet(link, &wire::encode(message));
    }

    pub(crate) fn ask(&mut self, link: LinkId, request: LobbyRequest) -> Result<(), LobbyError> {
        self.send(link, &ClientMessage::Lobby(request));
        match self.heard[&link].last() {
            Some(ServerMessage::Rejected(error)) => Err(*error),
            _ => Ok(()),
        }
    }

    pub(crate) fn drop_link(&mut self, link: LinkId) {
        self.room.disconnect(link, self.now_us);
        self.settle();
    }

    pub(crate) fn wait(&mut self, duration_us: u64) {
        let until_us = self.now_us + duration_us;
        while let Some(due_us) = self.room.next_deadline_us().filter(|&due_us| due_us <= until_us) {
            self.now_us = self.now_us.max(due_us);
            self.settle();
        }
        self.now_us = until_us;
    }

    pub(crate) fn heard(&self, link: LinkId) -> &[ServerMessage] {
        &self.heard[&link]
    }

    pub(crate) fn is_open(&self, link: LinkId) -> bool {
        !self.closed.contains(&link)
    }

    /// The last word of a link that the room has closed.
    pub(crate) fn refusal(&self, link: LinkId) -> Option<Refusal> {
        match self.heard[&link].last() {
            Some(ServerMessage::Refused(refusal)) if !self.is_open(link) => Some(*refusal),
            _ => None,
        }
    }

    pub(crate) fn roster(&self, link: LinkId) -> &Roster {
        let mut rosters = self.heard[&link].iter().filter_map(|message| match message {
            ServerMessage::Roster(roster) => Some(roster),
            _ => None,
        });
        rosters.next_back().unwrap()
    }

    /// The last tick that a link was sent, and those that had orders.
    pub(crate) fn ticks(&self, link: LinkId) -> (u32, Vec<TickOrders>) {
        let mut ticks = (0, Vec::new());
        for message in &self.heard[&link] {
            if let ServerMessage::Ticks { last_tick, busy } = message {
                ticks.0 = *last_tick;
                ticks.1.extend(busy.iter().cloned());
            }
        }
        ticks
    }

    fn settle(&mut self) {
        self.room.handle_time(self.now_us);
        while let Some(output) = self.room.poll_output() {
            match output {
                RoomOutput::Send { link, packet } => match wire::decode(&packet).unwrap() {
                    ServerMessage::Ping { .. } if self.frozen.contains(&link) => {}
                    ServerMessage::Ping { sent_us, .. } => {
                        let pong = wire::encode(&ClientMessage::Pong { sent_us });
                        self.room.handle_packet(link, &pong, self.now_us);
                    }
                    message => self.heard.get_mut(&link).unwrap().push(message),
                },
                RoomOutput::Close(link) => self.closed.push(link),
                RoomOutput::Event(event) => self.events.push(event),
            }
        }
    }
}
