//! Groups get where they are sent, smoothly, and then stand still.

use ic_protocol::{CELL, EntityId, PlayerOrder};

use super::stage::*;
use crate::map::symbol::{BRIDGE, CLIFF, GRASS, WATER};
use crate::math::{Point, Rng};

const MIXED: [&str; 5] = ["light_tank", "rifleman", "heavy_tank", "rocketeer", "scout_car"];

fn river(bridge_cells: i32) -> Stage {
    Stage::with_ground(&[(WATER, (44, 0), (51, 63)), (BRIDGE, (44, 28), (51, 27 + bridge_cells))])
}

/// Runs until `units` are idle. Checks that they neither jump nor shake on the way, and that they
/// come to rest with room for each.
#[track_caller]
fn arrive(stage: &mut Stage, units: &[EntityId], limit_ticks: u32) {
    let mut last: Vec<_> = units.iter().map(|&id| (stage[id], Point::ZERO, 0)).collect();
    let (mut steps, mut shakes) = (0, 0);
    stage.run_until(limit_ticks, |stage| {
        for (before, last_step, last_turn) in &mut last {
            let unit = stage[before.id];
            let step = unit.position - before.position;
            let turn = i32::from(before.facing.turn_to(unit.facing));
            assert!(step.is_within(CELL / 2), "it jumped: {unit:?}");
            steps += u32::from(step != Point::ZERO);
            shakes += u32::from(step.dot(*last_step) < -144 || turn * *last_turn < -8);
            (*before, *last_step, *last_turn) = (unit, step, turn);
        }
        stage.are_idle(units)
    });
    assert!(shakes * 50 <= steps, "{shakes} of {steps} steps undid the one before");

    stage.run(150);
    let positions = |stage: &Stage| units.iter().map(|&id| stage[id].position).collect::<Vec<_>>();
    let settled = positions(stage);
    stage.run(60);
    assert!(positions(stage) == settled, "the group has not come to rest");
    for (place, &first) in units.iter().enumerate() {
        for &second in &units[..place] {
            let rules = stage.simulation.world.rules;
            let touching = rules[stage[first].kind].radius + rules[stage[second].kind].radius;
            assert!(!(stage[first].position - stage[second].position).is_within(touching / 2));
        }
    }
}

#[track_caller]
fn assert_near(stage: &Stage, units: &[EntityId], spot: Spot, cells: i32) {
    for &id in units {
        assert!(stage.is_near(id, spot, cells), "astray: {:?}", stage[id]);
    }
}

#[test]
fn every_type_of_unit_stops_on_the_spot_that_it_is_sent_to() {
    let mut stage = river(1);
    for kind in stage.world().rules.kinds.iter().filter(|kind| kind.class.is_unit()) {
        let unit = stage.world().spawn(kind.id, BLUE, at((30, 10)).into()).unwrap().id;
        for spot in [(60, 12), (61, 12), (60, 11)] {
            stage.order(BLUE, go(&[unit], spot));
            arrive(&mut stage, &[unit], 1300);
            assert!((stage[unit].position - at(spot).into()).is_within(CELL / 4), "{kind:?}");
        }
        stage.world().despawn(unit);
    }
}

#[test]
fn two_hundred_units_cross_a_bridge_three_cells_wide() {
    for keys in [&MIXED[..1], &MIXED] {
        let mut stage = river(3);
        let army = stage.squad(keys, BLUE, (15, 12), 200);
        stage.order(BLUE, go(&army, (72, 20)));
        arrive(&mut stage, &army, TICKS_PER_MINUTE);
        assert_near(&stage, &army, (72, 20), 12);
        assert_eq!(stage.world().paths.searches().len(), 1, "they share one flow field");
    }
}

#[test]
fn two_groups_pass_head_on_in_the_open_and_on_bridges() {
    for mut stage in [Stage::new(), river(3), river(1)] {
        let eastbound = stage.squad(&MIXED[..1], BLUE, (25, 26), 36);
        let westbound = stage.squad(&MIXED, BLUE, (65, 26), 36);
        stage.step([(BLUE, go(&eastbound, (70, 29))), (BLUE, go(&westbound, (25, 29)))]);
        arrive(&mut stage, &[&eastbound[..], &westbound].concat(), TICKS_PER_MINUTE);
        assert_near(&stage, &eastbound, (70, 29), 6);
        assert_near(&stage, &westbound, (25, 29), 6);
    }
}

#[test]
fn an_unreachable_target_sends_units_to_the_nearest_point_without_searching_the_map() {
    let ground =
        [(WATER, (50, 5), (80, 45)), (GRASS, (56, 20), (62, 24)), (CLIFF, (35, 8), (35, 30))];
    let mut stage = Stage::with_ground(&ground);
    let army = stage.squad(&MIXED, BLUE, (15, 12), 100);
    stage.order(BLUE, go(&army, (57, 22)));
    arrive(&mut stage, &army, TICKS_PER_MINUTE);
    assert_near(&stage, &army, (49, 22), 8);
    let world = stage.world();
    let goals = world.paths.searches().iter().map(|search| world.size().cell(search.goal.into()));
    assert_eq!(goals.collect::<Vec<_>>(), [Point::from(at((49, 22))).cell()]);
}

#[test]
fn aircraft_fly_straight_over_water() {
    let mut stage = river(1);
    let gunship = stage.put("gunship", BLUE, (30, 5));
    stage.order(BLUE, go(&[gunship], (48, 5)));
    arrive(&mut stage, &[gunship], 150);
    assert_near(&stage, &[gunship], (48, 5), 1);
}

#[test]
fn parked_friends_give_way_and_holding_ones_are_passed() {
    for holds in [false, true] {
        let mut stage = river(3);
        let parked = stage.squad(&MIXED[..1], BLUE, (45, 28), 9);
        if holds {
            stage.order(BLUE, PlayerOrder::Hold { units: parked.clone() });
        }
        let tanks = stage.squad(&["heavy_tank"], BLUE, (30, 28), 4);
        stage.order(BLUE, go(&tanks, (65, 29)));
        arrive(&mut stage, &tanks, 900);
        assert_near(&stage, &tanks, (65, 29), 2);
        assert_eq!(stage[parked[4]].position == at((46, 29)).into(), holds);
    }
}

#[test]
fn units_sent_to_one_spot_one_by_one_settle_around_it() {
    let mut stage = Stage::new();
    let army = stage.squad(&MIXED, BLUE, (15, 12), 100);
    stage.step(army.iter().map(|&id| (BLUE, go(&[id], (50, 30)))));
    arrive(&mut stage, &army, 1200);
    assert_near(&stage, &army, (50, 30), 7);
}

#[test]
fn walls_stop_a_crowd_even_corner_to_corner_until_one_goes() {
    let mut stage = Stage::with_ground(&[(CLIFF, (40, 0), (40, 19)), (CLIFF, (51, 30), (51, 63))]);
    let walls: Vec<_> =
        (0..10).map(|step| stage.put("wall", BLUE, (41 + step, 20 + step))).collect();
    let army = stage.squad(&MIXED, BLUE, (30, 26), 80);
    stage.order(BLUE, go(&army, (48, 22)));
    arrive(&mut stage, &army, 900);
    for cell in army.iter().map(|&id| stage[id].position.cell()) {
        assert!(cell.x < 40 || cell.y - 20 > cell.x - 41, "{cell:?} is beyond the wall");
    }
    stage.order(BLUE, PlayerOrder::Sell { building: walls[5] });
    stage.order(BLUE, go(&army, (65, 12)));
    arrive(&mut stage, &army, TICKS_PER_MINUTE);
    assert_near(&stage, &army, (65, 12), 8);
}

#[test]
fn a_unit_finds_another_way_when_its_own_is_built_over() {
    let mut stage = Stage::with_ground(&[(CLIFF, (40, 0), (40, 19)), (CLIFF, (40, 21), (40, 40))]);
    let tank = stage.put("light_tank", BLUE, (20, 10));
    stage.order(BLUE, go(&[tank], (60, 10)));
    stage.run(150);
    stage.put("wall", BLUE, (40, 20));
    arrive(&mut stage, &[tank], 900);
    assert_near(&stage, &[tank], (60, 10), 1);
}

#[test]
fn groups_find_their_way_through_scattered_rocks() {
    for seed in 0..24 {
        println!("seed {seed}");
        let mut rng = Rng::new(seed);
        let mut rock = || {
            let (x, y) = (rng.between(20, 66), rng.between(0, 60));
            (CLIFF, (x, y), (x + rng.between(0, 3), y + rng.between(0, 3)))
        };
        let mut stage = Stage::with_ground(&(0..130).map(|_| rock()).collect::<Vec<_>>());
        let army = stage.squad(&MIXED, BLUE, (5, rng.between(2, 40)), rng.between(1, 60));
        let target = (80, rng.between(2, 40));
        stage.order(BLUE, go(&army, target));
        arrive(&mut stage, &army, 2 * TICKS_PER_MINUTE);
        assert_near(&stage, &army, target, 7);
    }
}
