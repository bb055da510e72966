//! Where a seat's harvesters should not go, judged only by what that seat knows: the enemy
//! structures that it has seen, the starts that it has not explored, and where they were shot.

use ic_protocol::{CELL, PlayerId};

use crate::fog::FogProvider;
use crate::math::{Cell, Point};
use crate::rules::Trait;
use crate::state::DangerSpot;
use crate::world::World;

/// Harvesters do not run from shots this near their own refinery, since no place is safer.
const HOME_RADIUS: i32 = 12 * CELL;
const SPOT_RADIUS: i32 = 7 * CELL;
const SPOT_TICKS: u32 = 5400;
/// The distance to keep from an unarmed structure, and beyond the range of an armed one.
const STRUCTURE_RADIUS: i32 = 5 * CELL;
const RANGE_MARGIN: i32 = 2 * CELL;

#[derive(Clone, Copy)]
struct Hazard {
    position: Point,
    radius: i32,
    /// It is part of an enemy's base, or may be. Ore that is nearer to it than to home is theirs.
    is_base: bool,
}

impl Hazard {
    fn covers(self, point: Point) -> bool {
        (point - self.position).is_within(self.radius)
    }

    fn endangers(self, home: Point, ore: Point) -> bool {
        let haul = ore - home;
        let is_theirs =
            self.is_base && (ore - self.position).length_squared() < haul.length_squared();
        // One that reaches the refinery itself lies on every way, and cannot be avoided.
        let is_on_the_way =
            || !self.covers(home) && self.covers(nearest_on_line(home, haul, self.position));
        is_theirs || self.covers(ore) || is_on_the_way()
    }
}

/// The point between `from` and `from + way` that is nearest to `point`.
fn nearest_on_line(from: Point, way: Point, point: Point) -> Point {
    const STEPS: i64 = 256;
    let steps = (point - from).dot(way) * STEPS / way.length_squared().max(1);
    from + way.scaled(steps.clamp(0, STEPS) as i32, STEPS as i32)
}

/// One seat's hazards and refineries.
#[derive(Default)]
pub(super) struct Hazards {
    hazards: Vec<Hazard>,
    refineries: Vec<Point>,
}

impl Hazards {
    pub(super) fn with_capacity(entities: usize) -> Self {
        Self { hazards: Vec::with_capacity(entities), refineries: Vec::with_capacity(64) }
    }

    /// Runs `decide` with the hazards of `seat`.
    pub(super) fn with<T>(
        world: &mut World,
        seat: PlayerId,
        decide: impl FnOnce(&mut World, &mut Self) -> T,
    ) -> T {
        let mut hazards = std::mem::take(&mut world.scratch.hazards);
        hazards.collect(world, seat);
        let decision = decide(world, &mut hazards);
        world.scratch.hazards = hazards;
        decision
    }

    fn collect(&mut self, world: &World, seat: PlayerId) {
        let side = world.side(seat);
        self.refineries.clear();
        self.refineries.extend(refineries(world, seat));
        self.hazards.clear();
        for known in &world.state.memories[usize::from(side)].structures {
            let kind = &world.rules[known.kind];
            if kind.has(Trait::Vital) {
                let radius =
                    kind.weapon.as_ref().map_or(STRUCTURE_RADIUS, |it| it.range + RANGE_MARGIN);
                self.hazards.push(Hazard { position: known.position, radius, is_base: true });
            }
        }
        for start in world.map.info.starts.iter().map(|&start| Cell::from(start)) {
            if !world.state.fog.is_explored(side, world.size().index(start)) {
                let position = start.centre();
                self.hazards.push(Hazard { position, radius: STRUCTURE_RADIUS, is_base: true });
            }
        }
        for spot in world.player(seat).danger_spots.iter().filter(|it| it.until_tick > world.tick())
        {
            let position = spot.position;
            self.hazards.push(Hazard { position, radius: SPOT_RADIUS, is_base: false });
        }
    }

    pub(super) fn nearest_refinery(&self, point: Point) -> Option<Point> {
        self.refineries.iter().copied().min_by_key(|&it| (it - point).length_squared())
    }

    pub(super) fn is_home(&self, point: Point) -> bool {
        self.refineries.iter().any(|&refinery| (refinery - point).is_within(HOME_RADIUS))
    }

    pub(super) fn covers(&self, point: Point) -> bool {
        self.hazards.iter().any(|hazard| hazard.covers(point))
    }

    pub(super) fn was_shot_near(&self, point: Point) -> bool {
        self.hazards.iter().any(|hazard| !hazard.is_base && hazard.covers(point))
    }

    /// Whether `ore` can be mined and hauled to the nearest refinery, or with none to `harvester`.
    pub(super) fn is_safe(&mut self, harvester: Point, ore: Point) -> bool {
        let home = self.nearest_refinery(ore).unwrap_or(harvester);
        let Some(place) = self.hazards.iter().position(|it| it.endangers(home, ore)) else {
            return true;
        };
        // The next cell that is asked about is likely to fail for the same reason.
        self.hazards.swap(0, place);
        false
    }
}

fn refineries(world: &World, seat: PlayerId) -> impl Iterator<Item = Point> {
    let own = world.state.entities.iter().filter(move |entity| entity.owner == seat);
    own.filter(|entity| world.rules[entity.kind].has(Trait::Refines)).map(|it| it.position)
}

/// A harvester of `seat` was hit at `position`.
pub(super) fn note_shot(world: &mut World, seat: PlayerId, position: Point) {
    if !refineries(world, seat).any(|refinery| (refinery - position).is_within(HOME_RADIUS)) {
        note_danger(world, seat, position);
    }
}

/// Renews a spot close by, or else replaces the oldest.
pub(super) fn note_danger(world: &mut World, seat: PlayerId, position: Point) {
    let tick = world.tick();
    let spots = &mut world.player_mut(seat).danger_spots;
    let is_close = |spot: &DangerSpot| {
        spot.until_tick > tick && (spot.position - position).is_within(SPOT_RADIUS / 2)
    };
    let until_tick = tick.saturating_add(SPOT_TICKS);
    if let Some(spot) = spots.iter_mut().find(|spot| is_close(spot)) {
        spot.until_tick = until_tick;
    } else if let Some(oldest) = spots.iter_mut().min_by_key(|spot| spot.until_tick) {
        *oldest = DangerSpot { position, until_tick };
    }
}

/// `seat` has sent harvesters to `field`, which overrules what they remember of it.
pub(crate) fn forget_danger(world: &mut World, seat: PlayerId, field: Point) {
    for spot in &mut world.player_mut(seat).danger_spots {
        if (spot.position - field).is_within(2 * SPOT_RADIUS) {
            spot.until_tick = 0;
        }
    }
}
