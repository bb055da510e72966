//! Chooses the waypoint that a unit heads for, and says when it has arrived.

use ic_protocol::{Activity, Alert, CELL, Tile};

use crate::math::Point;
use crate::rules::Kind;
use crate::state::{Entity, Warning, slot_of};
use crate::world::World;

/// A destination further than this is not even tested for a straight way.
const MAX_STRAIGHT_DISTANCE: i32 = 64 * CELL;
const REPLAN_TICKS: u8 = 16;
/// How soon it asks again when the tick's search budget was spent.
const RETRY_TICKS: u8 = 2;
const ARRIVAL_DISTANCE: i32 = 80;
/// How much further from its destination each point of stall lets a unit settle.
const SETTLING_PER_STALL: i32 = 40;
/// A move that ends this near its destination needs no explaining.
const NEAR_MISS_DISTANCE: i32 = 3 * CELL;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Underway,
    /// As near as it can get.
    Arrived,
}

/// Keeps `unit` going to `destination`, by the flow field of `goal` where the way is not straight.
#[inline]
pub(super) fn go(
    world: &mut World,
    unit: &mut Entity,
    kind: &Kind,
    destination: Point,
    goal: Point,
) -> Progress {
    let is_at_turn =
        !unit.travel.is_last_leg && (unit.travel.waypoint - unit.position).is_within(CELL / 2);
    if unit.travel.replan_ticks == 0 || is_at_turn {
        plan(world, unit, kind, destination, goal);
    }
    let travel = &unit.travel;
    // A unit that is held up in the crowd at its destination settles for where it is.
    let crowd_radius = CELL + i32::from(unit.task.spread) * CELL / 4;
    let near_enough =
        ARRIVAL_DISTANCE + (i32::from(travel.stall) * SETTLING_PER_STALL).min(crowd_radius);
    if travel.is_last_leg && (travel.waypoint - unit.position).is_within(near_enough) {
        return Progress::Arrived;
    }
    unit.activity = Activity::Moving;
    Progress::Underway
}

/// Keeps `unit` going towards an entity of kind `target` at `position`.
pub(super) fn approach(
    world: &mut World,
    unit: &mut Entity,
    kind: &Kind,
    target: &Kind,
    position: Point,
) -> Progress {
    let place = world.size().confine(approach_point(unit.position, target, position));
    let progress = go(world, unit, kind, place, place);
    if progress == Progress::Arrived {
        // It has not come to stay, so being held up once must not stop it for good.
        unit.travel.stall = unit.travel.stall.saturating_sub(1);
    }
    progress
}

/// Like [`approach`]. A unit that gets as near as it can and is still cut off says so once, and
/// keeps its order in case a way opens.
pub(super) fn approach_by_order(
    world: &mut World,
    unit: &mut Entity,
    kind: &Kind,
    target: &Kind,
    position: Point,
) {
    let progress = approach(world, unit, kind, target, position);
    if progress == Progress::Underway || unit.work_ticks > 0 || kind.flies() || target.flies() {
        return;
    }
    let place = world.size().confine(approach_point(unit.position, target, position));
    if !world.grid.connects(unit.position.cell(), place.cell()) {
        unit.work_ticks = 1;
        world.warn(unit.owner, Warning::NoRoute, Alert::NoRoute(unit.kind), Some(unit.position));
    }
}

/// Tells a ground unit's owner if its move, which ends at `end`, is cut off from `wanted`. Nobody
/// expects to get into water or onto a cliff, so a move there just ends beside it.
pub(crate) fn report_no_route(world: &mut World, unit: &Entity, end: Point, wanted: Point) {
    let is_land =
        || world.info.map.terrain.tile(wanted.cell().into()).is_some_and(Tile::is_passable);
    if !(wanted - end).is_within(NEAR_MISS_DISTANCE)
        && is_land()
        && !world.grid.connects(end.cell(), wanted.cell())
    {
        world.warn(unit.owner, Warning::NoRoute, Alert::NoRoute(unit.kind), Some(end));
    }
}

/// A unit's own position, or the point just outside a structure that is nearest to `from`.
pub(super) fn approach_point(from: Point, target: &Kind, position: Point) -> Point {
    if !target.is_structure() {
        return position;
    }
    let margin = target.half_size + Point::new(CELL / 2, CELL / 2);
    from.clamp(position - margin, position + margin)
}

fn plan(world: &mut World, unit: &mut Entity, kind: &Kind, destination: Point, goal: Point) {
    let (from, travel) = (unit.position, &mut unit.travel);
    // Units ordered together drift apart in when they plan, which spreads the work.
    travel.replan_ticks = REPLAN_TICKS + (slot_of(unit.id) % 8) as u8;
    (travel.waypoint, travel.is_last_leg) = (destination, true);
    if kind.flies() {
        return;
    }
    let grid = &mut world.grid;
    let goal = grid.nearest_reachable(goal.cell(), from.cell());
    let destination =
        if grid.connects(from.cell(), destination.cell()) { destination } else { goal.centre() };
    if (destination - from).is_within(MAX_STRAIGHT_DISTANCE) && grid.is_line_open(from, destination)
    {
        // Where a wall is nearer than its radius, it cannot stand on the very point.
        travel.waypoint = grid.slide(destination, Point::ZERO, kind.radius);
    } else if from.cell() == goal {
        travel.waypoint = from;
    } else {
        travel.is_last_leg = false;
        match world.paths.waypoint(grid, from, goal, destination.cell()) {
            Some(waypoint) => travel.waypoint = waypoint,
            // Setting off in the general direction hides the short wait.
            None => travel.replan_ticks = RETRY_TICKS,
        }
    }
}
