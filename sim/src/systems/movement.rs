//! Moves units: towards their waypoints, around each other, and apart where they overlap.
//!
//! Every unit reacts to where its neighbours stood at the start of the tick, so the order in which
//! they are moved makes no difference.

use ic_protocol::{Angle, CELL};

use crate::math::{Point, UNIT, direction, heading, turn_towards};
use crate::rules::{Kind, MAX_RADIUS};
use crate::state::Entity;
use crate::world::{Body, Motion, World};

/// How far ahead of touching a moving unit starts to steer round another.
const LOOK_AHEAD: i32 = 3 * CELL / 8;
/// Overlap that is left alone, so that a crowd comes to rest.
const SLACK: i32 = 24;
const MAX_PUSH: i32 = 72;
/// In 256ths of a turn.
const MAX_SWERVE: i32 = 52;
/// A unit that has to turn further than this does so on the spot.
const MAX_DRIVING_TURN: i32 = 48;
/// The stall at which a unit starts to squeeze past friends, and for how long it then does.
const SQUEEZE_STALL: u8 = 90;
const SQUEEZE_TICKS: u8 = 40;

/// What a unit's neighbours do to it.
#[derive(Default)]
struct Jostle {
    push: Point,
    /// Positive to the right.
    swerve: i32,
    /// It is touching a friend ahead that is going the same way.
    is_queueing: bool,
    /// It is touching a unit ahead that is standing.
    is_against_stander: bool,
}

pub(super) fn run(world: &mut World) {
    for place in 0..world.spatial.bodies().len() {
        let body = world.spatial.bodies()[place];
        let unit = &world.state.entities[usize::from(body.slot)];
        let kind = &world.rules[unit.kind];
        let me = Body { motion: Motion::of(unit, kind), ..body };
        match me.motion {
            _ if !unit.is_on_map() => {}
            Motion::Fixed | Motion::Planted => {}
            Motion::Moving => drive(world, &me, kind),
            Motion::Idle | Motion::Busy => {
                let push = push_on_stander(world, &me);
                if push != Point::ZERO {
                    let position = displaced(world, unit, kind, push.limited(MAX_PUSH));
                    world.state.entities[usize::from(body.slot)].position = position;
                }
            }
        }
    }
}

#[inline]
fn displaced(world: &World, unit: &Entity, kind: &Kind, step: Point) -> Point {
    if kind.flies() {
        world.size().confine(unit.position + step)
    } else {
        world.grid.slide(unit.position, step, kind.radius)
    }
}

fn drive(world: &mut World, me: &Body, kind: &Kind) {
    let unit = &world.state.entities[usize::from(me.slot)];
    let to_waypoint = unit.travel.waypoint - unit.position;
    let (course, distance) = (heading(to_waypoint), to_waypoint.rough_length());
    let jostle = jostle_mover(world, me, course, unit.travel.squeeze_ticks > 0);

    // Swerving fades near the waypoint, or the unit would circle it.
    let swerve = jostle.swerve.clamp(-MAX_SWERVE, MAX_SWERVE) * distance.min(CELL) / CELL;
    let wanted = Angle(course.0.wrapping_add(swerve as u8));
    let facing = turn_towards(unit.facing, wanted, kind.turn_rate);
    let turn_left = i32::from(facing.turn_to(wanted)).abs();
    let mut speed =
        kind.speed.min(distance) * (MAX_DRIVING_TURN - turn_left).max(0) / MAX_DRIVING_TURN;
    if jostle.is_queueing {
        speed /= 2;
    }
    let step =
        direction(facing).scaled(speed, UNIT) + jostle.push.limited(kind.speed.max(MAX_PUSH) + 16);
    let position = displaced(world, unit, kind, step);
    let headway = (position - unit.position).dot(direction(course)) / i64::from(UNIT);

    let unit = &mut world.state.entities[usize::from(me.slot)];
    (unit.position, unit.facing) = (position, facing);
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

/// A neighbour that is within some margin of touching.
struct Contact {
    /// From the unit to the neighbour, never zero.
    offset: Point,
    distance: i32,
    /// Negative while they are still apart.
    overlap: i32,
}

impl Contact {
    #[inline]
    fn between(me: &Body, other: &Body, margin: i32) -> Option<Self> {
        let touching = me.radius() + other.radius();
        let mut offset = other.position - me.position;
        // Neighbours are a few cells off at most, so this fits 32 bits.
        let squared = offset.x * offset.x + offset.y * offset.y;
        if (squared >= (touching + margin).pow(2))
            | (other.motion == Motion::Fixed)
            | (other.flies != me.flies)
            | (other.slot == me.slot)
        {
            return None;
        }
        if squared == 0 {
            // Units on the very same spot part along a line that both derive from their slots.
            let line = Angle((me.slot ^ other.slot).wrapping_mul(97) as u8);
            offset = direction(line).scaled(if me.slot < other.slot { 8 } else { -8 }, UNIT);
        }
        let distance = (squared.cast_unsigned().isqrt() as i32).max(8);
        Some(Self { offset, distance, overlap: touching - distance })
    }

    /// The step away from the neighbour that undoes `sixteenths` of the overlap.
    #[inline]
    fn push(&self, me: &Body, other: &Body, sixteenths: i32) -> Point {
        // Infantry hardly shift a vehicle.
        let weight = if other.radius() * 3 < me.radius() * 2 { 1 } else { 4 };
        let size = (self.overlap - SLACK).max(0) * sixteenths * weight / 64;
        Point::new(-self.offset.x * size / self.distance, -self.offset.y * size / self.distance)
    }
}

fn jostle_mover(world: &World, me: &Body, course: Angle, is_squeezing: bool) -> Jostle {
    let forward = direction(course);
    let mut jostle = Jostle::default();
    world.spatial.for_each_near(me.position, me.radius() + MAX_RADIUS + LOOK_AHEAD, |other| {
        let Some(contact) = Contact::between(me, other, LOOK_AHEAD) else { return };
        let is_friend = other.side == me.side;
        let is_companion =
            other.motion == Motion::Moving && other.facing.turn_to(course).unsigned_abs() < 56;
        if is_squeezing && is_friend && !is_companion {
            return;
        }
        let gives_way = is_friend && other.motion == Motion::Idle;
        if contact.overlap > SLACK {
            let share = match other.motion {
                _ if gives_way => 2,
                Motion::Moving if is_friend => 5,
                _ => 10,
            };
            jostle.push += contact.push(me, other, share);
        }
        let ahead = contact.offset.dot(forward) as i32 / UNIT;
        let beside = contact.offset.dot(forward.right()) as i32 / UNIT;
        let touching = contact.distance + contact.overlap;
        if ahead <= 0 || beside.abs() >= touching {
            return;
        }
        let is_square_ahead = ahead > beside.abs();
        jostle.is_against_stander |=
            other.motion != Motion::Moving && is_square_ahead && contact.overlap > 0;
        jostle.is_queueing |= is_companion && is_square_ahead && contact.overlap > 2 * SLACK;
        if !is_companion {
            // A bias to the right makes two that meet head-on pick opposite sides.
            let side = if beside > touching / 8 { -1 } else { 1 };
            let urgency = (contact.overlap + LOOK_AHEAD).min(LOOK_AHEAD) * ahead / contact.distance;
            jostle.swerve +=
                side * urgency * if gives_way { MAX_SWERVE / 2 } else { MAX_SWERVE } / LOOK_AHEAD;
        }
    });
    jostle
}

fn push_on_stander(world: &World, me: &Body) -> Point {
    let mut push = Point::ZERO;
    world.spatial.for_each_near(me.position, me.radius() + MAX_RADIUS, |other| {
        let Some(contact) = Contact::between(me, other, -SLACK) else { return };
        let share = match (me.motion, other.motion) {
            (Motion::Idle, Motion::Moving) if other.side == me.side => {
                // Stepping aside clears the way; being shoved ahead would not.
                let right = direction(other.facing).right();
                let side = if contact.offset.dot(right) > 0 { -1 } else { 1 };
                push += right.scaled(side * contact.overlap / 3, UNIT);
                8
            }
            (Motion::Idle, Motion::Busy | Motion::Planted) => 8,
            (Motion::Idle, Motion::Idle) | (Motion::Busy, Motion::Busy | Motion::Planted) => 4,
            _ => 0,
        };
        push += contact.push(me, other, share);
    });
    push
}
