//! Resolves the names in the rules files.

use ic_protocol::{CELL, Class, KindId, Munition, QueueKind};

use super::check::{check, ensure};
use super::schema::{ClassName, KindEntry, MunitionName, QueueName, RuleFiles, WeaponEntry};
use super::{Kind, MAX_KINDS, Named, Rules, Weapon};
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
    check(&rules)?;
    Ok(rules)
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

#[cfg(test)]
mod tests {
    use super::*;

    type Mistake = fn(&mut RuleFiles);

    #[test]
    fn mistakes_name_the_type_and_the_cause() {
        let mistakes: [(Mistake, &str); 14] = [
            (
                |files| files.units.kind[0].weapon = Some("bow".into()),
                "rifleman: no weapon is called bow",
            ),
            (
                |files| files.units.kind[1].key = "rifleman".into(),
                "rifleman: the key is used twice",
            ),
            (|files| files.units.kind[0].radius = 900, "rifleman: a radius is 1 to 512"),
            (|files| files.units.kind[0].health = 0, "rifleman: it needs health"),
            (|files| files.units.kind[0].sight_cells = 16, "rifleman: it sees too far"),
            (|files| files.units.kind[0].armour = None, "rifleman: it needs an armour"),
            (
                |files| files.units.kind[0].requires.clear(),
                "rifleman: it must require its producer",
            ),
            (
                |files| files.weapons.get_mut("howitzer").unwrap().speed = 0,
                "artillery: its shots must land within 200 ticks",
            ),
            (
                |files| files.structures.kind[1].requires.push("radar".into()),
                "power_plant: it can never be built",
            ),
            (
                |files| files.structures.kind[0].footprint = [2, 2],
                "headquarters: its footprint must be [3, 3]",
            ),
            (|files| files.general.income_ticks = 0, "general: no time may be zero"),
            (|files| files.general.sell_percent = 101, "general: sell_percent is at most 100"),
            (|files| files.general.light_army.push("tank".into()), "no type is called tank"),
            (
                |files| files.bots.hard.think_ticks = 0,
                "bots: think_ticks and tower_ticks may not be zero",
            ),
        ];
        for (mistake, expected) in mistakes {
            let mut files = postcard::from_bytes(crate::rules::PACKED).unwrap();
            mistake(&mut files);
            assert_eq!(load(files).unwrap_err(), expected);
        }
    }
}
