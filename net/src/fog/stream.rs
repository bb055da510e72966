//! Keeps one client's world in step with what it may see, within a budget.

use std::collections::VecDeque;

use ic_protocol::fog::{Observation, Private, Record, StateUpdate};
use ic_protocol::wire::Lane;
use ic_protocol::{EntityId, Event, PlayerId, QueueKind};

use super::delivery::{Delivery, Item};
use super::entities::{Entities, Life};
use super::moments::Moments;
use super::packer::Packer;
use super::priority::{self, Candidate, Vicinity};
use super::{ACK_TICKS, FogLimits};
use crate::link::Link;

/// A second may hold one more round than its share, and the end of a tick is sent regardless.
const PLANNED_PERCENT: u64 = 95;
/// Events and shots each have this much of a round before the entities, and then what is left.
const MOMENTS_PERCENT: usize = 10;
/// Something that has appeared or gone counts as having waited this much longer.
const HEAD_START_ROUNDS: u32 = 16;
/// A lost record goes again after a round trip and a little, or at the latest after this.
const MAX_PATIENCE_ROUNDS: u32 = 10;
const VICINITY_ROUNDS: u32 = 8;
/// So many candidates are sorted at a time, which is most of a usual round.
const BATCH: usize = 48;

/// A datagram that has not been acknowledged.
struct Flight {
    round: u32,
    tick: u32,
    items: Vec<Item>,
}

/// What starts afresh with each connection.
#[derive(Default)]
struct Progress {
    ground: Vec<(u64, Delivery)>,
    private: Vec<(Private, Delivery)>,
    flights: VecDeque<Flight>,
    first_flight: u64,
    /// What the link had sent at the last round, and what that round was allowed.
    spending: Option<(u64, usize)>,
    /// The round of the first snapshot, and how many items that had.
    snapshot: Option<(u32, usize)>,
    is_whole: bool,
}

pub(crate) struct Stream {
    recipient: PlayerId,
    limits: FogLimits,
    tick_us: u64,
    round: u32,
    entities: Entities,
    moments: Moments,
    progress: Progress,
    vicinity: Vicinity,
    /// The seat's own entities, and everything else.
    candidates: [Vec<Candidate>; 2],
}

impl Stream {
    pub(crate) fn new(recipient: PlayerId, limits: FogLimits, tick_us: u32, restarts: u32) -> Self {
        Self {
            recipient,
            limits,
            tick_us: tick_us.into(),
            round: 0,
            entities: Entities::new(restarts),
            moments: Moments::default(),
            progress: Progress::default(),
            vicinity: Vicinity::default(),
            candidates: Default::default(),
        }
    }

    /// The recipient has a new connection, and gets a snapshot.
    pub(crate) fn restart(&mut self) {
        self.entities.restart(self.recipient, self.round + 1);
        self.progress = Progress::default();
    }

    /// The sim's id for one of the recipient's.
    pub(crate) fn resolve(&self, alias: EntityId) -> EntityId {
        self.entities.resolve(alias)
    }

    /// Where to put what the recipient witnesses.
    pub(crate) fn events(&mut self) -> &mut Vec<Event> {
        &mut self.moments.events
    }

    /// Sends one round. Gives the events that have to go on a reliable lane.
    pub(crate) fn send(
        &mut self,
        observation: &Observation,
        orders_run: u32,
        link: &mut Link,
    ) -> Vec<Event> {
        let tick = observation.view.tick;
        self.round += 1;
        self.take_acks(tick, link);
        self.observe(observation, orders_run);
        let news = self.moments.take_news();
        let Some(budget_bytes) = self.budget_bytes(link) else { return news };
        let round_trip_us = link.round_trip().smoothed_us().unwrap_or(u64::MAX);
        let patience =
            (round_trip_us / self.tick_us).saturating_add(3).min(MAX_PATIENCE_ROUNDS.into()) as u32;
        for datagram in self.pack(observation, budget_bytes, patience).finish(tick, self.recipient)
        {
            // The link numbers the messages that it takes, and so do the flights.
            if link.send(Lane::State, &datagram.bytes).is_ok() {
                self.progress.flights.push_back(Flight {
                    round: self.round,
                    tick,
                    items: datagram.items,
                });
            }
        }
        news
    }

    fn take_acks(&mut self, tick: u32, link: &mut Link) {
        let Progress { flights, first_flight, ground, private, .. } = &mut self.progress;
        let is_old = |it: &Flight| (tick - it.tick).max(self.round - it.round) > ACK_TICKS;
        while flights.pop_front_if(|oldest| oldest.items.is_empty() || is_old(oldest)).is_some() {
            *first_flight += 1;
        }
        for number in link.take_delivered() {
            let flight =
                number.checked_sub(*first_flight).and_then(|place| flights.get_mut(place as usize));
            let Some(Flight { round, items, .. }) = flight else { continue };
            for item in items.drain(..) {
                match item {
                    Item::Entity(slot) => self.entities.acknowledge(slot, *round),
                    Item::Route(slot) => self.entities.acknowledge_route(slot, *round),
                    Item::Ground(place) => ground[usize::from(place)].1.acknowledge(*round),
                    Item::Private(key) => private[usize::from(key)].1.acknowledge(*round),
                }
            }
        }
    }

    fn observe(&mut self, observation: &Observation, orders_run: u32) {
        let (Progress { ground, private, .. }, round) = (&mut self.progress, self.round);
        self.entities.observe(&observation.view, round);
        if round % VICINITY_ROUNDS == 1 {
            self.vicinity = Vicinity::of(&observation.view);
        }
        ground.resize(observation.ground.len(), Default::default());
        for ((known, delivery), &word) in ground.iter_mut().zip(&observation.ground) {
            if std::mem::replace(known, word) != word {
                delivery.note_change(round);
            }
        }
        for part in private_parts(observation, orders_run) {
            let key = part.key();
            match private.get_mut(key) {
                Some((known, _)) if *known == part => continue,
                Some((known, _)) => *known = part,
                None => private.push((part, Delivery::default())),
            }
            private[key].1.note_change(round);
        }
    }

    /// What is left once the other lanes are paid for. `None` while the link is too slow to have
    /// sent the last round, since a queue would only make the state older.
    fn budget_bytes(&mut self, link: &Link) -> Option<usize> {
        let share_bytes =
            u64::from(self.limits.bytes_per_second) * self.tick_us * PLANNED_PERCENT / 100_000_000;
        let backlog_bytes = link.backlog_bytes(Lane::State);
        let (before_bytes, allowed_bytes) = self.progress.spending.unwrap_or((link.sent_bytes, 0));
        let paid_bytes = link.sent_bytes.min(before_bytes + allowed_bytes as u64);
        let debt_bytes = link.sent_bytes - paid_bytes;
        self.progress.spending = Some((paid_bytes, share_bytes as usize));
        let budget_bytes =
            (share_bytes.saturating_sub(debt_bytes) as usize).saturating_sub(backlog_bytes);
        (backlog_bytes <= StateUpdate::MAX_BYTES).then_some(budget_bytes)
    }

    fn pack(&mut self, observation: &Observation, budget_bytes: usize, patience: u32) -> Packer {
        let percent = self.measure_snapshot();
        let (sights, shots) = (
            self.moments.take_sights(&self.entities),
            self.moments.observe_shots(&observation.view.projectiles),
        );
        let mut moments = [&sights[..], &shots[..]];
        let mut packer = Packer::new();
        for key in 0..self.progress.private.len() {
            if self.progress.private[key].1.rounds_due(self.round, patience).is_some() {
                self.add(
                    Item::Private(key as u16),
                    &mut packer,
                    budget_bytes.max(StateUpdate::MAX_BYTES),
                );
            }
        }
        for records in &mut moments {
            packer.add_some(records, packer.spent_bytes + budget_bytes * MOMENTS_PERCENT / 100);
        }
        let [mut own, mut others] = self.list_candidates(observation, patience);
        let mut entities_left = usize::from(self.limits.entities_per_tick);
        let reserved =
            (budget_bytes.min(packer.spent_bytes + budget_bytes / 2), entities_left.div_ceil(2));
        let (taken, entities) = self.add_foremost(&mut own, &mut packer, reserved);
        entities_left -= entities;
        others.extend_from_slice(&own[taken..]);
        self.add_foremost(&mut others, &mut packer, (budget_bytes, entities_left));
        self.candidates = [own, others];
        moments.iter_mut().for_each(|records| packer.add_some(records, budget_bytes));
        self.moments.note_shots_sent(shots.len() - moments[1].len());
        packer.add([&Record::EndOfTick(percent)], None, usize::MAX);
        packer
    }

    /// The percentage of the first snapshot that the client has acknowledged.
    fn measure_snapshot(&mut self) -> u8 {
        let Progress { ground, private, snapshot, is_whole, .. } = &mut self.progress;
        if *is_whole {
            return 100;
        }
        let first_round = snapshot.map_or(self.round, |(round, _)| round);
        let deliveries = ground.iter().map(|it| &it.1).chain(private.iter().map(|it| &it.1));
        let missing =
            deliveries.filter(|it| it.acknowledged_round == 0 && !it.is_settled()).count()
                + self.entities.count_unknown(first_round);
        let (_, total) = *snapshot.get_or_insert((first_round, missing));
        *is_whole = missing == 0;
        if *is_whole { 100 } else { (99 * total.saturating_sub(missing) / total.max(1)) as u8 }
    }

    fn list_candidates(&mut self, observation: &Observation, patience: u32) -> [Vec<Candidate>; 2] {
        let seat = observation.view.seat;
        let [mut own, mut others] = std::mem::take(&mut self.candidates);
        own.clear();
        others.clear();
        let (round, bonus, is_whole) =
            (self.round, self.limits.staleness_bonus, self.progress.is_whole);
        // The client shows nothing until it has its snapshot, so changes can wait for that.
        let rounds_due = |it: &Delivery| {
            it.rounds_due(round, patience).filter(|_| is_whole || it.acknowledged_round == 0)
        };
        for (entry, slot) in self.entities.entries.iter().zip(0..) {
            let is_known = entry.life == Life::Seen && entry.delivery.acknowledged_round > 0;
            if let Some(rounds) = rounds_due(&entry.delivery) {
                let tier = self.vicinity.tier(&entry.latest, seat);
                let rounds = if is_known { rounds } else { rounds + HEAD_START_ROUNDS };
                let list = if tier == priority::OWN { &mut own } else { &mut others };
                list.push(Candidate::new(Item::Entity(slot), tier, rounds, bonus));
            }
            if entry.is_rerouted
                && let Some(rounds) = rounds_due(self.entities.routing(slot))
            {
                others.push(Candidate::new(Item::Route(slot), priority::OWN, rounds, bonus));
            }
        }
        for ((_, delivery), place) in self.progress.ground.iter().zip(0..) {
            if let Some(rounds) = rounds_due(delivery) {
                let tier = if usize::from(place) < observation.fog_words {
                    priority::NEAR
                } else {
                    priority::TERRAIN
                };
                others.push(Candidate::new(Item::Ground(place), tier, rounds, bonus));
            }
        }
        [own, others]
    }

    /// Sends `candidates` by priority until one does not fit. Gives how many went, which are then
    /// its first, and how many of those were entities.
    fn add_foremost(
        &mut self,
        candidates: &mut [Candidate],
        packer: &mut Packer,
        (limit_bytes, max_entities): (usize, usize),
    ) -> (usize, usize) {
        let (mut taken, mut entities) = (0, 0);
        while taken < candidates.len() {
            // The batches double, so that a large budget still takes O(n log n).
            for item in priority::foremost(&mut candidates[taken..], BATCH + taken)
                .iter()
                .map(|it| it.item())
            {
                let is_entity = matches!(item, Item::Entity(_));
                if is_entity && entities == max_entities || !self.add(item, packer, limit_bytes) {
                    return (taken, entities);
                }
                (taken, entities) = (taken + 1, entities + usize::from(is_entity));
            }
        }
        (taken, entities)
    }

    /// False if it does not fit.
    fn add(&mut self, item: Item, packer: &mut Packer, limit_bytes: usize) -> bool {
        let (record, delivery) = match item {
            Item::Entity(slot) => {
                let records = self.entities.records(slot);
                let has_records = records[0].is_some();
                let fits =
                    !has_records || packer.add(records.iter().flatten(), Some(item), limit_bytes);
                return fits
                    .then(|| self.entities.note_sending(slot, has_records, self.round))
                    .is_some();
            }
            Item::Route(slot) => (self.entities.route(slot), self.entities.routing_mut(slot)),
            Item::Ground(place) => {
                let (word, delivery) = &mut self.progress.ground[usize::from(place)];
                (Record::Ground(place, *word), delivery)
            }
            Item::Private(key) => {
                let (part, delivery) = &mut self.progress.private[usize::from(key)];
                (Record::Private(part.clone()), delivery)
            }
        };
        let fits = packer.add([&record], Some(item), limit_bytes);
        if fits {
            delivery.note_sending(self.round);
        }
        fits
    }
}

/// In rising order of key, with none left out.
fn private_parts(observation: &Observation, orders_run: u32) -> impl Iterator<Item = Private> {
    let view = &observation.view;
    let single = [
        Private::Economy(view.seat, view.economy),
        Private::Options(view.options.clone()),
        Private::Council(view.council),
        Private::Rights(observation.rights.clone()),
        Private::OrdersRun(orders_run),
    ];
    let queue =
        |kind| Private::Queue(kind, view.queues.iter().find(|it| it.queue == kind).cloned());
    let standings =
        (0..).zip(&view.standings).map(|(seat, &it)| Private::Standing(PlayerId(seat), it));
    single.into_iter().chain(QueueKind::ALL.into_iter().map(queue)).chain(standings)
}
