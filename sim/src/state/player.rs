//! One seat's money, production and score.

use ic_protocol::{EntityId, KindId, QueueKind, Standing};
use serde::{Deserialize, Serialize};

use crate::math::Point;
use crate::rules::{Kind, Rules};

/// The alerts that would repeat if they were not spaced out.
#[derive(Clone, Copy)]
pub(crate) enum Warning {
    BaseAttacked,
    HarvesterAttacked,
    UnitsAttacked,
    LowPower,
    NoCredits,
    Promoted,
    ProductionBlocked,
    NoRoute,
    HarvesterRetreating,
    NoSafeOre,
    NoRefinery,
}

/// A place that a seat's harvesters keep away from for a while.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct DangerSpot {
    pub position: Point,
    pub until_tick: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Player {
    pub credits: u32,
    pub standing: Standing,
    /// Indexed by [`QueueKind`].
    pub queues: [Queue; QueueKind::ALL.len()],
    /// The tick from which each [`Warning`] may be given again.
    pub quiet_until: [u32; 11],
    pub danger_spots: [DangerSpot; 8],
}

impl Player {
    pub(crate) fn queue(&self, queue: QueueKind) -> &Queue {
        &self.queues[queue as usize]
    }

    pub(crate) fn queue_mut(&mut self, queue: QueueKind) -> &mut Queue {
        &mut self.queues[queue as usize]
    }

    pub(crate) fn earn(&mut self, credits: u32) {
        self.refund(credits);
        self.standing.credits_earned = self.standing.credits_earned.saturating_add(credits);
    }

    pub(crate) fn refund(&mut self, credits: u32) {
        self.credits = self.credits.saturating_add(credits);
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Queue {
    /// The one in production first.
    pub items: Vec<KindId>,
    /// Work done on the first item: 100 for each tick at normal speed.
    pub work: u32,
    pub held: bool,
    /// The structure that its units leave, if the player has chosen one.
    pub producer: EntityId,
}

impl Queue {
    pub(crate) fn work_needed(kind: &Kind) -> u32 {
        kind.build_ticks * 100
    }

    /// The part of the price that is paid by the time `work` is done.
    pub(crate) fn paid(kind: &Kind, work: u32) -> u32 {
        (u64::from(kind.cost) * u64::from(work) / u64::from(Self::work_needed(kind))) as u32
    }

    /// The first item, if it is finished.
    pub(crate) fn finished(&self, rules: &Rules) -> Option<KindId> {
        self.items.first().copied().filter(|&kind| self.work >= Self::work_needed(&rules[kind]))
    }

    /// Takes an item off, and returns what had been paid for it.
    pub(crate) fn remove(&mut self, place: usize, rules: &Rules) -> u32 {
        let kind = self.items.remove(place);
        // An empty queue is not shown, so a hold left on it could not be seen.
        self.held &= !self.items.is_empty();
        if place == 0 { Self::paid(&rules[kind], std::mem::take(&mut self.work)) } else { 0 }
    }
}
