//! What the screens need to know about each type of entity.

use serde::{Deserialize, Serialize};

use crate::KindId;

/// Every type of entity in a match, in sidebar order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Catalogue {
    /// Indexed by [`KindId`].
    pub kinds: Vec<KindInfo>,
}

impl Catalogue {
    /// The type with this id, if there is one.
    pub fn get(&self, kind: KindId) -> Option<&KindInfo> {
        self.kinds.get(usize::from(kind.0))
    }

    /// The id of the type with this [`KindInfo::key`].
    pub fn find(&self, key: &str) -> Option<KindId> {
        self.iter().find(|(_, info)| info.key == key).map(|(kind, _)| kind)
    }

    /// Every type with its id.
    pub fn iter(&self) -> impl Iterator<Item = (KindId, &KindInfo)> {
        (0..=u8::MAX).map(KindId).zip(&self.kinds)
    }
}

/// One type of entity.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct KindInfo {
    /// The name in data files, such as `light_tank`. Models are chosen by it.
    pub key: String,
    /// The name that players see.
    pub name: String,
    /// One sentence on what it is for.
    pub description: String,
    /// What it beats, in a few words; empty when unarmed.
    pub strong_against: String,
    /// What beats it, in a few words; may be empty.
    pub weak_against: String,
    /// How it moves, if at all.
    pub class: Class,
    /// The queue that makes it, if players can.
    pub queue: Option<QueueKind>,
    /// The structures that a player needs first, its producer included.
    pub requires: Vec<KindId>,
    /// The price in credits.
    pub cost: u32,
    /// Production time at full power.
    pub build_ticks: u32,
    /// Power supplied (positive) or drawn (negative).
    pub power: i32,
    /// Hit points when new.
    pub max_health: u32,
    /// A structure's width and height in cells; zero for anything else.
    pub footprint: [u8; 2],
    /// A unit's or crate's size, in world units.
    pub radius: i32,
    /// Its weapon's reach in world units; zero when unarmed.
    pub range: i32,
    /// What it can do.
    pub abilities: Abilities,
}

/// The broad sort of an entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Class {
    /// Stands on a footprint of cells.
    Structure,
    /// Walks, and can ride in a carrier.
    Infantry,
    /// Drives.
    Vehicle,
    /// Flies over everything.
    Aircraft,
    /// Waits to be picked up.
    Crate,
}

impl Class {
    /// Whether it takes movement orders.
    pub fn is_unit(self) -> bool {
        matches!(self, Self::Infantry | Self::Vehicle | Self::Aircraft)
    }
}

/// What a type can do, which decides what a right click means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Abilities {
    /// Its weapon hits ground targets.
    pub hits_ground: bool,
    /// Its weapon hits aircraft.
    pub hits_air: bool,
    /// It gathers ore.
    pub harvests: bool,
    /// Harvesters unload at it.
    pub refines: bool,
    /// It takes structures over by entering them.
    pub captures: bool,
    /// It can be taken over.
    pub capturable: bool,
    /// It can turn into a structure.
    pub deploys: bool,
    /// Units come out of it, so it has a rally point.
    pub makes_units: bool,
    /// How many infantry it carries.
    pub seats: u8,
    /// A player who has nothing of this kind left is out.
    pub is_vital: bool,
}

/// Each player has one production queue of each kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum QueueKind {
    /// The base.
    Structures,
    /// Towers and walls.
    Defences,
    /// From the barracks.
    Infantry,
    /// From the factory.
    Vehicles,
    /// From the airfield.
    Aircraft,
}

impl QueueKind {
    /// Every queue, in the order of its discriminant.
    pub const ALL: [Self; 5] =
        [Self::Structures, Self::Defences, Self::Infantry, Self::Vehicles, Self::Aircraft];

    /// The name that players see.
    pub fn name(self) -> &'static str {
        match self {
            Self::Structures => "Base",
            Self::Defences => "Defence",
            Self::Infantry => "Infantry",
            Self::Vehicles => "Vehicles",
            Self::Aircraft => "Aircraft",
        }
    }
}
