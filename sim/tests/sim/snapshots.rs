//! A restored match goes on exactly as the first, and a damaged snapshot is refused.

use std::sync::LazyLock;

use ic_protocol::{MapChoice, PlayerId};
use ic_sim::{Simulation, SnapshotError, brawl_setup};
use proptest::prelude::*;
use proptest::sample::Index;
use sha2::{Digest, Sha256};

use crate::support::*;

/// The magic word, the version and the sim id.
const HEADER_BYTES: usize = 21;
const HASH_BYTES: usize = 32;

/// Taken in a fight, once the bots have bases and have seen each other's.
static BATTLE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut simulation = crossing(1, [HARD, HARD]);
    run(&mut simulation, 4 * TICKS_PER_MINUTE);
    while view(&simulation, PlayerId::NEUTRAL).projectiles.len() < 3 {
        assert!(simulation.outcome().is_none());
        simulation.apply_tick(&[]);
    }
    simulation.snapshot()
});

/// The state hash as `docs/sim.md` defines it, worked out without the sim.
fn merkle_root(snapshot: &[u8]) -> Option<[u8; 32]> {
    let mut rest = &snapshot[HEADER_BYTES..snapshot.len() - HASH_BYTES];
    let mut level: Vec<[u8; 32]> = Vec::new();
    while !rest.is_empty() {
        let length = u32::from_le_bytes(*rest[1..].first_chunk()?) as usize;
        let (section, after) = rest.split_at_checked(length.checked_add(5)?)?;
        level.push(Sha256::digest([&[0], section].concat()).into());
        rest = after;
    }
    while level.len() > 1 {
        let join = |pair: &[[u8; 32]]| match pair {
            [left, right] => Sha256::digest([&[1][..], left, right].concat()).into(),
            _ => pair[0],
        };
        level = level.chunks(2).map(join).collect();
    }
    level.pop()
}

/// Plays a match twice: unbroken, and with a snapshot and restore every `interval_ticks`.
fn check_relay(mut unbroken: Simulation, ticks: u32, interval_ticks: u32) {
    let mut restored = Simulation::restore(&unbroken.snapshot()).unwrap();
    for tick in 1..=ticks {
        unbroken.apply_tick(&[]);
        restored.apply_tick(&[]);
        assert_eq!(restored.sync_hash(), unbroken.sync_hash(), "tick {tick}");
        if tick % interval_ticks == 0 {
            assert!(view(&restored, PlayerId(0)) == view(&unbroken, PlayerId(0)), "tick {tick}");
            restored = Simulation::restore(&restored.snapshot()).unwrap();
            assert_eq!(restored.state_hash(), unbroken.state_hash(), "tick {tick}");
        }
    }
    assert_eq!((restored.info(), restored.outcome()), (unbroken.info(), unbroken.outcome()));
}

#[test]
fn restoring_and_continuing_equals_an_unbroken_run() {
    check_relay(crossing(1, [HARD, NORMAL]), 15 * TICKS_PER_MINUTE, 97);
    let teams = in_two_teams(setup(MapChoice::Generated { seed: 2, seats: 4 }, 2, &[HARD; 4]));
    check_relay(Simulation::new(&teams).unwrap(), 8 * TICKS_PER_MINUTE, 331);
    check_relay(Simulation::new(&brawl_setup(1000)).unwrap(), 400, 19);
}

#[test]
fn anyone_can_work_out_the_state_hash_from_a_snapshot() {
    let hash = Simulation::restore(&BATTLE).unwrap().state_hash();
    assert_eq!(merkle_root(&BATTLE), Some(hash.0));
    assert!(BATTLE.ends_with(&hash.0));
}

#[test]
fn any_changed_missing_or_extra_byte_is_refused() {
    let changed = |place: usize| {
        let mut bytes = BATTLE.clone();
        bytes[place] ^= 2;
        Simulation::restore(&bytes).err()
    };
    assert_eq!(changed(0), Some(SnapshotError::NotASnapshot));
    assert_eq!(changed(4), Some(SnapshotError::Version(3)));
    assert_eq!(changed(5), Some(SnapshotError::OtherSim));
    assert_eq!(changed(HEADER_BYTES + 5), Some(SnapshotError::WrongHash));
    for place in 0..BATTLE.len() {
        assert!(
            changed(place).is_some() && Simulation::restore(&BATTLE[..place]).is_err(),
            "byte {place}"
        );
    }
    assert!(Simulation::restore(&[&BATTLE[..], &[0]].concat()).is_err());
}

proptest! {
    #![proptest_config(cases(2000))]

    #[test]
    fn a_forged_snapshot_is_refused_or_plays_on(
        edits in prop::collection::vec((any::<Index>(), prop_oneof![0..24_u8, any::<u8>()]), 1..4),
    ) {
        let mut bytes = BATTLE.clone();
        let end = bytes.len() - HASH_BYTES;
        for (place, byte) in edits {
            *place.get_mut(&mut bytes[HEADER_BYTES..end]) = byte;
        }
        let hash = merkle_root(&bytes).unwrap_or_default();
        bytes[end..].copy_from_slice(&hash);
        if let Ok(mut simulation) = Simulation::restore(&bytes) {
            view(&simulation, PlayerId(0));
            (0..40).for_each(|_| simulation.apply_tick(&[]));
            prop_assert_eq!(view(&simulation, PlayerId(1)).tick, simulation.tick());
        }
    }
}
