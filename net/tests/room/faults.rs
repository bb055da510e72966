//! Bad links and bad players hurt nobody else.

use ic_protocol::wire::Refusal;
use ic_protocol::{EntityId, NetworkModel, PlayerOrder};

use crate::world::{SECOND_US, World};
use crate::{duel, link, sell};

const HONEST: usize = 0;
const CULPRIT: usize = 1;

/// Runs `misbehave` every 100 ms for 20 s, and checks that the honest player notices nothing.
fn endure(world: &mut World, mut misbehave: impl FnMut(&mut World, u32)) {
    let since_us = world.now_us;
    for step in 0..200 {
        misbehave(world, step);
        world.order(HONEST, sell(step), 0);
        world.wait(100_000);
    }
    world.wait(SECOND_US);
    let honest = &world.clients[HONEST];
    let delays = honest
        .orders_of(HONEST)
        .zip(0..)
        .map(|((at_us, _), step)| at_us - since_us - step * 100_000);
    let delays_us: Vec<_> = delays.collect();
    assert_eq!((delays_us.len(), honest.stall_share(since_us)), (200, 0.0));
    assert!(delays_us.iter().all(|&delay_us| delay_us < 130_000), "{delays_us:?}");
}

fn strikes(world: &mut World) -> [Option<u8>; 2] {
    let links = world.clients[HONEST].network().diagnostics().relay.links;
    [HONEST, CULPRIT].map(|player| Some(links[player]?.strikes))
}

#[test]
fn hostile_links_run_every_order_once_and_in_sequence() {
    for seed in 1..=4 {
        let mut world = World::new(seed, false).playing(&[link("hostile"); 3]);
        for id in 0..600 {
            world.order(id as usize % 3, sell(id), 0);
            let pause_us = world.random.u64(..100_000);
            world.wait(pause_us);
        }
        world.wait(10 * SECOND_US);
        for player in 0..3 {
            let dropped = world.clients[player].network().diagnostics().orders_dropped;
            let sent = (player as u32..600).step_by(3).map(sell);
            let seen =
                |client: usize| world.clients[client].orders_of(player).map(|(_, it)| it.clone());
            assert_eq!(dropped, 0);
            assert!((0..3).all(|client| seen(client).eq(sent.clone())));
        }
        let ticks = |client: usize| world.clients[client].ticks.iter().map(|(_, tick)| tick);
        assert!(ticks(0).zip(ticks(1)).zip(1..).all(|((a, b), number)| a == b && a.tick == number));
    }
}

/// Cuts the culprit's uplink for three seconds in every four, clicking all the while.
fn lag_switch(world: &mut World, step: u32) {
    world.clients[CULPRIT].line.borrow_mut().up.conditions.loss = f64::from(step % 40 < 30);
    if world.clients[CULPRIT].refusal().is_none() {
        world.order(CULPRIT, sell(step), 0);
    }
}

#[test]
fn a_lag_switch_costs_its_user_orders_and_strikes() {
    let mut world = duel(1);
    endure(&mut world, lag_switch);
    let dropped = world.clients[CULPRIT].network().diagnostics().orders_dropped as usize;
    assert!(dropped > 40 && dropped + world.clients[HONEST].orders_of(CULPRIT).count() == 200);
    assert!(matches!(strikes(&mut world), [Some(0), Some(4..)]));
}

#[test]
fn a_frozen_client_is_found_out_and_no_longer_waited_for() {
    let mut far = link("broadband");
    far.delay_us = 50_000;
    let mut world = World::new(1, false).playing(&[link("broadband"), far]);
    assert!(world.clients[HONEST].network().diagnostics().relay.hold_ms > 50);
    world.clients[CULPRIT].is_frozen = true;
    endure(&mut world, |_, _| {});
    let relay = world.clients[HONEST].network().diagnostics().relay;
    assert!(relay.hold_ms < 36 && !relay.links[CULPRIT].unwrap().is_live);

    world.clients[CULPRIT].is_frozen = false;
    world.wait(2 * SECOND_US);
    assert!(world.clients[HONEST].network().diagnostics().relay.links[CULPRIT].unwrap().is_live);
}

#[test]
fn strikes_cost_the_seat_only_in_a_ranked_match() {
    for (is_ranked, refusal) in [(false, None), (true, Some(Refusal::TooManyStrikes))] {
        let mut world = World::new(1, is_ranked).playing(&[link("bad"), link("broadband")]);
        world.clients[CULPRIT].is_frozen = true;
        world.wait(30 * SECOND_US);
        assert_eq!([HONEST, CULPRIT].map(|it| world.clients[it].refusal()), [None, refusal]);
        assert_eq!(world.clients[HONEST].orders_of(CULPRIT).count(), usize::from(is_ranked));
    }
}

#[test]
fn a_flood_of_orders_and_chat_is_throttled() {
    let mut world = duel(1);
    let units: Vec<_> = (0..512).map(EntityId).collect();
    endure(&mut world, |world, step| {
        let network = world.clients[CULPRIT].network();
        (0..5).for_each(|_| network.chat("字".repeat(300)));
        for _ in 0..3 {
            world.order(CULPRIT, PlayerOrder::Stop { units: units[step as usize..].to_vec() }, 0);
        }
    });
    assert!(world.clients[CULPRIT].network().diagnostics().orders_dropped > 50);
    assert!(matches!(strikes(&mut world), [Some(0), Some(5..)]));
}

#[test]
fn a_burst_of_the_largest_orders_stalls_nobody() {
    let units: Vec<_> = (0..512).map(|index| EntityId(index % 2 * u32::MAX)).collect();
    endure(&mut duel(1), |world, step| {
        for _ in 0..if step % 25 == 0 { 6 } else { 0 } {
            world.order(CULPRIT, PlayerOrder::Stop { units: units.clone() }, 0);
        }
    });
}

#[test]
fn a_flood_of_messages_closes_its_sender() {
    let mut world = duel(1);
    endure(&mut world, |world, step| {
        if step == 10 {
            (0..2_000).for_each(|_| world.clients[CULPRIT].network().chat(String::new()));
        }
    });
    assert_eq!(world.clients[CULPRIT].refusal(), Some(Refusal::Flooding));
}
