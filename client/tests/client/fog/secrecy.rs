//! What is hidden from a seat has no effect on what it is sent.
//!
//! Two rooms with one seed have the same keys, so their packets are equal just if the plaintext is.

use ic_client::session::{Command, Update};
use ic_net::{LinkId, RoomConfig};
use ic_protocol::fog::{Authority, Observation, Sight};
use ic_protocol::{
    Act, Alert, CellPos, EntityId, Event, LobbySettings, MatchSetup, OrderError, Outcome, PlayerId,
    PlayerOrder, StateHash, TimestampedOrder, View, WorldPos,
};

use crate::table::{Table, Truth, foggy, without_ids};

const STEP_US: u64 = 4_000;
const WATCHER: PlayerId = PlayerId(0);

/// One run: at each step what the watcher could know, and how many packets it had been sent.
struct Run {
    visible: Vec<(Vec<String>, usize)>,
    packets: Vec<(u64, LinkId, Vec<u8>)>,
    whole: [View; 2],
}

/// A player who stays near home, builds and recruits. It also aims at ids that it was never given.
fn potter(view: &View, truth: &Truth, random: &mut fastrand::Rng) -> PlayerOrder {
    let (info, home) = (truth.sim.info(), truth.sim.info().homes[view.seat.index()]);
    let cell = CellPos { x: home.x + random.i16(-5..5), y: home.y + random.i16(-5..5) };
    let target = WorldPos { x: cell.centre().x + random.i32(0..500), ..cell.centre() };
    let units = view
        .entities
        .iter()
        .filter(|it| it.owner == view.seat && random.bool())
        .map(|it| it.id)
        .collect();
    let ready = view.queues.iter().find(|queue| queue.ready).map(|queue| queue.items[0].kind);
    let available = Vec::from_iter(
        view.options
            .iter()
            .filter(|it| it.available && info.catalogue.get(it.kind).unwrap().cost <= 500),
    );
    match (ready, random.u8(..8)) {
        (Some(kind), _) => PlayerOrder::Build { kind, cell },
        (_, 0..3) => {
            PlayerOrder::Produce { kind: random.choice(available).unwrap().kind, count: 1 }
        }
        (_, 3) => PlayerOrder::Attack {
            units,
            target: EntityId(random.u32(..30) << 16 | 1),
            queued: false,
        },
        _ => PlayerOrder::Move { units, target, queued: random.bool() },
    }
}

fn run(seed: u64, hidden_seed: u64, configure: fn(&mut RoomConfig)) -> Run {
    let mut table = Table::new(seed, configure);
    table.host.tap = Some(Vec::new());
    let mut table = table.playing(LobbySettings::default(), &[None; 2]);
    let (mut truth, mut visible) = (Truth::of(&table.host), Vec::new());
    let mut randoms = [seed, hidden_seed].map(fastrand::Rng::with_seed);
    let is_watchers = |(_, link, _): &&(u64, LinkId, Vec<u8>)| *link == LinkId(1);
    for _ in 0..80 {
        for (person, random) in randoms.iter_mut().enumerate() {
            table.tell(person, Command::Order(potter(&table.people[person].view, &truth, random)));
        }
        let sent = table.host.tap.iter().flatten().filter(is_watchers).count();
        // Equal steps, or the hidden player's packets would shift the times at which the room is run.
        (0..125).for_each(|_| table.wait_us(STEP_US));
        let mut seen = Vec::new();
        while truth.sim.tick() < table.people[0].view.tick {
            let mut view = truth.view(&table.host, WATCHER, truth.sim.tick() + 1);
            truth.sim.append_events(WATCHER, &mut view.events);
            seen.extend(without_ids(&view));
            seen.push(view.events.len().to_string());
        }
        visible.push((seen, sent));
    }
    let whole = [WATCHER, PlayerId(1)].map(|seat| truth.view(&table.host, seat, 0));
    Run {
        visible,
        packets: table.host.tap.iter().flatten().filter(is_watchers).cloned().collect(),
        whole,
    }
}

/// The two runs, the steps for which they look alike, and whether the packets were equal for that long.
fn compare(seed: u64, configure: fn(&mut RoomConfig)) -> ([Run; 2], usize, bool) {
    println!("seed {seed}");
    let runs = [1_000, 2_000].map(|hidden| run(seed, seed + hidden, configure));
    let [first, second] = &runs;
    let alike =
        first.visible.iter().zip(&second.visible).take_while(|(it, other)| it.0 == other.0).count();
    let [own, other] = [first, second].map(|run| &run.packets[..run.visible[alike - 1].1]);
    let is_equal = own == other;
    (runs, alike, is_equal)
}

#[test]
fn equal_visible_histories_give_equal_bytes() {
    let mut telling = 0;
    for seed in 0..8 {
        let ([first, second], alike, is_equal) = compare(seed, foggy);
        assert!(is_equal);
        let ids = |run: &Run| Vec::from_iter(run.whole[0].entities.iter().map(|it| it.id));
        let hidden = |run: &Run| (run.whole[1].economy.credits, without_ids(&run.whole[1]));
        telling += usize::from(
            alike == first.visible.len()
                && hidden(&first) != hidden(&second)
                && ids(&first) != ids(&second),
        );
    }
    assert!(
        telling >= 2,
        "only {telling} pairs stayed alike while the rest, and the sim's ids, differed"
    );
}

/// A sim that tells each seat one bit of the other's credits.
struct Leaky(Box<dyn Authority>);

impl Authority for Leaky {
    fn observe(&self, sight: Sight, observation: &mut Observation) {
        self.0.observe(Sight::Seat(PlayerId(1)), observation);
        let bit = observation.view.economy.credits % 2;
        self.0.observe(sight, observation);
        observation.view.standings[1].built = bit;
    }

    fn apply_tick(&mut self, orders: &[TimestampedOrder]) {
        self.0.apply_tick(orders)
    }

    fn tick(&self) -> u32 {
        self.0.tick()
    }

    fn append_events(&self, sight: Sight, events: &mut Vec<Event>) {
        self.0.append_events(sight, events)
    }

    fn homes(&self) -> &[CellPos] {
        self.0.homes()
    }

    fn chronicle(&self) -> &[(u32, Act)] {
        self.0.chronicle()
    }

    fn outcome(&self) -> Option<&Outcome> {
        self.0.outcome()
    }

    fn is_hash_due(&self) -> bool {
        self.0.is_hash_due()
    }

    fn state_hash(&self) -> StateHash {
        self.0.state_hash()
    }

    fn snapshot(&self) -> Vec<u8> {
        self.0.snapshot()
    }
}

#[test]
fn a_planted_leak_of_one_bit_is_found() {
    let (.., is_equal) = compare(0, |config| {
        foggy(config);
        config.fog.as_mut().unwrap().open = |setup: &MatchSetup, snapshot| {
            Ok(Box::new(Leaky(ic_sim::open_authority(setup, snapshot)?)))
        };
    });
    assert!(!is_equal);
}

#[test]
fn a_client_learns_neither_the_seed_nor_the_other_base_and_cannot_probe_by_id() {
    let mut table = super::heavy(1);
    let mut truth = Truth::of(&table.host);
    let loaded = table.people[0]
        .updates
        .iter()
        .find_map(|(_, it)| if let Update::Load(info, _) = it { Some(info) } else { None });
    let (told, right) = (loaded.unwrap(), truth.sim.info());
    assert!(told.setup.seed == 0 && right.setup.seed != 0);
    assert!(told.homes[0] == right.homes[0] && told.homes[1] != right.homes[1]);
    let unseen = truth
        .view(&table.host, PlayerId(1), 0)
        .entities
        .into_iter()
        .find(|it| it.owner == PlayerId(1));
    let answers = [unseen.unwrap().id, EntityId(u32::MAX)].map(|target| {
        let units = table.people[0].view.entities.iter().map(|it| it.id).collect();
        table.tell(0, Command::Order(PlayerOrder::Attack { units, target, queued: false }));
        table.wait_s(1);
        table.people[0].view.events.clone()
    });
    let refusal = Event::Alert { alert: Alert::Refused(OrderError::NoSuchTarget), position: None };
    assert_eq!(answers, [[refusal]; 2]);
}

#[test]
fn giving_up_lifts_no_fog_while_the_others_play_on() {
    let mut table = crate::playing(1, 3, foggy);
    table.tell(0, Command::Order(PlayerOrder::Surrender));
    table.wait_s(2);
    let view = &table.people[0].view;
    assert!(view.standings[0].defeated && view.entities.iter().all(|it| it.remembered));
}
