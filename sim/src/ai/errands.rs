//! Single units on their own business: the scout, engineers, mobile headquarters and harvesters.

use ic_protocol::{Activity, CELL, Class, Fog, PlayerOrder, Stance};

use super::army::Force;
use super::briefing::{Briefing, Known, nearest};
use super::mind::Mind;
use super::sites;
use crate::math::Point;
use crate::orders::Outbox;

/// How long it waits before risking another scout.
const SCOUTING_PAUSE_TICKS: u32 = 2700;

pub(super) fn direct(mind: &mut Mind, briefing: &Briefing<'_>, outbox: &mut Outbox) {
    let named = &briefing.rules.named;
    scout(mind, briefing, outbox);
    for engineer in briefing.own(named.engineer).filter(|known| known.is_idle()) {
        if let Some(derrick) = derrick_to_capture(briefing, engineer.position) {
            outbox.command([engineer.id], |units| PlayerOrder::Enter {
                units,
                target: derrick.id,
                queued: false,
            });
        }
    }
    for settler in briefing.own(named.mobile_headquarters).filter(|known| known.is_idle()) {
        settle(mind, briefing, outbox, settler);
    }
    for harvester in briefing.own(named.harvester) {
        tend_harvester(mind, briefing, outbox, harvester);
    }
}

fn walk(outbox: &mut Outbox, unit: &Known, target: Point) {
    outbox.command([unit.id], |units| PlayerOrder::Move {
        units,
        target: target.into(),
        queued: false,
    });
}

fn scout(mind: &mut Mind, briefing: &Briefing<'_>, outbox: &mut Outbox) {
    let Some(scout) = briefing.fighters.iter().find(|known| known.id == mind.scout) else {
        let is_due = mind.scouting_tick == 0
            || briefing.ticks_since(mind.scouting_tick) > SCOUTING_PAUSE_TICKS;
        let cheap =
            briefing.fighters.iter().filter(|known| known.stance != Stance::Aggressive).filter(
                |known| known.kind.cost <= briefing.rules[briefing.rules.named.scout_car].cost,
            );
        if is_due && let Some(fastest) = cheap.min_by_key(|known| (-known.kind.speed, known.id)) {
            (mind.scout, mind.scouting_tick) = (fastest.id, briefing.tick);
        }
        return;
    };
    if scout.stance != Stance::HoldFire {
        // Otherwise it would stop at the first thing that it can shoot, and scout no more.
        [scout].into_iter().set_stance(outbox, Stance::HoldFire);
    }
    let is_in_danger = briefing.danger_near(scout.position, 8) > scout.strength();
    let is_homeward =
        scout.bound_for.is_some_and(|point| (point - briefing.home).is_within(6 * CELL));
    if is_in_danger && !is_homeward && !scout.is_near(briefing.home, 12) {
        return walk(outbox, scout, briefing.home);
    }
    if !scout.is_idle() {
        return;
    }
    let crates = briefing
        .prizes
        .iter()
        .filter(|known| known.kind.class == Class::Crate)
        .map(|known| known.position);
    let derricks = briefing.map.derricks.iter().map(|corner| corner.centre());
    let landmarks =
        derricks.chain(briefing.map.ore_fields.iter().copied()).chain(briefing.foreign_starts());
    let unseen = landmarks.filter(|&point| {
        briefing.fog(point) == Fog::Shrouded && briefing.danger_near(point, 12) == 0
    });
    // Now and then it wanders instead, in case the nearest place cannot be reached.
    let planned = nearest(crates.chain(unseen), scout.position).filter(|_| mind.rng.below(8) > 0);
    walk(outbox, scout, planned.unwrap_or_else(|| place_to_search(mind, briefing)));
}

/// Open ground out of sight, if possible some that it has never seen.
pub(super) fn place_to_search(mind: &mut Mind, briefing: &Briefing<'_>) -> Point {
    let (size, tiles) = (briefing.map.size, &briefing.map.info.terrain.tiles);
    let draws = (0..6).map(|_| mind.rng.below(tiles.len() as u32) as usize);
    let best = draws
        .min_by_key(|&index| (!tiles[index].is_passable(), briefing.cell(size.cell(index)).fog()));
    size.cell(best.unwrap_or(0)).centre()
}

pub(super) fn derrick_to_capture<'a>(briefing: &Briefing<'a>, from: Point) -> Option<&'a Known> {
    let derricks = briefing.prizes.iter().filter(|known| {
        known.kind.income > 0
            && known.is_near(briefing.home, 45)
            && briefing.danger_near(known.position, 9) == 0
            && !briefing.enemy_structures.iter().any(|enemy| enemy.is_near(known.position, 16))
    });
    derricks.min_by_key(|known| (known.position - from).rough_length())
}

fn settle(mind: &mut Mind, briefing: &Briefing<'_>, outbox: &mut Outbox, settler: &Known) {
    let kind = &briefing.rules[briefing.rules.named.headquarters];
    let has_base = briefing.count(kind.id) > 0;
    let field = sites::field_to_settle(briefing).filter(|_| has_base).unwrap_or(settler.position);
    if settler.is_near(field, 10) && sites::has_room(briefing, settler.position.cell().around(1)) {
        return outbox.command([settler.id], |units| PlayerOrder::Deploy { units });
    }
    // The side of the field that faces home, with some chance in case a spot proves unreachable.
    let whim =
        Point::new(mind.rng.between(-2 * CELL, 2 * CELL), mind.rng.between(-2 * CELL, 2 * CELL));
    let wanted =
        briefing.map.size.confine(field + (briefing.home - field).limited(7 * CELL) + whim);
    let corner = sites::best_corner(briefing, kind, field, wanted, false)
        .filter(|_| briefing.fog(wanted) != Fog::Shrouded);
    walk(outbox, settler, corner.map_or(wanted, |corner| kind.middle(corner)));
}

fn tend_harvester(
    mind: &mut Mind,
    briefing: &Briefing<'_>,
    outbox: &mut Outbox,
    harvester: &Known,
) {
    let ore_around = |field: Point| {
        field.cell().around(4).cells().map(|cell| u32::from(briefing.cell(cell).ore())).sum::<u32>()
    };
    let is_mining = harvester.activity == Activity::Harvesting;
    let is_threatened =
        is_mining && harvester.health < 200 && briefing.danger_near(harvester.position, 7) > 0;
    let is_gleaning = is_mining && mind.rng.below(16) == 0 && ore_around(harvester.position) < 40;
    if !harvester.is_idle() && !is_threatened && !is_gleaning {
        return;
    }
    let refineries = briefing.own(briefing.rules.named.refinery).map(|known| known.position);
    let haul = |field: Point| {
        nearest(refineries.clone(), field).map_or(0, |refinery| (refinery - field).rough_length())
    };
    let fields = briefing
        .map
        .ore_fields
        .iter()
        .copied()
        .filter(|&field| briefing.danger_near(field, 10) == 0);
    if let Some(field) = fields.min_by_key(|&field| (ore_around(field) < 60, haul(field))) {
        outbox.command([harvester.id], |units| PlayerOrder::Harvest {
            units,
            target: field.into(),
            queued: false,
        });
    }
}
