//! What a unit's neighbours do to it: they push it, slow it and make it swerve.
//!
//! This is the tick's hottest code, and in a crowd its conditions are too random to predict. So it
//! combines them with `&` and `|` and multiplies by them, instead of branching.

use ic_protocol::{Angle, CELL};

use crate::math::{Point, UNIT, direction};
use crate::rules::MAX_RADIUS;
use crate::world::{Body, Motion, SpatialIndex};

/// In 256ths of a turn.
pub(super) const MAX_SWERVE: i32 = 52;
/// The [`Jostle::braking`] that would stop a unit.
pub(super) const FULL_BRAKING: i32 = 128;
/// How far ahead of touching a moving unit starts to steer round another.
const LOOK_AHEAD: i32 = 3 * CELL / 8;
/// Overlap that is left alone, so that a crowd comes to rest.
const SLACK: i32 = 16;
/// Only a heap has more, and these are enough to spread it.
const MAX_CONTACTS: usize = 32;

/// Square roots of multiples of 1024, as far as two bodies can be in contact.
const ROOTS: [u16; 2048] = {
    let mut table = [0; 2048];
    let mut place = 0;
    while place < table.len() {
        table[place] = (place * 1024 + 512).isqrt() as u16;
        place += 1;
    }
    assert!((2 * MAX_RADIUS + LOOK_AHEAD).pow(2) as usize <= table.len() * 1024);
    table
};

#[derive(Default)]
pub(super) struct Jostle {
    pub push: Point,
    /// Positive to the right.
    pub swerve: i32,
    /// How far it has run into units ahead that are going the same way.
    pub braking: i32,
    /// It is touching a unit ahead that is standing.
    pub is_against_stander: bool,
}

/// A neighbour that is within some margin of touching.
struct Contact<'a> {
    other: &'a Body,
    /// From the unit to the neighbour, never zero.
    offset: Point,
    distance: i32,
    /// Negative while they are still apart.
    overlap: i32,
    /// The neighbour is infantry and the unit a vehicle.
    is_slight: bool,
}

impl<'a> Contact<'a> {
    #[inline]
    fn new(me: &Body, other: &'a Body) -> Self {
        let mut offset = other.position - me.position;
        if offset == Point::ZERO {
            // Units on the very same spot part along a line that both derive from their slots.
            let line = Angle((me.slot ^ other.slot).wrapping_mul(97) as u8);
            offset = direction(line).scaled(if me.slot < other.slot { 16 } else { -16 }, UNIT);
        }
        let distance = ROOTS[short_dot(offset, offset) as usize / 1024 % ROOTS.len()].into();
        let overlap = me.radius() + other.radius() - distance;
        Self { other, offset, distance, overlap, is_slight: other.radius() * 3 < me.radius() * 2 }
    }

    /// The step away from the neighbour that undoes `sixteenths` of the overlap.
    #[inline]
    fn push(&self, sixteenths: i32) -> Point {
        let weight = if self.is_slight { 1 } else { 4 };
        let size = (self.overlap - SLACK).max(0) * sixteenths * weight * 16 / self.distance;
        Point::new(-self.offset.x * size / 1024, -self.offset.y * size / 1024)
    }
}

/// For vectors of a few cells at most, whose product fits 32 bits.
#[inline]
fn short_dot(first: Point, second: Point) -> i32 {
    first.x * second.x + first.y * second.y
}

#[inline]
fn for_each_contact(
    index: &SpatialIndex,
    me: &Body,
    margin: i32,
    mut visit: impl FnMut(Contact<'_>),
) {
    let mut found = [me; MAX_CONTACTS];
    let mut count = 0;
    let own_reach = me.radius() + margin;
    index.for_each_near(me.position, own_reach + MAX_RADIUS, |other| {
        let (offset, reach) = (other.position - me.position, own_reach + other.radius());
        found[count % MAX_CONTACTS] = other;
        count += usize::from(
            (short_dot(offset, offset) < reach * reach)
                & (other.layer == me.layer)
                & (other.slot != me.slot),
        );
    });
    // The place after the last contact holds whatever was looked at last.
    for place in count.saturating_sub(MAX_CONTACTS - 1)..count {
        visit(Contact::new(me, found[place % MAX_CONTACTS]));
    }
}

/// A unit that `is_squeezing` takes no notice of friends, unless they are going its way. Only one
/// that `LOOKS_AHEAD` gets a swerve, at about twice the cost.
pub(super) fn on_mover<const LOOKS_AHEAD: bool>(
    index: &SpatialIndex,
    me: &Body,
    course: Angle,
    is_squeezing: bool,
) -> Jostle {
    let forward = direction(course);
    let mut jostle = Jostle::default();
    for_each_contact(index, me, if LOOKS_AHEAD { LOOK_AHEAD } else { 0 }, |contact| {
        let Contact { other, offset, distance, overlap, is_slight } = contact;
        let (is_friend, is_moving) = (other.side == me.side, other.motion == Motion::Moving);
        let is_companion = is_moving & (other.facing.turn_to(course).unsigned_abs() < 56);
        if is_squeezing & is_friend & !is_companion {
            return;
        }
        let gives_way = is_friend & (other.motion == Motion::Idle);
        jostle.push +=
            contact.push(10 - 8 * i32::from(gives_way) - 6 * i32::from(is_friend & is_moving));

        let ahead = short_dot(offset, forward) / UNIT;
        let beside = short_dot(offset, forward.right()) / UNIT;
        let touching = distance + overlap;
        let is_square_ahead = ahead > beside.abs();
        jostle.is_against_stander |= !is_moving & is_square_ahead & (overlap > 0);
        let is_queueing = is_companion & is_square_ahead & !is_slight;
        jostle.braking += overlap.max(0) * i32::from(is_queueing);
        if !LOOKS_AHEAD {
            return;
        }

        let is_overtaking = u32::from(other.speed) * 4 < u32::from(me.speed) * 3;
        let is_in_the_way =
            (ahead > 0) & (beside.abs() < touching) & (!is_companion | is_overtaking);
        // A bias to the right makes two that meet head-on pick opposite sides.
        let side = i32::from(is_in_the_way) * if beside > touching / 8 { -1 } else { 1 };
        let urgency = (overlap + LOOK_AHEAD).min(LOOK_AHEAD) * ahead / distance;
        let most = MAX_SWERVE >> i32::from(gives_way | is_companion);
        jostle.swerve += side * urgency * most / LOOK_AHEAD;
    });
    jostle
}

pub(super) fn push_on_stander(index: &SpatialIndex, me: &Body) -> Point {
    let mut push = Point::ZERO;
    for_each_contact(index, me, -SLACK, |contact| {
        let other = contact.other;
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
        push += contact.push(share);
    });
    push
}
