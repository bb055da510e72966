//! Shots in flight.

use ic_protocol::{EntityId, KindId, PlayerId};
use serde::{Deserialize, Serialize};

use crate::math::Point;

pub(crate) const MAX_PROJECTILES: usize = 16_384;

/// Who fired, kept apart from the shooter because it may die before its shot lands.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Shot {
    pub shooter: EntityId,
    /// The shooter's type, which has a weapon.
    pub kind: KindId,
    pub owner: PlayerId,
    pub rank: u8,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Projectile {
    pub id: u32,
    pub shot: Shot,
    pub position: Point,
    /// Where it will land.
    pub aim: Point,
    /// What it follows, if anything.
    pub target: EntityId,
    pub to_air: bool,
    pub age_ticks: u8,
    /// Its age when it lands.
    pub flight_ticks: u8,
}
