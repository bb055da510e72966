//! New units are never let out into a trap.

use ic_protocol::{Alert, EntityId, PlayerOrder};

use super::stage::*;

/// The factory covers (20, 20) to (22, 22), so its door is (21, 23).
fn factory() -> (Stage, EntityId) {
    let mut stage = Stage::new();
    stage.put("power_plant", BLUE, (4, 40));
    let factory = stage.put("factory", BLUE, (20, 20));
    (stage, factory)
}

#[track_caller]
fn assert_tanks_get_away(stage: &mut Stage, count: usize) {
    stage.run_until(1200, |stage| stage.owned(BLUE, "light_tank").len() == count);
    let tanks = stage.owned(BLUE, "light_tank");
    stage.order(BLUE, go(&tanks, (45, 20)));
    stage.run_until_idle(900, &tanks);
    assert!(tanks.iter().all(|&tank| stage.is_near(tank, (45, 20), 3)));
}

#[test]
fn tanks_leave_by_an_open_side_when_the_door_leads_into_a_pen() {
    let tight = vec![(20, 23), (22, 23), (21, 24)];
    let sides = (23..36).flat_map(|y| [(16, y), (26, y)]);
    let top = (16..20).chain(23..27).map(|x| (x, 22));
    let roomy = sides.chain(top).chain((16..27).map(|x| (x, 36))).collect();
    for walls in [tight, roomy] {
        let (mut stage, _) = factory();
        for spot in walls {
            stage.put("wall", BLUE, spot);
        }
        stage.order(BLUE, produce("light_tank", 3));
        assert_tanks_get_away(&mut stage, 3);
    }
}

#[test]
fn a_factory_that_is_walled_in_waits_and_says_why_until_a_wall_is_sold() {
    let (mut stage, _) = factory();
    let walls = stage.wall_in(BLUE, (18, 18), (24, 24));
    stage.order(BLUE, produce("light_tank", 2));
    stage.run(kind("light_tank").build_ticks + 300);
    let alert = Alert::NoExit { kind: kind("light_tank").id, producer: kind("factory").id };
    assert_eq!((stage.owned(BLUE, "light_tank").len(), stage.alerts(BLUE, alert)), (0, 1));
    assert_eq!(stage.credits(BLUE), CREDITS - kind("light_tank").cost);
    assert_eq!(stage.view(BLUE).queues[0].progress, u8::MAX);
    stage.run_beside_snapshot(900);
    assert_eq!(stage.alerts(BLUE, alert), 2);
    stage.order(BLUE, PlayerOrder::Sell { building: walls[6] });
    assert_tanks_get_away(&mut stage, 2);
}

#[test]
fn another_factory_stands_in_for_one_that_is_walled_in() {
    let (mut stage, building) = factory();
    stage.wall_in(BLUE, (18, 18), (24, 24));
    stage.put("factory", BLUE, (30, 30));
    stage.order(BLUE, PlayerOrder::SetRallyPoint { building, target: at((40, 20)) });
    stage.order(BLUE, produce("light_tank", 1));
    assert_tanks_get_away(&mut stage, 1);
}

#[test]
fn a_base_that_is_walled_all_round_still_produces_and_so_does_a_walled_in_airfield() {
    let (mut stage, _) = factory();
    stage.wall_in(BLUE, (14, 14), (28, 28));
    stage.put("airfield", BLUE, (40, 20));
    stage.wall_in(BLUE, (39, 19), (43, 22));
    stage.step([(BLUE, produce("light_tank", 1)), (BLUE, produce("gunship", 1))]);
    stage.run(600);
    assert_eq!(["light_tank", "gunship"].map(|key| stage.owned(BLUE, key).len()), [1, 1]);
}

#[test]
fn a_unit_steps_off_a_new_site_into_the_open() {
    let mut stage = Stage::new();
    let tank = stage.put("light_tank", BLUE, (21, 21));
    // These close a cell on each of three sides of the tank, and the last wall shuts them.
    for spot in [(20, 20), (22, 20), (20, 22), (22, 22), (21, 19), (21, 23), (19, 21), (21, 21)] {
        stage.put("wall", BLUE, spot);
    }
    assert!(stage.is_near(tank, (22, 21), 0));
}
