//! Who gives the room a keyframe, and who is given one.

use ic_protocol::record::Entry;
use ic_protocol::snapshot::{Keyframe, MAGIC, VERSION, leaf, merkle_root};
use ic_protocol::{NetworkModel, SimRequest};

use crate::world::{SECOND_US, SIM_ID, World};
use crate::{duel, link};

const TICK: u32 = 600;

/// One section that takes several messages to send.
fn snapshot(seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let body = Vec::from_iter((0..20_000).map(|_| random.u8(..)));
    let section = [&[1][..], &20_000_u32.to_le_bytes(), &body].concat();
    [&MAGIC[..], &[VERSION], &SIM_ID.0, &section, &merkle_root(&[leaf(&section)]).0].concat()
}

fn keyframes(world: &World) -> Vec<&Keyframe> {
    world
        .entries
        .iter()
        .filter_map(|it| if let Entry::Keyframe(it) = it { Some(it) } else { None })
        .collect()
}

fn vouch(world: &mut World, client: usize, snapshot: Vec<u8>) {
    world.wait_until(|world| world.clients[client].ticks.len() >= TICK as usize);
    world.clients[client].network().report_keyframe(TICK, snapshot);
    world.clients[client].advance(world.now_us);
}

/// The state that `person` is given after a reload, if any.
fn reload(world: &mut World, person: u8) -> Option<Vec<u8>> {
    let back = world.join(person, link("broadband"));
    world.wait(3 * SECOND_US);
    match world.clients[back].network().poll_request() {
        Some(SimRequest::Restore { tick: TICK, snapshot }) => snapshot,
        _ => {
            assert_eq!(world.clients[back].ticks[0].1.tick, 1);
            None
        }
    }
}

#[test]
fn a_donor_who_lies_or_stalls_is_replaced() {
    // The second player has the first turn.
    for is_lying in [true, false] {
        let mut world = duel(1);
        let mut false_body = snapshot(1);
        false_body[100] ^= u8::from(is_lying);
        vouch(&mut world, 0, snapshot(1));
        vouch(&mut world, 1, false_body);
        world.clients[1].line.borrow_mut().up.conditions.loss = f64::from(!is_lying);
        world.wait(3 * SECOND_US);
        assert_eq!(keyframes(&world).len(), usize::from(is_lying));
        let links = world.clients[0].network().diagnostics().relay.links;
        assert!(!is_lying || links[1].unwrap().strikes == 1);

        world.wait(3 * SECOND_US);
        assert_eq!(keyframes(&world), [&Keyframe::new(TICK, &snapshot(1)).unwrap()]);
        assert_eq!(reload(&mut world, 0), Some(snapshot(1)));
    }
}

#[test]
fn nobody_is_given_a_state_that_only_their_opponent_vouched_for() {
    let mut world = duel(1);
    world.clients[0].crash();
    vouch(&mut world, 1, snapshot(2));
    world.wait(8 * SECOND_US);
    assert_eq!(keyframes(&world).len(), 1);
    assert_eq!([0, 1].map(|person| reload(&mut world, person)), [None, Some(snapshot(2))]);
}
