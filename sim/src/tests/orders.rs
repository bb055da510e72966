//! Orders to units, and stances.

use ic_protocol::limits::MAX_UNITS_PER_ORDER;
use ic_protocol::{Activity, EntityId, OrderError, PlayerId, PlayerOrder, Stance, Waypoint};

use super::stage::*;
use crate::map::symbol::CLIFF;
use crate::state::Job;

/// A tank, and an unarmed enemy that it sees but cannot reach from where it stands.
fn tank_and_prey(stance: Stance) -> (Stage, EntityId, EntityId) {
    let mut stage = Stage::new();
    let tank = stage.put("light_tank", BLUE, (20, 20));
    stage.order(BLUE, PlayerOrder::SetStance { units: vec![tank], stance });
    let prey = stage.put("mobile_headquarters", RED, (26, 20));
    (stage, tank, prey)
}

fn loaded_carrier(stage: &mut Stage) -> (EntityId, Vec<EntityId>) {
    let carrier = stage.put("troop_carrier", BLUE, (20, 20));
    let soldiers =
        stage.squad(&["rifleman"], BLUE, (25, 20), i32::from(kind("troop_carrier").seats) + 1);
    stage.order(BLUE, enter(&soldiers, carrier));
    stage.run(200);
    (carrier, soldiers.into_iter().filter(|&id| stage.view(BLUE).entity(id).is_none()).collect())
}

#[test]
fn move_drives_past_an_enemy_firing_and_attack_move_stops_to_destroy_it() {
    for (order, survives) in [(go as fn(&[EntityId], Spot) -> _, true), (attack_move, false)] {
        let mut stage = Stage::new();
        let tank = stage.put("light_tank", BLUE, (10, 20));
        let enemy = stage.put("power_plant", RED, (25, 22));
        stage.order(BLUE, order(&[tank], (45, 20)));
        stage.run_until_idle(TICKS_PER_MINUTE, &[tank]);
        assert!(stage.is_near(tank, (45, 20), 1) && !stage.is_unharmed(enemy));
        assert_eq!(stage.exists(enemy), survives);
    }
}

#[test]
fn attack_move_shoots_its_way_into_a_walled_base() {
    let mut stage = Stage::with_ground(&[(CLIFF, (40, 0), (40, 19)), (CLIFF, (40, 23), (40, 63))]);
    for y in 20..=22 {
        stage.put("wall", RED, (40, y));
    }
    let plant = stage.put("power_plant", RED, (55, 20));
    let tanks = stage.squad(&["light_tank"], BLUE, (20, 20), 4);
    stage.order(BLUE, attack_move(&tanks, (54, 21)));
    stage.run_until(TICKS_PER_MINUTE, |stage| !stage.exists(plant));
}

#[test]
fn attack_follows_its_target_until_it_is_destroyed() {
    let (mut stage, tank, prey) = tank_and_prey(Stance::HoldFire);
    stage.step([(BLUE, attack(&[tank], prey)), (RED, go(&[prey], (70, 20)))]);
    stage.run_until(TICKS_PER_MINUTE, |stage| !stage.exists(prey));
    stage.run_until_idle(2, &[tank]);
    assert!(!stage.is_near(tank, (20, 20), 20));
}

#[test]
fn stances_decide_how_far_an_idle_unit_goes_after_an_enemy() {
    for (stance, fires, ends_at_post) in [
        (Stance::HoldFire, false, true),
        (Stance::Defensive, true, true),
        (Stance::Aggressive, true, false),
    ] {
        let (mut stage, tank, prey) = tank_and_prey(stance);
        stage.run(60);
        stage.order(RED, go(&[prey], (70, 20)));
        stage.run(TICKS_PER_MINUTE);
        assert_eq!(!stage.is_unharmed(prey), fires, "{stance:?}");
        assert_eq!(stage.is_near(tank, (20, 20), 1), ends_at_post, "{stance:?}");
        assert_eq!(stage.view(BLUE).entity(tank).unwrap().stance, stance);
    }
}

#[test]
fn an_idle_unit_answers_fire_from_beyond_its_sight() {
    let mut stage = Stage::new();
    let tank = stage.put("light_tank", BLUE, (20, 20));
    let gun = stage.put("artillery", RED, (29, 20));
    stage.put("radar", RED, (28, 26));
    stage.run_until(600, |stage| !stage.exists(gun));
    assert!(stage.exists(tank));
}

#[test]
fn hold_keeps_a_unit_on_the_spot_but_firing() {
    let (mut stage, tank, prey) = tank_and_prey(Stance::Aggressive);
    stage.order(BLUE, PlayerOrder::Hold { units: vec![tank] });
    stage.run(150);
    assert!(stage.is_unharmed(prey) && stage[tank].activity == Activity::Holding);
    stage.order(RED, go(&[prey], (23, 20)));
    stage.run(150);
    assert!(!stage.is_unharmed(prey) && stage.is_near(tank, (20, 20), 0));
}

#[test]
fn a_guard_follows_and_protects_its_ward() {
    let mut stage = Stage::new();
    let (guard, ward) =
        (stage.put("light_tank", BLUE, (15, 20)), stage.put("engineer", BLUE, (20, 20)));
    let enemy = stage.put("power_plant", RED, (48, 22));
    let order = PlayerOrder::Guard { units: vec![guard], target: ward, queued: false };
    stage.step([(BLUE, order), (BLUE, go(&[ward], (45, 20)))]);
    stage.run(TICKS_PER_MINUTE);
    assert!(!stage.exists(enemy) && stage.is_near(guard, (45, 20), 4));
    assert_eq!(stage[guard].task.job, Job::Guard);
    stage.world().destroy(ward);
    stage.run_until_idle(1, &[guard]);
}

#[test]
fn queued_waypoints_are_visited_in_turn_until_a_stop() {
    let mut stage = Stage::new();
    let tank = stage.put("light_tank", BLUE, (10, 10));
    let spots = [(20, 10), (20, 20), (10, 20), (10, 40), (40, 40)];
    let leg = |spot| PlayerOrder::Move { units: vec![tank], target: at(spot), queued: true };
    stage.step(spots.map(|spot| (BLUE, leg(spot))));
    let routes = stage.view(BLUE).routes.into_iter().map(|route| (route.target, route.purpose));
    assert!(routes.eq(spots.map(|spot| (at(spot), Waypoint::Move))));
    for &spot in &spots[..3] {
        stage.run_until(150, |stage| stage.is_near(tank, spot, 1));
    }
    stage.order(BLUE, PlayerOrder::Stop { units: vec![tank] });
    stage.run(300);
    assert!(stage.is_near(tank, spots[2], 1) && stage.view(BLUE).routes.is_empty());
}

#[test]
fn a_carrier_takes_as_many_as_it_has_seats_and_lets_them_out() {
    let mut stage = Stage::new();
    let (carrier, riders) = loaded_carrier(&mut stage);
    let seats = kind("troop_carrier").seats;
    assert_eq!(
        (riders.len(), stage.view(BLUE).entity(carrier).unwrap().cargo),
        (seats.into(), seats)
    );
    stage.refuses(BLUE, go(&riders, (5, 5)), OrderError::NoAbleUnit);
    let tank = stage.put("light_tank", BLUE, (10, 10));
    stage.refuses(BLUE, enter(&[tank], carrier), OrderError::NoAbleUnit);
    stage.order(BLUE, go(&[carrier], (60, 20)));
    stage.run_until_idle(600, &[carrier]);
    stage.order(BLUE, PlayerOrder::Unload { units: vec![carrier] });
    assert!(stage.are_idle(&riders) && riders.iter().all(|&id| stage.is_near(id, (60, 20), 2)));
    stage.refuses(BLUE, PlayerOrder::Unload { units: vec![carrier] }, OrderError::NoAbleUnit);
}

#[test]
fn passengers_climb_out_of_a_wreck_wounded() {
    let mut stage = Stage::new();
    let (carrier, riders) = loaded_carrier(&mut stage);
    stage.world().destroy(carrier);
    stage.run(1);
    assert!(stage.are_idle(&riders) && riders.iter().all(|&id| !stage.is_unharmed(id)));
}

#[test]
fn orders_reach_only_own_living_units_and_proper_targets() {
    let (mut stage, tank, prey) = tank_and_prey(Stance::HoldFire);
    let dead = stage.put("rifleman", BLUE, (5, 5));
    stage.world().destroy(dead);
    let heir = stage.put("rifleman", BLUE, (5, 5));
    stage.refuses(BLUE, go(&[prey, dead], (9, 9)), OrderError::NoAbleUnit);
    stage.refuses(BLUE, go(&[tank], (96, 9)), OrderError::OffMap);
    stage.refuses(BLUE, go(&[tank; MAX_UNITS_PER_ORDER + 1], (9, 9)), OrderError::TooManyUnits);
    stage.refuses(BLUE, attack(&[tank], heir), OrderError::WrongTarget);
    stage.refuses(BLUE, attack(&[tank], dead), OrderError::NoSuchTarget);
    let stranger = stage.simulation.validate(PlayerId(2), &go(&[tank], (9, 9)));
    assert_eq!(stranger, Err(OrderError::NotPlaying));
    stage.order(BLUE, go(&[prey, dead, tank], (9, 9)));
    assert!(stage.are_idle(&[prey, heir]) && !stage.are_idle(&[tank]));
}
