//! Slow, regular things: repairs, income, ore growing back, and new crates.

use ic_protocol::{Activity, Alert, Mode, PlayerId};

use super::is_due;
use crate::math::Cell;
use crate::rules::Kind;
use crate::state::{Entity, Warning};
use crate::world::World;

const REPAIR_STEP_TICKS: u32 = 15;
/// Crates keep this far from every seat's home, so that nobody is simply handed one.
const CRATE_HOME_CELLS: i32 = 14;
const CRATE_ATTEMPTS: u32 = 16;

pub(super) fn run(world: &mut World) {
    regrow_ore(world);
    if world.info.setup.mode == Mode::Conquest
        && world.tick().is_multiple_of(world.rules.general.crate_ticks.into())
    {
        drop_crate(world);
    }
    for seat in world.seats() {
        if world.census[seat.index()].is_short_of_power() {
            world.warn(seat, Warning::LowPower, Alert::LowPower, None);
        }
    }
}

/// For a structure that a player owns.
pub(super) fn tend_structure(world: &mut World, structure: &mut Entity, kind: &Kind) {
    let general = &world.rules.general;
    if kind.income > 0 && is_due(world, structure.id, general.income_ticks.into()) {
        world.player_mut(structure.owner).earn(kind.income);
    }
    if structure.activity != Activity::Repairing
        || structure.health == 0
        || !is_due(world, structure.id, REPAIR_STEP_TICKS)
    {
        return;
    }
    let step = |whole: u32| (whole * REPAIR_STEP_TICKS).div_ceil(general.repair_ticks.into());
    let price = step(kind.cost * u32::from(general.repair_cost_percent) / 100);
    let player = world.player_mut(structure.owner);
    if let Some(credits) = player.credits.checked_sub(price) {
        player.credits = credits;
        structure.health =
            (u32::from(structure.health) + step(kind.health.into())).min(kind.health.into()) as u16;
    } else {
        world.warn(structure.owner, Warning::NoCredits, Alert::NoCredits, None);
    }
    if structure.health == kind.health {
        structure.activity = Activity::Idle;
    }
}

/// Each cell gains a level once a period, up to what it began with, at its own moment.
fn regrow_ore(world: &mut World) {
    let period = u32::from(world.rules.general.ore_regrowth_ticks);
    let cells = world.state.ore.len() as u32;
    let phase = world.tick() % period;
    for place in (phase * cells / period..(phase + 1) * cells / period).map(|place| place as usize)
    {
        let level = &mut world.state.ore[place];
        *level = (*level + 1).min(world.map.ore_levels[place]);
    }
}

fn drop_crate(world: &mut World) {
    let kind = world.rules.named.supply_crate;
    let limit = world.state.players.len() * usize::from(world.rules.general.crates_per_player);
    if world.state.entities.iter().filter(|entity| entity.kind == kind).count() >= limit {
        return;
    }
    let mainland = Cell::from(world.info.homes[0]);
    let Some(mainland) = world.grid.nearest(mainland, |cell| world.grid.is_open(cell)) else {
        return;
    };
    for _ in 0..CRATE_ATTEMPTS {
        let size = world.size();
        let cell = size.cell(world.state.clock.rng.below(size.cell_count() as u32) as usize);
        let is_remote = world
            .info
            .homes
            .iter()
            .all(|&home| cell.distance_squared(home.into()) > CRATE_HOME_CELLS.pow(2));
        if is_remote && world.grid.is_buildable(cell) && world.grid.connects(mainland, cell) {
            world.spawn(kind, PlayerId::NEUTRAL, cell.centre());
            return;
        }
    }
}
