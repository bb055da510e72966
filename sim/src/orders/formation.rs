//! Gives each unit of a group its own destination, so that the group keeps its shape on the way
//! and does not fight over one spot at the end.

use ic_protocol::{CELL, EntityId};

use crate::math::Point;
use crate::state::{Entity, Job, Task, slot_of};
use crate::systems::report_no_route;
use crate::world::World;

pub(super) struct Formation {
    target: Point,
    /// The target, or the nearest place that the group's ground units can reach.
    ground_target: Point,
    /// The first of those.
    walker: Option<Entity>,
    /// The middle of the group as it sets out.
    middle: Point,
    /// The radius of the group as it sets out, and the radius that it will close up to.
    extent: i32,
    radius: i32,
    queued: bool,
}

impl Formation {
    pub(super) fn new(world: &mut World, group: &[EntityId], target: Point, queued: bool) -> Self {
        let target = world.size().confine(target);
        let origins = group.iter().map(|&id| origin(world, id, queued));
        let middle = Point::mean(origins.clone()).unwrap_or(target);
        let mean_square = origins.map(|origin| (origin - middle).length_squared()).sum::<i64>()
            / group.len().max(1) as i64;
        // An evenly filled disc has a mean square distance of half its radius squared.
        let extent = (mean_square * 2).isqrt() as i32;
        let units = group.iter().map(|&id| &world.state.entities[slot_of(id)]);
        let area: i64 =
            units.clone().map(|unit| i64::from(world.rules[unit.kind].radius + 64).pow(2)).sum();
        let radius = (area * 7 / 4).isqrt() as i32;

        let walker = units.clone().find(|unit| world.rules[unit.kind].is_ground_unit()).copied();
        let reachable =
            walker.map(|it| world.grid.nearest_reachable(target.cell(), it.position.cell()));
        let ground_target =
            reachable.filter(|&cell| cell != target.cell()).map_or(target, |cell| cell.centre());
        Self { target, ground_target, walker, middle, extent, radius, queued }
    }

    /// Tells the owner if the ground units will stop short. Their routes show as much, so this gives
    /// away nothing more that the fog hides.
    pub(super) fn report_no_route(&self, world: &mut World) {
        if let Some(walker) = &self.walker {
            report_no_route(world, walker, self.ground_target, self.target);
        }
    }

    pub(super) fn task(&self, world: &mut World, id: EntityId, job: Job) -> Task {
        let unit = &world.state.entities[slot_of(id)];
        let flies = world.rules[unit.kind].flies();
        let shares_way =
            !flies && world.grid.connects(unit.position.cell(), self.ground_target.cell());
        // An attack-move keeps its aim on walled-off ground, to go on once it has shot a way in.
        let may_breach = job == Job::AttackMove
            && world.grid.is_buildable(self.target.cell())
            && !(self.ground_target - self.target).is_within(3 * CELL);
        let goal = if shares_way && !may_breach { self.ground_target } else { self.target };
        let offset = (origin(world, id, self.queued) - self.middle)
            .scaled(self.radius, self.extent.max(self.radius))
            .limited(self.radius * 5 / 4);
        // Where its place lies behind an obstacle, it takes one nearer the middle.
        let destination = (1..=4)
            .rev()
            .map(|quarters| world.size().confine(goal + offset.scaled(quarters, 4)))
            .find(|&place| flies || world.grid.is_line_open(goal, place))
            .unwrap_or(goal);
        let spread =
            if self.extent == 0 && self.radius < CELL { 0 } else { self.radius / (CELL / 4) };
        Task { goal, spread: spread.min(255) as u8, ..Task::new(job, destination) }
    }
}

/// Where a unit will be when it starts on the new task.
fn origin(world: &World, id: EntityId, queued: bool) -> Point {
    let unit = &world.state.entities[slot_of(id)];
    if !queued {
        return unit.position;
    }
    let plan = world.state.plans.get(&id).into_iter().flatten();
    let last = plan.rev().find(|task| !task.job.is_in_place()).unwrap_or(&unit.task);
    if matches!(last.job, Job::Move | Job::AttackMove) { last.destination } else { unit.position }
}
