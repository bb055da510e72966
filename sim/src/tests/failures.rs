//! Nothing that was ordered fails in silence.

use ic_protocol::{Alert, OrderError, PlayerOrder};

use super::stage::*;
use crate::map::symbol::{ORE, WATER};

fn finish_refinery(stage: &mut Stage) {
    stage.order(BLUE, produce("refinery", 1));
    stage.run_until(2000, |stage| stage.view(BLUE).queues[0].ready);
}

#[test]
fn selling_what_a_queued_or_finished_structure_needs_is_reported_and_refunded() {
    for ticks in [100, 700] {
        let mut stage = Stage::new();
        let building = stage.put("power_plant", BLUE, (8, 56));
        stage.order(BLUE, produce("refinery", 2));
        stage.run(ticks);
        stage.order(BLUE, PlayerOrder::Sell { building });
        let (refinery, plant) = (kind("refinery"), kind("power_plant"));
        let alert = Alert::ProductionCancelled { kind: refinery.id, missing: plant.id };
        assert_eq!((stage.alerts(BLUE, alert), stage.view(BLUE).queues), (1, vec![]));
        assert_eq!(stage.credits(BLUE), CREDITS + plant.cost / 2);
    }
}

#[test]
fn a_refinery_placed_at_the_unit_limit_says_so_and_gives_its_harvester_later() {
    let mut stage = Stage::new();
    stage.put("power_plant", BLUE, (8, 52));
    let crowd = stage.squad(&["engineer"], BLUE, (30, 5), general().unit_limit.into());
    finish_refinery(&mut stage);
    stage.order(BLUE, build("refinery", (8, 56)));
    stage.run_beside_snapshot(30);
    assert_eq!(stage.alerts(BLUE, Alert::AtUnitLimit(kind("harvester").id)), 1);
    assert_eq!(stage.owned(BLUE, "harvester"), []);
    stage.world().destroy(crowd[0]);
    stage.world().destroy(crowd[1]);
    stage.run(30);
    assert_eq!(stage.owned(BLUE, "harvester").len(), 1);
}

#[test]
fn selling_a_refinery_that_still_owes_its_harvester_pays_for_both() {
    let mut stage = Stage::new();
    stage.put("power_plant", BLUE, (8, 50));
    stage.wall_in(BLUE, (7, 55), (11, 59));
    finish_refinery(&mut stage);
    stage.order(BLUE, build("refinery", (8, 56)));
    let refinery = kind("refinery");
    assert_eq!(
        stage.alerts(BLUE, Alert::NoExit { kind: kind("harvester").id, producer: refinery.id }),
        1
    );
    stage.order(BLUE, PlayerOrder::Sell { building: stage.owned(BLUE, "refinery")[0] });
    assert_eq!(stage.credits(BLUE), CREDITS - refinery.cost / 2);
}

#[test]
fn a_full_queue_and_a_full_army_are_reported_with_their_subject() {
    let mut stage = Stage::new();
    stage.put("barracks", BLUE, (8, 52));
    stage.order(BLUE, produce("rifleman", general().queue_limit + 1));
    stage.refuses(BLUE, produce("engineer", 1), OrderError::QueueFull);
    for key in ["rifleman", "engineer"] {
        assert_eq!(stage.alerts(BLUE, Alert::ItemRefused(kind(key).id, OrderError::QueueFull)), 1);
    }
    stage.squad(&["engineer"], BLUE, (30, 5), general().unit_limit.into());
    stage.run(200);
    assert_eq!(stage.alerts(BLUE, Alert::AtUnitLimit(kind("rifleman").id)), 1);
}

#[test]
fn a_repair_with_no_credits_is_reported() {
    let mut stage = Stage::new();
    let building = stage.put("factory", BLUE, (20, 20));
    stage[building].health /= 2;
    stage.world().player_mut(BLUE).credits = 0;
    stage.order(BLUE, PlayerOrder::Repair { building, enabled: true });
    stage.run(30);
    assert_eq!(stage.alerts(BLUE, Alert::NoCredits), 1);
}

#[test]
fn one_of_a_group_that_cannot_deploy_is_reported() {
    let mut stage = Stage::with_ground(&[(WATER, (41, 20), (41, 20))]);
    let units = [(30, 20), (40, 20)].map(|spot| stage.put("mobile_headquarters", BLUE, spot));
    stage.order(BLUE, PlayerOrder::Deploy { units: units.into() });
    let alert = Alert::DeployFailed(kind("mobile_headquarters").id, OrderError::Obstructed);
    assert_eq!((units.map(|id| stage.exists(id)), stage.alerts(BLUE, alert)), ([false, true], 1));
}

#[test]
fn a_soldier_whose_carrier_is_full_or_gone_says_so() {
    let (mut stage, rifleman) = (Stage::new(), kind("rifleman").id);
    let [first, second] = [20, 50].map(|x| stage.put("troop_carrier", BLUE, (x, 20)));
    let soldiers = stage.squad(&["rifleman"], BLUE, (25, 20), 6);
    stage.order(BLUE, enter(&soldiers, first));
    stage.run(200);
    assert_eq!(stage.alerts(BLUE, Alert::CarrierFull(rifleman)), 1);
    stage.order(BLUE, enter(&soldiers, second));
    stage.world().destroy(second);
    stage.run(1);
    assert_eq!(stage.alerts(BLUE, Alert::TargetLost(rifleman)), 1);
}

#[test]
fn an_engineer_says_when_its_target_is_cut_off_or_gone_and_goes_round_a_wall() {
    let (mut stage, engineer) = (Stage::new(), kind("engineer").id);
    let unit = stage.put("engineer", BLUE, (36, 20));
    let [first, second] = [20, 24].map(|y| stage.put("power_plant", RED, (40, y)));
    let walls = stage.wall_in(RED, (39, 19), (42, 22));
    stage.order(BLUE, enter(&[unit], first));
    stage.run(600);
    assert_eq!(stage.alerts(BLUE, Alert::NoRoute(engineer)), 1);
    let far_side = *walls.iter().find(|&&wall| stage.is_near(wall, (42, 20), 0)).unwrap();
    stage.world().destroy(far_side);
    stage.run_until(600, |stage| stage[first].owner == BLUE);

    let unit = stage.put("engineer", BLUE, (36, 24));
    stage.order(BLUE, enter(&[unit], second));
    stage.world().destroy(second);
    stage.run(8);
    assert_eq!(stage.alerts(BLUE, Alert::TargetLost(engineer)), 1);
}

#[test]
fn a_move_to_land_that_is_cut_off_is_reported_and_one_into_water_is_not() {
    for (order, target, alerts) in [
        (go as fn(&[_], _) -> _, (60, 20), 1),
        (attack_move, (60, 20), 1),
        (go, (48, 20), 0),
        (go, (30, 30), 0),
    ] {
        let mut stage =
            Stage::with_ground(&[(WATER, (40, 5), (80, 40)), (b'.', (55, 15), (65, 25))]);
        let tank = stage.put("light_tank", BLUE, (20, 20));
        stage.order(BLUE, order(&[tank], target));
        stage.run_until_idle(1200, &[tank]);
        assert_eq!(stage.alerts(BLUE, Alert::NoRoute(kind("light_tank").id)), alerts, "{target:?}");
    }
}

#[test]
fn a_full_harvester_with_no_refinery_in_reach_says_so() {
    for has_one in [false, true] {
        let mut stage = Stage::with_ground(&[(ORE, (30, 20), (33, 23))]);
        if has_one {
            stage.put("refinery", BLUE, (20, 20));
            stage.wall_in(BLUE, (16, 16), (26, 26));
        }
        stage.put("harvester", BLUE, (29, 22));
        stage.run_until(1800, |stage| stage.alerts(BLUE, Alert::NoRefinery) == 1);
    }
}
