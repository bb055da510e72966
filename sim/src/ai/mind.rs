//! What a bot carries from one thought to the next.

use ic_protocol::{BotLevel, Controller, EntityId, MatchSetup, PlayerId, QueueKind};
use serde::{Deserialize, Serialize};

use super::briefing::Briefing;
use crate::math::{Point, Rng, Size};
use crate::rules::ARMOURS;

/// How long a bot allows for an order to take effect before it would give it again.
pub(super) const ORDER_DELAY_TICKS: u32 = 30;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Mind {
    pub(super) seat: PlayerId,
    pub(super) level: BotLevel,
    pub(super) rng: Rng,
    pub(super) next_thought_tick: u32,
    /// For each queue, when it may next order something, and when it may next place something.
    pub(super) next_order_tick: [u32; QueueKind::ALL.len()],
    pub(super) next_placement_tick: [u32; QueueKind::ALL.len()],
    /// The price of the enemy fighters that it has lately seen at once, by armour.
    pub(super) enemy_credits: [u16; ARMOURS],
    /// When it last launched a wave, and the size of the next one as a share of the usual.
    pub(super) launch_tick: u32,
    pub(super) wave_percent: u8,
    /// Where the wave is bound.
    pub(super) objective: Point,
    pub(super) scout: EntityId,
    /// When it last sent a unit scouting, an engineer and a mobile headquarters.
    pub(super) scouting_tick: u32,
    pub(super) engineer_tick: u32,
    pub(super) expansion_tick: u32,
}

impl Mind {
    pub(super) fn new(level: BotLevel, seat: PlayerId, seed: u64) -> Self {
        let mut rng = Rng::new(seed);
        Self {
            seat,
            level,
            // Bots that think on different ticks do not add up to one slow tick.
            next_thought_tick: rng.below(15),
            wave_percent: rng.between(70, 130) as u8,
            rng,
            next_order_tick: Default::default(),
            next_placement_tick: Default::default(),
            enemy_credits: [0; ARMOURS],
            launch_tick: 0,
            objective: Point::ZERO,
            scout: EntityId::default(),
            scouting_tick: 0,
            engineer_tick: 0,
            expansion_tick: 0,
        }
    }

    pub(crate) fn for_bots(setup: &MatchSetup, rng: &mut Rng) -> Vec<Self> {
        let seats = setup.players.iter().zip((0..=u8::MAX).map(PlayerId));
        let minds = seats.filter_map(|(player, seat)| match player.controller {
            Controller::Bot(level) => Some(Self::new(level, seat, rng.next())),
            _ => None,
        });
        minds.collect()
    }

    pub(crate) fn seat(&self) -> PlayerId {
        self.seat
    }

    /// Whether a restored mind could be of that match, on a map of this size.
    pub(crate) fn fits(&self, setup: &MatchSetup, size: Size) -> bool {
        let controller = setup.players.get(self.seat.index()).map(|player| player.controller);
        controller.is_some_and(|it| it == Controller::Human || it == Controller::Bot(self.level))
            && size.contains(self.objective.cell())
    }

    /// Notes what the enemy fields, and slowly forgets what it has not seen for a while.
    pub(super) fn study_enemies(&mut self, briefing: &Briefing<'_>) {
        let mut seen = [0; ARMOURS];
        for enemy in briefing.enemy_units.iter().filter(|enemy| enemy.kind.weapon.is_some()) {
            seen[enemy.kind.armour as usize] += enemy.kind.cost;
        }
        let think_ticks = u32::from(briefing.temperament.think_ticks);
        for (known, seen) in self.enemy_credits.iter_mut().zip(seen) {
            let faded = u32::from(*known) - (u32::from(*known) * think_ticks).div_ceil(5400);
            *known = faded.max(seen).min(u16::MAX.into()) as u16;
        }
    }
}
