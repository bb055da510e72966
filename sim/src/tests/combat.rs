//! Weapons, counters and veterancy.

use ic_protocol::{Alert, EntityId, Event, OrderError, PlayerOrder, Stance};

use super::stage::*;
use crate::state::MAX_RANK;

fn hold_fire(stage: &mut Stage, units: &[EntityId]) {
    units.iter().for_each(|&id| stage[id].stance = Stance::HoldFire);
}

/// The damage of one tank's first shell on another, given their ranks.
fn first_wound(shooter_rank: u8, victim_rank: u8) -> u32 {
    let mut stage = Stage::new();
    let shooter = stage.put("light_tank", BLUE, (20, 20));
    let victim = stage.put("light_tank", RED, (24, 20));
    hold_fire(&mut stage, &[victim]);
    (stage[shooter].rank, stage[victim].rank) = (shooter_rank, victim_rank);
    stage.run_until(60, |stage| !stage.is_unharmed(victim));
    (kind("light_tank").health - stage[victim].health).into()
}

#[test]
fn each_counter_wins_at_equal_cost() {
    const BUDGET: u32 = 7200;
    let counters = [
        ("rifleman", "rocketeer"),
        ("scout_car", "rifleman"),
        ("scout_car", "rocketeer"),
        ("rocketeer", "light_tank"),
        ("rocketeer", "heavy_tank"),
        ("rocketeer", "gunship"),
        ("light_tank", "scout_car"),
        ("light_tank", "troop_carrier"),
        ("light_tank", "artillery"),
        ("heavy_tank", "light_tank"),
        ("artillery", "rifleman"),
        ("artillery", "rocketeer"),
        ("troop_carrier", "gunship"),
        ("gunship", "heavy_tank"),
    ];
    let upsets = counters.into_iter().filter(|&(winner, loser)| {
        let mut stage = Stage::new();
        let mut muster =
            |key, seat, x| stage.squad(&[key], seat, (x, 20), (BUDGET / kind(key).cost) as i32);
        let (winners, losers) = (muster(winner, BLUE, 20), muster(loser, RED, 44));
        // Artillery needs somebody to see for it.
        stage.put("radar", BLUE, (34, 10));
        stage
            .step([(BLUE, attack_move(&winners, (36, 22))), (RED, attack_move(&losers, (20, 22)))]);
        stage.run(TICKS_PER_MINUTE);
        let (left, beaten) = (stage.owned(BLUE, winner).len(), stage.owned(RED, loser).len());
        println!("{winner}: {left} of {}; {loser}: {beaten} of {}", winners.len(), losers.len());
        beaten > 0 || left * 4 < winners.len()
    });
    assert_eq!(upsets.collect::<Vec<_>>(), []);
}

#[test]
fn a_turret_turns_before_it_fires_and_the_shell_takes_time_to_land() {
    let mut stage = Stage::new();
    let tank = stage.put("heavy_tank", BLUE, (20, 20));
    let victim = stage.put("harvester", RED, (20, 15));
    let facing = stage[tank].facing;
    stage.order(BLUE, attack(&[tank], victim));
    let aiming_ticks = stage.run_until(60, |stage| !stage.view(BLUE).projectiles.is_empty());
    assert!(aiming_ticks >= 120 / u32::from(kind("heavy_tank").turret_turn_rate));
    assert!(
        stage[tank].facing == facing && stage[tank].turret.turn_to(facing).unsigned_abs() > 120
    );
    assert!(stage.run_until(20, |stage| !stage.is_unharmed(victim)) > 3);
    assert_eq!(stage.witnessed(RED, |event| matches!(event, Event::Fired { .. })), 1);
    assert_eq!(stage.witnessed(RED, |event| matches!(event, Event::Impact { .. })), 1);
    assert_eq!(stage.alerts(RED, Alert::HarvesterAttacked), 1);
}

#[test]
fn only_some_weapons_reach_aircraft() {
    let mut stage = Stage::new();
    let gunship = stage.put("gunship", RED, (22, 20));
    hold_fire(&mut stage, &[gunship]);
    let tank = stage.put("light_tank", BLUE, (20, 20));
    stage.refuses(BLUE, attack(&[tank], gunship), OrderError::NoAbleUnit);
    stage.run(100);
    assert!(stage.is_unharmed(gunship));
    stage.put("rocketeer", BLUE, (20, 22));
    stage.run_until(100, |stage| !stage.is_unharmed(gunship));
}

#[test]
fn splash_fades_with_distance_and_spares_friends_and_aircraft() {
    let mut stage = Stage::new();
    let gun = stage.put("artillery", BLUE, (20, 20));
    let [hit, near, far] = [20, 21, 23].map(|y| stage.put("mobile_headquarters", RED, (28, y)));
    let (friend, gunship) =
        (stage.put("engineer", BLUE, (28, 19)), stage.put("gunship", RED, (28, 20)));
    hold_fire(&mut stage, &[gunship]);
    stage.order(BLUE, attack(&[gun], hit));
    stage.run_until(100, |stage| !stage.is_unharmed(hit));
    assert!(stage[hit].health < stage[near].health && !stage.is_unharmed(near));
    assert!([far, friend, gunship].into_iter().all(|id| stage.is_unharmed(id)));
}

#[test]
fn artillery_misses_what_drives_off_and_backs_away_from_what_is_too_near() {
    let mut stage = Stage::new();
    let gun = stage.put("artillery", BLUE, (20, 20));
    let car = stage.put("scout_car", RED, (27, 20));
    hold_fire(&mut stage, &[car]);
    stage.run_until(100, |stage| !stage.view(BLUE).projectiles.is_empty());
    stage.order(RED, go(&[car], (27, 45)));
    stage.run(200);
    assert!(stage.is_unharmed(car));
    let wall = stage.put("wall", RED, (21, 20));
    stage.order(BLUE, attack(&[gun], wall));
    stage.run_until(300, |stage| !stage.is_unharmed(wall));
    assert!(!stage.is_near(gun, (21, 20), 2));
}

#[test]
fn kills_earn_ranks_which_hit_harder_and_take_less() {
    let mut stage = Stage::new();
    let soldier = stage.put("rifleman", BLUE, (20, 20));
    let victim = stage.put("engineer", RED, (22, 20));
    stage.run_until(300, |stage| !stage.exists(victim));
    assert!(stage.view(BLUE).entity(soldier).unwrap().rank > 0);
    assert_eq!(stage.alerts(BLUE, Alert::Promoted(kind("rifleman").id)), 1);
    assert_eq!(
        (stage.view(BLUE).standings[0].destroyed, stage.view(RED).standings[1].lost),
        (1, 1)
    );

    let (plain, bonus) = (first_wound(0, 0), u32::from(general().rank_bonus_percent));
    assert_eq!(plain, kind("light_tank").weapon.as_ref().unwrap().damage);
    assert_eq!(first_wound(2, 0), (plain * (100 + 2 * bonus) + 50) / 100);
    assert_eq!(first_wound(0, 2), (plain * (100 - 2 * bonus) + 50) / 100);
}

#[test]
fn only_the_top_rank_heals() {
    let mut stage = Stage::new();
    let tanks = stage.squad(&["light_tank"], BLUE, (20, 20), 2);
    for (&id, rank) in tanks.iter().zip([MAX_RANK - 1, MAX_RANK]) {
        (stage[id].rank, stage[id].health) = (rank, 1);
    }
    stage.run(2 * TICKS_PER_MINUTE);
    assert!(stage[tanks[0]].health == 1 && stage.is_unharmed(tanks[1]));
}

#[test]
fn an_even_duel_kills_both_whatever_their_slots() {
    let mut stage = Stage::new();
    let (west, east) =
        (stage.put("rifleman", BLUE, (20, 20)), stage.put("rifleman", RED, (23, 20)));
    stage.step([(BLUE, attack(&[west], east)), (RED, attack(&[east], west))]);
    stage.run(300);
    assert_eq!(stage.simulation.living_units(), 0);
}

#[test]
fn a_tower_takes_attack_orders() {
    let mut stage = Stage::new();
    let tower = stage.put("gun_turret", BLUE, (20, 20));
    let [near, far] = [22, 25].map(|x| stage.put("mobile_headquarters", RED, (x, 20)));
    stage.order(BLUE, attack(&[tower], far));
    stage.run(100);
    assert!(stage.is_unharmed(near) && !stage.is_unharmed(far));
    stage.order(BLUE, PlayerOrder::Stop { units: vec![tower] });
    stage.run_until(100, |stage| !stage.is_unharmed(near));
}

#[test]
fn every_unit_of_a_large_group_gets_to_fire() {
    let mut stage = Stage::new();
    let tanks = stage.squad(&["light_tank"], BLUE, (20, 20), 36);
    let victim = stage.put("headquarters", RED, (45, 22));
    stage.put("engineer", BLUE, (49, 22));
    stage.order(BLUE, attack(&tanks, victim));
    for _ in 0..450 {
        stage[victim].health = kind("headquarters").health;
        stage.step([]);
    }
    let has_fired = |id| {
        stage.witnessed(
            BLUE,
            |event| matches!(event, Event::Fired { shooter, .. } if *shooter == id),
        ) > 0
    };
    assert_eq!(tanks.iter().filter(|&&id| has_fired(id)).count(), tanks.len());
}
