use std::collections::BTreeMap;

use ic_protocol::fog::{Observation, Record, StateUpdate};
use ic_protocol::{Activity, CELL, EntityId, EntityView, KindId, PlayerId, WorldPos};

use super::prediction::Track;
use super::{FogLimits, Reconciler, Stream};
use crate::link::Link;
use crate::secure::linked_pair;

const TICK_US: u64 = 33_333;
const SEAT: PlayerId = PlayerId(0);

/// A stream on a link.
struct Rig {
    stream: Stream,
    ends: [Link; 2],
    observation: Observation,
    /// Packets on their way to the client, each with the tick in which it arrives.
    late: Vec<(u32, Vec<u8>)>,
}

impl Rig {
    fn new(limits: FogLimits) -> Self {
        Self {
            stream: Stream::new(SEAT, limits, TICK_US as u32, 0),
            ends: linked_pair(),
            observation: Observation::default(),
            late: Vec::new(),
        }
    }

    /// Gives the datagrams that arrive, if each packet is lost or takes as many ticks as `delay` says.
    fn tick(
        &mut self,
        entities: &[EntityView],
        mut delay: impl FnMut() -> Option<u32>,
    ) -> Vec<Vec<u8>> {
        let ([client, room], view) = (&mut self.ends, &mut self.observation.view);
        (view.tick, view.entities) = (view.tick + 1, entities.to_vec());
        let (tick, start_us) = (view.tick, u64::from(view.tick) * TICK_US);
        self.stream.send(&self.observation, 0, room);
        for now_us in (start_us..start_us + TICK_US).step_by(2_000) {
            while let Some(packet) = room.poll_packet(now_us) {
                self.late.extend(delay().map(|ticks| (tick + ticks, packet)));
            }
            for (_, packet) in self.late.extract_if(.., |(due_tick, _)| *due_tick <= tick) {
                client.receive(&packet, now_us).unwrap();
            }
            while let Some(packet) = client.poll_packet(now_us) {
                delay().map(|_| room.receive(&packet, now_us).unwrap());
            }
        }
        std::iter::from_fn(|| client.next_message()).map(|(_, bytes)| bytes).collect()
    }
}

fn unit(id: u32, owner: PlayerId, cell: i32) -> EntityView {
    let mut entity = EntityView::default();
    entity.id = EntityId(id);
    entity.owner = owner;
    entity.position = WorldPos { x: cell * CELL, y: 0 };
    entity
}

fn records(datagrams: &[Vec<u8>]) -> impl Iterator<Item = Record> {
    datagrams.iter().flat_map(|bytes| StateUpdate::decode(bytes).unwrap().records)
}

#[test]
fn under_a_saturated_budget_nothing_waits_300_ticks_and_the_tiers_keep_their_order() {
    let tiers = [(SEAT, 0), (PlayerId(1), 10), (PlayerId(1), 100), (PlayerId::NEUTRAL, 100)];
    let crowd = |id| {
        let (owner, cell) = tiers[if id < 500 { 0 } else { id as usize % 3 + 1 }];
        let mut entity = unit(id, owner, cell);
        entity.kind = KindId(tiers.iter().position(|&it| it == (owner, cell)).unwrap() as u8);
        entity
    };
    let (mut rig, mut entities) =
        (Rig::new(FogLimits::default()), Vec::from_iter((0..4_000).map(crowd)));
    let (mut heard, mut longest, mut sent_bytes) = (BTreeMap::new(), [0; 4], vec![0]);
    for tick in 1..=900 {
        entities.iter_mut().for_each(|it| (it.position.y, it.health) = (tick, tick as u8));
        for record in records(&rig.tick(&entities, || Some(0))) {
            let (Record::Enter(state) | Record::Update(_, state)) = record else { continue };
            let (tier, last_tick) =
                heard.entry(state.id).or_insert((EntityView::from(&state).kind.0, 0));
            let waited = tick - std::mem::replace(last_tick, tick);
            assert!(waited <= 300, "{waited}");
            if tick > 450 {
                longest[usize::from(*tier)] = waited.max(longest[usize::from(*tier)]);
            }
        }
        sent_bytes.push(rig.ends[1].sent_bytes);
    }
    assert!(heard.len() == 4_000 && heard.values().all(|&(_, tick)| tick >= 600));
    assert!(longest.is_sorted_by(|first, second| first < second) && longest[0] < 16, "{longest:?}");
    let peak_bytes = sent_bytes.windows(32).map(|second| second[31] - second[0]).max().unwrap();
    assert!((58_000..=64_000).contains(&peak_bytes), "{peak_bytes}");
}

#[test]
fn no_tick_has_more_entities_than_the_cap() {
    let mut rig = Rig::new(FogLimits { entities_per_tick: 15, ..FogLimits::default() });
    let entities = Vec::from_iter((0..40).map(|id| unit(id, PlayerId(id as u8 % 2), 0)));
    let entered = [(); 4].map(|()| {
        records(&rig.tick(&entities, || Some(0)))
            .filter(|it| matches!(it, Record::Enter(_)))
            .count()
    });
    assert_eq!(entered, [15, 15, 10, 0]);
}

#[test]
fn late_repeated_and_reordered_datagrams_bring_back_no_ghost_and_no_old_value() {
    for seed in 0..40 {
        println!("seed {seed}");
        let (mut random, mut rig) =
            (fastrand::Rng::with_seed(seed), Rig::new(FogLimits::default()));
        // Each is known by its cell, and its health and cargo only ever rise.
        let mut all =
            Vec::from_iter((0..30).map(|id| (unit(id, PlayerId(id as u8 % 2), id as i32), true)));
        let (mut reconciler, mut shown) = (Reconciler::new(SEAT), Observation::default());
        let (mut arrived, mut best, mut gone) = (Vec::new(), BTreeMap::new(), Vec::new());
        for tick in 1..=330 {
            let is_stormy = tick < 250;
            for (entity, is_seen) in all.iter_mut().filter(|_| is_stormy) {
                entity.health += u8::from(random.u8(..4) == 0);
                entity.cargo += u8::from(random.u8(..9) == 0);
                *is_seen ^= random.u8(..25) == 0;
            }
            let seen = Vec::from_iter(all.iter().filter(|it| it.1).map(|it| it.0));
            let storm =
                || if is_stormy { (random.u8(..4) > 0).then(|| random.u32(..12)) } else { Some(0) };
            for datagram in rig.tick(&seen, storm) {
                reconciler.receive(&datagram, 0).unwrap();
                arrived.push(datagram);
            }
            // A link would stop these, and they must do no harm even so.
            for repeat in random.choose_multiple(&arrived, 2) {
                reconciler.receive(repeat, 0).unwrap();
            }
            while let Some(tick) = reconciler.next_tick() {
                reconciler.advance(tick);
            }
            let before = std::mem::take(&mut shown.view);
            reconciler.write(&mut shown);
            // Only the seat's own can come back under the same alias.
            gone.extend(
                before
                    .entities
                    .iter()
                    .filter(|it| it.owner != SEAT && shown.view.entity(it.id).is_none())
                    .map(|it| it.id),
            );
            for entity in &shown.view.entities {
                let old = best.insert(entity.id, (entity.health, entity.cargo)).unwrap_or_default();
                assert!(
                    !gone.contains(&entity.id) && entity.health >= old.0 && entity.cargo >= old.1
                );
            }
        }
        let mut ending = Vec::from_iter(shown.view.entities.iter().map(|it| {
            let mut entity = *it;
            entity.id = rig.stream.resolve(it.id);
            entity
        }));
        ending.sort_by_key(|entity| entity.id);
        assert_eq!(ending, rig.observation.view.entities);
    }
}

#[test]
fn only_the_seats_own_come_back_under_their_alias_and_none_is_good_meanwhile() {
    let (mut rig, both) =
        (Rig::new(FogLimits::default()), [unit(70, SEAT, 1), unit(90, PlayerId(1), 2)]);
    let resolved = [&both[..], &[], &[], &both].map(|entities| {
        rig.tick(entities, || Some(0));
        [1, 2, 3, 90].map(|alias| rig.stream.resolve(EntityId(alias)).0)
    });
    assert_eq!(resolved, [[70, 90, 0, 0], [0; 4], [0; 4], [70, 0, 90, 0]]);
}

#[test]
fn a_guess_is_bounded_and_mended_gently_and_a_jump_is_not_slid() {
    let east = |x| WorldPos { x, y: 0 };
    let mut track = Track::new(east(0), 0);
    track.hear(east(200), 2);
    assert_eq!(
        [2, 5, 500].map(|tick| track.show(Activity::Moving, tick).x),
        [200, 500, 200 + 2 * CELL]
    );
    track.hear(east(200), 501);
    let mending = Vec::from_iter((501..511).map(|tick| track.show(Activity::Moving, tick).x));
    assert!(
        mending.is_sorted_by(|first, second| first >= second)
            && mending[0] > CELL
            && mending[9] == 200
    );
    track.hear(east(9_000), 512);
    assert_eq!(track.show(Activity::Moving, 515).x, 9_000);
}
