//! A room and its players' sessions, joined by in-memory transports.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use ic_client::session::{Command, Health, Session, Update, Visitor};
use ic_net::{
    Entropy, Guest, Identity, LinkId, MemoryTransport, Room, RoomConfig, RoomEvent, RoomOutput,
};
use ic_protocol::{BotLevel, LobbyRequest, StateHash, Transport, View};

const STEP_US: u64 = 10_000;

pub(crate) struct Table {
    pub(crate) people: Vec<Person>,
    pub(crate) events: Vec<RoomEvent>,
    room: Room,
    now_us: u64,
    /// The room's ends, each with the person that it leads to.
    links: BTreeMap<LinkId, (u8, MemoryTransport)>,
    links_made: u64,
    dialled: Rc<RefCell<Vec<(u8, MemoryTransport)>>>,
    /// The people whose connections all fail.
    offline: Vec<u8>,
}

pub(crate) struct Person {
    session: Session<MemoryTransport>,
    pub(crate) updates: Vec<Update>,
    pub(crate) view: View,
    pub(crate) health: Health,
    pub(crate) hashes: BTreeMap<u32, StateHash>,
}

impl Table {
    /// A match on the default map, with the AI giving these people's orders.
    pub(crate) fn playing(seed: u8, autopilots: [Option<BotLevel>; 2]) -> Self {
        println!("seed {seed}");
        let code = "7K3M".parse().unwrap();
        let mut table = Self {
            people: Vec::new(),
            events: Vec::new(),
            room: Room::new(RoomConfig {
                code,
                sim_id: ic_sim::SIM_ID,
                secret: [seed; 32],
                is_ranked: false,
            }),
            now_us: 0,
            links: BTreeMap::new(),
            links_made: 0,
            dialled: Rc::default(),
            offline: Vec::new(),
        };
        for (index, autopilot) in (0..).zip(autopilots) {
            table.people.push(table.visit(index, autopilot));
            table.wait_s(1);
            table.tell(index, Command::Lobby(LobbyRequest::SetReady(true)));
        }
        table.wait_s(1);
        table.tell(0, Command::Lobby(LobbyRequest::Start));
        table
    }

    pub(crate) fn visit(&self, person: u8, autopilot: Option<BotLevel>) -> Person {
        let entropy = Entropy::new([self.links_made as u8; 32]);
        let guest = Guest::new(Identity::from_secret(&[person; 32]), "P".into(), entropy);
        let dialled = self.dialled.clone();
        let dial = Box::new(move |_: Option<&_>| {
            let (near, far) = MemoryTransport::pair();
            dialled.borrow_mut().push((person, far));
            near
        });
        Person {
            session: Session::online(None, Visitor { guest, autopilot }, dial),
            updates: Vec::new(),
            view: View::default(),
            health: Health::default(),
            hashes: BTreeMap::new(),
        }
    }

    pub(crate) fn tell(&mut self, person: u8, command: Command) {
        self.people[usize::from(person)].session.handle(command, self.now_us);
    }

    pub(crate) fn set_online(&mut self, person: u8, is_online: bool) {
        self.offline.retain(|&other| other != person);
        self.offline.extend((!is_online).then_some(person));
    }

    pub(crate) fn wait_s(&mut self, seconds: u64) {
        for _ in 0..seconds * 1_000_000 / STEP_US {
            self.now_us += STEP_US;
            self.people.iter_mut().for_each(|person| person.advance(self.now_us));
            self.serve();
        }
        self.people.iter_mut().for_each(Person::look);
    }

    fn serve(&mut self) {
        for link in self.dialled.take() {
            self.links_made += 1;
            self.links.insert(LinkId(self.links_made), link);
            self.room.connect(LinkId(self.links_made), self.now_us);
        }
        for (&link, (person, transport)) in &mut self.links {
            while let (false, Ok(Some(packet))) =
                (self.offline.contains(person), transport.receive(self.now_us))
            {
                self.room.handle_packet(link, &packet, true, self.now_us);
            }
            if self.offline.contains(person) {
                self.room.disconnect(link, self.now_us);
            }
        }
        self.room.handle_time(self.now_us);
        while let Some(output) = self.room.poll_output() {
            match output {
                RoomOutput::Send { link, packet } => {
                    self.links
                        .get_mut(&link)
                        .map(|(_, transport)| transport.send(&packet, self.now_us));
                }
                RoomOutput::Close(link) => drop(self.links.remove(&link)),
                RoomOutput::Event(event) => self.events.push(event),
            }
        }
    }
}

impl Person {
    fn advance(&mut self, now_us: u64) {
        self.session.advance(&|| now_us);
        while let Some(update) = self.session.next_update() {
            if let Update::Load(..) = update {
                self.session.handle(Command::Loaded, now_us);
            }
            self.updates.push(update);
        }
    }

    fn look(&mut self) {
        if let Some(health) = self.session.take_view(&mut self.view) {
            self.hashes.extend(health.hashes.iter().copied());
            self.health = health;
        }
    }
}
