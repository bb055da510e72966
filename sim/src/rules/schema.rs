//! The shape of the files in `data/rules`, which explain each field. The build script shares this
//! module, so it uses nothing else of the crate.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct RuleFiles {
    pub general: General,
    pub weapons: BTreeMap<String, WeaponEntry>,
    pub structures: KindFile,
    pub units: KindFile,
    pub bots: Bots,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct General {
    pub unit_limit: u16,
    pub structure_limit: u16,
    pub queue_limit: u8,
    pub base_reach_cells: u8,
    pub sell_percent: u8,
    pub low_power_speed_percent: u8,
    pub extra_producer_speed_percent: u8,
    pub max_speed_percent: u8,
    pub repair_ticks: u16,
    pub repair_cost_percent: u8,
    pub ore_credits: u16,
    pub ore_mining_ticks: u16,
    pub ore_unloading_ticks: u16,
    pub ore_regrowth_ticks: u16,
    pub income_ticks: u16,
    pub crate_ticks: u16,
    pub crates_per_player: u8,
    pub crate_credits: u16,
    pub crate_repair_cells: u8,
    pub rank_percent: [u16; 3],
    pub rank_bonus_percent: u8,
    pub light_army: Vec<String>,
    pub heavy_army: Vec<String>,
    pub brawl_army: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WeaponEntry {
    pub munition: MunitionName,
    pub damage: u16,
    pub reload_ticks: u8,
    pub range: u16,
    #[serde(default)]
    pub min_range: u16,
    #[serde(default)]
    pub speed: u16,
    #[serde(default)]
    pub splash: u16,
    pub versus: Versus,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum MunitionName {
    Bullet,
    Shell,
    Rocket,
    Artillery,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Versus {
    pub infantry: u8,
    pub light: u8,
    pub heavy: u8,
    pub building: u8,
    pub aircraft: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Armour {
    Infantry,
    Light,
    Heavy,
    Building,
    Aircraft,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct KindFile {
    pub kind: Vec<KindEntry>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct KindEntry {
    pub key: String,
    pub description: String,
    pub strong_against: String,
    pub weak_against: String,
    pub class: Option<ClassName>,
    pub armour: Option<Armour>,
    pub queue: Option<QueueName>,
    pub requires: Vec<String>,
    pub cost: u16,
    pub build_ticks: u16,
    pub power: i16,
    pub health: u16,
    pub sight_cells: u8,
    pub footprint: [u8; 2],
    pub radius: u16,
    pub speed: u8,
    pub turn_rate: u8,
    pub turret_turn_rate: u8,
    pub weapon: Option<String>,
    pub produces: Vec<QueueName>,
    pub comes_with: Option<String>,
    pub deploys_into: Option<String>,
    pub ore_capacity: u8,
    pub seats: u8,
    pub income: u16,
    pub traits: Vec<Trait>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ClassName {
    Structure,
    Infantry,
    Vehicle,
    Aircraft,
    Crate,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum QueueName {
    Structures,
    Defences,
    Infantry,
    Vehicles,
    Aircraft,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Trait {
    Vital,
    ExtendsBase,
    Capturable,
    Captures,
    Refines,
    Radar,
    NeedsPower,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Bots {
    pub army: BTreeMap<String, u8>,
    pub easy: Temperament,
    pub normal: Temperament,
    pub hard: Temperament,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Temperament {
    pub think_ticks: u8,
    pub build_pause_ticks: u16,
    pub recruit_pause_ticks: u16,
    pub harvesters_per_refinery: u8,
    pub max_harvesters: u8,
    pub max_refineries: u8,
    pub max_factories: u8,
    pub max_towers: u8,
    pub tower_ticks: u16,
    pub expand_tick: u32,
    pub first_attack_tick: u32,
    pub wave_credits: u16,
    pub wave_growth_credits: u16,
    pub wave_pause_ticks: u16,
    pub counter_percent: u8,
    pub captures: bool,
    pub weighs_odds: bool,
    pub focuses_fire: bool,
}
