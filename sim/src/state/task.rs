//! What a unit has been told to do.

use ic_protocol::{EntityId, Stance};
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
    /// A structure that still owes the unit that it comes with.
    Release,
    /// A harvester with no safe ore to mine. It waits at `destination`.
    AwaitOre,
    Unload,
    Deploy,
    /// Only in a plan. It takes no time.
    SetStance,
}

impl Job {
    /// Whether it is done wherever the unit happens to be.
    pub(crate) fn is_in_place(self) -> bool {
        matches!(self, Self::Idle | Self::Hold | Self::Unload | Self::Deploy | Self::SetStance)
    }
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
    /// For [`Job::SetStance`].
    pub stance: Stance,
    /// A harvester's owner chose the field at `destination`, so enemy structures do not deter it.
    pub is_ordered_field: bool,
}

impl Task {
    /// A task that no order gave.
    pub(crate) fn new(job: Job, destination: Point) -> Self {
        Self {
            job,
            destination,
            goal: destination,
            spread: 0,
            target: NOBODY,
            stamp: u32::MAX,
            stance: Stance::default(),
            is_ordered_field: false,
        }
    }
}
