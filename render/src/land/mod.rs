//! The map as it is drawn: its ground, what stands on it, and what the seat knows of it.

mod fields;
mod grid;
mod knowledge;
mod scenery;

pub(crate) use fields::{Fields, SHORE_RANGE};
pub(crate) use grid::{Grid, SIDES};
pub(crate) use knowledge::Knowledge;
pub(crate) use scenery::Scenery;
