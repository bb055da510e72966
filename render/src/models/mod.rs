//! Every model in the game, built in code.

mod armour;
mod cliffs;
mod fittings;
mod industry;
mod infantry;
mod library;
mod mesh;
mod military;
mod nature;
mod paint;
mod running_gear;
mod solids;
mod support;

use glam::Vec3;
use ic_protocol::{Class, KindInfo};

pub(crate) use cliffs::{CHUNK_CELLS, Cliffs};
pub(crate) use library::{BATCH_QUADS, Entry, Library, TEXELS_PER_ROW};
pub(crate) use mesh::{Detail, Mesh, Vertex};
pub(crate) use paint::Finish;

/// Declares [`Model`] with the function that builds each variant.
macro_rules! models {
    ($($name:ident => $build:path,)*) => {
        /// Something that can be drawn.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Model {
            $($name,)*
        }

        impl Model {
            /// Every model, in the order of its discriminant.
            const ALL: &[Self] = &[$(Self::$name,)*];

            pub(crate) fn build(self, detail: Detail) -> Mesh {
                let mut mesh = Mesh::new(detail);
                match self {
                    $(Self::$name => $build(&mut mesh),)*
                }
                mesh
            }
        }
    };
}

models! {
    Headquarters => industry::headquarters,
    PowerPlant => industry::power_plant,
    Refinery => industry::refinery,
    Factory => industry::factory,
    Derrick => industry::derrick,
    Barracks => military::barracks,
    Radar => military::radar,
    TechCentre => military::tech_centre,
    Airfield => military::airfield,
    GunTurret => military::gun_turret,
    MissileTower => military::missile_tower,
    Wall => military::wall,
    WallLink => military::wall_link,
    PlainStructure => military::plain_structure,
    Rifleman => infantry::rifleman,
    Rocketeer => infantry::rocketeer,
    Engineer => infantry::engineer,
    ScoutCar => armour::scout_car,
    TroopCarrier => armour::troop_carrier,
    LightTank => armour::light_tank,
    HeavyTank => armour::heavy_tank,
    Artillery => armour::artillery,
    Harvester => support::harvester,
    MobileHeadquarters => support::mobile_headquarters,
    Gunship => support::gunship,
    Crate => support::supply_crate,
    Pine => nature::pine,
    Oak => nature::oak,
    Bush => nature::bush,
    Tuft => nature::tuft,
    Flowers => nature::flowers,
    Boulder => nature::boulder,
    Crag => nature::crag,
    Ore => nature::ore,
    BridgeDeck => nature::bridge_deck,
    BridgeSide => nature::bridge_side,
    Rubble => nature::rubble,
}

impl Model {
    /// The model for a type of entity. An unknown type gets the plainest one of its class.
    pub(crate) fn of(kind: &KindInfo) -> Self {
        match (kind.key.as_str(), kind.class) {
            ("headquarters", _) => Self::Headquarters,
            ("power_plant", _) => Self::PowerPlant,
            ("refinery", _) => Self::Refinery,
            ("factory", _) => Self::Factory,
            ("derrick", _) => Self::Derrick,
            ("barracks", _) => Self::Barracks,
            ("radar", _) => Self::Radar,
            ("tech_centre", _) => Self::TechCentre,
            ("airfield", _) => Self::Airfield,
            ("gun_turret", _) => Self::GunTurret,
            ("missile_tower", _) => Self::MissileTower,
            ("wall", _) => Self::Wall,
            ("rocketeer", _) => Self::Rocketeer,
            ("engineer", _) => Self::Engineer,
            ("scout_car", _) => Self::ScoutCar,
            ("troop_carrier", _) => Self::TroopCarrier,
            ("heavy_tank", _) => Self::HeavyTank,
            ("artillery", _) => Self::Artillery,
            ("harvester", _) => Self::Harvester,
            ("mobile_headquarters", _) => Self::MobileHeadquarters,
            (_, Class::Structure) => Self::PlainStructure,
            (_, Class::Infantry) => Self::Rifleman,
            (_, Class::Vehicle) => Self::LightTank,
            (_, Class::Aircraft) => Self::Gunship,
            _ => Self::Crate,
        }
    }

    /// A wall is shown as a stretch, since a lone post does not look like one.
    pub(crate) fn build_for_portrait(self) -> Mesh {
        let mut mesh = self.build(Detail::Fine);
        if self == Self::Wall {
            military::wall_link(&mut mesh);
            mesh.turned([1.0, 0.0, 0.0], 0.0, &military::wall);
        }
        mesh
    }

    /// How far ahead of its middle, and how high, its shots come out.
    pub(crate) fn muzzle(self) -> (f32, f32) {
        match self {
            Self::Rocketeer => (0.4, 0.6),
            Self::ScoutCar | Self::TroopCarrier => (0.32, 0.47),
            Self::LightTank => (0.62, 0.33),
            Self::HeavyTank | Self::GunTurret => (0.8, 0.42),
            Self::Artillery => (0.64, 0.88),
            Self::MissileTower => (0.35, 1.1),
            Self::Gunship => (0.35, 0.1),
            _ => (0.42, 0.4),
        }
    }

    /// The mouths of its chimneys.
    pub(crate) fn chimneys(self) -> &'static [Vec3] {
        match self {
            Self::PowerPlant => {
                const { &[Vec3::new(-0.45, -0.4, 1.15), Vec3::new(0.45, -0.4, 1.15)] }
            }
            Self::Refinery => const { &[Vec3::new(0.95, -0.95, 1.8)] },
            Self::Factory => const { &[Vec3::new(1.17, -0.95, 1.6)] },
            _ => &[],
        }
    }
}
