//! Placing, repairing, selling and deploying.

use ic_protocol::{Activity, Alert, Event, OrderError, PlayerOrder};

use super::stage::*;
use crate::map::symbol::{BRIDGE, ORE, WATER};
use crate::math::Cell;

fn finish(stage: &mut Stage, key: &str) {
    stage.order(BLUE, produce(key, 1));
    stage.run_until(2000, |stage| stage.view(BLUE).queues[0].ready);
}

/// A base with one of everything that can be in the way.
fn cluttered_base() -> Stage {
    let mut stage = Stage::with_ground(&[
        (WATER, (0, 54), (1, 55)),
        (BRIDGE, (2, 54), (2, 55)),
        (ORE, (9, 62), (10, 63)),
    ]);
    stage.put("barracks", BLUE, (8, 54));
    stage.put("power_plant", BLUE, (12, 52));
    stage.put("engineer", RED, (5, 56));
    stage
}

#[test]
fn a_finished_structure_is_placed_on_clear_ground_near_the_base() {
    let mut stage = cluttered_base();
    stage.refuses(BLUE, build("power_plant", (7, 59)), OrderError::NotReady);
    finish(&mut stage, "power_plant");
    assert_eq!(stage.alerts(BLUE, Alert::StructureReady(kind("power_plant").id)), 1);
    stage.refuses(BLUE, build("barracks", (7, 59)), OrderError::NotReady);
    stage.refuses(BLUE, build("power_plant", (30, 59)), OrderError::TooFarFromBase);
    stage.refuses(BLUE, build("power_plant", (-1, 59)), OrderError::OffMap);
    let (water, bridge, ore, structure, door, enemy) =
        ((0, 53), (2, 53), (8, 61), (4, 59), (9, 56), (5, 56));
    for spot in [water, bridge, ore, structure, door, enemy] {
        stage.refuses(BLUE, build("power_plant", spot), OrderError::Obstructed);
    }
    let friend = stage.put("harvester", BLUE, (7, 59));
    stage.order(BLUE, build("power_plant", (7, 59)));
    assert_eq!(stage.owned(BLUE, "power_plant").len(), 2);
    assert_eq!(stage.witnessed(BLUE, |event| matches!(event, Event::Placed { .. })), 1);
    assert!(stage.is_near(friend, (7, 59), 2), "a friend on the site steps aside");
    stage.refuses(BLUE, build("power_plant", (12, 58)), OrderError::NotReady);
}

#[test]
fn the_cell_flags_of_a_view_agree_with_validation() {
    let mut stage = cluttered_base();
    finish(&mut stage, "refinery");
    let (view, size, refinery) = (stage.view(BLUE), stage.world().size(), kind("refinery"));
    let mut valid_sites = 0;
    for corner in size.area().cells() {
        let site = refinery.footprint(refinery.middle(corner));
        let flags = |cell: Cell| view.cells[size.index(cell)];
        let looks_valid = size.clip(site) == site
            && site.cells().all(|cell| flags(cell).is_clear())
            && site.cells().any(|cell| flags(cell).is_near_base());
        let verdict = stage.simulation.validate(BLUE, &build("refinery", (corner.x, corner.y)));
        assert_eq!(verdict.is_ok(), looks_valid, "{corner:?}");
        valid_sites += u32::from(looks_valid);
    }
    assert!(valid_sites > 50);
}

#[test]
fn walls_and_towers_do_not_extend_the_base() {
    let mut stage = Stage::new();
    stage.put("wall", BLUE, (20, 60));
    stage.put("gun_turret", BLUE, (20, 58));
    finish(&mut stage, "wall");
    stage.refuses(BLUE, build("wall", (21, 60)), OrderError::TooFarFromBase);
}

#[test]
fn a_refinery_comes_with_a_harvester_that_selling_does_not_pay_for() {
    let mut stage = cluttered_base();
    finish(&mut stage, "refinery");
    stage.order(BLUE, build("refinery", (12, 57)));
    assert_eq!(stage.owned(BLUE, "harvester").len(), 1);
    let before = stage.credits(BLUE);
    stage.order(BLUE, PlayerOrder::Sell { building: stage.owned(BLUE, "refinery")[0] });
    let price = kind("refinery").cost - kind("harvester").cost;
    assert_eq!(stage.credits(BLUE) - before, price * u32::from(general().sell_percent) / 100);
}

#[test]
fn selling_pays_in_proportion_to_health_and_only_for_own_structures() {
    let (mut stage, factory) = (Stage::new(), kind("factory"));
    let building = stage.put("factory", BLUE, (20, 20));
    let spy = stage.put("engineer", RED, (24, 20));
    let derrick = stage.put("derrick", BLUE, (10, 10));
    stage.refuses(RED, PlayerOrder::Sell { building }, OrderError::WrongTarget);
    stage.refuses(RED, PlayerOrder::Sell { building: spy }, OrderError::WrongTarget);
    stage.refuses(BLUE, PlayerOrder::Sell { building: derrick }, OrderError::WrongTarget);
    stage[building].health = factory.health / 2;
    let before = stage.credits(BLUE);
    stage.order(BLUE, PlayerOrder::Sell { building });
    assert_eq!(
        stage.credits(BLUE) - before,
        factory.cost * u32::from(general().sell_percent) / 200
    );
    assert_eq!(stage.witnessed(RED, |event| matches!(event, Event::Sold { .. })), 1);
    stage.refuses(BLUE, PlayerOrder::Sell { building }, OrderError::NoSuchTarget);
}

#[test]
fn repair_costs_credits_and_stops_when_told_broke_or_done() {
    let (mut stage, factory) = (Stage::new(), kind("factory"));
    let building = stage.put("factory", BLUE, (20, 20));
    stage[building].health = factory.health / 2;
    let repair = |enabled| PlayerOrder::Repair { building, enabled };
    stage.order(BLUE, repair(true));
    stage.run(100);
    stage.order(BLUE, repair(false));
    let (health, credits) = (stage[building].health, stage.credits(BLUE));
    assert!(health > factory.health / 2);
    stage.run(100);
    stage.world().player_mut(BLUE).credits = 0;
    stage.order(BLUE, repair(true));
    stage.run(100);
    assert_eq!(stage[building].health, health);
    stage.world().player_mut(BLUE).credits = credits;
    stage.run(u32::from(general().repair_ticks) / 2);
    assert!(stage.is_unharmed(building) && stage[building].activity == Activity::Idle);
    let price = factory.cost * u32::from(general().repair_cost_percent) / 200;
    assert!((CREDITS - stage.credits(BLUE)).abs_diff(price) <= price / 10);
}

#[test]
fn a_mobile_headquarters_deploys_anywhere_with_room_and_keeps_its_wounds() {
    let mut stage = Stage::with_ground(&[(WATER, (41, 20), (41, 20))]);
    let unit = stage.put("mobile_headquarters", BLUE, (40, 20));
    stage[unit].health /= 2;
    stage.refuses(BLUE, PlayerOrder::Deploy { units: vec![unit] }, OrderError::Obstructed);
    stage.order(BLUE, go(&[unit], (36, 20)));
    stage.run_until_idle(200, &[unit]);
    stage.order(BLUE, PlayerOrder::Deploy { units: vec![unit] });
    let base = stage.owned(BLUE, "headquarters")[1];
    assert!(!stage.exists(unit) && stage.is_near(base, (36, 20), 0));
    assert_eq!(stage[base].health, kind("headquarters").health / 2);
    finish(&mut stage, "power_plant");
    stage.order(BLUE, build("power_plant", (36, 24)));
}
