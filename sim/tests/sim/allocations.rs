//! A steady tick allocates nothing.

use std::hint::black_box;

use ic_sim::{Simulation, brawl_setup};

use crate::support::*;

fn allocating_ticks(simulation: &mut Simulation, ticks: u32) -> usize {
    let mut tick = || {
        simulation.apply_tick(&[]);
        black_box(simulation.sync_hash());
    };
    (0..ticks).filter(|_| allocation_counter::measure(&mut tick).count_total > 0).count()
}

#[test]
fn a_brawl_allocates_nothing_once_it_is_under_way() {
    let mut simulation = Simulation::new(&brawl_setup(800)).unwrap();
    assert!(allocating_ticks(&mut simulation, 300) > 0, "the counter must be able to count");
    assert_eq!(allocating_ticks(&mut simulation, 1500), 0);
    assert_eq!(simulation.living_units(), 800);
}

#[test]
fn a_bot_match_allocates_only_when_a_list_outgrows_its_room() {
    let mut simulation = crossing(1, [NORMAL, NORMAL]);
    run(&mut simulation, 3 * TICKS_PER_MINUTE);
    let ticks = 5 * TICKS_PER_MINUTE;
    assert!(allocating_ticks(&mut simulation, ticks) < ticks as usize / 200);
    assert_eq!(simulation.outcome(), None);
}
