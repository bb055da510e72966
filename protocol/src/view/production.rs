//! A seat's money, power and production.

use serde::{Deserialize, Serialize};

use crate::{KindId, QueueKind};

/// A seat's credits and power.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Economy {
    /// Credits in hand.
    pub credits: u32,
    /// Power from the seat's structures.
    pub power_supplied: u32,
    /// Power that they use. More than is supplied is a shortage.
    pub power_drawn: u32,
    /// A powered radar stands, so the minimap shows enemies.
    pub has_radar: bool,
}

/// One production queue.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct QueueView {
    /// Which queue it is.
    pub queue: QueueKind,
    /// What is in it, the one in production first.
    pub items: Vec<QueueItem>,
    /// How far the first item is, from 0 to 255. A unit stays at 255 only while it cannot leave.
    pub progress: u8,
    /// The player has paused it.
    pub held: bool,
    /// The first item is a finished structure, waiting to be placed.
    pub ready: bool,
}

/// A run of equal things in a queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct QueueItem {
    /// What is to be made.
    pub kind: KindId,
    /// How many in a row.
    pub count: u8,
}

/// Something that a queue can make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BuildOption {
    /// What it is.
    pub kind: KindId,
    /// The seat owns all that it requires.
    pub available: bool,
}
