//! Puts a client's world together from datagrams that may be lost, late, repeated or out of sequence.
//!
//! Each thing keeps the tick of what it last took, and takes nothing older.

use std::collections::{BTreeMap, VecDeque};

use ic_protocol::bytes::Malformed;
use ic_protocol::fog::{EntityState, Fields, Leg, Observation, Private, Record, StateUpdate};
use ic_protocol::{EntityId, EntityView, Event, FogDiagnostics, PlayerId, ProjectileView, Route};

use super::ACK_TICKS;
use super::prediction::Track;

/// An older datagram is ignored, so what has left need not be remembered for longer.
const MEMORY_TICKS: u32 = ACK_TICKS + 30;
/// A shot or a blast that comes this late is no longer shown.
const MAX_EVENT_AGE_TICKS: u32 = 15;
/// Past this many, the oldest datagram does not wait for its time.
const MAX_WAITING: usize = 512;
const MAX_WAITING_EVENTS: usize = 2_048;
/// More entities, routes, shots and departures than any sim could give.
const MAX_THINGS: usize = 1 << 17;
const MAX_LEGS: usize = 32;

/// A value, with the tick that it is of.
type Dated<T> = (u32, T);

struct Known {
    tick: u32,
    state: EntityState,
    track: Track,
}

#[derive(Default)]
pub(crate) struct Reconciler {
    recipient: PlayerId,
    waiting: VecDeque<StateUpdate>,
    /// The latest tick that anything has come of, and the one that is shown.
    newest_tick: u32,
    tick: u32,
    entities: BTreeMap<EntityId, Known>,
    departed: BTreeMap<EntityId, u32>,
    /// A route may come before its entity.
    routes: BTreeMap<EntityId, Dated<Vec<Leg>>>,
    shots: BTreeMap<u32, Dated<ProjectileView>>,
    ground: Vec<Dated<u64>>,
    private: BTreeMap<usize, Dated<Private>>,
    events: Vec<Event>,
    /// How much of the first snapshot has come.
    pub(crate) percent: u8,
    pub(crate) orders_run: u32,
    pub(crate) diagnostics: FogDiagnostics,
    /// When the second that is being counted ends, and its bytes so far.
    meter: (u64, u32),
}

impl Reconciler {
    pub(crate) fn new(recipient: PlayerId) -> Self {
        Self { recipient, ..Self::default() }
    }

    /// Takes a datagram, and gives the tick that it ends, if it does.
    pub(crate) fn receive(&mut self, bytes: &[u8], now_us: u64) -> Result<Option<u32>, Malformed> {
        let update = StateUpdate::decode(bytes)?;
        let things =
            self.entities.len() + self.departed.len() + self.routes.len() + self.shots.len();
        if update.recipient != self.recipient || things > MAX_THINGS {
            return Err(Malformed);
        }
        if now_us >= self.meter.0 {
            self.diagnostics.bytes_per_second =
                std::mem::replace(&mut self.meter, (now_us + 1_000_000, 0)).1;
        }
        self.meter.1 = self.meter.1.saturating_add(bytes.len() as u32);
        self.diagnostics.updates = self.diagnostics.updates.saturating_add(1);
        self.newest_tick = self.newest_tick.max(update.tick);
        let ended_tick = ends_tick(&update).then_some(update.tick);
        self.waiting
            .insert(self.waiting.partition_point(|other| other.tick <= update.tick), update);
        if self.waiting.len() > MAX_WAITING
            && let Some(oldest) = self.waiting.pop_front()
        {
            self.apply(oldest);
        }
        Ok(ended_tick)
    }

    /// Takes events that came on a reliable lane.
    pub(crate) fn witness(&mut self, events: Vec<Event>) {
        self.events.extend(events);
        self.events.drain(..self.events.len().saturating_sub(MAX_WAITING_EVENTS));
    }

    /// The first tick whose end has come, and has not been shown.
    pub(crate) fn next_tick(&self) -> Option<u32> {
        self.waiting.iter().find(|update| ends_tick(update)).map(|update| update.tick)
    }

    /// Applies all that has come up to `tick`, and gives the tick that is now shown.
    pub(crate) fn advance(&mut self, tick: u32) -> u32 {
        self.tick = self.tick.max(tick);
        while let Some(update) = self.waiting.pop_front_if(|next| next.tick <= self.tick) {
            self.apply(update);
        }
        self.departed.retain(|_, tick| self.newest_tick - *tick <= MEMORY_TICKS);
        self.shots.retain(|_, (tick, _)| *tick >= self.tick);
        self.tick
    }

    /// Overwrites `observation`, adding to its events.
    pub(crate) fn write(&mut self, Observation { view, ground, rights, .. }: &mut Observation) {
        view.tick = self.tick;
        view.queues.clear();
        view.standings.clear();
        for (_, part) in self.private.values() {
            match part {
                &Private::Economy(seat, economy) => (view.seat, view.economy) = (seat, economy),
                Private::Options(options) => view.options.clone_from(options),
                Private::Council(council) => view.council = *council,
                Private::Rights(latest) => rights.clone_from(latest),
                Private::OrdersRun(count) => self.orders_run = *count,
                Private::Queue(_, queue) => view.queues.extend(queue.clone()),
                Private::Standing(_, standing) => view.standings.push(*standing),
                _ => {}
            }
        }
        view.entities.clear();
        view.routes.clear();
        let mut ages = FogDiagnostics::default().own_unit_ages;
        for (&id, Known { state, track, .. }) in &mut self.entities {
            let mut entity = EntityView::from(&*state);
            entity.position = track.show(state.activity, self.tick);
            if entity.owner == view.seat && track.is_moving(state.activity) {
                let age = &mut ages
                    [(self.tick.saturating_sub(track.heard_tick) as usize).min(ages.len() - 1)];
                *age = age.saturating_add(1);
            }
            view.entities.push(entity);
            let legs = self.routes.get(&id).into_iter().flat_map(|(_, legs)| legs);
            view.routes.extend(legs.map(|&(target, purpose)| Route {
                entity: id,
                target,
                purpose,
            }));
        }
        (self.diagnostics.entities, self.diagnostics.own_unit_ages) =
            (view.entities.len() as u32, ages);
        view.projectiles.clear();
        view.projectiles.extend(self.shots.values().map(|&(_, shot)| shot));
        view.events.append(&mut self.events);
        ground.clear();
        ground.extend(self.ground.iter().map(|&(_, word)| word));
    }

    fn apply(&mut self, StateUpdate { tick, records, .. }: StateUpdate) {
        if self.newest_tick - tick > MEMORY_TICKS {
            return;
        }
        for record in records {
            match record {
                Record::Enter(state) => self.enter(state, tick),
                Record::Update(fields, state) => self.update(fields, &state, tick),
                Record::Leave(id)
                    if self.entities.get(&id).is_none_or(|known| known.tick <= tick) =>
                {
                    self.entities.remove(&id);
                    self.routes.extract_if(id..=id, |_, route| route.0 <= tick).next();
                    let departed_tick = self.departed.entry(id).or_default();
                    *departed_tick = tick.max(*departed_tick);
                }
                Record::EndOfTick(percent) => self.percent = self.percent.max(percent.min(100)),
                Record::Ground(place, word) => {
                    let place = usize::from(place);
                    self.ground.resize(self.ground.len().max(place + 1), (0, 0));
                    renew(&mut self.ground[place], (tick, word));
                }
                Record::Route(id, mut legs) if !self.has_departed(id, tick) => {
                    legs.truncate(MAX_LEGS);
                    renew(self.routes.entry(id).or_default(), (tick, legs));
                }
                Record::Shot(shot) => {
                    renew(self.shots.entry(shot.id).or_insert((tick, shot)), (tick, shot))
                }
                Record::Event(event)
                    if self.tick.saturating_sub(tick) <= MAX_EVENT_AGE_TICKS
                        && self.events.len() < MAX_WAITING_EVENTS =>
                {
                    self.events.push(event)
                }
                Record::Private(part) => renew(
                    self.private.entry(part.key()).or_insert((tick, part.clone())),
                    (tick, part),
                ),
                _ => {}
            }
        }
    }

    fn has_departed(&self, id: EntityId, since_tick: u32) -> bool {
        self.departed.get(&id).is_some_and(|&tick| tick >= since_tick)
    }

    fn enter(&mut self, state: EntityState, tick: u32) {
        if self.has_departed(state.id, tick) {
            return;
        }
        let new = || Known { tick, state, track: Track::new(state.position, tick) };
        let known = self.entities.entry(state.id).or_insert_with(new);
        if known.tick < tick {
            (known.tick, known.state) = (tick, state);
            known.track.hear(state.position, tick);
        }
    }

    fn update(&mut self, fields: Fields, state: &EntityState, tick: u32) {
        if let Some(known) = self.entities.get_mut(&state.id).filter(|known| known.tick <= tick) {
            known.tick = tick;
            known.state.take(fields, state);
            // A position that is left out has not changed, which is news too.
            known.track.hear(known.state.position, tick);
        }
    }
}

fn ends_tick(update: &StateUpdate) -> bool {
    matches!(update.records.last(), Some(Record::EndOfTick(_)))
}

fn renew<T>(kept: &mut Dated<T>, offered: Dated<T>) {
    if offered.0 >= kept.0 {
        *kept = offered;
    }
}
