//! Equal set-ups and orders give equal matches, and the hashes tell when they do not.

use ic_protocol::{PlayerId, PlayerOrder};
use ic_sim::{Simulation, brawl_setup};

use crate::support::*;

#[test]
fn other_matches_and_readers_in_the_process_change_nothing() {
    let mut alone = crossing(1, [HARD, HARD]);
    let hashes: Vec<_> = (0..6 * TICKS_PER_MINUTE)
        .map(|_| {
            alone.apply_tick(&[]);
            alone.sync_hash()
        })
        .collect();

    let mut again = crossing(1, [HARD, HARD]);
    let mut other = Simulation::new(&brawl_setup(80)).unwrap();
    for hash in hashes {
        other.apply_tick(&[]);
        again.apply_tick(&[]);
        if again.tick().is_multiple_of(7) {
            view(&again, PlayerId(0));
            again.state_hash();
        }
        assert_eq!(again.sync_hash(), hash, "tick {}", again.tick());
    }
    assert!(again.snapshot() == alone.snapshot());
}

#[test]
fn both_hashes_notice_another_seed_and_one_order() {
    let [mut first, mut second, other_seed] = [1, 1, 2].map(|seed| crossing(seed, [HUMAN, HUMAN]));
    assert_eq!(first.state_hash(), second.state_hash());
    assert!(
        first.sync_hash() != other_seed.sync_hash()
            && first.state_hash() != other_seed.state_hash()
    );
    let kind = first.info().catalogue.find("wall").unwrap();
    first.apply_tick(&[]);
    second.apply_tick(&[stamped(PlayerId(0), PlayerOrder::Produce { kind, count: 1 })]);
    assert!(first.sync_hash() != second.sync_hash() && first.state_hash() != second.state_hash());
}
