//! The rules as the screens get them.

use ic_protocol::{Abilities, CELL, Catalogue, KindInfo};

use super::{Armour, Kind, Rules, Trait};

impl Rules {
    pub(crate) fn catalogue(&self) -> Catalogue {
        Catalogue { kinds: self.kinds.iter().map(describe).collect() }
    }
}

fn describe(kind: &Kind) -> KindInfo {
    let hits = |armour: Armour| {
        kind.weapon.as_ref().is_some_and(|weapon| weapon.versus[armour as usize] > 0)
    };
    let mut name = kind.text.key.replace('_', " ");
    // Loading checked that the key is ASCII and not empty.
    name[..1].make_ascii_uppercase();
    KindInfo {
        key: kind.text.key.clone(),
        name,
        description: kind.text.description.clone(),
        strong_against: kind.text.strong_against.clone(),
        weak_against: kind.text.weak_against.clone(),
        class: kind.class,
        queue: kind.queue,
        requires: kind.requires.clone(),
        cost: kind.cost,
        build_ticks: kind.build_ticks,
        power: kind.power,
        max_health: kind.health.into(),
        footprint: [kind.half_size.x, kind.half_size.y].map(|half| (half * 2 / CELL) as u8),
        radius: kind.radius,
        range: kind.weapon.as_ref().map_or(0, |weapon| weapon.range),
        abilities: {
            let mut abilities = Abilities::default();
            abilities.hits_ground = hits(Armour::Heavy);
            abilities.hits_air = hits(Armour::Aircraft);
            abilities.harvests = kind.harvests();
            abilities.refines = kind.has(Trait::Refines);
            abilities.captures = kind.has(Trait::Captures);
            abilities.capturable = kind.has(Trait::Capturable);
            abilities.deploys = kind.deploys_into.is_some();
            abilities.makes_units = kind.makes_units();
            abilities.seats = kind.seats;
            abilities.is_vital = kind.has(Trait::Vital);
            abilities
        },
    }
}

/// Every type of entity in this build's rules.
pub fn catalogue() -> Catalogue {
    Rules::get().map(Rules::catalogue).unwrap_or_default()
}
