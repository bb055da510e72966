//! A real room, real sessions and the real sim on simulated links, in virtual time. The soak and
//! some benchmarks run in it too.

mod host;
mod line;
mod person;
mod truth;

use std::cell::RefCell;
use std::rc::Rc;

use ic_client::session::{Command, Visitor};
use ic_net::{Conditions, Entropy, FogHosting, Guest, Identity, RoomConfig};
use ic_protocol::fog::{NetworkKind, Networking};
use ic_protocol::{BotLevel, LobbyRequest, LobbySettings};

pub(crate) use host::{Bug, Host};
use line::Line;
pub(crate) use line::Path;
pub(crate) use person::Person;
pub(crate) use truth::{Truth, without_ids};

pub(crate) const SECOND_US: u64 = 1_000_000;
/// Things that are due this close together happen together, which saves most of the steps.
const MIN_STEP_US: u64 = 4_000;

pub(crate) struct Table {
    pub(crate) people: Vec<Person>,
    pub(crate) host: Host,
    pub(crate) now_us: u64,
    pub(crate) random: fastrand::Rng,
    /// The connections that have been opened and have not reached the host yet.
    dialled: Rc<RefCell<Vec<Rc<RefCell<Line>>>>>,
}

pub(crate) fn profile(name: &str) -> Path {
    Path::Datagrams(Conditions::named(name).unwrap())
}

/// Every match in the room is fog-authoritative.
pub(crate) fn foggy(config: &mut RoomConfig) {
    let mut hosting = FogHosting::new(ic_sim::open_authority);
    hosting.usual = Some(
        [{
            let mut networking = Networking::default();
            networking.kind = NetworkKind::FogAuthoritative;
            networking.shows_whole_map = false;
            networking
        }; 3],
    );
    config.fog = Some(hosting);
}

pub(crate) fn secret(identity: usize) -> [u8; 32] {
    [identity as u8 + 1; 32]
}

impl Table {
    pub(crate) fn new(seed: u64, configure: fn(&mut RoomConfig)) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let host = Host::new(random.fork(), configure);
        Self { people: Vec::new(), host, now_us: 0, random, dialled: Rc::default() }
    }

    /// A match that has run for a second, with a seat for each person and the AI level that plays it.
    pub(crate) fn playing(mut self, settings: LobbySettings, people: &[Option<BotLevel>]) -> Self {
        for &autopilot in people {
            if self.seat(Path::Socket, autopilot) == 0 {
                self.ask(0, LobbyRequest::Configure(settings.clone()));
            }
        }
        (people.len()..settings.map_seats.into())
            .for_each(|_| self.ask(0, LobbyRequest::AddBot(BotLevel::Normal)));
        self.start();
        self.wait_until(60, |table| table.people.iter().all(|person| person.view.tick > 30));
        self
    }

    /// Seats a new person, and gives their number.
    pub(crate) fn seat(&mut self, path: Path, autopilot: Option<BotLevel>) -> usize {
        let person = self.arrive(path, move |visitor| visitor.autopilot = autopilot);
        self.wait_until(60, |table| table.people[person].seat.is_some());
        person
    }

    /// A new person opens the link. `prepare` is run for each tab of theirs.
    pub(crate) fn arrive(&mut self, path: Path, prepare: impl Fn(&mut Visitor) + 'static) -> usize {
        let identity = self.people.len();
        let (path, prepare) = (Rc::new(RefCell::new(Some(path))), Rc::new(prepare));
        let tab = self.open_tab(identity, path, prepare);
        self.people.push(tab);
        identity
    }

    /// The person opens the link a second time. Gives the number of that tab.
    pub(crate) fn duplicate(&mut self, person: usize) -> usize {
        let (identity, prepare) =
            (self.people[person].identity, self.people[person].prepare.clone());
        let tab = self.open_tab(identity, Rc::new(RefCell::new(Some(Path::Socket))), prepare);
        self.people.push(tab);
        self.people.len() - 1
    }

    /// The person's page starts afresh. Gives the tab as it was, which is no longer run.
    pub(crate) fn reload(&mut self, person: usize) -> Person {
        let old = &self.people[person];
        let tab = self.open_tab(old.identity, old.path.clone(), old.prepare.clone());
        std::mem::replace(&mut self.people[person], tab)
    }

    fn open_tab(
        &mut self,
        identity: usize,
        path: Rc<RefCell<Option<Path>>>,
        prepare: person::Prepare,
    ) -> Person {
        let entropy = Entropy::new(std::array::from_fn(|_| self.random.u8(..)));
        let guest =
            Guest::new(Identity::from_secret(&secret(identity)), format!("P{identity}"), entropy);
        let mut visitor = Visitor::new(guest);
        prepare(&mut visitor);
        Person::new((identity, visitor), (path, prepare), self.dialled.clone(), self.random.fork())
    }

    pub(crate) fn tell(&mut self, person: usize, command: Command) {
        self.people[person].tell(command, self.now_us);
    }

    pub(crate) fn ask(&mut self, person: usize, request: LobbyRequest) {
        self.tell(person, Command::Lobby(request));
    }

    /// Everybody who is seated gets ready, and the first starts the match.
    pub(crate) fn start(&mut self) {
        self.wait_s(4);
        let seated: Vec<_> =
            (0..self.people.len()).filter(|&it| self.people[it].seat.is_some()).collect();
        seated.iter().for_each(|&person| self.ask(person, LobbyRequest::SetReady(true)));
        self.wait_until(60, |table| table.people[0].roster.check_start().is_ok());
        self.ask(0, LobbyRequest::Start);
    }

    pub(crate) fn wait_s(&mut self, seconds: u64) {
        self.wait_us(seconds * SECOND_US);
    }

    #[track_caller]
    pub(crate) fn wait_until(&mut self, limit_s: u64, is_done: impl Fn(&Self) -> bool) {
        let limit_us = self.now_us + limit_s * SECOND_US;
        while !is_done(self) {
            let tabs = self.people.iter().map(|it| (it.view.tick, &it.health.status, &it.failure));
            assert!(self.now_us < limit_us, "not within {limit_s} s: {:?}", Vec::from_iter(tabs));
            self.wait_us(SECOND_US / 4);
        }
    }

    /// Ends with every screen showing its latest view.
    pub(crate) fn wait_us(&mut self, duration_us: u64) {
        let until_us = self.now_us + duration_us;
        loop {
            self.people.iter_mut().for_each(|person| person.advance(self.now_us));
            self.host.serve(self.dialled.take(), self.now_us);
            let times = self.people.iter().map(Person::next_us).chain([self.host.next_us()]);
            if self.now_us == until_us {
                return self.people.iter_mut().for_each(Person::look);
            }
            self.now_us =
                times.min().unwrap_or(u64::MAX).max(self.now_us + MIN_STEP_US).min(until_us);
        }
    }
}
