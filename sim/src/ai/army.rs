//! Splits a bot's army into a home guard and a wave, and directs the guard.
//!
//! A unit's stance says which it is in: those of the wave are aggressive.

use ic_protocol::{Activity, CELL, PlayerOrder, Stance};

use super::assault;
use super::briefing::{Briefing, Known};
use super::mind::{Mind, ORDER_DELAY_TICKS};
use crate::math::Point;
use crate::orders::Outbox;
use crate::rules::Trait;

/// An enemy this near a structure is an intruder.
const INTRUSION_CELLS: i32 = 11;
/// The same for a harvester. Any intruder this near a structure is fought, whatever the odds.
const ATTACK_CELLS: i32 = 7;
/// It defends an ally's structures this near its home like its own.
const NEIGHBOUR_CELLS: i32 = 48;
/// After gathering for this long it attacks with whatever it has.
const PATIENCE_TICKS: u32 = 9000;
/// For this long after the first attack its waves grow. From then on it holds nothing back.
const ESCALATION_MINUTES: u32 = 8;
const TICKS_PER_MINUTE: u32 = 1800;

/// Some of a bot's fighters.
pub(super) trait Force<'a>: Iterator<Item = &'a Known> + Clone {
    fn strength(&self) -> u32 {
        self.clone().map(Known::strength).sum()
    }

    /// The first few that together have `strength`.
    fn up_to(self, strength: u32) -> impl Force<'a> {
        self.scan(0, move |taken, known| {
            let is_needed = *taken < strength;
            *taken += known.strength();
            is_needed.then_some(known)
        })
    }

    /// Attack-moves those that are not fighting, and not at or bound for `target` already.
    fn send(self, outbox: &mut Outbox, target: Point, slack_cells: i32) {
        let slack = (slack_cells + (self.clone().count() as i32).isqrt()) * CELL;
        let astray = self.filter(|known| {
            known.activity != Activity::Attacking
                && !(known.bound_for.unwrap_or(known.position) - target).is_within(slack)
        });
        outbox.command(astray.map(|known| known.id), |units| PlayerOrder::AttackMove {
            units,
            target: target.into(),
            queued: false,
        });
    }

    fn set_stance(self, outbox: &mut Outbox, stance: Stance) {
        outbox
            .command(self.map(|known| known.id), |units| PlayerOrder::SetStance { units, stance });
    }
}

impl<'a, T: Iterator<Item = &'a Known> + Clone> Force<'a> for T {}

pub(super) fn direct(mind: &mut Mind, briefing: &Briefing<'_>, outbox: &mut Outbox) {
    let scout = mind.scout;
    let army = briefing.fighters.iter().filter(move |known| known.id != scout);
    let wave = army.clone().filter(|known| known.stance == Stance::Aggressive);
    let guard = army.filter(|known| known.stance != Stance::Aggressive);
    let camp = camp(briefing);
    for producer in briefing.structures.iter().filter(|known| known.kind.makes_units()) {
        if producer.bound_for.is_none_or(|rally| !(rally - camp).is_within(4 * CELL)) {
            outbox.push(PlayerOrder::SetRallyPoint { building: producer.id, target: camp.into() });
        }
    }

    let intruder = intruder(briefing);
    let threat = intruder.map_or(0, |enemy| briefing.danger_near(enemy.position, 10));
    if threat > guard.strength() + 1500 && threat * 2 > wave.strength() {
        wave.set_stance(outbox, Stance::Defensive);
    } else {
        assault::direct(mind, briefing, outbox, wave.clone(), camp);
        if threat * 8 <= guard.strength() {
            launch(mind, briefing, outbox, guard.clone(), wave);
        }
    }
    match intruder {
        Some(intruder) => repel(briefing, outbox, guard, intruder, camp),
        None => guard.send(outbox, camp, 3),
    }
}

/// Open ground in front of the base.
fn camp(briefing: &Briefing<'_>) -> Point {
    let bases = briefing.own(briefing.rules.named.headquarters).map(|known| known.position);
    let middle = Point::mean(bases).unwrap_or(briefing.home);
    briefing.map.size.confine(middle + (briefing.front() - middle).limited(7 * CELL))
}

fn is_near_base(briefing: &Briefing<'_>, enemy: &Known, cells: i32) -> bool {
    let neighbours = briefing
        .allied_structures
        .iter()
        .filter(|ally| ally.is_near(briefing.home, NEIGHBOUR_CELLS));
    let mut wards = briefing.structures.iter().chain(neighbours);
    wards.any(|ward| ward.is_near(enemy.position, cells) && ward.kind.has(Trait::Vital))
}

/// The enemy unit that is nearest to home of those that threaten something of the bot's.
fn intruder<'a>(briefing: &Briefing<'a>) -> Option<&'a Known> {
    let harvesters = briefing.own(briefing.rules.named.harvester);
    let intruders = briefing.enemy_units.iter().filter(|enemy| {
        !enemy.kind.harvests()
            && (is_near_base(briefing, enemy, INTRUSION_CELLS)
                || harvesters.clone().any(|own| own.is_near(enemy.position, ATTACK_CELLS)))
    });
    intruders.min_by_key(|enemy| (enemy.position - briefing.home).rough_length())
}

/// A lone scout does not draw the whole guard away, and a weak guard stays by its towers.
fn repel<'a>(
    briefing: &Briefing<'_>,
    outbox: &mut Outbox,
    guard: impl Force<'a>,
    intruder: &Known,
    camp: Point,
) {
    let threat = briefing.danger_near(intruder.position, 10);
    if guard.strength() < threat && !is_near_base(briefing, intruder, ATTACK_CELLS) {
        return guard.send(outbox, camp, 3);
    }
    let able = guard.filter(|known| known.kind.can_hit(intruder.kind));
    able.up_to(threat * 5 + 600).send(outbox, intruder.position, 2);
}

/// Turns part of the guard into a wave once it is strong enough, or feeds a wave that is winning.
fn launch<'a>(
    mind: &mut Mind,
    briefing: &Briefing<'_>,
    outbox: &mut Outbox,
    guard: impl Force<'a>,
    wave: impl Force<'a>,
) {
    let temperament = briefing.temperament;
    let waited = briefing.ticks_since(mind.launch_tick.max(temperament.first_attack_tick));
    if waited <= ORDER_DELAY_TICKS || guard.strength() == 0 {
        return;
    }
    let minutes = (briefing.ticks_since(temperament.first_attack_tick) / TICKS_PER_MINUTE)
        .min(ESCALATION_MINUTES);
    let usual =
        u32::from(temperament.wave_credits) + u32::from(temperament.wave_growth_credits) * minutes;
    let planned = usual * u32::from(mind.wave_percent) / 100;
    let feared = mind.enemy_credits.iter().map(|&credits| u32::from(credits)).sum::<u32>();
    let is_all_out = temperament.weighs_odds || minutes == ESCALATION_MINUTES;

    let needed = if temperament.weighs_odds { planned.max(feared * 3 / 2) } else { planned };
    let is_rested = mind.launch_tick == 0 || waited >= temperament.wave_pause_ticks.into();
    let is_due = (is_rested && guard.strength() >= needed) || waited > PATIENCE_TICKS;
    let is_razing = |known: &Known| {
        known.activity == Activity::Attacking
            && briefing.enemy_structures.iter().any(|enemy| enemy.is_near(known.position, 7))
            && briefing.danger_near(known.position, 14) * 2 < wave.strength()
    };
    if is_due || (is_all_out && guard.strength() >= usual / 5 && wave.clone().any(is_razing)) {
        guard
            .up_to(if is_all_out { u32::MAX } else { planned })
            .set_stance(outbox, Stance::Aggressive);
        (mind.launch_tick, mind.wave_percent) = (briefing.tick, mind.rng.between(70, 130) as u8);
    }
}
