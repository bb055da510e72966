//! What a unit has been told to do.

use ic_protocol::EntityId;
use serde::{Deserialize, Serialize};

use super::NOBODY;
use crate::math::Point;

/// Tasks that may wait behind a unit's current one.
pub(crate) const MAX_PLANNED_TASKS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Job {
    /// The slot holds no entity.
    Vacant,
    Idle,
    /// Left its post at `destination` to fight, and will go back.
    Defend,
    Hold,
    Move,
    AttackMove,
    /// `destination` is where `target` was last seen.
    Attack,
    Guard,
    /// Mines the cell of `destination`, or finds ore near it.
    Harvest,
    /// Takes its load to the refinery `target`, then returns to `destination`.
    Deliver,
    Board,
    /// Is inside `target`.
    Ride,
    Capture,
    /// A structure that sends its new units to `destination`.
    Rally,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Task {
    pub job: Job,
    /// This unit's own place in its group's formation.
    pub destination: Point,
    /// The middle of that formation, whose flow field the group shares.
    pub goal: Point,
    /// The radius of that formation, in quarter cells.
    pub spread: u8,
    pub target: EntityId,
    /// The number of the order that gave it. The lower wins a contest.
    pub stamp: u32,
}

impl Task {
    /// A task that no order gave.
    pub(crate) fn new(job: Job, destination: Point) -> Self {
        Self { job, destination, goal: destination, spread: 0, target: NOBODY, stamp: u32::MAX }
    }
}
