//! Harvesters keep away from the enemy, by what their owner knows.

use ic_protocol::{
    Activity, Alert, Controller, EntityId, MapChoice, MatchSetup, PlayerOrder, PlayerSetup,
    StartingArmy,
};

use super::stage::*;
use crate::Simulation;
use crate::map::symbol::{CLIFF, ORE, RICH_ORE};
use crate::math::Cell;

/// Three harvesters whose small home field is bare, and a rich field from `corner` on.
fn bare_home(corner: Spot, more: &[(u8, Spot, Spot)]) -> (Stage, Vec<EntityId>) {
    let fields = [(ORE, (14, 20), (15, 21)), (RICH_ORE, corner, (corner.0 + 3, corner.1 + 3))];
    let mut stage = Stage::with_ground(&[&fields, more].concat());
    for cell in [(14, 20), (15, 20), (14, 21), (15, 21)] {
        let place = stage.world().ore_place(Cell::new(cell.0, cell.1)).unwrap();
        stage.world().state.ore[place] = 0;
    }
    stage.put("refinery", BLUE, (8, 18));
    let harvesters = stage.squad(&["harvester"], BLUE, (11, 23), 3);
    (stage, harvesters)
}

fn scout(stage: &mut Stage, spot: Spot) {
    let scout = stage.put("engineer", BLUE, spot);
    stage.world().despawn(scout);
}

#[track_caller]
fn assert_stay_home(stage: &mut Stage, harvesters: &[EntityId], ticks: u32) {
    for _ in 0..ticks {
        stage.step([]);
        assert!(harvesters.iter().all(|&id| stage.is_near(id, (12, 21), 10)));
    }
}

#[test]
fn harvesters_move_on_to_a_safe_field_with_no_fuss() {
    let (mut stage, harvesters) = bare_home((34, 20), &[]);
    stage.run_until(900, |stage| harvesters.iter().all(|&id| stage.is_near(id, (35, 21), 4)));
    assert_eq!(stage.alerts(BLUE, Alert::NoSafeOre), 0);
}

#[test]
fn harvesters_wait_for_regrowth_rather_than_go_behind_a_known_or_likely_enemy_base() {
    for is_scouted in [true, false] {
        let (mut stage, harvesters) = bare_home(if is_scouted { (44, 20) } else { (86, 52) }, &[]);
        if is_scouted {
            stage.put("power_plant", RED, (34, 20));
            scout(&mut stage, (32, 20));
        }
        assert_stay_home(&mut stage, &harvesters, 200);
        assert_eq!(stage.alerts(BLUE, Alert::NoSafeOre), 1);
        assert_stay_home(&mut stage, &harvesters, 4 * TICKS_PER_MINUTE);
        stage.run_beside_snapshot(300);
        assert!(stage.credits(BLUE) >= CREDITS + 8 * u32::from(general().ore_credits));
    }
}

#[test]
fn a_structure_that_nobody_has_seen_changes_nothing_until_it_is_seen() {
    let [(mut empty, _), (mut held, harvesters)] = [(); 2].map(|()| bare_home((40, 20), &[]));
    let plant = held.put("power_plant", RED, (36, 17));
    while held.view(BLUE).entity(plant).is_none() {
        assert!(harvesters.iter().all(|&id| held[id] == empty[id]));
        held.step([]);
        empty.step([]);
    }
    held.run(600);
    assert!(held.alerts(BLUE, Alert::HarvesterRetreating) > 0);
    assert_stay_home(&mut held, &harvesters, TICKS_PER_MINUTE);
}

#[test]
fn harvesters_turn_back_where_the_only_way_bends_past_a_known_base() {
    let (mut stage, harvesters) = bare_home((26, 8), &[(CLIFF, (22, 0), (22, 40))]);
    stage.put("power_plant", RED, (22, 44));
    scout(&mut stage, (20, 44));
    for _ in 0..TICKS_PER_MINUTE {
        stage.step([]);
        assert!(harvesters.iter().all(|&id| stage[id].position.cell().x < 26));
    }
    assert_stay_home(&mut stage, &harvesters, TICKS_PER_MINUTE);
}

#[test]
fn harvesters_that_are_shot_leave_and_stay_away_until_they_are_sent_back() {
    let (mut stage, harvesters) = bare_home((34, 20), &[]);
    let tank = stage.put("light_tank", RED, (38, 22));
    stage.order(RED, PlayerOrder::Hold { units: vec![tank] });
    stage.run_until(900, |stage| stage.alerts(BLUE, Alert::HarvesterRetreating) > 0);
    stage.run_beside_snapshot(600);
    assert_stay_home(&mut stage, &harvesters, 2 * TICKS_PER_MINUTE);

    stage.world().destroy(tank);
    let units = harvesters.clone();
    stage.order(BLUE, PlayerOrder::Harvest { units, target: at((35, 21)), queued: false });
    stage.run_until(1200, |stage| harvesters.iter().all(|&id| stage[id].cargo > 10));
}

#[test]
fn an_order_overrules_known_structures_for_load_after_load() {
    let (mut stage, harvesters) = bare_home((34, 20), &[]);
    stage.put("refinery", RED, (39, 20));
    scout(&mut stage, (37, 20));
    let units = vec![harvesters[0]];
    stage.order(BLUE, PlayerOrder::Harvest { units, target: at((35, 21)), queued: false });
    for _ in 0..2 {
        stage.run_until(1500, |stage| stage[harvesters[0]].cargo == kind("harvester").ore_capacity);
        assert!(stage.is_near(harvesters[0], (35, 21), 4));
        stage.run_until(900, |stage| stage[harvesters[0]].cargo == 0);
    }
}

#[test]
fn a_raider_does_not_drive_harvesters_off_their_home_field() {
    let mut stage = Stage::with_ground(&[(RICH_ORE, (14, 20), (17, 23))]);
    stage.put("refinery", BLUE, (8, 18));
    let harvester = stage.put("harvester", BLUE, (13, 22));
    stage.put("rifleman", RED, (18, 22));
    stage.run(500);
    assert!(!stage.is_unharmed(harvester) && stage[harvester].activity == Activity::Harvesting);
    assert_eq!(stage.alerts(BLUE, Alert::HarvesterRetreating), 0);
}

#[test]
fn on_every_map_harvesters_that_strip_their_own_fields_stay_clear_of_the_enemy_base() {
    for map in crate::built_in_maps() {
        let mut setup = MatchSetup::default();
        setup.map = MapChoice::BuiltIn(map.key.into());
        setup.starting_army = StartingArmy::None;
        setup.players =
            [0, 1].map(|seat| PlayerSetup::new(String::new(), seat, Controller::Human)).into();
        let simulation = Simulation::new(&setup).unwrap();
        let [home, enemy] = [0, 1].map(|seat| Cell::from(simulation.info().homes[seat]));
        let mut stage = Stage { simulation, events: vec![Vec::new(); 2] };
        let harvesters = stage.squad(&["harvester"], BLUE, (home.x - 1, home.y + 2), 9);
        stage.put("refinery", BLUE, (home.x - 1, home.y - 5));
        // They are emptied on the spot, to strip the fields sooner.
        for _ in 0..15 * 60 {
            stage.run(30);
            for &id in &harvesters {
                stage[id].cargo = 0;
                assert!(!stage.is_near(id, (enemy.x, enemy.y), 12), "{}", map.key);
            }
        }
        assert!(stage.alerts(BLUE, Alert::NoSafeOre) > 0, "{}", map.key);
    }
}
