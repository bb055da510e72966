//! A small match for tests to look at.

use glam::{Mat4, Vec3};
use ic_protocol::*;

use crate::lens::Lens;

pub(crate) const SIDE: u16 = 64;
pub(crate) const SIZE_PX: [u32; 2] = [1280, 720];

const STRUCTURES: [(&str, [u8; 2]); 12] = [
    ("headquarters", [3, 3]),
    ("power_plant", [2, 2]),
    ("refinery", [3, 3]),
    ("barracks", [2, 2]),
    ("factory", [3, 3]),
    ("radar", [2, 2]),
    ("tech_centre", [2, 2]),
    ("airfield", [3, 2]),
    ("gun_turret", [1, 1]),
    ("missile_tower", [1, 1]),
    ("wall", [1, 1]),
    ("derrick", [2, 2]),
];
const OTHERS: [(&str, Class); 12] = [
    ("rifleman", Class::Infantry),
    ("rocketeer", Class::Infantry),
    ("engineer", Class::Infantry),
    ("harvester", Class::Vehicle),
    ("scout_car", Class::Vehicle),
    ("troop_carrier", Class::Vehicle),
    ("light_tank", Class::Vehicle),
    ("heavy_tank", Class::Vehicle),
    ("artillery", Class::Vehicle),
    ("mobile_headquarters", Class::Vehicle),
    ("gunship", Class::Aircraft),
    ("crate", Class::Crate),
];

pub(crate) fn kind(key: &str, class: Class, footprint: [u8; 2]) -> KindInfo {
    KindInfo {
        key: key.into(),
        name: String::new(),
        description: String::new(),
        strong_against: String::new(),
        weak_against: String::new(),
        class,
        queue: None,
        requires: Vec::new(),
        cost: 0,
        build_ticks: 0,
        power: 0,
        max_health: 1,
        footprint,
        radius: CELL / 2,
        range: 5 * CELL,
        abilities: Abilities::default(),
    }
}

pub(crate) fn catalogue() -> Catalogue {
    let structures = STRUCTURES.map(|(key, footprint)| kind(key, Class::Structure, footprint));
    Catalogue { kinds: [structures, OTHERS.map(|(key, class)| kind(key, class, [0, 0]))].concat() }
}

/// Two enemies on grass, with a stripe of each other tile down the west, four cells wide.
pub(crate) fn info() -> MatchInfo {
    let stripes = [Tile::Water, Tile::Bridge, Tile::Sand, Tile::Road, Tile::Cliff, Tile::Trees];
    let tile = |index: u16| *stripes.get(usize::from(index % SIDE / 4)).unwrap_or(&Tile::Grass);
    let terrain =
        Terrain { width: SIDE, height: SIDE, tiles: (0..SIDE * SIDE).map(tile).collect() };
    let player = |colour| PlayerSetup::new(String::new(), colour, Controller::Human);
    MatchInfo {
        setup: {
            let mut setup = MatchSetup::default();
            setup.seed = 0;
            setup.map = MapChoice::BuiltIn(String::new());
            setup.speed = GameSpeed::Normal;
            setup.starting_credits = 0;
            setup.starting_army = StartingArmy::None;
            setup.players = vec![player(0), player(1)];
            setup
        },
        map: {
            let mut map = MapInfo::default();
            map.terrain = terrain;
            map.ore = vec![CellPos { x: 50, y: 50 }];
            map
        },
        homes: Vec::new(),
        catalogue: catalogue(),
    }
}

pub(crate) fn entity(id: u32, key: &str, owner: u8, x: i16, y: i16) -> EntityView {
    let mut entity = EntityView::default();
    entity.id = EntityId(id);
    entity.kind = catalogue().find(key).unwrap();
    entity.owner = PlayerId(owner);
    entity.position = CellPos { x, y }.centre();
    entity.health = 255;
    entity
}

/// The first seat's view, with the same fog everywhere.
pub(crate) fn view(fog: Fog, entities: Vec<EntityView>) -> View {
    let cells = vec![Cell::new(fog, true, true, 0); usize::from(SIDE * SIDE)];
    let mut view = View::default();
    view.entities = entities;
    view.cells = cells;
    view
}

/// The game's camera on the middle of the map, at `zoom` pixels to a cell.
pub(crate) fn lens(zoom: f32) -> Lens {
    let (field, pitch) = (30f32.to_radians(), 52f32.to_radians());
    let [width, height] = SIZE_PX.map(|pixels| pixels as f32);
    let distance = height / zoom / 2.0 / (field / 2.0).tan();
    let target = Vec3::new(32.0, 32.0, 0.0);
    let eye = target + distance * Vec3::new(0.0, pitch.cos(), pitch.sin());
    let matrix = Mat4::perspective_lh(field, width / height, distance * 0.3, distance * 3.0)
        * Mat4::look_at_lh(eye, target, Vec3::Z);
    Lens::new(&matrix.to_cols_array(), SIZE_PX, 1.0)
}
