//! The entities that one client knows, each under an alias.
//!
//! Whatever comes back into sight has a new alias, so a client cannot tell that it has met it before.

use std::collections::{BTreeMap, VecDeque};

use ic_protocol::fog::{EntityState, Fields, Record};
use ic_protocol::{Activity, EntityId, EntityView, PlayerId, Route, View};

use super::delivery::Delivery;

/// No entity has this id in any sim.
const NOBODY: EntityId = EntityId(0);
/// Each restart of the server has aliases of its own, or an old one could name another unit.
const EPOCH_SHIFT: u32 = 26;
/// The seat's own that have left the map, and may be passengers who belong to a control group.
const MAX_ABSENT: usize = 512;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Life {
    #[default]
    Vacant,
    Seen,
    /// Until its Leave is acknowledged.
    Gone,
}

/// What each tick looks at.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    /// With the sim's id.
    pub(super) latest: EntityView,
    pub(super) delivery: Delivery,
    pub(super) life: Life,
    /// The client thinks that it is moving, so has to be told if it stands.
    is_coasting: bool,
    /// The client may not have its route.
    pub(super) is_rerouted: bool,
}

/// What only sending looks at.
#[derive(Default)]
struct History {
    /// With the alias.
    sent: EntityState,
    /// When each field's latest value was first sent.
    changed_rounds: [u32; Fields::COUNT],
    born_round: u32,

    routing: Delivery,
}

#[derive(Default)]
pub(super) struct Entities {
    /// Indexed by slot, as the histories are.
    pub(super) entries: Vec<Entry>,
    histories: Vec<History>,
    vacant: Vec<u16>,
    /// The slots of the last view's entities, in its sequence, and a list to make the next in.
    by_id: [Vec<(EntityId, u16)>; 2],
    by_alias: BTreeMap<EntityId, u16>,
    /// The last view's.
    routes: Vec<Route>,
    /// Each as the sim's id, and its alias.
    absent: VecDeque<(EntityId, EntityId)>,
    epoch: u32,
    aliases_given: u32,
}

impl Entities {
    pub(super) fn new(restarts: u32) -> Self {
        Self { epoch: restarts << EPOCH_SHIFT, ..Self::default() }
    }

    /// The sim's id for an alias. Anything out of sight is nobody.
    pub(super) fn resolve(&self, alias: EntityId) -> EntityId {
        let entry = self.by_alias.get(&alias).map(|&slot| &self.entries[usize::from(slot)]);
        entry.filter(|entry| entry.life == Life::Seen).map_or(NOBODY, |entry| entry.latest.id)
    }

    pub(super) fn alias_of(&self, id: EntityId) -> EntityId {
        let place = self.by_id[0].binary_search_by_key(&id, |&(id, _)| id);
        place.map_or(NOBODY, |place| self.histories[usize::from(self.by_id[0][place].1)].sent.id)
    }

    /// How many of those that were in sight by `round` the client may not know of.
    pub(super) fn count_unknown(&self, round: u32) -> usize {
        let all = self.entries.iter().zip(&self.histories);
        all.filter(|(entry, history)| {
            entry.life == Life::Seen
                && entry.delivery.acknowledged_round == 0
                && history.born_round <= round
        })
        .count()
    }

    /// For a new connection, which knows nothing. Only the seat's own keep their aliases.
    pub(super) fn restart(&mut self, seat: PlayerId, round: u32) {
        for slot in 0..self.entries.len() as u16 {
            let Entry { latest, life, .. } = self.entries[usize::from(slot)];
            match life {
                Life::Seen if latest.owner == seat => {
                    self.fill(slot, latest, self.histories[usize::from(slot)].sent.id, round)
                }
                Life::Seen | Life::Gone => self.vacate(slot),
                Life::Vacant => {}
            }
        }
        self.routes.clear();
        self.by_id[0].retain(|&(_, slot)| self.entries[usize::from(slot)].life == Life::Seen);
    }

    pub(super) fn observe(&mut self, view: &View, round: u32) {
        let [before, mut now] = std::mem::take(&mut self.by_id);
        let (mut newcomers, mut leavers) = (Vec::new(), Vec::new());
        let mut known = before.iter().peekable();
        now.clear();
        for entity in &view.entities {
            while let Some(&(_, slot)) = known.next_if(|(id, _)| *id < entity.id) {
                leavers.push(slot);
            }
            let Some(&(id, slot)) = known.next_if(|(id, _)| *id == entity.id) else {
                newcomers.push(now.len());
                now.push((entity.id, 0));
                continue;
            };
            let entry = &mut self.entries[usize::from(slot)];
            if entry.is_coasting || entry.latest != *entity {
                entry.latest = *entity;
                entry.delivery.note_change(round);
            }
            now.push((id, slot));
        }
        leavers.extend(known.map(|&(_, slot)| slot));
        leavers.sort_unstable();
        leavers.into_iter().for_each(|slot| self.leave(slot, view.seat, round));
        newcomers.sort_by_key(|&place| looks(&view.entities[place]));
        for &place in &newcomers {
            now[place].1 = self.enter(view.entities[place], view.seat, round);
        }
        self.by_id = [now, before];
        self.observe_routes(&view.routes, &newcomers, round);
    }

    /// What would bring the client up to date, whichever of the earlier records it has had.
    pub(super) fn records(&self, slot: u16) -> [Option<Record>; 2] {
        let (entry, history) =
            (&self.entries[usize::from(slot)], &self.histories[usize::from(slot)]);
        let (state, changed) = self.changes(slot);
        match (entry.life, entry.delivery.acknowledged_round) {
            (Life::Gone, _) => [Some(Record::Leave(state.id)), None],
            (_, 0) => {
                let rest = Some(state.beyond_enter()).filter(|rest| rest.0 != 0);
                [Some(Record::Enter(state)), rest.map(|rest| Record::Update(rest, state))]
            }
            (_, acknowledged_round) => {
                let rounds = history.changed_rounds.iter().rev();
                let unsure = rounds
                    .fold(0, |bits, &round| bits << 1 | u16::from(round > acknowledged_round));
                let fields = Fields(changed.0 | unsure);
                [(fields.0 != 0).then_some(Record::Update(fields, state)), None]
            }
        }
    }

    /// Those records are on their way, unless there were none.
    pub(super) fn note_sending(&mut self, slot: u16, had_records: bool, round: u32) {
        let (state, changed) = self.changes(slot);
        let (entry, history) =
            (&mut self.entries[usize::from(slot)], &mut self.histories[usize::from(slot)]);
        for (bit, changed_round) in history.changed_rounds.iter_mut().enumerate() {
            *changed_round = if changed.0 >> bit & 1 == 1 { round } else { *changed_round };
        }
        entry.is_coasting =
            state.position != history.sent.position && state.activity == Activity::Moving;
        history.sent = state;
        entry.delivery.note_sending(round);
        if !had_records {
            entry.delivery.acknowledge(round);
        }
    }

    pub(super) fn acknowledge(&mut self, slot: u16, round: u32) {
        let entry = &mut self.entries[usize::from(slot)];
        if round >= self.histories[usize::from(slot)].born_round {
            entry.delivery.acknowledge(round);
            if entry.life == Life::Gone && entry.delivery.is_settled() {
                self.vacate(slot);
            }
        }
    }

    pub(super) fn routing(&self, slot: u16) -> &Delivery {
        &self.histories[usize::from(slot)].routing
    }

    pub(super) fn routing_mut(&mut self, slot: u16) -> &mut Delivery {
        &mut self.histories[usize::from(slot)].routing
    }

    pub(super) fn acknowledge_route(&mut self, slot: u16, round: u32) {
        let History { born_round, routing, .. } = &mut self.histories[usize::from(slot)];
        if round >= *born_round {
            routing.acknowledge(round);
            self.entries[usize::from(slot)].is_rerouted &= !routing.is_settled();
        }
    }

    pub(super) fn route(&self, slot: u16) -> Record {
        let id = self.entries[usize::from(slot)].latest.id;
        let legs =
            take_legs(&mut &self.routes[self.routes.partition_point(|it| it.entity < id)..], id);
        Record::Route(
            self.histories[usize::from(slot)].sent.id,
            legs.iter().map(|it| (it.target, it.purpose)).collect(),
        )
    }

    #[inline]
    fn changes(&self, slot: u16) -> (EntityState, Fields) {
        let (entry, sent) =
            (&self.entries[usize::from(slot)], &self.histories[usize::from(slot)].sent);
        let state = EntityState::from(&{
            let mut entity = entry.latest;
            entity.id = sent.id;
            entity
        });
        (
            state,
            Fields(state.differences(sent).0 | (u16::from(entry.is_coasting) * Fields::POSITION.0)),
        )
    }

    fn observe_routes(&mut self, routes: &[Route], newcomers: &[usize], round: u32) {
        let mut note_change = |slot: u16| {
            self.entries[usize::from(slot)].is_rerouted = true;
            self.histories[usize::from(slot)].routing.note_change(round);
        };
        let (mut before, mut now) = (&self.routes[..], routes);
        for &(id, slot) in &self.by_id[0] {
            if take_legs(&mut before, id) != take_legs(&mut now, id) {
                note_change(slot);
            }
        }
        // A passenger can keep a route through its absence.
        for (id, slot) in newcomers.iter().map(|&place| self.by_id[0][place]) {
            if routes.binary_search_by_key(&id, |route| route.entity).is_ok() {
                note_change(slot);
            }
        }
        routes.clone_into(&mut self.routes);
    }

    fn enter(&mut self, entity: EntityView, seat: PlayerId, round: u32) -> u16 {
        let place =
            (entity.owner == seat).then(|| self.absent.iter().position(|&(id, _)| id == entity.id));
        let old = place.flatten().and_then(|place| self.absent.remove(place));
        let alias = old.map_or_else(|| self.new_alias(), |(_, alias)| alias);
        // If its Leave is still being sent, that has to stop.
        let was_known = self.by_alias.contains_key(&alias);
        let slot = *self
            .by_alias
            .entry(alias)
            .or_insert_with(|| self.vacant.pop().unwrap_or(self.entries.len() as u16));
        if usize::from(slot) == self.entries.len() {
            self.entries.push(Entry::default());
            self.histories.push(History::default());
        }
        self.fill(slot, entity, alias, round);
        if was_known {
            // The client may have missed that Leave, and so still have the old route.
            self.histories[usize::from(slot)].routing.note_change(round);
            self.entries[usize::from(slot)].is_rerouted = true;
            self.entries[usize::from(slot)].delivery.note_sending(round);
            self.entries[usize::from(slot)].delivery.note_change(round);
        }
        slot
    }

    fn new_alias(&mut self) -> EntityId {
        loop {
            self.aliases_given = self.aliases_given % ((1 << EPOCH_SHIFT) - 1) + 1;
            let alias = EntityId(self.epoch | self.aliases_given);
            if !self.by_alias.contains_key(&alias) {
                return alias;
            }
        }
    }

    fn fill(&mut self, slot: u16, latest: EntityView, alias: EntityId, born_round: u32) {
        let sent = EntityState::from(&{
            let mut entity = latest;
            entity.id = alias;
            entity
        });
        self.histories[usize::from(slot)] = History { sent, born_round, ..History::default() };
        let entry = &mut self.entries[usize::from(slot)];
        *entry = Entry { latest, life: Life::Seen, ..Entry::default() };
        entry.delivery.note_change(born_round);
    }

    fn leave(&mut self, slot: u16, seat: PlayerId, round: u32) {
        let entry = &mut self.entries[usize::from(slot)];
        if entry.latest.owner == seat {
            self.absent.truncate(MAX_ABSENT - 1);
            self.absent.push_front((entry.latest.id, self.histories[usize::from(slot)].sent.id));
        }
        (entry.life, entry.is_rerouted) = (Life::Gone, false);
        entry.delivery.note_change(round);
        if !entry.delivery.was_sent() && !self.routing(slot).was_sent() {
            self.vacate(slot);
        }
    }

    fn vacate(&mut self, slot: u16) {
        self.by_alias.remove(&self.histories[usize::from(slot)].sent.id);
        self.entries[usize::from(slot)] = Entry::default();
        self.vacant.push(slot);
    }
}

/// Puts entities in a sequence by nothing but what can be seen of them.
fn looks(entity: &EntityView) -> impl Ord + use<> {
    let &EntityView { position, kind, owner, health, facing, turret, rank, cargo, .. } = entity;
    (position.y, position.x, kind, owner, health, facing.0, turret.0, rank, cargo)
}

/// Takes those of `id` off the front of `routes`, and any before them.
#[inline]
fn take_legs<'a>(routes: &mut &'a [Route], id: EntityId) -> &'a [Route] {
    let first = routes.iter().take_while(|route| route.entity < id).count();
    let count = routes[first..].iter().take_while(|route| route.entity == id).count();
    let legs;
    (legs, *routes) = routes[first..].split_at(count);
    legs
}
