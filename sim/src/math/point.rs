//! Places and offsets in world units.

use std::ops::{Add, AddAssign, Sub};

use ic_protocol::{CELL, WorldPos};
use serde::{Deserialize, Serialize};

use super::Cell;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Point {
    pub x: i32,
    pub y: i32,
}

impl Point {
    pub(crate) const ZERO: Self = Self::new(0, 0);

    #[inline]
    pub(crate) const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }

    #[inline]
    pub(crate) fn cell(self) -> Cell {
        Cell::new(self.x >> CELL.ilog2(), self.y >> CELL.ilog2())
    }

    #[inline]
    pub(crate) fn dot(self, other: Self) -> i64 {
        i64::from(self.x) * i64::from(other.x) + i64::from(self.y) * i64::from(other.y)
    }

    /// A quarter turn clockwise, seen from above.
    #[inline]
    pub(crate) fn right(self) -> Self {
        Self::new(-self.y, self.x)
    }

    #[inline]
    pub(crate) fn length_squared(self) -> i64 {
        self.dot(self)
    }

    #[inline]
    pub(crate) fn length(self) -> i32 {
        self.length_squared().cast_unsigned().isqrt() as i32
    }

    /// Within 7% of the length, without a square root. Good enough to rank by.
    #[inline]
    pub(crate) fn rough_length(self) -> i32 {
        let (x, y) = (self.x.abs(), self.y.abs());
        x.max(y) + x.min(y) * 3 / 8
    }

    #[inline]
    pub(crate) fn is_within(self, reach: i32) -> bool {
        self.length_squared() <= i64::from(reach) * i64::from(reach)
    }

    /// Rounds towards zero, so that opposite directions behave alike.
    #[inline]
    pub(crate) fn scaled(self, numerator: i32, denominator: i32) -> Self {
        let axis =
            |value| (i64::from(value) * i64::from(numerator) / i64::from(denominator)) as i32;
        Self::new(axis(self.x), axis(self.y))
    }

    /// The same direction, no longer than `limit`.
    #[inline]
    pub(crate) fn limited(self, limit: i32) -> Self {
        if self.is_within(limit) { self } else { self.scaled(limit, self.length()) }
    }

    /// Like [`Self::limited`] for lengths of a few cells, by the [`Self::rough_length`] and without
    /// a branch.
    #[inline]
    pub(crate) fn roughly_limited(self, limit: i32) -> Self {
        let share = limit * 256 / self.rough_length().max(limit);
        Self::new(self.x * share / 256, self.y * share / 256)
    }

    #[inline]
    pub(crate) fn clamp(self, least: Self, most: Self) -> Self {
        Self::new(self.x.max(least.x).min(most.x), self.y.max(least.y).min(most.y))
    }

    /// The average of `points`, if there are any.
    pub(crate) fn mean(points: impl Iterator<Item = Self>) -> Option<Self> {
        let (x, y, count) = points.fold((0, 0, 0), |(x, y, count): (i64, i64, i64), point| {
            (x + i64::from(point.x), y + i64::from(point.y), count + 1)
        });
        (count > 0).then(|| Self::new((x / count) as i32, (y / count) as i32))
    }
}

impl Add for Point {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl AddAssign for Point {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Point {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl From<WorldPos> for Point {
    fn from(position: WorldPos) -> Self {
        Self::new(position.x, position.y)
    }
}

impl From<Point> for WorldPos {
    fn from(point: Point) -> Self {
        Self { x: point.x, y: point.y }
    }
}
