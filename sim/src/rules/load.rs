//! Resolves the names in the rules files and checks all that the sim later takes for granted.

use ic_protocol::{CELL, Class, KindId, Munition, QueueKind};

use super::schema::{ClassName, KindEntry, MunitionName, QueueName, RuleFiles, WeaponEntry};
use super::{Kind, MAX_KINDS, MAX_RADIUS, MAX_SIGHT_CELLS, Named, Rules, Weapon};
use crate::math::Point;

pub(super) fn load(files: RuleFiles) -> Result<Rules, String> {
    ensure(entries(&files).count() <= MAX_KINDS, "there are too many types")?;
    let kinds = (0..)
        .map(KindId)
        .zip(entries(&files))
        .map(|(id, entry)| {
            resolve(&files, id, entry).map_err(|cause| format!("{}: {cause}", entry.key))
        })
        .collect::<Result<_, _>>()?;
    let rules = Rules {
        kinds,
        named: named(&files)?,
        light_army: find_all(&files, &files.general.light_army)?,
        heavy_army: find_all(&files, &files.general.heavy_army)?,
        brawl_army: find_all(&files, &files.general.brawl_army)?,
        bot_army: files
            .bots
            .army
            .iter()
            .map(|(key, &liking)| Ok((find(&files, key)?, liking)))
            .collect::<Result<_, String>>()?,
        general: files.general,
        bots: files.bots,
    };
    for kind in &rules.kinds {
        check_kind(&rules, kind).map_err(|cause| format!("{}: {cause}", kind.text.key))?;
    }
    check_general(&rules)?;
    check_tech_tree(&rules)?;
    Ok(rules)
}

fn ensure(holds: bool, cause: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(cause.to_owned()) }
}

fn entries(files: &RuleFiles) -> impl Iterator<Item = &KindEntry> {
    files.structures.kind.iter().chain(&files.units.kind)
}

fn find(files: &RuleFiles, key: &str) -> Result<KindId, String> {
    let index = entries(files).position(|entry| entry.key == key);
    index.map(|index| KindId(index as u8)).ok_or_else(|| format!("no type is called {key}"))
}

fn find_all(files: &RuleFiles, keys: &[String]) -> Result<Vec<KindId>, String> {
    keys.iter().map(|key| find(files, key)).collect()
}

fn named(files: &RuleFiles) -> Result<Named, String> {
    Ok(Named {
        headquarters: find(files, "headquarters")?,
        power_plant: find(files, "power_plant")?,
        refinery: find(files, "refinery")?,
        barracks: find(files, "barracks")?,
        factory: find(files, "factory")?,
        radar: find(files, "radar")?,
        tech_centre: find(files, "tech_centre")?,
        airfield: find(files, "airfield")?,
        gun_turret: find(files, "gun_turret")?,
        missile_tower: find(files, "missile_tower")?,
        derrick: find(files, "derrick")?,
        engineer: find(files, "engineer")?,
        harvester: find(files, "harvester")?,
        scout_car: find(files, "scout_car")?,
        mobile_headquarters: find(files, "mobile_headquarters")?,
        supply_crate: find(files, "crate")?,
    })
}

fn resolve(files: &RuleFiles, id: KindId, entry: &KindEntry) -> Result<Kind, String> {
    let is_plain = entry.key.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
    ensure(is_plain && !entry.key.is_empty(), "a key is made of a to z and underscores")?;
    ensure(find(files, &entry.key)? == id, "the key is used twice")?;
    let optional = |key: &Option<String>| key.as_ref().map(|key| find(files, key)).transpose();
    let weapon = entry.weapon.as_ref().map(|key| {
        resolve_weapon(files.weapons.get(key).ok_or_else(|| format!("no weapon is called {key}"))?)
    });
    let [width, height] = entry.footprint.map(i32::from);
    Ok(Kind {
        id,
        class: match entry.class.ok_or("it needs a class")? {
            ClassName::Structure => Class::Structure,
            ClassName::Infantry => Class::Infantry,
            ClassName::Vehicle => Class::Vehicle,
            ClassName::Aircraft => Class::Aircraft,
            ClassName::Crate => Class::Crate,
        },
        armour: entry.armour.ok_or("it needs an armour")?,
        queue: entry.queue.map(resolve_queue),
        requires: find_all(files, &entry.requires)?,
        produces: entry.produces.iter().copied().map(resolve_queue).collect(),
        cost: entry.cost.into(),
        build_ticks: entry.build_ticks.into(),
        power: entry.power.into(),
        health: entry.health,
        sight_cells: entry.sight_cells,
        half_size: Point::new(width * CELL / 2, height * CELL / 2),
        radius: entry.radius.into(),
        speed: entry.speed.into(),
        turn_rate: entry.turn_rate,
        turret_turn_rate: entry.turret_turn_rate,
        weapon: weapon.transpose()?,
        comes_with: optional(&entry.comes_with)?,
        deploys_into: optional(&entry.deploys_into)?,
        ore_capacity: entry.ore_capacity,
        seats: entry.seats,
        income: entry.income.into(),
        trait_bits: entry.traits.iter().fold(0, |bits, &one| bits | 1 << one as u8),
        text: entry.into(),
    })
}

fn resolve_queue(name: QueueName) -> QueueKind {
    match name {
        QueueName::Structures => QueueKind::Structures,
        QueueName::Defences => QueueKind::Defences,
        QueueName::Infantry => QueueKind::Infantry,
        QueueName::Vehicles => QueueKind::Vehicles,
        QueueName::Aircraft => QueueKind::Aircraft,
    }
}

fn resolve_weapon(entry: &WeaponEntry) -> Result<Weapon, String> {
    let munition = match entry.munition {
        MunitionName::Bullet => Munition::Bullet,
        MunitionName::Shell => Munition::Shell,
        MunitionName::Rocket => Munition::Rocket,
        MunitionName::Artillery => Munition::Artillery,
    };
    if munition == Munition::Bullet {
        ensure(entry.speed == 0 && entry.splash == 0, "a bullet has no speed and no splash")?;
    } else {
        ensure(entry.speed > entry.range / 200, "its shots must land within 200 ticks")?;
    }
    ensure(entry.min_range < entry.range, "its weapon's range must exceed min_range")?;
    ensure(entry.reload_ticks > 0 && entry.damage > 0, "its weapon needs damage and reload_ticks")?;
    let versus = entry.versus;
    let versus = [versus.infantry, versus.light, versus.heavy, versus.building, versus.aircraft];
    let hits_ground = versus[..4].iter().filter(|&&percent| percent > 0).count();
    ensure(matches!(hits_ground, 0 | 4), "its weapon must hit every ground armour or none")?;
    Ok(Weapon {
        munition,
        damage: entry.damage.into(),
        reload_ticks: entry.reload_ticks,
        range: entry.range.into(),
        min_range: entry.min_range.into(),
        speed: entry.speed.into(),
        splash: entry.splash.into(),
        versus,
    })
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
    ensure(general.rank_percent.is_sorted(), "general: rank_percent must rise")?;
    ensure(general.rank_bonus_percent <= 30, "general: rank_bonus_percent is at most 30")?;
    let mut recruits = rules.light_army.iter().chain(&rules.heavy_army).chain(&rules.brawl_army);
    ensure(recruits.all(|&id| rules[id].class.is_unit()), "general: armies are made of units")?;
    ensure(!rules.brawl_army.is_empty(), "general: brawl_army is empty")?;
    let levels = [&rules.bots.easy, &rules.bots.normal, &rules.bots.hard];
    ensure(levels.iter().all(|level| level.think_ticks > 0), "bots: think_ticks may not be zero")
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

#[cfg(test)]
mod tests {
    use super::*;

    fn check(edit: impl FnOnce(&mut RuleFiles), expected: &str) {
        let mut files = postcard::from_bytes(crate::rules::PACKED).unwrap();
        edit(&mut files);
        assert_eq!(load(files).unwrap_err(), expected);
    }

    #[test]
    fn mistakes_name_the_type_and_the_cause() {
        check(
            |files| files.units.kind[0].weapon = Some("bow".into()),
            "rifleman: no weapon is called bow",
        );
        check(
            |files| files.units.kind[1].key = "rifleman".into(),
            "rifleman: the key is used twice",
        );
        check(|files| files.units.kind[0].radius = 900, "rifleman: a radius is 1 to 512");
        check(
            |files| files.units.kind[0].requires.clear(),
            "rifleman: it must require its producer",
        );
        check(
            |files| files.structures.kind[1].requires.push("radar".into()),
            "power_plant: it can never be built",
        );
        check(|files| files.general.income_ticks = 0, "general: no time may be zero");
    }
}
