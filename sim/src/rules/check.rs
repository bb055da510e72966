//! Checks all that the sim later takes for granted about the rules.

use ic_protocol::{CELL, QueueKind};

use super::{Kind, MAX_RADIUS, MAX_SIGHT_CELLS, Rules};
use crate::math::Point;

pub(super) fn check(rules: &Rules) -> Result<(), String> {
    for kind in &rules.kinds {
        check_kind(rules, kind).map_err(|cause| format!("{}: {cause}", kind.text.key))?;
    }
    check_named(rules)?;
    check_general(rules)?;
    check_tech_tree(rules)
}

pub(super) fn ensure(holds: bool, cause: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(cause.to_owned()) }
}

/// Map files leave room for these two, so their sizes are part of the map format.
fn check_named(rules: &Rules) -> Result<(), String> {
    let is_square =
        |id, cells: i32| rules[id].half_size == Point::new(cells, cells).scaled(CELL, 2);
    ensure(is_square(rules.named.headquarters, 3), "headquarters: its footprint must be [3, 3]")?;
    ensure(is_square(rules.named.derrick, 2), "derrick: its footprint must be [2, 2]")
}

fn check_kind(rules: &Rules, kind: &Kind) -> Result<(), String> {
    ensure(kind.health > 0, "it needs health")?;
    ensure(kind.sight_cells <= MAX_SIGHT_CELLS, "it sees too far")?;
    if kind.is_structure() {
        let fits = |half: i32| (1..=3 * CELL / 2).contains(&half);
        ensure(
            fits(kind.half_size.x) && fits(kind.half_size.y),
            "a footprint is 1 to 3 cells a side",
        )?;
        ensure(kind.weapon.is_none() || kind.turret_turn_rate > 0, "it needs turret_turn_rate")?;
    } else {
        ensure(kind.half_size == Point::ZERO, "only structures have a footprint")?;
        ensure((1..=MAX_RADIUS).contains(&kind.radius), "a radius is 1 to 512")?;
    }
    if kind.class.is_unit() {
        ensure(kind.speed > 0 && kind.turn_rate > 0, "a unit needs speed and turn_rate")?;
    }
    if let Some(queue) = kind.queue {
        ensure(kind.cost > 0 && kind.build_ticks > 0, "it needs cost and build_ticks")?;
        let places = matches!(queue, QueueKind::Structures | QueueKind::Defences);
        ensure(places == kind.is_structure(), "it is in the wrong queue for its class")?;
        let has_producer = kind.requires.iter().any(|&id| rules[id].produces.contains(&queue));
        ensure(has_producer, "it must require its producer")?;
    }
    ensure(
        kind.requires.iter().all(|&id| rules[id].is_structure()),
        "it can require only structures",
    )?;
    ensure(
        kind.comes_with.is_none_or(|id| rules[id].class.is_unit()),
        "comes_with must be a unit",
    )?;
    ensure(
        kind.deploys_into.is_none_or(|id| rules[id].is_structure()),
        "deploys_into must be a structure",
    )
}

fn check_general(rules: &Rules) -> Result<(), String> {
    let general = &rules.general;
    let periods = [
        general.repair_ticks,
        general.ore_mining_ticks,
        general.ore_unloading_ticks,
        general.ore_regrowth_ticks,
        general.income_ticks,
        general.crate_ticks,
    ];
    ensure(!periods.contains(&0), "general: no time may be zero")?;
    ensure(general.sell_percent <= 100, "general: sell_percent is at most 100")?;
    ensure(general.rank_percent.is_sorted(), "general: rank_percent must rise")?;
    ensure(general.rank_bonus_percent <= 30, "general: rank_bonus_percent is at most 30")?;
    let mut recruits = rules.light_army.iter().chain(&rules.heavy_army).chain(&rules.brawl_army);
    ensure(recruits.all(|&id| rules[id].class.is_unit()), "general: armies are made of units")?;
    ensure(!rules.brawl_army.is_empty(), "general: brawl_army is empty")?;
    let levels = [&rules.bots.easy, &rules.bots.normal, &rules.bots.hard];
    ensure(
        levels.iter().all(|level| level.think_ticks > 0 && level.tower_ticks > 0),
        "bots: think_ticks and tower_ticks may not be zero",
    )
}

/// Everything with a queue must be within reach of a player who starts with a headquarters.
fn check_tech_tree(rules: &Rules) -> Result<(), String> {
    let mut reached = vec![rules.named.headquarters];
    loop {
        let mut missing =
            rules.kinds.iter().filter(|kind| kind.queue.is_some() && !reached.contains(&kind.id));
        let next = missing.clone().find(|kind| kind.requires.iter().all(|id| reached.contains(id)));
        match (next, missing.next()) {
            (Some(kind), _) => reached.push(kind.id),
            (None, Some(kind)) => return Err(format!("{}: it can never be built", kind.text.key)),
            (None, None) => return Ok(()),
        }
    }
}
