//! The game's numbers: read from `data/rules`, checked, and then never changed.

mod catalogue;
mod check;
mod kind;
mod load;
mod schema;

use std::ops::Index;
use std::sync::LazyLock;

use ic_protocol::{BotLevel, KindId, StartingArmy};

pub use catalogue::catalogue;

pub(crate) use kind::{ARMOURS, Kind, MAX_KINDS, MAX_RADIUS, MAX_SIGHT_CELLS, Weapon};
pub(crate) use schema::{Armour, General, Temperament, Trait};

/// The files as the build script packed them.
const PACKED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/rules.postcard"));

#[derive(Debug)]
pub(crate) struct Rules {
    pub general: General,
    /// Indexed by [`KindId`].
    pub kinds: Vec<Kind>,
    pub named: Named,
    pub brawl_army: Vec<KindId>,
    /// The units that the AI fights with, and how much it likes each.
    pub bot_army: Vec<(KindId, u8)>,
    light_army: Vec<KindId>,
    heavy_army: Vec<KindId>,
    bots: schema::Bots,
}

/// The types that the code or the AI's plans refer to by name.
#[derive(Debug)]
pub(crate) struct Named {
    pub headquarters: KindId,
    pub power_plant: KindId,
    pub refinery: KindId,
    pub barracks: KindId,
    pub factory: KindId,
    pub radar: KindId,
    pub tech_centre: KindId,
    pub airfield: KindId,
    pub gun_turret: KindId,
    pub missile_tower: KindId,
    pub derrick: KindId,
    pub engineer: KindId,
    pub harvester: KindId,
    pub scout_car: KindId,
    pub mobile_headquarters: KindId,
    pub supply_crate: KindId,
}

impl Rules {
    /// The rules of this build, or what is wrong with their files.
    pub(crate) fn get() -> Result<&'static Self, &'static str> {
        static RULES: LazyLock<Result<Rules, String>> = LazyLock::new(|| {
            load::load(postcard::from_bytes(PACKED).map_err(|error| error.to_string())?)
        });
        RULES.as_ref().map_err(String::as_str)
    }

    /// For ids from outside the sim; indexing is for those already checked.
    pub(crate) fn kind(&self, id: KindId) -> Option<&Kind> {
        self.kinds.get(usize::from(id.0))
    }

    pub(crate) fn starting_army(&self, army: StartingArmy) -> &[KindId] {
        match army {
            StartingArmy::None => &[],
            StartingArmy::Light => &self.light_army,
            _ => &self.heavy_army,
        }
    }

    pub(crate) fn temperament(&self, level: BotLevel) -> &Temperament {
        match level {
            BotLevel::Easy => &self.bots.easy,
            BotLevel::Normal => &self.bots.normal,
            _ => &self.bots.hard,
        }
    }
}

impl Index<KindId> for Rules {
    type Output = Kind;

    #[inline]
    fn index(&self, id: KindId) -> &Kind {
        &self.kinds[usize::from(id.0)]
    }
}
