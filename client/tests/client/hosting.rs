//! A room that a player hosts, with guests on simulated links.

use std::cell::RefCell;
use std::rc::Rc;

use ic_client::session::{Command, Failure, Health, Session, Update, Visitor};
use ic_net::{
    Conditions, Entrance, Entropy, Guest, Identity, Impaired, MemoryTransport, Registration,
};
use ic_protocol::record::Ending;
use ic_protocol::wire::Refusal;
use ic_protocol::{
    BotLevel, Invite, JoinCode, KeyPin, LobbyRequest, PlayerId, PlayerOrder, Transport, View,
};
use ic_replay::{RecordedBy, Replay};

use crate::{recording, verify};

const HOST: usize = 0;
const GUEST: usize = 1;
const STEP_US: u64 = 2_000;

type Arrivals = Rc<RefCell<Vec<Box<dyn Transport>>>>;

struct Hall(JoinCode, Arrivals);

impl Entrance for Hall {
    fn receive(&mut self, _: u64) -> Registration<'_> {
        Registration::Open(&self.0)
    }

    fn accept(&mut self) -> Option<Box<dyn Transport>> {
        self.1.borrow_mut().pop()
    }

    fn flush(&mut self, _: u64) -> u64 {
        u64::MAX
    }

    fn close(&mut self, _: u64) {}
}

struct Tab {
    session: Session<Impaired<MemoryTransport>>,
    invite: Option<Invite>,
    failure: Option<Failure>,
    replay: Vec<u8>,
    view: View,
    health: Health,
    /// Who gave each order that has run.
    givers: Vec<PlayerId>,
}

struct Party {
    tabs: Vec<Tab>,
    arrivals: Arrivals,
    autopilot: Option<BotLevel>,
    random: fastrand::Rng,
    now_us: u64,
}

impl Party {
    fn new(seed: u64, autopilot: Option<BotLevel>) -> Self {
        println!("seed {seed}");
        let (random, arrivals) = (fastrand::Rng::with_seed(seed), Arrivals::default());
        let mut party = Self { tabs: Vec::new(), arrivals, autopilot, random, now_us: 0 };
        let hall = Hall("7K3M".parse().unwrap(), party.arrivals.clone());
        let session = Session::host(party.visitor(HOST), Box::new(hall));
        party.add(session);
        party
    }

    fn playing(mut self) -> Self {
        self.join(GUEST, self.invite());
        for tab in [HOST, GUEST] {
            self.tell(tab, Command::Lobby(LobbyRequest::SetReady(true)));
        }
        self.wait_us(1_000_000);
        self.tell(HOST, Command::Lobby(LobbyRequest::Start));
        self.wait_us(4_000_000);
        self
    }

    fn invite(&self) -> Invite {
        self.tabs[HOST].invite.clone().unwrap()
    }

    fn visitor(&mut self, person: usize) -> Visitor {
        let entropy = Entropy::new(std::array::from_fn(|_| self.random.u8(..)));
        let guest =
            Guest::new(Identity::from_secret(&[person as u8; 32]), format!("P{person}"), entropy);
        let mut visitor = Visitor::new(guest);
        (visitor.autopilot, visitor.recording) = (self.autopilot, Some(recording()));
        visitor
    }

    /// From 100 ms away. Gives the new tab.
    fn join(&mut self, person: usize, invite: Invite) -> usize {
        let (mut visitor, arrivals, seed) =
            (self.visitor(person), self.arrivals.clone(), self.random.u64(..));
        visitor.guest.expect(&invite);
        let dial = Box::new(move |_: Option<&_>| {
            let (near, far) = MemoryTransport::pair();
            arrivals.borrow_mut().push(Box::new(far));
            let mut link = Conditions::named("broadband").unwrap();
            link.delay_us = 50_000;
            Impaired::new(near, link, seed)
        });
        self.add(Session::online(Some(invite.code), visitor, dial))
    }

    fn add(&mut self, session: Session<Impaired<MemoryTransport>>) -> usize {
        let (invite, failure, replay, view, health, givers) = Default::default();
        self.tabs.push(Tab { session, invite, failure, replay, view, health, givers });
        self.wait_us(2_000_000);
        self.tabs.len() - 1
    }

    fn tell(&mut self, tab: usize, command: Command) {
        self.tabs[tab].session.handle(command, self.now_us);
    }

    fn wait_us(&mut self, duration_us: u64) {
        for _ in 0..duration_us / STEP_US {
            self.tabs.iter_mut().for_each(|tab| tab.advance(self.now_us));
            self.now_us += STEP_US;
        }
        for tab in &mut self.tabs {
            if let Some(health) = tab.session.take_view(&mut tab.view) {
                tab.givers.extend(health.ticks.iter().flat_map(|tick| &tick.orders).map(|it| it.0));
                tab.health = health;
            }
        }
    }
}

impl Tab {
    fn advance(&mut self, now_us: u64) {
        self.session.advance(&|| now_us);
        while let Some(update) = self.session.next_update() {
            match update {
                Update::Seated { invite, .. } => self.invite = invite,
                Update::Load(..) => self.session.handle(Command::Loaded, now_us),
                Update::Recorded(bytes, _) => self.replay.extend(bytes),
                Update::Failed(failure) => self.failure = Some(failure),
                _ => {}
            }
        }
    }

    fn replay(&self) -> Replay {
        Replay::read(self.replay.clone()).unwrap()
    }
}

#[test]
fn the_earlier_click_wins_whoever_hosts() {
    let mut party = Party::new(1, None).playing();
    party.tabs[GUEST].givers.clear();
    let firsts: Vec<_> = (0..120).map(|race| race % 2).collect();
    for &first in &firsts {
        party.tell(first, Command::Order(PlayerOrder::Stop { units: Vec::new() }));
        party.wait_us(10_000);
        party.tell(1 - first, Command::Order(PlayerOrder::Stop { units: Vec::new() }));
        let pause_us = party.random.u64(240_000..300_000);
        party.wait_us(pause_us);
    }
    let winners: Vec<_> = party.tabs[GUEST].givers.chunks(2).map(|race| race[0].index()).collect();
    assert_eq!(winners, firsts);
}

#[test]
fn a_guest_keeps_a_whole_replay_through_a_reload_a_repair_and_the_hosts_leaving() {
    let mut party = Party::new(2, Some(BotLevel::Hard)).playing();
    party.wait_us(25_000_000);
    party.tabs.pop();
    party.join(GUEST, party.invite());
    let spectator = party.join(2, party.invite());
    party.tell(GUEST, Command::InjectDesync(0));
    party.wait_us(20_000_000);
    assert!(party.tabs[GUEST].health.diagnostics.desync_tick.is_some());
    party.tabs[HOST].session.leave(party.now_us);
    party.wait_us(1_000_000);
    for (tab, recorded_by) in
        [(HOST, RecordedBy::Host), (GUEST, RecordedBy::Guest), (spectator, RecordedBy::Guest)]
    {
        let (tab, told) =
            (&party.tabs[tab], (tab != HOST).then_some(Failure::Refused(Refusal::HostLeft)));
        let summary = tab.replay().summary().clone();
        assert_eq!((&tab.failure, summary.header.recorded_by), (&told, recorded_by));
        assert!(summary.ticks > 1_300 && summary.result.unwrap().ending == Ending::Abandoned);
        assert!(verify(&tab.replay).unwrap().orders > 3);
    }
}

#[test]
fn a_guests_replay_has_a_pause_that_a_reload_skipped() {
    let mut party = Party::new(7, None).playing();
    party.wait_us(31_000_000);
    for line in ["/pause", "/unpause"] {
        party.tell(HOST, Command::Chat(line.into()));
        party.wait_us(10_000_000);
    }
    party.wait_us(15_000_000);
    party.tabs.pop();
    party.join(GUEST, party.invite());
    party.tell(HOST, Command::Order(PlayerOrder::Surrender));
    party.wait_us(3_000_000);
    let [host, guest] = [HOST, GUEST].map(|tab| party.tabs[tab].replay().summary().clone());
    assert!(host.length_s() > host.game_time_s() + 10);
    assert_eq!(guest.game_time_s(), host.game_time_s());
}

#[test]
fn host_and_guest_record_the_same_result() {
    let mut party = Party::new(3, Some(BotLevel::Hard)).playing();
    party.tell(HOST, Command::Order(PlayerOrder::Surrender));
    party.wait_us(2_000_000);
    let [host, guest] = [HOST, GUEST].map(|tab| &party.tabs[tab]);
    assert_eq!(host.replay().summary().result.as_ref().unwrap().winners, [PlayerId(1)]);
    assert_eq!(host.replay().summary().result, guest.replay().summary().result);
    assert_eq!(verify(&host.replay).unwrap().hash, verify(&guest.replay).unwrap().hash);
}

#[test]
fn a_host_who_leaves_at_the_end_leaves_the_result_and_the_spectators_see_it() {
    let mut party = Party::new(6, None).playing();
    let spectator = party.join(2, party.invite());
    // The room would wait for this guest's report, for as long as their seat is held.
    party.tabs[GUEST].session = Session::replay(Vec::new(), |_| Err(String::new()));
    party.tell(HOST, Command::Order(PlayerOrder::Surrender));
    party.wait_us(1_000_000);
    assert_eq!(party.tabs[HOST].replay().summary().result, None);
    party.tabs[HOST].session.leave(party.now_us);
    party.wait_us(5_000_000);
    for tab in [HOST, spectator].map(|tab| &party.tabs[tab]) {
        assert_eq!(tab.replay().summary().result.as_ref().unwrap().winners, [PlayerId(1)]);
        assert!(tab.failure.is_none() && verify(&tab.replay).is_ok());
    }
}

#[test]
fn a_link_leads_only_to_the_room_that_it_pins() {
    let mut party = Party::new(4, None);
    let tab = party.join(GUEST, Invite { pin: Some(KeyPin([1; 16])), ..party.invite() });
    assert!(
        matches!(&party.tabs[tab].failure, Some(Failure::Broken(text)) if text.contains("not your room"))
    );
    let tab = party.join(GUEST, party.invite().code.into());
    assert_eq!(party.tabs[tab].invite, Some(party.invite()));
}

#[test]
fn a_second_tab_of_the_host_does_not_end_the_room() {
    let mut party = Party::new(5, None);
    let tab = party.join(HOST, party.invite());
    let failures = [HOST, tab].map(|tab| party.tabs[tab].failure.clone());
    assert_eq!(failures, [None, Some(Failure::Refused(Refusal::AlreadyHosting))]);
}
