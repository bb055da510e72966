//! The benchmarks' endless battle. Each army has camps all over the map, so that a larger brawl is
//! more of the same fighting, not longer marches.

use ic_protocol::limits::MAX_MAP_CELLS;
use ic_protocol::{
    BotLevel, CELL, Controller, GameSpeed, MapChoice, MatchSetup, Mode, PlayerId, PlayerOrder,
    PlayerSetup, StartingArmy,
};

use crate::map::{Sketch, symbol};
use crate::math::{Cell, Point, Rng, Size};
use crate::orders::Outbox;
use crate::state::Job;
use crate::world::World;

pub(crate) const MAX_BRAWL_UNITS: u32 = 16_000;

const ARMIES: u8 = 8;
const CELLS_PER_TEN_UNITS: u32 = 65;
/// The distance between neighbouring camps.
const CAMP_CELLS: i32 = 28;
const CAMP_RADIUS: i32 = 5 * CELL;
/// How often each army's idle units are sent off together.
const MUSTER_TICKS: u32 = 32;
/// How often every unit of every army gets a new order, all in one tick.
const MASS_ORDER_TICKS: u32 = 75;

/// A battle of eight armies with about `total_units` between them, on a map with obstacles whose
/// area is in proportion, up to the largest map at 10,000 units.
pub fn brawl_setup(total_units: u32) -> MatchSetup {
    let army_size = (total_units.min(MAX_BRAWL_UNITS) / u32::from(ARMIES)).max(1) as u16;
    let cells = u32::from(army_size) * u32::from(ARMIES) * CELLS_PER_TEN_UNITS / 10;
    let side = cells.isqrt().clamp(48, MAX_MAP_CELLS.into()) as i32;
    let player = |seat: u8| {
        PlayerSetup::new(format!("Army {}", seat + 1), seat, Controller::Bot(BotLevel::Normal))
    };
    let mut setup = MatchSetup::default();
    setup.seed = 1;
    setup.map = MapChoice::Custom(battlefield(Size { width: side, height: side }));
    setup.mode = Mode::Brawl { army_size };
    setup.speed = GameSpeed::Normal;
    setup.starting_credits = 0;
    setup.starting_army = StartingArmy::None;
    setup.players = (0..ARMIES).map(player).collect();
    setup
}

fn battlefield(size: Size) -> String {
    const PLOT_CELLS: i32 = 14;
    let mut sketch = Sketch::new(size, symbol::GRASS);
    let mut rng = Rng::new(7);
    // One obstacle inside each plot leaves every part of the map connected.
    let plots = Size { width: size.width / PLOT_CELLS, height: size.height / PLOT_CELLS };
    for plot in plots.area().cells() {
        let middle = Cell::new(plot.x * PLOT_CELLS + 7, plot.y * PLOT_CELLS + 7).centre();
        let arm = Point::new(rng.between(-4 * CELL, 4 * CELL), rng.between(-4 * CELL, 4 * CELL));
        let obstacle = [symbol::CLIFF, symbol::TREES, symbol::WATER][rng.below(3) as usize];
        sketch.stroke(middle - arm, middle + arm, 3 * CELL / 2, |_| obstacle);
    }
    for place in
        (Size { width: 3, height: 3 }).area().cells().filter(|&place| place != Cell::new(1, 1))
    {
        let start =
            Cell::new(size.width * (1 + 2 * place.x) / 6, size.height * (1 + 2 * place.y) / 6);
        sketch.disc(start.centre(), 4 * CELL, |_| symbol::SAND);
        sketch.set(start, symbol::START);
    }
    sketch.to_text("Brawl")
}

/// The grid of camps. There are at least as many as seats.
fn camps(size: Size) -> Size {
    Size { width: (size.width / CAMP_CELLS).max(4), height: (size.height / CAMP_CELLS).max(4) }
}

fn camp_middle(size: Size, camp: u32) -> Point {
    let camps = camps(size);
    let Cell { x, y } = camps.cell(camp as usize);
    Point::new(
        size.width * CELL * (2 * x + 1) / (2 * camps.width),
        size.height * CELL * (2 * y + 1) / (2 * camps.height),
    )
}

/// Replaces the dead, each at one of its army's camps.
pub(crate) fn reinforce(world: &mut World, army_size: u16) {
    let (size, seats) = (world.size(), world.state.players.len() as u32);
    for seat in world.seats() {
        let own_camps = (camps(size).cell_count() as u32 - u32::from(seat.0)).div_ceil(seats);
        while world.is_playing(seat) && world.census[seat.index()].units < army_size.into() {
            let rng = &mut world.state.clock.rng;
            let camp = camp_middle(size, rng.below(own_camps) * seats + u32::from(seat.0));
            let offset = Point::new(
                rng.between(-CAMP_RADIUS, CAMP_RADIUS),
                rng.between(-CAMP_RADIUS, CAMP_RADIUS),
            );
            let Some(&kind) = rng.pick(&world.rules.brawl_army) else { return };
            let wanted = size.confine(camp + offset);
            let cell = world.grid.nearest_reachable(wanted.cell(), world.info.homes[0].into());
            let position = if cell == wanted.cell() { wanted } else { cell.centre() };
            if !world.grid.is_open(cell) || world.spawn(kind, seat, position).is_none() {
                return;
            }
        }
    }
}

/// Gives the tick's orders, which take the same path as a player's.
pub(crate) fn command(world: &mut World, outbox: &mut Outbox) {
    let is_mass_order = world.tick() % MASS_ORDER_TICKS == 1;
    for seat in world.seats() {
        if is_mass_order
            || world.tick().wrapping_add(u32::from(seat.0) * 4).is_multiple_of(MUSTER_TICKS)
        {
            march(world, outbox, seat, is_mass_order);
        }
    }
}

fn march(world: &mut World, outbox: &mut Outbox, seat: PlayerId, everyone: bool) {
    let size = world.size();
    let camp = world.state.clock.rng.below(camps(size).cell_count() as u32);
    let target = camp_middle(size, camp).into();
    let units = world
        .state
        .entities
        .iter()
        .filter(|unit| unit.owner == seat && (everyone || unit.task.job == Job::Idle));
    outbox.command(units.map(|unit| unit.id), |units| PlayerOrder::AttackMove {
        units,
        target,
        queued: false,
    });
    outbox.deliver(world, seat);
}
