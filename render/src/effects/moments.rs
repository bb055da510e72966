//! When entities last fired or were placed, for their recoil and their rise.

use ic_protocol::EntityId;

use crate::random::scramble;

const SLOTS: usize = 4096;

/// A table of fixed size. Two entities may share a slot, which at worst cuts an animation short.
struct Table(Vec<(EntityId, f32)>);

impl Table {
    fn new() -> Self {
        Self(vec![(EntityId(0), f32::MIN); SLOTS])
    }

    fn slot(id: EntityId) -> usize {
        scramble(id.0) as usize % SLOTS
    }

    fn since_s(&self, id: EntityId, now_s: f32) -> f32 {
        let (holder, at_s) = self.0[Self::slot(id)];
        if holder == id { (now_s - at_s).abs() } else { f32::MAX }
    }
}

pub(crate) struct Moments {
    shots: Table,
    placings: Table,
}

impl Moments {
    pub(super) fn new() -> Self {
        Self { shots: Table::new(), placings: Table::new() }
    }

    pub(super) fn note_shot(&mut self, id: EntityId, now_s: f32) {
        self.shots.0[Table::slot(id)] = (id, now_s);
    }

    pub(super) fn note_placing(&mut self, id: EntityId, now_s: f32) {
        self.placings.0[Table::slot(id)] = (id, now_s);
    }

    /// Huge if it is not known to have fired.
    pub(crate) fn since_shot_s(&self, id: EntityId, now_s: f32) -> f32 {
        self.shots.since_s(id, now_s)
    }

    /// Huge if it was not seen being placed.
    pub(crate) fn since_placing_s(&self, id: EntityId, now_s: f32) -> f32 {
        self.placings.since_s(id, now_s)
    }
}
