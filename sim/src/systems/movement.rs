//! Moves units: towards their waypoints, around each other, and apart where they overlap.
//!
//! Every unit reacts to where its neighbours stood at the start of the tick, so the order in which
//! they are moved makes no difference.

use std::hint::black_box;

use ic_protocol::{Angle, CELL};

use super::is_due;
use super::jostle::{self, FULL_BRAKING, MAX_SWERVE};
use crate::math::{Point, UNIT, direction, heading, turn_towards};
use crate::rules::Kind;
use crate::world::{Body, Motion, World};

/// How often a moving unit looks ahead for others to steer round.
const STEERING_TICKS: u32 = 4;
const BATCH: usize = 32;
const MAX_PUSH: i32 = 72;
/// A unit that has to turn further than this does so on the spot.
const MAX_DRIVING_TURN: i32 = 48;
/// The stall at which a unit starts to squeeze past friends, and for how long it then does.
const SQUEEZE_STALL: u8 = 90;
const SQUEEZE_TICKS: u8 = 40;

pub(super) fn run(world: &mut World) {
    for place in 0..world.spatial.bodies().len() {
        if place % BATCH == 0 {
            warm_cache(world, place);
        }
        let body = world.spatial.bodies()[place];
        let unit = &world.state.entities[usize::from(body.slot)];
        let kind = &world.rules[unit.kind];
        let me = Body { motion: Motion::of(unit, kind), speed: kind.speed as u8, ..body };
        match me.motion {
            _ if !unit.is_on_map() => {}
            Motion::Fixed => {}
            Motion::Planted => world.state.entities[usize::from(body.slot)].velocity = [0; 2],
            Motion::Moving => drive(world, &me, kind),
            Motion::Idle | Motion::Busy => make_room(world, &me, kind),
        }
    }
}

/// Bodies are in map order, which is no order in memory. Reading a batch of entities back to back
/// lets the processor wait for them all at once.
fn warm_cache(world: &World, first_place: usize) {
    let batch = world.spatial.bodies()[first_place..].iter().take(BATCH);
    let units = batch.map(|body| &world.state.entities[usize::from(body.slot)]);
    black_box(units.fold(0, |mix, unit| {
        mix ^ unit.position.x
            ^ unit.travel.waypoint.x
            ^ unit.task.job as i32
            ^ i32::from(unit.kind.0)
    }));
}

/// The longer a standing unit is nudged, the more it takes to shift it. Otherwise a crowd of
/// unequal weights would creep for ever.
fn make_room(world: &mut World, me: &Body, kind: &Kind) {
    let mut push = jostle::push_on_stander(&world.spatial, me);
    let unit = &mut world.state.entities[usize::from(me.slot)];
    let nudged_ticks = &mut unit.travel.nudged_ticks;
    if push.is_within(1 + i32::from(*nudged_ticks / 16)) {
        push = Point::ZERO;
    } else {
        let is_weak = push.is_within(MAX_PUSH * 2 / 3);
        *nudged_ticks =
            if is_weak { nudged_ticks.saturating_add(1) } else { nudged_ticks.saturating_sub(4) };
    }
    if push != Point::ZERO || unit.velocity != [0; 2] {
        take_step(world, me, kind, push.roughly_limited(MAX_PUSH));
    }
}

/// Moves a unit by the mean of `wanted` and its last step, and returns how far it came. Without
/// that inertia, units in a crowd would overshoot each other's pushes and shake.
#[inline]
fn take_step(world: &mut World, me: &Body, kind: &Kind, wanted: Point) -> Point {
    let unit = &mut world.state.entities[usize::from(me.slot)];
    let step = (wanted + unit.last_step()).scaled(1, 2);
    let position = if kind.flies() {
        world.map.size.confine(unit.position + step)
    } else {
        world.grid.slide(unit.position, step, kind.radius)
    };
    let taken = position - unit.position;
    // Being nudged away from a wall must not carry on as momentum.
    let least = Point::new(step.x.min(0), step.y.min(0));
    let kept = taken.clamp(least, step - least);
    (unit.position, unit.velocity) = (position, [kept.x as i16, kept.y as i16]);
    taken
}

fn drive(world: &mut World, me: &Body, kind: &Kind) {
    let unit = &world.state.entities[usize::from(me.slot)];
    let to_waypoint = unit.travel.waypoint - unit.position;
    let (course, distance) = (heading(to_waypoint), to_waypoint.rough_length());
    let (is_squeezing, mut swerve) = (unit.travel.squeeze_ticks > 0, i32::from(unit.travel.swerve));
    let jostle = if is_due(world, unit.id, STEERING_TICKS) {
        let jostle = jostle::on_mover::<true>(&world.spatial, me, course, is_squeezing);
        // Swerving changes gradually, or the hull would shake as neighbours come and go.
        swerve = (swerve + jostle.swerve.clamp(-MAX_SWERVE, MAX_SWERVE)) / 2;
        jostle
    } else {
        jostle::on_mover::<false>(&world.spatial, me, course, is_squeezing)
    };
    // Swerving fades near the waypoint, or the unit would circle that.
    let wanted = Angle(course.0.wrapping_add((swerve * distance.min(CELL) / CELL) as u8));
    let facing = turn_towards(unit.facing, wanted, kind.turn_rate);
    let turn_left = i32::from(facing.turn_to(wanted)).abs();
    let speed = kind.speed.min(distance) * (MAX_DRIVING_TURN - turn_left).max(0) / MAX_DRIVING_TURN;
    // Never quite stopping means that a ring of units cannot wait for each other.
    let speed = speed * (FULL_BRAKING - jostle.braking).max(FULL_BRAKING / 8) / FULL_BRAKING;
    let step = direction(facing).scaled(speed, UNIT)
        + jostle.push.roughly_limited(kind.speed.max(MAX_PUSH) + 16);
    let headway = take_step(world, me, kind, step).dot(direction(course)) / i64::from(UNIT);

    let unit = &mut world.state.entities[usize::from(me.slot)];
    (unit.facing, unit.travel.swerve) = (facing, swerve as i8);
    let travel = &mut unit.travel;
    travel.squeeze_ticks = travel.squeeze_ticks.saturating_sub(1);
    let is_turning = i32::from(facing.turn_to(course)).abs() > MAX_SWERVE + 4;
    if jostle.is_against_stander && travel.is_last_leg {
        travel.stall = travel.stall.saturating_add(3);
    } else if headway * 4 < kind.speed.into() && !is_turning {
        travel.stall = travel.stall.saturating_add(1);
    } else {
        travel.stall = travel.stall.saturating_sub(2);
    }
    if travel.stall >= SQUEEZE_STALL && headway * 4 < kind.speed.into() {
        travel.squeeze_ticks = SQUEEZE_TICKS;
    }
}
