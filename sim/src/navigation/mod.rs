//! Where ground units can go, and which way.

mod field;
mod grid;
mod paths;
mod slide;

pub(crate) use grid::Grid;
pub(crate) use paths::{Paths, Search};
