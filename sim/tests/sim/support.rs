//! Set-ups and loops that the tests share.

use ic_protocol::{
    BotLevel, Controller, GameSpeed, MapChoice, MatchSetup, PlayerId, PlayerOrder, PlayerSetup,
    StartingArmy, TimestampedOrder, View,
};
use ic_sim::Simulation;
use proptest::test_runner::{Config, RngSeed};

pub(crate) const TICKS_PER_MINUTE: u32 = 1800;
pub(crate) const STARTING_CREDITS: u32 = 5000;

pub(crate) const HUMAN: Controller = Controller::Human;
pub(crate) const EASY: Controller = Controller::Bot(BotLevel::Easy);
pub(crate) const NORMAL: Controller = Controller::Bot(BotLevel::Normal);
pub(crate) const HARD: Controller = Controller::Bot(BotLevel::Hard);

pub(crate) fn built_in(key: &str) -> MapChoice {
    MapChoice::BuiltIn(key.to_owned())
}

/// A free-for-all. Prints its seed, which a failing test then shows.
pub(crate) fn setup(map: MapChoice, seed: u64, controllers: &[Controller]) -> MatchSetup {
    println!("seed {seed}, {controllers:?}");
    let player =
        |(&controller, colour)| PlayerSetup::new(format!("Seat {colour}"), colour, controller);
    let mut setup = MatchSetup::default();
    setup.seed = seed;
    setup.map = map;
    setup.speed = GameSpeed::Normal;
    setup.starting_credits = STARTING_CREDITS;
    setup.starting_army = StartingArmy::Light;
    setup.players = controllers.iter().zip(0..).map(player).collect();
    setup
}

/// Even seats against odd ones.
pub(crate) fn in_two_teams(mut setup: MatchSetup) -> MatchSetup {
    setup.players.iter_mut().for_each(|player| player.team = Some(player.colour % 2));
    setup
}

pub(crate) fn crossing(seed: u64, controllers: [Controller; 2]) -> Simulation {
    Simulation::new(&setup(built_in("crossing"), seed, &controllers)).unwrap()
}

/// Plays without orders for `ticks`, or until the match is over.
pub(crate) fn run(simulation: &mut Simulation, ticks: u32) {
    let end = simulation.tick() + ticks;
    while simulation.tick() < end && simulation.outcome().is_none() {
        simulation.apply_tick(&[]);
    }
}

pub(crate) fn stamped(player: PlayerId, order: PlayerOrder) -> TimestampedOrder {
    TimestampedOrder { player, sub_tick_us: 0, order }
}

/// With the last tick's events.
pub(crate) fn view(simulation: &Simulation, seat: PlayerId) -> View {
    let mut view = View::default();
    simulation.write_view(seat, &mut view);
    simulation.append_events(seat, &mut view.events);
    view
}

/// The same cases on every run.
pub(crate) fn cases(cases: u32) -> Config {
    const SEED: u64 = 1;
    println!("proptest seed {SEED}");
    Config { cases, rng_seed: RngSeed::Fixed(SEED), failure_persistence: None, ..Config::default() }
}
