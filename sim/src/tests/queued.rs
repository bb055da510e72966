//! Every order to units can wait for the ones before it.

use ic_protocol::{
    Activity, Alert, EntityId, OrderError, PlayerOrder, QueuedAction, Stance, Waypoint,
};

use super::stage::*;
use crate::map::symbol::{ORE, WATER};
use crate::state::{Job, MAX_PLANNED_TASKS};

fn then(units: &[EntityId], action: QueuedAction) -> PlayerOrder {
    PlayerOrder::Queued { units: units.to_vec(), action }
}

fn then_go(units: &[EntityId], to: Spot) -> PlayerOrder {
    PlayerOrder::Move { units: units.to_vec(), target: at(to), queued: true }
}

#[test]
fn a_mobile_headquarters_deploys_at_the_end_of_its_move_and_its_route_shows_that() {
    let mut stage = Stage::new();
    let unit = stage.put("mobile_headquarters", BLUE, (20, 20));
    stage.order(BLUE, go(&[unit], (30, 20)));
    stage.order(BLUE, then(&[unit], QueuedAction::Deploy));
    let legs = Vec::from_iter(stage.view(BLUE).routes.iter().map(|it| (it.target, it.purpose)));
    assert_eq!(legs, [(at((30, 20)), Waypoint::Move), (at((30, 20)), Waypoint::Work)]);
    stage.run_beside_snapshot(300);
    assert!(
        !stage.exists(unit) && stage.is_near(stage.owned(BLUE, "headquarters")[1], (30, 20), 0)
    );
}

#[test]
fn a_queued_deploy_that_is_blocked_says_so_and_the_next_order_runs() {
    let mut stage = Stage::with_ground(&[(WATER, (31, 21), (31, 21))]);
    let unit = stage.put("mobile_headquarters", BLUE, (20, 20));
    let deploy = then(&[unit], QueuedAction::Deploy);
    let orders = [go(&[unit], (30, 20)), deploy.clone(), then_go(&[unit], (30, 14)), deploy];
    stage.step(orders.map(|order| (BLUE, order)));
    stage.run_until(600, |stage| !stage.exists(unit));
    let failure = Alert::DeployFailed(kind("mobile_headquarters").id, OrderError::Obstructed);
    assert_eq!(stage.alerts(BLUE, failure), 1);
    assert!(stage.is_near(stage.owned(BLUE, "headquarters")[1], (30, 14), 0));
}

#[test]
fn a_carrier_unloads_at_the_end_of_its_move_and_its_passengers_go_on_with_their_orders() {
    let mut stage = Stage::new();
    let carrier = stage.put("troop_carrier", BLUE, (20, 20));
    let riders = stage.squad(&["rifleman"], BLUE, (22, 20), 2);
    stage.step([(BLUE, enter(&riders, carrier)), (BLUE, then_go(&riders[..1], (50, 30)))]);
    stage.run_until(100, |stage| stage[carrier].cargo == 2);
    let orders = [
        go(&[carrier], (50, 20)),
        then(&[carrier], QueuedAction::Unload),
        then_go(&[carrier], (20, 20)),
    ];
    stage.step(orders.map(|order| (BLUE, order)));
    stage.run_beside_snapshot(900);
    assert!(stage.is_near(riders[0], (50, 30), 1) && stage.is_near(riders[1], (50, 20), 3));
    assert!(stage.is_near(carrier, (20, 20), 1));

    stage.order(BLUE, then(&[carrier], QueuedAction::Unload));
    assert_eq!(stage.alerts(BLUE, Alert::NoPassengers(kind("troop_carrier").id)), 1);
}

#[test]
fn a_hold_and_a_stance_begin_on_arrival() {
    let mut stage = Stage::new();
    let tank = stage.put("light_tank", BLUE, (20, 20));
    let stance = QueuedAction::SetStance(Stance::HoldFire);
    let orders = [go(&[tank], (30, 20)), then(&[tank], QueuedAction::Hold), then(&[tank], stance)];
    stage.step(orders.map(|order| (BLUE, order)));
    stage.run(30);
    assert_eq!((stage[tank].activity, stage[tank].stance), (Activity::Moving, Stance::Defensive));
    stage.run_beside_snapshot(200);
    assert_eq!((stage[tank].activity, stage[tank].stance), (Activity::Holding, Stance::HoldFire));
    assert!(stage.is_near(tank, (30, 20), 1));

    stage.order(BLUE, then(&[tank], QueuedAction::SetStance(Stance::Aggressive)));
    assert_eq!((stage[tank].task.job, stage[tank].stance), (Job::Hold, Stance::Aggressive));
}

#[test]
fn a_queued_stop_keeps_a_harvester_from_mining_and_does_not_block_later_orders() {
    let mut stage = Stage::with_ground(&[(ORE, (30, 20), (33, 23))]);
    let unit = stage.put("harvester", BLUE, (20, 20));
    let stop = then(&[unit], QueuedAction::Stop);
    let orders = [go(&[unit], (25, 20)), stop.clone(), then_go(&[unit], (31, 21)), stop];
    stage.step(orders.map(|order| (BLUE, order)));
    stage.run(600);
    assert!(stage.are_idle(&[unit]) && stage.is_near(unit, (31, 21), 1));
}

#[test]
fn an_order_beyond_the_last_that_a_unit_can_keep_is_reported() {
    let mut stage = Stage::new();
    let tank = stage.put("light_tank", BLUE, (20, 20));
    let alert = Alert::TooManyOrders(kind("light_tank").id);
    stage.step((0..=MAX_PLANNED_TASKS).map(|_| (BLUE, then_go(&[tank], (60, 20)))));
    assert_eq!(stage.alerts(BLUE, alert), 0);
    stage.order(BLUE, then_go(&[tank], (60, 30)));
    assert_eq!(stage.alerts(BLUE, alert), 1);
}
