//! Where a bot's army goes: it defends, gathers, attacks, and hunts down what is left.

use ic_protocol::{Activity, CELL, Fog, PlayerOrder};

use super::briefing::{Briefing, Known, nearest};
use super::errands;
use super::mind::{Mind, Posture};
use crate::math::Point;
use crate::orders::Outbox;
use crate::rules::Trait;

/// The army counts as gathered within this distance of a point.
const GATHERED_CELLS: i32 = 8;
/// An enemy this near a structure or harvester is an intruder.
const INTRUSION_CELLS: i32 = 11;
const MAX_ADVANCE_TICKS: u32 = 750;
/// After gathering for this long it attacks with whatever it has.
const PATIENCE_TICKS: u32 = 7200;
/// From this tick on, no attack is called off.
const LAST_STAND_TICK: u32 = 40_000;

pub(super) fn direct(mind: &mut Mind, briefing: &Briefing<'_>, outbox: &mut Outbox) {
    let scout = mind.scout;
    let army = briefing.fighters.iter().filter(move |known| known.id != scout);
    let camp = camp(briefing);
    for producer in briefing.structures.iter().filter(|known| known.kind.makes_units()) {
        if producer.bound_for.is_none_or(|rally| !(rally - camp).is_within(4 * CELL)) {
            outbox.push(PlayerOrder::SetRallyPoint { building: producer.id, target: camp.into() });
        }
    }
    if let Some(intruder) = intruder(briefing) {
        let is_serious = briefing.danger_near(intruder.position, 10) * 4 > strength(army.clone());
        if mind.posture == Posture::Advance && is_serious {
            mind.adopt(Posture::Gather, briefing.tick);
        }
        let is_at_hand = |known: &Known| {
            mind.posture == Posture::Gather
                || known.is_near(intruder.position, 20)
                || known.is_near(camp, 12)
        };
        send(
            outbox,
            army.clone().filter(|known| is_at_hand(known) && known.kind.can_hit(intruder.kind)),
            intruder.position,
            4,
        );
        if mind.posture == Posture::Assault {
            send(
                outbox,
                army.filter(|known| !is_at_hand(known) && known.is_idle()),
                mind.objective,
                2,
            );
        }
        return;
    }
    match mind.posture {
        Posture::Gather => gather(mind, briefing, outbox, army, camp),
        Posture::Advance => advance(mind, briefing, outbox, army),
        Posture::Assault => assault(mind, briefing, outbox, army, camp),
    }
}

/// The AI's own fighters, apart from its scout.
trait Army<'a>: Iterator<Item = &'a Known> + Clone {}

impl<'a, T: Iterator<Item = &'a Known> + Clone> Army<'a> for T {}

fn strength<'a>(units: impl Army<'a>) -> u32 {
    units.map(Known::strength).sum()
}

/// Attack-moves those of `units` that are not fighting, and not at or bound for `target` already.
fn send<'a>(outbox: &mut Outbox, units: impl Army<'a>, target: Point, slack_cells: i32) {
    let slack = (slack_cells + (units.clone().count() as i32).isqrt() / 2) * CELL;
    let astray = units.filter(|known| {
        known.activity != Activity::Attacking
            && !(known.bound_for.unwrap_or(known.position) - target).is_within(slack)
    });
    outbox.command(astray.map(|known| known.id), |units| PlayerOrder::AttackMove {
        units,
        target: target.into(),
        queued: false,
    });
}

/// Open ground in front of the base.
fn camp(briefing: &Briefing<'_>) -> Point {
    let front = briefing.front();
    let bases = briefing.own(briefing.rules.named.headquarters).map(|known| known.position);
    let middle = Point::mean(bases).unwrap_or(briefing.home);
    briefing.map.size.confine(middle + (front - middle).limited(9 * CELL))
}

/// The enemy unit that is nearest to home of those that threaten something of the bot's.
fn intruder<'a>(briefing: &Briefing<'a>) -> Option<&'a Known> {
    let wards = briefing
        .structures
        .iter()
        .filter(|known| known.kind.has(Trait::Vital))
        .chain(briefing.workers.iter().filter(|known| known.kind.harvests()));
    let intruders = briefing.enemy_units.iter().filter(|enemy| {
        !enemy.kind.harvests()
            && wards.clone().any(|ward| {
                ward.is_near(
                    enemy.position,
                    if ward.kind.is_structure() { INTRUSION_CELLS } else { 7 },
                )
            })
    });
    intruders.min_by_key(|enemy| (enemy.position - briefing.home).rough_length())
}

fn gather<'a>(
    mind: &mut Mind,
    briefing: &Briefing<'_>,
    outbox: &mut Outbox,
    army: impl Army<'a>,
    camp: Point,
) {
    let temperament = briefing.temperament;
    let feared: u32 = mind.enemy_credits.iter().map(|&credits| u32::from(credits)).sum();
    let needed = (temperament.attack_credits + briefing.tick / 8).max(if temperament.retreats {
        feared * 5 / 4
    } else {
        0
    });
    let strength = strength(army.clone());
    let is_ready = strength >= needed
        || (strength > 0
            && briefing.ticks_since(mind.posture_tick.max(temperament.first_attack_tick))
                > PATIENCE_TICKS);
    if is_ready && briefing.tick >= temperament.first_attack_tick {
        let target = objective(mind, briefing, camp);
        let way = target - camp;
        mind.objective = camp + way.limited((way.length() - 18 * CELL).max(0));
        mind.adopt(Posture::Advance, briefing.tick);
    } else {
        send(outbox, army, camp, 4);
    }
}

/// Lets the slow catch up with the fast, short of the enemy.
fn advance<'a>(mind: &mut Mind, briefing: &Briefing<'_>, outbox: &mut Outbox, army: impl Army<'a>) {
    let arrived = army
        .clone()
        .filter(|known| known.is_idle() || known.is_near(mind.objective, GATHERED_CELLS));
    let is_gathered = briefing.ticks_since(mind.posture_tick) > 90
        && strength(arrived) * 10 >= strength(army.clone()) * 8;
    send(outbox, army, mind.objective, 4);
    if is_gathered || briefing.ticks_since(mind.posture_tick) > MAX_ADVANCE_TICKS {
        mind.objective = objective(mind, briefing, mind.objective);
        mind.adopt(Posture::Assault, briefing.tick);
    }
}

fn assault<'a>(
    mind: &mut Mind,
    briefing: &Briefing<'_>,
    outbox: &mut Outbox,
    army: impl Army<'a>,
    camp: Point,
) {
    let is_in_reserve = |known: &Known| {
        (known.bound_for.unwrap_or(known.position) - camp).is_within(GATHERED_CELLS * CELL)
    };
    let (reserve, wave) = (
        army.clone().filter(|known| is_in_reserve(known)),
        army.clone().filter(|known| !is_in_reserve(known)),
    );
    let spearhead =
        nearest(wave.clone().map(|known| known.position), mind.objective).unwrap_or(camp);
    let is_under_way = briefing.ticks_since(mind.posture_tick) > 150;
    let is_spent = strength(army.clone()) < briefing.temperament.attack_credits / 3;
    let is_losing = briefing.temperament.retreats
        && briefing.tick < LAST_STAND_TICK
        && briefing.danger_near(spearhead, 12)
            > strength(wave.clone().filter(|known| known.is_near(spearhead, 16))) * 3 / 2 + 1000;
    if is_under_way && (is_losing || (is_spent && briefing.danger_near(spearhead, 12) > 0)) {
        mind.adopt(Posture::Gather, briefing.tick);
        return outbox.command(wave.map(|known| known.id), |units| PlayerOrder::Move {
            units,
            target: camp.into(),
            queued: false,
        });
    }

    let stands = briefing.enemy_structures.iter().any(|known| known.position == mind.objective);
    let is_searched = briefing.fog(mind.objective) == Fog::Visible;
    let is_stuck = is_under_way && !wave.clone().any(|known| known.activity != Activity::Idle);
    let has_news = briefing.enemy_structures.iter().any(|known| known.kind.has(Trait::Vital));
    if !stands && (is_searched || is_stuck || has_news) {
        mind.objective = objective(mind, briefing, spearhead);
    }
    send(outbox, wave, mind.objective, 1);
    if !is_under_way
        || is_stuck
        || strength(reserve.clone()) >= briefing.temperament.attack_credits / 3
    {
        send(outbox, reserve, mind.objective, 1);
    }
}

/// The nearest known enemy structure; failing that, somewhere that one might be.
fn objective(mind: &mut Mind, briefing: &Briefing<'_>, from: Point) -> Point {
    let structures = briefing.enemy_structures.iter();
    let vital = structures.filter(|known| known.kind.has(Trait::Vital)).map(|known| known.position);
    let unseen = |point: &Point| briefing.fog(*point) == Fog::Shrouded;
    nearest(vital, from)
        .or_else(|| nearest(briefing.foreign_starts().filter(unseen), from))
        .or_else(|| {
            nearest(
                briefing
                    .enemy_units
                    .iter()
                    .filter(|known| !known.kind.flies())
                    .map(|known| known.position),
                from,
            )
        })
        .or_else(|| nearest(briefing.map.ore_fields.iter().copied().filter(unseen), from))
        .unwrap_or_else(|| errands::place_to_search(mind, briefing))
}
