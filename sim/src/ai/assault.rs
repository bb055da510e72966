//! Leads a bot's wave against the enemy, and hunts down what is left.

use ic_protocol::{Activity, CELL, Fog, PlayerOrder, Stance};

use super::army::Force;
use super::briefing::{Briefing, Known, nearest};
use super::errands;
use super::mind::Mind;
use crate::math::Point;
use crate::orders::Outbox;
use crate::rules::Trait;

/// From this tick on, no attack is called off.
const LAST_STAND_TICK: u32 = 45_000;
/// Units that are faster than this wait for those that are not.
const MARCHING_SPEED: i32 = 70;
/// How far they may get ahead first.
const MAX_LEAD: i32 = 3 * CELL;

pub(super) fn direct<'a>(
    mind: &mut Mind,
    briefing: &Briefing<'_>,
    outbox: &mut Outbox,
    wave: impl Force<'a>,
    camp: Point,
) {
    let Some(spearhead) = nearest(wave.clone().map(|known| known.position), mind.objective) else {
        mind.objective = objective(mind, briefing, camp);
        return;
    };
    let at_hand = wave.clone().filter(|known| known.is_near(spearhead, 18)).strength();
    let is_losing = briefing.danger_near(spearhead, 13) > at_hand.max(wave.strength() / 2) * 3 / 2;
    if is_losing && briefing.temperament.weighs_odds && briefing.tick < LAST_STAND_TICK {
        wave.clone().set_stance(outbox, Stance::Defensive);
        return outbox.command(wave.map(|known| known.id), |units| PlayerOrder::Move {
            units,
            target: camp.into(),
            queued: false,
        });
    }

    let stands = briefing.enemy_structures.iter().any(|known| known.position == mind.objective);
    let is_searched = briefing.fog(mind.objective) == Fog::Visible;
    let is_stuck = briefing.ticks_since(mind.launch_tick) > 90
        && wave.clone().all(|known| known.activity == Activity::Idle);
    let has_news = briefing.enemy_structures.iter().any(|known| known.kind.has(Trait::Vital));
    if !stands && (is_searched || is_stuck || has_news) {
        mind.objective = objective(mind, briefing, spearhead);
    }
    march(briefing, outbox, wave, mind.objective);
}

/// The fast wait for the slow, so that the wave arrives as one.
fn march<'a>(briefing: &Briefing<'_>, outbox: &mut Outbox, wave: impl Force<'a>, objective: Point) {
    let slow = wave.clone().filter(|known| known.kind.speed <= MARCHING_SPEED);
    let way_left = |point: Point| (objective - point).rough_length();
    let pace_setter = slow.min_by_key(|known| way_left(known.position));
    let pace_setter = pace_setter.filter(|known| known.activity == Activity::Moving);
    let is_ahead = |known: &Known| {
        pace_setter
            .is_some_and(|slow| way_left(known.position) + MAX_LEAD < way_left(slow.position))
            && briefing.danger_near(known.position, 7) == 0
            && known.activity != Activity::Attacking
    };
    let waiting = wave.clone().filter(|known| known.bound_for.is_some() && is_ahead(known));
    outbox.command(waiting.map(|known| known.id), |units| PlayerOrder::Stop { units });
    wave.filter(|known| !is_ahead(known)).send(outbox, objective, 1);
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
