//! Queues, their payment, the tech tree and power.

use ic_protocol::{Activity, Alert, OrderError, PlayerOrder, QueueItem, QueueKind};

use super::stage::*;

fn base() -> Stage {
    let mut stage = Stage::new();
    for (key, x) in [
        ("power_plant", 4),
        ("power_plant", 7),
        ("refinery", 10),
        ("factory", 15),
        ("barracks", 20),
    ] {
        stage.put(key, BLUE, (x, 40));
    }
    stage
}

fn ticks_to_make(stage: &mut Stage, key: &str) -> u32 {
    let before = stage.owned(BLUE, key).len();
    stage.order(BLUE, produce(key, 1));
    1 + stage.run_until(2000, |stage| stage.owned(BLUE, key).len() > before)
}

fn cancel(key: &str, count: u8) -> PlayerOrder {
    PlayerOrder::CancelProduction { kind: kind(key).id, count }
}

#[test]
fn credits_are_spent_as_production_runs() {
    let (mut stage, tank) = (base(), kind("light_tank"));
    stage.order(BLUE, produce("light_tank", 1));
    stage.run(tank.build_ticks / 2 - 1);
    assert_eq!(stage.credits(BLUE), CREDITS - tank.cost / 2);
    assert_eq!(stage.view(BLUE).queues[0].progress, 127);
    stage.run(tank.build_ticks / 2);
    assert_eq!(stage.owned(BLUE, "light_tank").len(), 1);
    assert_eq!(stage.credits(BLUE), CREDITS - tank.cost);
    assert_eq!(stage.alerts(BLUE, Alert::UnitReady(tank.id)), 1);
    assert_eq!(stage.view(BLUE).queues, []);
}

#[test]
fn production_waits_for_credits() {
    let mut stage = base();
    stage.world().player_mut(BLUE).credits = kind("rifleman").cost - 1;
    stage.order(BLUE, produce("rifleman", 1));
    stage.run(600);
    assert_eq!((stage.owned(BLUE, "rifleman").len(), stage.alerts(BLUE, Alert::NoCredits)), (0, 1));
    stage.world().player_mut(BLUE).credits += 1;
    stage.run(2);
    assert_eq!((stage.owned(BLUE, "rifleman").len(), stage.credits(BLUE)), (1, 0));
}

#[test]
fn a_held_queue_stands_still_while_others_run() {
    let mut stage = base();
    let hold = |held| PlayerOrder::HoldProduction { queue: QueueKind::Vehicles, held };
    stage.refuses(BLUE, hold(true), OrderError::NotInProduction);
    stage.order(BLUE, produce("light_tank", 1));
    stage.run(50);
    stage.order(BLUE, hold(true));
    let (credits, queues) = (stage.credits(BLUE), stage.view(BLUE).queues);
    ticks_to_make(&mut stage, "rifleman");
    assert_eq!(stage.credits(BLUE), credits - kind("rifleman").cost);
    assert!(queues[0].held && stage.view(BLUE).queues == queues);
    stage.order(BLUE, hold(false));
    stage.run(kind("light_tank").build_ticks - 52);
    assert_eq!(stage.owned(BLUE, "light_tank").len(), 1);
}

#[test]
fn cancelling_takes_the_last_first_and_refunds_in_full() {
    let mut stage = base();
    stage.step(
        [produce("light_tank", 2), produce("scout_car", 1), produce("light_tank", 1)]
            .map(|order| (BLUE, order)),
    );
    stage.run(100);
    stage.order(BLUE, cancel("light_tank", 2));
    let item = |key| QueueItem { kind: kind(key).id, count: 1 };
    let queue = stage.view(BLUE).queues.remove(0);
    assert!(queue.items == [item("light_tank"), item("scout_car")] && queue.progress > 0);
    stage.step([(BLUE, cancel("scout_car", 1)), (BLUE, cancel("light_tank", 9))]);
    assert_eq!(stage.credits(BLUE), CREDITS);
    stage.refuses(BLUE, cancel("light_tank", 1), OrderError::NotInProduction);
}

#[test]
fn the_tech_tree_opens_as_structures_go_up() {
    let mut stage = Stage::new();
    let steps: [(&str, &[&str]); 7] = [
        ("power_plant", &["refinery", "barracks"]),
        ("barracks", &["gun_turret", "rifleman", "rocketeer", "engineer"]),
        ("refinery", &["factory", "radar"]),
        ("factory", &["harvester", "scout_car", "troop_carrier", "light_tank"]),
        (
            "radar",
            &["tech_centre", "airfield", "missile_tower", "artillery", "mobile_headquarters"],
        ),
        ("tech_centre", &["heavy_tank"]),
        ("airfield", &["gunship"]),
    ];
    let mut expected = vec![kind("power_plant").id, kind("wall").id];
    for ((structure, unlocked), x) in steps.into_iter().zip((4..).step_by(4)) {
        for key in unlocked {
            stage.refuses(BLUE, produce(key, 1), OrderError::NotAvailable);
        }
        stage.put(structure, BLUE, (x, 40));
        expected.extend(unlocked.iter().map(|key| kind(key).id));
        for option in stage.view(BLUE).options {
            let order = PlayerOrder::Produce { kind: option.kind, count: 1 };
            assert_eq!(option.available, expected.contains(&option.kind));
            assert_eq!(option.available, stage.simulation.validate(BLUE, &order).is_ok());
        }
    }
    for key in ["headquarters", "derrick", "crate"] {
        stage.refuses(BLUE, produce(key, 1), OrderError::NotAvailable);
    }
}

#[test]
fn losing_a_producer_empties_its_queue_with_a_refund() {
    let mut stage = base();
    stage.order(BLUE, produce("light_tank", 3));
    stage.run(100);
    let factory = stage.owned(BLUE, "factory")[0];
    stage.world().destroy(factory);
    stage.run(3);
    assert_eq!((stage.credits(BLUE), stage.view(BLUE).queues), (CREDITS, vec![]));
}

#[test]
fn more_producers_speed_production_up_and_a_power_shortage_slows_it() {
    let mut stage = base();
    let work = kind("light_tank").build_ticks * 100;
    assert_eq!(ticks_to_make(&mut stage, "light_tank"), work / 100);
    let second = stage.put("factory", BLUE, (25, 40));
    let faster = 100 + u32::from(general().extra_producer_speed_percent);
    assert_eq!(ticks_to_make(&mut stage, "light_tank"), work.div_ceil(faster));
    for id in stage.owned(BLUE, "power_plant").into_iter().chain([second]) {
        stage.world().destroy(id);
    }
    let slower = general().low_power_speed_percent.into();
    assert_eq!(ticks_to_make(&mut stage, "light_tank"), work.div_ceil(slower));
    assert_eq!(stage.alerts(BLUE, Alert::LowPower), 1);
}

#[test]
fn a_power_shortage_stops_radar_and_towers() {
    for key in ["gun_turret", "missile_tower"] {
        let mut stage = Stage::new();
        stage.put("radar", BLUE, (10, 10));
        let tower = stage.put(key, BLUE, (30, 20));
        let intruder = stage.put("mobile_headquarters", RED, (34, 20));
        stage.run(150);
        let view = stage.view(BLUE);
        assert!(view.economy.power_drawn > view.economy.power_supplied && !view.economy.has_radar);
        assert_eq!(view.entity(tower).unwrap().activity, Activity::Unpowered);
        assert!(stage.is_unharmed(intruder));
        stage.put("power_plant", BLUE, (14, 10));
        stage.run(150);
        assert!(stage.view(BLUE).economy.has_radar && !stage.is_unharmed(intruder));
    }
}

#[test]
fn new_units_leave_the_chosen_producer_for_its_rally_point() {
    let mut stage = base();
    let building = stage.put("barracks", BLUE, (60, 10));
    stage.order(BLUE, PlayerOrder::SetRallyPoint { building, target: at((70, 20)) });
    stage.order(BLUE, produce("rifleman", 30));
    stage.run_until(3000, |stage| stage.owned(BLUE, "rifleman").len() == 30);
    let soldiers = stage.owned(BLUE, "rifleman");
    assert!(stage.is_near(soldiers[29], (61, 12), 1));
    stage.run_until_idle(400, &soldiers);
    assert!(soldiers.iter().all(|&id| stage.is_near(id, (70, 20), 3)));
    let building = stage.owned(BLUE, "refinery")[0];
    let order = PlayerOrder::SetRallyPoint { building, target: at((70, 20)) };
    stage.refuses(BLUE, order, OrderError::WrongTarget);
}

#[test]
fn queues_and_armies_have_limits() {
    let mut stage = base();
    stage.order(BLUE, produce("rifleman", u8::MAX));
    assert_eq!(stage.view(BLUE).queues[0].items[0].count, general().queue_limit);
    stage.refuses(BLUE, produce("rocketeer", 1), OrderError::QueueFull);
    stage.squad(&["engineer"], BLUE, (30, 5), i32::from(general().unit_limit) - 1);
    stage.run(3 * kind("rifleman").build_ticks);
    assert_eq!(stage.simulation.living_units(), u32::from(general().unit_limit));
    stage.refuses(BLUE, produce("light_tank", 1), OrderError::UnitLimit);
}
