use ic_protocol::EntityId;

use super::*;

const NEAR: PlayerId = PlayerId(0);
const FAR: PlayerId = PlayerId(1);
const TICK_US: u64 = 50_000;

/// A relay whose hold has settled on these round trips, and the time at which its open tick began.
fn settled(round_trips_us: [u64; 2]) -> (RelayCore, u64) {
    let links =
        round_trips_us.map(|round_trip_us| Some(LinkTiming { round_trip_us, deviation_us: 2_000 }));
    let mut relay = RelayCore::new(&links, GameSpeed::Slow, 0);
    for _ in 0..100 {
        close(&mut relay);
    }
    (relay, 100 * TICK_US)
}

fn close(relay: &mut RelayCore) -> Vec<(PlayerId, u32)> {
    let deadline_us = relay.next_deadline_us();
    assert!(relay.close_tick(deadline_us - 1).is_none());
    let tick = relay.close_tick(deadline_us).unwrap();
    tick.orders.iter().map(|order| (order.player, order.sub_tick_us)).collect()
}

fn send(relay: &mut RelayCore, player: PlayerId, stamp_us: u64, now_us: u64) {
    relay
        .receive_order(player, StampedOrder { stamp_us, order: PlayerOrder::Surrender }, now_us)
        .unwrap();
}

#[test]
fn the_earlier_click_wins_though_it_arrives_later() {
    let (mut relay, start_us) = settled([20_000, 100_000]);
    send(&mut relay, NEAR, start_us + 40_000, start_us + 50_000);
    send(&mut relay, FAR, start_us + 30_000, start_us + 80_000);
    assert_eq!(close(&mut relay), [(FAR, 30_000), (NEAR, 40_000)]);
}

#[test]
fn a_false_stamp_gains_no_more_than_the_jitter_allowance() {
    let (mut relay, start_us) = settled([20_000, 20_000]);
    send(&mut relay, NEAR, start_us - 500_000, start_us + 40_000);
    send(&mut relay, FAR, u64::MAX, start_us + 45_000);
    assert_eq!(close(&mut relay), [(NEAR, 25_500), (FAR, 45_000)]);
}

#[test]
fn a_slow_link_delays_nobody_and_loses_nothing() {
    let (mut relay, start_us) = settled([20_000, 400_000]);
    assert_eq!(relay.next_deadline_us(), start_us + TICK_US + 14_500);
    send(&mut relay, FAR, start_us - 180_000, start_us + 20_000);
    assert_eq!(close(&mut relay), [(FAR, 0)]);
}

#[test]
fn an_order_given_during_the_hold_waits_for_its_own_tick() {
    let (mut relay, start_us) = settled([2_000, 100_000]);
    send(&mut relay, NEAR, start_us + 60_000, start_us + 61_000);
    assert_eq!(close(&mut relay), []);
    assert_eq!(close(&mut relay), [(NEAR, 10_000)]);
}

#[test]
fn ties_rotate() {
    let (mut relay, start_us) = settled([0, 0]);
    let winners = [start_us, start_us + TICK_US].map(|stamp_us| {
        send(&mut relay, NEAR, stamp_us, stamp_us);
        send(&mut relay, FAR, stamp_us, stamp_us);
        close(&mut relay)[0].0
    });
    assert_ne!(winners[0], winners[1]);
}

#[test]
fn one_players_orders_keep_their_sequence() {
    let (mut relay, start_us) = settled([40_000, 0]);
    let orders = [1, 2].map(|id| PlayerOrder::Sell { building: EntityId(id) });
    relay
        .receive_order(
            NEAR,
            StampedOrder { stamp_us: start_us + 20_000, order: orders[0].clone() },
            start_us + 25_000,
        )
        .unwrap();
    relay
        .receive_order(
            NEAR,
            StampedOrder { stamp_us: start_us + 10_000, order: orders[1].clone() },
            start_us + 25_000,
        )
        .unwrap();
    let tick = relay.close_tick(relay.next_deadline_us()).unwrap();
    assert!(tick.orders.iter().map(|stamped| &stamped.order).eq(&orders));
}

#[test]
fn stale_and_excess_orders_are_refused() {
    let (mut relay, now_us) = settled([0, 0]);
    let mut offer =
        |stamp_us, order| relay.receive_order(NEAR, StampedOrder { stamp_us, order }, now_us);
    assert_eq!(offer(now_us - 2_000_001, PlayerOrder::Surrender), Err(DropReason::TooOld));
    assert_eq!((0..1_000).filter(|_| offer(now_us, PlayerOrder::Surrender).is_ok()).count(), 128);
    send(&mut relay, FAR, now_us, now_us);
    assert_eq!(close(&mut relay).len() + close(&mut relay).len(), 129);
}

#[test]
fn a_suspended_host_resumes_without_a_rush() {
    let (mut relay, start_us) = settled([0, 0]);
    assert_eq!(std::iter::from_fn(|| relay.close_tick(start_us + 600_000_000)).count(), 1);
}

#[test]
fn the_byte_throttle_stops_large_orders_before_the_budget_does() {
    let (mut relay, now_us) = settled([0, 0]);
    let order = PlayerOrder::Stop { units: (0..500).map(EntityId).collect() };
    let mut offer = || {
        relay.receive_order(NEAR, StampedOrder { stamp_us: now_us, order: order.clone() }, now_us)
    };
    assert_eq!((0..40).filter(|_| offer().is_ok()).count(), 32);
    assert_eq!(offer(), Err(DropReason::TooLarge));
}

#[test]
fn no_link_however_slow_backdates_past_the_longest_hold() {
    let (mut relay, start_us) = settled([100_000, 900_000]);
    send(&mut relay, FAR, start_us - 350_000, start_us + 100_000);
    assert_eq!(close(&mut relay), [(FAR, 40_000)]);
}

#[test]
fn feedback_tells_how_early_or_late_orders_came() {
    let (mut relay, start_us) = settled([20_000, 20_000]);
    assert_eq!(relay.take_feedback(NEAR), None);
    send(&mut relay, NEAR, start_us + 10_000, start_us + 20_000);
    send(&mut relay, NEAR, start_us - 10_000, start_us + 20_000);
    let feedback = TimingFeedback { arrival_margin_us: 19_500, late_count: 1, jitter_us: 2_000 };
    assert_eq!(relay.take_feedback(NEAR), Some(feedback));
}

#[test]
fn only_the_right_token_shows_life() {
    let (mut relay, now_us) = settled([0, 0]);
    assert_eq!([7, 8].map(|token| relay.next_token(NEAR, now_us, || token)), [Some(7), None]);
    let is_live_after = [8, 7].map(|token| {
        relay.echo_token(NEAR, token);
        relay.report(now_us + 3_000_000).links[0].unwrap().is_live
    });
    assert_eq!(is_live_after, [false, true]);
}
