//! What the player has selected, and the control groups.

use glam::Vec2;
use ic_protocol::{EntityId, KindId};

use super::world::{Thing, World};

#[derive(Default)]
pub(super) struct Selection {
    /// In rising order. More than one only if they are all the player's own.
    ids: Vec<EntityId>,
    pub(super) groups: [Vec<EntityId>; 10],
}

impl Selection {
    pub(super) fn ids(&self) -> &[EntityId] {
        &self.ids
    }

    pub(super) fn things<'a>(&'a self, world: &'a World) -> impl Iterator<Item = Thing<'a>> {
        self.ids.iter().filter_map(|&id| world.thing(id))
    }

    /// The selected things that take this player's orders.
    pub(super) fn own<'a>(&'a self, world: &'a World) -> impl Iterator<Item = Thing<'a>> {
        self.things(world).filter(|thing| world.owns(*thing))
    }

    pub(super) fn clear(&mut self) {
        self.ids.clear();
    }

    pub(super) fn forget_the_gone(&mut self, world: &World) {
        self.ids.retain(|&id| world.view().entity(id).is_some());
    }

    pub(super) fn click(&mut self, world: &World, thing: Thing<'_>, adding: bool) {
        let id = thing.entity.id;
        match self.ids.binary_search(&id) {
            Ok(index) if adding => drop(self.ids.remove(index)),
            _ => self.select(world, vec![id], adding && world.owns(thing)),
        }
    }

    /// Units only, and harvesters only when there is nothing to fight with in the box.
    pub(super) fn select_box(&mut self, world: &World, corners_px: [Vec2; 2], adding: bool) {
        let margin_px = world.camera.cell_px() * 0.2;
        let low_px = corners_px[0].min(corners_px[1]) - margin_px;
        let high_px = corners_px[0].max(corners_px[1]) + margin_px;
        let is_inside = |thing: &Thing<'_>| {
            let at_px = world.screen_position(*thing);
            thing.kind.class.is_unit() && at_px.cmpge(low_px).all() && at_px.cmple(high_px).all()
        };
        let mut boxed: Vec<_> = world.own_things().filter(is_inside).collect();
        if boxed.iter().any(Thing::is_fighter) {
            boxed.retain(|thing| !thing.kind.abilities.harvests);
        }
        self.select(world, ids_of(boxed.into_iter()), adding);
    }

    /// Everything on the screen of the same types as the selection.
    pub(super) fn widen_to_type(&mut self, world: &World) {
        let kinds: Vec<_> = self.own(world).map(|thing| thing.entity.kind).collect();
        let alike = world.own_things().filter(|thing| kinds.contains(&thing.entity.kind));
        let ids = ids_of(alike.filter(|thing| world.camera.shows(thing.place())));
        if !ids.is_empty() {
            self.select(world, ids, true);
        }
    }

    pub(super) fn narrow_to(&mut self, world: &World, kind: KindId) {
        self.ids = ids_of(self.things(world).filter(|thing| thing.entity.kind == kind));
    }

    pub(super) fn select_army(&mut self, world: &World) {
        self.ids = ids_of(world.own_things().filter(Thing::is_fighter));
    }

    pub(super) fn store_group(&mut self, world: &World, group: usize) {
        self.groups[group] = ids_of(self.own(world));
    }

    /// Whether the group has anybody to select. Passengers stay in it for when they get out.
    pub(super) fn recall_group(&mut self, world: &World, group: usize) -> bool {
        let ids = ids_of(self.members(world, group));
        let has_members = !ids.is_empty();
        if has_members {
            self.ids = ids;
        }
        has_members
    }

    pub(super) fn group_size(&self, world: &World, group: usize) -> usize {
        self.members(world, group).count()
    }

    pub(super) fn centre(&self, world: &World) -> Option<Vec2> {
        let sum: Vec2 = self.things(world).map(|thing| thing.place()).sum();
        (!self.ids.is_empty()).then(|| sum / self.ids.len() as f32)
    }

    fn members<'a>(&'a self, world: &'a World, group: usize) -> impl Iterator<Item = Thing<'a>> {
        let things = self.groups[group].iter().filter_map(|&id| world.thing(id));
        things.filter(|thing| world.owns(*thing))
    }

    fn select(&mut self, world: &World, mut ids: Vec<EntityId>, adding: bool) {
        if adding {
            ids.extend(ids_of(self.own(world)));
            ids.sort_unstable();
            ids.dedup();
        }
        self.ids = ids;
    }
}

pub(super) fn ids_of<'a>(things: impl Iterator<Item = Thing<'a>>) -> Vec<EntityId> {
    things.map(|thing| thing.entity.id).collect()
}
