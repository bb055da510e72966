//! One unit, structure or crate.

use ic_protocol::{Activity, Angle, EntityId, KindId, PlayerId, Stance};
use serde::{Deserialize, Serialize};

use super::{Job, Task};
use crate::math::{Point, SOUTH};
use crate::rules::Kind;

/// The id of no entity.
pub(crate) const NOBODY: EntityId = EntityId(0);
pub(crate) const MAX_RANK: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Entity {
    pub id: EntityId,
    pub kind: KindId,
    pub owner: PlayerId,
    pub position: Point,
    /// Its last step east and south.
    pub velocity: [i16; 2],
    pub facing: Angle,
    pub turret: Angle,
    /// At zero it still acts until the end of the tick, so that no slot shoots first.
    pub health: u16,
    /// The price of all that it has destroyed.
    pub experience: u16,
    pub rank: u8,
    pub stance: Stance,
    pub activity: Activity,
    pub task: Task,
    pub travel: Travel,
    /// What its weapon is trained on; for a refinery, the harvester that has its dock.
    pub target: EntityId,
    pub reload_ticks: u8,
    /// Levels of ore, or passengers.
    pub cargo: u8,
    /// How long a harvester has mined one level, waited for a dock or unloaded. For other units,
    /// 1 once they have reported that their task has no route.
    pub work_ticks: u16,
    /// A bit for each side that sees it because it fired at them, and for how much longer.
    pub exposed_to: u16,
    pub exposed_ticks: u8,
}

/// How a unit is getting along its way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Travel {
    /// The point that it is heading straight for.
    pub waypoint: Point,
    /// The waypoint is as near the destination as it can get.
    pub is_last_leg: bool,
    /// Time until it chooses a waypoint again.
    pub replan_ticks: u8,
    /// Rises while it is held up, and falls while it makes headway.
    pub stall: u8,
    /// For this long it squeezes past friends instead of being stopped by them.
    pub squeeze_ticks: u8,
    /// How far to the right of its course it is steering, in 256ths of a turn.
    pub swerve: i8,
    /// How long weak pushes have shifted it since it stopped.
    pub nudged_ticks: u8,
}

impl Entity {
    pub(crate) fn new(id: EntityId, kind: &Kind, owner: PlayerId, position: Point) -> Self {
        Self {
            id,
            kind: kind.id,
            owner,
            position,
            velocity: [0; 2],
            facing: SOUTH,
            turret: SOUTH,
            health: kind.health,
            experience: 0,
            rank: 0,
            stance: Stance::default(),
            activity: Activity::Idle,
            task: Task::new(Job::Idle, position),
            travel: Travel::default(),
            target: NOBODY,
            reload_ticks: 0,
            cargo: 0,
            work_ticks: 0,
            exposed_to: 0,
            exposed_ticks: 0,
        }
    }

    #[inline]
    pub(crate) fn exists(&self) -> bool {
        self.task.job != Job::Vacant
    }

    /// Whether it exists and is not inside a carrier.
    #[inline]
    pub(crate) fn is_on_map(&self) -> bool {
        !matches!(self.task.job, Job::Vacant | Job::Ride)
    }

    /// Drops what it was doing for `task`.
    pub(crate) fn begin(&mut self, task: Task) {
        self.task = task;
        self.travel = Travel::default();
        self.work_ticks = 0;
    }

    pub(crate) fn set_stance(&mut self, stance: Stance) {
        self.stance = stance;
        if stance == Stance::HoldFire {
            self.target = NOBODY;
        }
    }

    #[inline]
    pub(crate) fn last_step(&self) -> Point {
        Point::new(self.velocity[0].into(), self.velocity[1].into())
    }

    /// From 1 to 255, as views show it.
    pub(crate) fn health_level(&self, kind: &Kind) -> u8 {
        (u32::from(self.health) * 255 / u32::from(kind.health)).max(1) as u8
    }
}
