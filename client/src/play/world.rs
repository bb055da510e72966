//! Questions about what is on the screen.

use glam::Vec2;
use ic_protocol::{
    CELL, Cell, CellPos, Class, EntityId, EntityView, Ghost, KindId, KindInfo, MatchInfo, PlayerId,
    QueueKind, QueueView, View,
};

use super::camera::{Camera, to_cells};
use super::timeline::Timeline;

/// In cells; the renderer draws aircraft there.
const FLYING_HEIGHT: f32 = 1.6;

/// An entity with its type.
#[derive(Clone, Copy)]
pub(super) struct Thing<'a> {
    pub(super) entity: &'a EntityView,
    pub(super) kind: &'a KindInfo,
}

impl Thing<'_> {
    pub(super) fn is_armed(&self) -> bool {
        self.kind.abilities.hits_ground || self.kind.abilities.hits_air
    }

    pub(super) fn is_fighter(&self) -> bool {
        self.kind.class.is_unit() && self.is_armed()
    }

    pub(super) fn is_structure(&self) -> bool {
        self.kind.class == Class::Structure
    }

    pub(super) fn place(&self) -> Vec2 {
        to_cells(self.entity.position)
    }
}

pub(super) struct World {
    pub(super) info: MatchInfo,
    pub(super) player: PlayerId,
    pub(super) timeline: Timeline,
    pub(super) camera: Camera,
}

impl World {
    pub(super) fn view(&self) -> &View {
        &self.timeline.view
    }

    pub(super) fn things(&self) -> impl Iterator<Item = Thing<'_>> {
        self.timeline.entities.iter().filter_map(|entity| self.describe(entity))
    }

    pub(super) fn own_things(&self) -> impl Iterator<Item = Thing<'_>> {
        self.things().filter(|thing| self.owns(*thing))
    }

    pub(super) fn thing(&self, id: EntityId) -> Option<Thing<'_>> {
        self.describe(self.timeline.entity(id)?)
    }

    fn describe<'a>(&'a self, entity: &'a EntityView) -> Option<Thing<'a>> {
        Some(Thing { entity, kind: self.info.catalogue.get(entity.kind)? })
    }

    pub(super) fn owns(&self, thing: Thing<'_>) -> bool {
        thing.entity.owner == self.player && self.player != PlayerId::NEUTRAL
    }

    pub(super) fn is_friendly(&self, thing: Thing<'_>) -> bool {
        self.info.setup.allied(self.player, thing.entity.owner)
    }

    pub(super) fn is_hostile(&self, thing: Thing<'_>) -> bool {
        !self.is_friendly(thing) && thing.entity.owner != PlayerId::NEUTRAL
    }

    pub(super) fn name_of(&self, kind: KindId) -> &str {
        self.info.catalogue.get(kind).map_or("Something", |kind| &kind.name)
    }

    pub(super) fn queue(&self, queue: QueueKind) -> Option<&QueueView> {
        self.view().queues.iter().find(|view| view.queue == queue)
    }

    /// The structures that wait to be placed.
    pub(super) fn ready_structures(&self) -> impl Iterator<Item = KindId> {
        let ready = self.view().queues.iter().filter(|queue| queue.ready);
        ready.filter_map(|queue| Some(queue.items.first()?.kind))
    }

    pub(super) fn cell(&self, cell: CellPos) -> Cell {
        let index = self.info.map.terrain.index(cell);
        index.and_then(|index| self.view().cells.get(index)).copied().unwrap_or_default()
    }

    /// Where a unit's body is on the screen.
    pub(super) fn screen_position(&self, thing: Thing<'_>) -> Vec2 {
        let height = if thing.kind.class == Class::Aircraft { FLYING_HEIGHT } else { 0.25 };
        self.camera.project(thing.place().extend(height))
    }

    /// What a click at `at_px` is aimed at. Small units count as `reach_px` in radius.
    pub(super) fn pick(&self, at_px: Vec2, reach_px: f32) -> Option<Thing<'_>> {
        // A structure is tall, so its roof covers ground to the north of its footprint.
        let points = [0.0, 0.8].map(|height| self.camera.point_at_height(at_px, height));
        let miss = |thing: Thing<'_>| {
            if thing.is_structure() {
                let half = Vec2::from(thing.kind.footprint.map(f32::from)) / 2.0;
                let covers = |point: &Vec2| (*point - thing.place()).abs().cmple(half).all();
                // It loses to a unit that is hit squarely, and beats one that is only near.
                return points.iter().position(covers).map(|level| 1.0 + level as f32 * 0.01);
            }
            let body_px = (thing.kind.radius as f32 / CELL as f32 + 0.15) * self.camera.cell_px();
            let distance_px = self.screen_position(thing).distance(at_px);
            (distance_px <= body_px.max(reach_px)).then_some(distance_px / body_px)
        };
        let hits = self.things().filter_map(|thing| Some((miss(thing)?, thing)));
        hits.min_by(|first, second| first.0.total_cmp(&second.0)).map(|(_, thing)| thing)
    }

    /// A structure of `kind` as near as can be to centred on `point`.
    pub(super) fn ghost(&self, kind: KindId, point: Vec2) -> Ghost {
        let [width, height] = self.info.catalogue.get(kind).map_or([1, 1], |kind| kind.footprint);
        let corner = (point - Vec2::new(width.into(), height.into()) / 2.0).round();
        let cell = CellPos { x: corner.x as i16, y: corner.y as i16 };
        let under = || {
            (0..i16::from(width) * i16::from(height)).map(move |index| {
                let (east, south) = (index % i16::from(width), index / i16::from(width));
                self.cell(CellPos {
                    x: cell.x.saturating_add(east),
                    y: cell.y.saturating_add(south),
                })
            })
        };
        Ghost { kind, cell, valid: under().all(Cell::is_clear) && under().any(Cell::is_near_base) }
    }
}
