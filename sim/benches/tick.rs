//! The cost of a tick with its hash, in a brawl of 2,000 units and in one of 10,000.

#![expect(clippy::disallowed_types, reason = "measuring takes a clock and fractions")]

mod report;

use std::hint::black_box;
#[cfg(not(unix))]
use std::time::Instant as Clock;

// Time that other programs take from this thread does not count, where the system can tell.
#[cfg(unix)]
use cpu_time::ThreadTime as Clock;
use ic_protocol::{Activity, Event, PlayerId, View};
use ic_sim::{Simulation, brawl_setup};

const WARM_UP_TICKS: u32 = 300;
const MEASURED_TICKS: usize = 3000;
/// The brawls take turns of this length, so that a busy spell of the computer slows both alike.
const TURN_TICKS: usize = 100;

fn main() {
    let [small, large] = measure([2000, 10_000]);
    let allocations = (small.allocations + large.allocations) as f64 / 2.0;
    report::print(&[
        ("tick_ms_2000", mean(&small.tick_ms)),
        ("tick_p99_ms_2000", percentile(&small.tick_ms, 99)),
        ("tick_max_ms_2000", percentile(&small.tick_ms, 100)),
        ("tick_ms_10000", mean(&large.tick_ms)),
        ("tick_p99_ms_10000", percentile(&large.tick_ms, 99)),
        ("growth_10000_over_2000", mean(&large.tick_ms) / mean(&small.tick_ms)),
        ("allocations_per_steady_tick", allocations / MEASURED_TICKS as f64),
        ("living_units_2000", mean(&small.living)),
        ("moving_units_2000", mean(&small.moving)),
        ("shots_per_tick_2000", mean(&small.shots)),
        ("deaths_per_tick_2000", mean(&small.deaths)),
        ("living_units_10000", mean(&large.living)),
        ("moving_units_10000", mean(&large.moving)),
        ("shots_per_tick_10000", mean(&large.shots)),
        ("deaths_per_tick_10000", mean(&large.deaths)),
    ]);
}

/// Each list has an entry for each measured tick.
#[derive(Default)]
struct Brawl {
    tick_ms: Vec<f64>,
    living: Vec<f64>,
    moving: Vec<f64>,
    shots: Vec<f64>,
    deaths: Vec<f64>,
    allocations: u64,
}

fn measure(sizes: [u32; 2]) -> [Brawl; 2] {
    eprintln!("Timing brawls of {sizes:?} units");
    let mut brawls = sizes.map(|_| Brawl::default());
    let mut simulations = sizes.map(warmed_up);
    for _ in 0..MEASURED_TICKS / TURN_TICKS {
        for (brawl, simulation) in brawls.iter_mut().zip(&mut simulations) {
            for _ in 0..TURN_TICKS {
                let start = Clock::now();
                tick(simulation);
                brawl.tick_ms.push(start.elapsed().as_secs_f64() * 1000.0);
            }
        }
    }
    eprintln!("Counting what the units do");
    for (brawl, units) in brawls.iter_mut().zip(sizes) {
        brawl.count(warmed_up(units));
    }
    brawls
}

impl Brawl {
    /// Plays the same ticks again, since writing views would disturb the timed ones.
    fn count(&mut self, mut simulation: Simulation) {
        let mut view = View::default();
        for _ in 0..MEASURED_TICKS {
            self.allocations += allocation_counter::measure(|| tick(&mut simulation)).count_total;
            simulation.write_view(PlayerId::NEUTRAL, &mut view);
            view.events.clear();
            simulation.append_events(PlayerId::NEUTRAL, &mut view.events);
            self.living.push(simulation.living_units().into());
            self.moving.push(count(&view.entities, |unit| unit.activity == Activity::Moving));
            self.shots.push(count(&view.events, |event| matches!(event, Event::Fired { .. })));
            self.deaths.push(count(&view.events, |event| matches!(event, Event::Destroyed { .. })));
        }
    }
}

fn warmed_up(units: u32) -> Simulation {
    let mut simulation = Simulation::new(&brawl_setup(units)).expect("a brawl is playable");
    (0..WARM_UP_TICKS).for_each(|_| tick(&mut simulation));
    simulation
}

fn tick(simulation: &mut Simulation) {
    simulation.apply_tick(&[]);
    black_box(simulation.sync_hash());
}

fn count<T>(items: &[T], matches: fn(&&T) -> bool) -> f64 {
    items.iter().filter(matches).count() as f64
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn percentile(values: &[f64], percent: usize) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() * percent).div_ceil(100) - 1]
}
