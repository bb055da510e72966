//! The flat array of entities. An id is a slot and the number of times that slot has been filled.

use std::collections::VecDeque;
use std::ops::{Index, IndexMut};

use ic_protocol::{EntityId, PlayerId};
use serde::{Deserialize, Serialize};

use super::{Entity, Job, Task};
use crate::math::Point;
use crate::rules::Kind;

pub(crate) const MAX_ENTITIES: usize = 20_000;

/// The slot is the high half of an id, so that slot order is id order.
#[inline]
pub(crate) fn slot_of(id: EntityId) -> usize {
    (id.0 >> 16) as usize
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Entities {
    pub slots: Vec<Entity>,
    /// The longest vacant first, so that an id comes round again as late as possible.
    pub vacant: VecDeque<u16>,
}

impl Entities {
    pub(crate) fn with_capacity(entities: usize) -> Self {
        Self { slots: Vec::with_capacity(entities), vacant: VecDeque::with_capacity(entities) }
    }

    #[inline]
    pub(crate) fn get(&self, id: EntityId) -> Option<&Entity> {
        self.slots.get(slot_of(id)).filter(|entity| entity.id == id && entity.exists())
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, id: EntityId) -> Option<&mut Entity> {
        self.slots.get_mut(slot_of(id)).filter(|entity| entity.id == id && entity.exists())
    }

    /// Like [`Self::get`], but not for passengers.
    #[inline]
    pub(crate) fn on_map(&self, id: EntityId) -> Option<&Entity> {
        self.slots.get(slot_of(id)).filter(|entity| entity.id == id && entity.is_on_map())
    }

    /// In rising order of id, passengers included.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Entity> + Clone {
        self.slots.iter().filter(|entity| entity.exists())
    }

    /// `None` when every slot is taken.
    pub(crate) fn insert(
        &mut self,
        kind: &Kind,
        owner: PlayerId,
        position: Point,
    ) -> Option<EntityId> {
        if let Some(slot) = self.vacant.pop_front() {
            let entity = &mut self.slots[usize::from(slot)];
            let generation = (entity.id.0 as u16).checked_add(1).unwrap_or(1);
            let id = EntityId(u32::from(slot) << 16 | u32::from(generation));
            *entity = Entity::new(id, kind, owner, position);
            return Some(id);
        }
        let id = EntityId((self.slots.len() as u32) << 16 | 1);
        (self.slots.len() < MAX_ENTITIES).then(|| {
            self.slots.push(Entity::new(id, kind, owner, position));
            id
        })
    }

    pub(crate) fn remove(&mut self, id: EntityId) -> Option<Entity> {
        let entity = self.get_mut(id)?;
        let removed = *entity;
        entity.task = Task::new(Job::Vacant, Point::ZERO);
        self.vacant.push_back(slot_of(id) as u16);
        Some(removed)
    }
}

impl Index<usize> for Entities {
    type Output = Entity;

    #[inline]
    fn index(&self, slot: usize) -> &Entity {
        &self.slots[slot]
    }
}

impl IndexMut<usize> for Entities {
    #[inline]
    fn index_mut(&mut self, slot: usize) -> &mut Entity {
        &mut self.slots[slot]
    }
}
