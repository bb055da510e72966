//! The maps that ship with the game.

use super::MapError;

/// One of the game's own maps.
#[derive(Debug)]
pub struct BuiltInMap {
    /// What [`MapChoice::BuiltIn`](ic_protocol::MapChoice::BuiltIn) calls it.
    pub key: &'static str,
    /// The name that players see.
    pub name: &'static str,
    /// The most players that it holds.
    pub seats: u8,
    text: &'static str,
}

macro_rules! built_in {
    ($key:literal, $name:literal, $seats:literal) => {
        BuiltInMap {
            key: $key,
            name: $name,
            seats: $seats,
            text: include_str!(concat!("../../data/maps/", $key, ".icmap")),
        }
    };
}

static MAPS: [BuiltInMap; 6] = [
    built_in!("crossing", "Crossing", 2),
    built_in!("dry_gulch", "Dry Gulch", 2),
    built_in!("three_fords", "Three Fords", 3),
    built_in!("lakeland", "Lakeland", 4),
    built_in!("long_front", "Long Front", 6),
    built_in!("caldera", "Caldera", 8),
];

/// The game's own maps, those with the fewest seats first.
pub fn built_in_maps() -> &'static [BuiltInMap] {
    &MAPS
}

pub(super) fn text(key: &str) -> Result<&'static str, MapError> {
    let map = MAPS.iter().find(|map| map.key == key);
    map.map(|map| map.text).ok_or_else(|| {
        let keys: Vec<_> = MAPS.iter().map(|map| map.key).collect();
        MapError::new(format!("There is no such map. The built-in maps are {}", keys.join(", ")))
    })
}
