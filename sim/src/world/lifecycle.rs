//! The only ways for an entity to appear, vanish or change hands, so that caches keep up.

use ic_protocol::{Activity, EntityId, Event, KindId, PlayerId};

use super::World;
use crate::fog::FogProvider;
use crate::math::{Area, Cell, Point};
use crate::state::{Entity, Job, NOBODY, Task, Travel};

impl World {
    /// A ground unit needs an open cell and a structure a free site. `None` when slots run out.
    pub(crate) fn spawn(
        &mut self,
        kind: KindId,
        owner: PlayerId,
        position: Point,
    ) -> Option<&mut Entity> {
        let kind = &self.rules[kind];
        let id = self.state.entities.insert(kind, owner, position)?;
        self.register(kind.id, owner, position);
        crate::annals::note_production(self, owner, kind.id);
        if kind.is_structure() {
            self.clear_site(kind.footprint(position));
        }
        let entity = self.state.entities.get_mut(id)?;
        if kind.harvests() {
            entity.task.job = Job::Harvest;
        }
        Some(entity)
    }

    /// Enters an entity that is already in the state into the caches.
    pub(crate) fn register(&mut self, kind: KindId, owner: PlayerId, position: Point) {
        let kind = &self.rules[kind];
        if let Some(census) = self.census.get_mut(owner.index()) {
            census.record(kind, 1);
        }
        if kind.is_structure() {
            self.set_blocked(kind.footprint(position), true);
        }
    }

    pub(crate) fn despawn(&mut self, id: EntityId) {
        let Some(entity) = self.state.entities.remove(id) else { return };
        let kind = &self.rules[entity.kind];
        self.state.plans.remove(&id);
        if let Some(census) = self.census.get_mut(entity.owner.index()) {
            census.record(kind, -1);
        }
        if kind.is_structure() {
            self.set_blocked(kind.footprint(entity.position), false);
            for side in 0..self.side_count() {
                if self.state.fog.sees(side, self.size(), kind, entity.position) {
                    self.state.memories[usize::from(side)].forget(id);
                }
            }
        }
    }

    /// Like [`Self::despawn`], with an explosion.
    pub(crate) fn destroy(&mut self, id: EntityId) {
        if let Some(&Entity { kind, owner, position, facing, .. }) = self.state.entities.on_map(id)
        {
            let event = Event::Destroyed { kind, owner, position: position.into(), facing };
            self.show_entity(event, kind, owner, position);
        }
        self.despawn(id);
    }

    /// Gives a structure to `owner`.
    pub(crate) fn transfer(&mut self, id: EntityId, owner: PlayerId) {
        let side = usize::from(self.side(owner));
        let Some(structure) = self.state.entities.get_mut(id) else { return };
        for (seat, change) in [(structure.owner, -1), (owner, 1)] {
            if let Some(census) = self.census.get_mut(seat.index()) {
                census.record(&self.rules[structure.kind], change);
            }
        }
        structure.owner = owner;
        structure.target = NOBODY;
        structure.activity = Activity::Idle;
        structure.begin(Task::new(Job::Idle, structure.position));
        if let Some(memory) = self.state.memories.get_mut(side) {
            memory.forget(id);
        }
    }

    /// Gives anything to a teammate. It drops its orders, but stays in its carrier, or owes its unit.
    pub(crate) fn hand_over(&mut self, id: EntityId, heir: PlayerId) {
        let Some(&Entity { kind, task, .. }) = self.state.entities.get(id) else { return };
        self.transfer(id, heir);
        self.state.plans.remove(&id);
        match self.state.entities.get_mut(id) {
            Some(unit) if matches!(task.job, Job::Ride | Job::Release) => unit.task = task,
            Some(unit) if self.rules[kind].harvests() => unit.task.job = Job::Harvest,
            _ => {}
        }
    }

    /// Where units enter a structure: its door, or else the open cell nearest to that.
    pub(crate) fn doorstep(&self, structure: &Entity) -> Option<Cell> {
        let footprint = self.rules[structure.kind].footprint(structure.position);
        let door = footprint.door();
        if self.grid.is_open(door) {
            return Some(door);
        }
        footprint
            .ring()
            .filter(|&cell| self.grid.is_open(cell))
            .min_by_key(|cell| cell.distance_squared(door))
    }

    fn set_blocked(&mut self, footprint: Area, blocked: bool) {
        self.grid.set_blocked(footprint, blocked);
        self.paths.invalidate(self.size(), footprint);
    }

    /// The cell beside `site` that is nearest to `from` and is no trap, or else any open one.
    fn place_beside(&mut self, site: Area, from: Cell) -> Option<Cell> {
        let roomy = site.ring().filter(|&cell| self.grid.room_at(cell).is_some());
        let nearest = roomy.min_by_key(|cell| cell.distance_squared(from));
        nearest.or_else(|| self.grid.nearest(from, |cell| self.grid.is_open(cell)))
    }

    /// Ground units step off a new structure's site, and crates on it are lost.
    fn clear_site(&mut self, site: Area) {
        for slot in 0..self.state.entities.slots.len() {
            let Entity { id, kind, position, .. } = self.state.entities[slot];
            if !self.state.entities[slot].exists() || !site.contains(position.cell()) {
                continue;
            }
            if kind == self.rules.named.supply_crate {
                self.despawn(id);
            } else if self.rules[kind].is_ground_unit() {
                match self.place_beside(site, position.cell()) {
                    Some(cell) => {
                        self.state.entities[slot].position = cell.centre();
                        self.state.entities[slot].travel = Travel::default();
                    }
                    None => self.destroy(id),
                }
            }
        }
    }
}
