//! Everything that changes in a match and is saved, hashed and restored.

mod entities;
mod entity;
mod player;
mod projectile;
mod task;

use std::collections::BTreeMap;

use ic_protocol::{Annals, EndReason, EntityId, Outcome};
use serde::{Deserialize, Serialize};

pub(crate) use entities::{Entities, MAX_ENTITIES, slot_of};
pub(crate) use entity::{Entity, MAX_RANK, NOBODY, Travel};
pub(crate) use player::{DangerSpot, Player, Queue, Warning};
pub(crate) use projectile::{MAX_PROJECTILES, Projectile, Shot};
pub(crate) use task::{Job, MAX_PLANNED_TASKS, Task};

use crate::ai::Mind;
use crate::fog::{Memory, RadiusFog};
use crate::math::Rng;

#[derive(Clone)]
pub(crate) struct State {
    pub clock: Clock,
    /// Indexed by seat.
    pub players: Vec<Player>,
    pub entities: Entities,
    /// What units will do after their current task. No list is empty.
    pub plans: BTreeMap<EntityId, Vec<Task>>,
    /// In rising order of id.
    pub projectiles: Vec<Projectile>,
    /// The level of each of the map's ore cells.
    pub ore: Vec<u8>,
    pub fog: RadiusFog,
    /// Indexed by side.
    pub memories: Vec<Memory>,
    /// One for each seat that the AI plays, in rising order of seat.
    pub bots: Vec<Mind>,
    pub council: crate::council::State,
    pub annals: Annals,
}

/// The counters of the match as a whole.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Clock {
    pub tick: u32,
    /// Those of them in which game time stood still.
    pub paused_ticks: u32,
    pub rng: Rng,
    /// Orders carried out so far.
    pub orders: u32,
    /// Projectiles fired so far.
    pub shots: u32,
    /// The last tick in which a player came back, or 0.
    pub returned_tick: u32,
    /// What put the latest seat out.
    pub last_defeat: EndReason,
    pub outcome: Option<Outcome>,
}
