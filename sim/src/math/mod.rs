//! Integer geometry and random numbers that come out the same on every platform.

mod angle;
mod cell;
mod point;
mod rng;

pub(crate) use angle::{SOUTH, UNIT, direction, fine_direction, heading, turn_towards};
pub(crate) use cell::{Area, Cell, Size};
pub(crate) use point::Point;
pub(crate) use rng::{Rng, scramble};
