//! Whole matches between bots.

use std::collections::VecDeque;

use ic_protocol::{Activity, Alert, BotLevel, Event, Fog, MapChoice, PlayerId};
use ic_sim::{Bot, Simulation, built_in_maps};

use crate::support::*;

const LIMIT_TICKS: u32 = 40 * TICKS_PER_MINUTE;

fn winners(mut simulation: Simulation) -> Vec<PlayerId> {
    run(&mut simulation, LIMIT_TICKS);
    simulation.outcome().expect("the match has not ended").winners.clone()
}

#[test]
fn a_hard_team_beats_an_easy_one_on_every_map() {
    let built = built_in_maps().iter().map(|map| (built_in(map.key), map.seats));
    let generated = [2, 5].map(|seats| (MapChoice::Generated { seed: 1, seats }, seats));
    for (map, seats) in built.chain(generated) {
        println!("{map:?}");
        let controllers: Vec<_> =
            [EASY, HARD].into_iter().cycle().take(usize::from(seats) / 2 * 2).collect();
        let simulation = Simulation::new(&in_two_teams(setup(map, 1, &controllers))).unwrap();
        let odd_seats: Vec<_> = (1..controllers.len() as u8).step_by(2).map(PlayerId).collect();
        assert_eq!(winners(simulation), odd_seats);
    }
}

#[test]
fn each_level_usually_beats_the_one_below() {
    for (better, worse) in [(NORMAL, EASY), (HARD, NORMAL)] {
        let wins = (0..4).filter(|&seed| {
            let seat = seed % 2;
            let mut controllers = [worse; 2];
            controllers[usize::from(seat)] = better;
            winners(crossing(seed.into(), controllers)) == [PlayerId(seat)]
        });
        assert!(wins.count() >= 3);
    }
}

#[test]
fn sixteen_bots_build_bases_and_fight() {
    let map = MapChoice::Generated { seed: 1, seats: 16 };
    let mut simulation = Simulation::new(&setup(map, 1, &[HARD; 16])).unwrap();
    run(&mut simulation, 8 * TICKS_PER_MINUTE);
    let standings: Vec<_> = (0..16)
        .map(|seat| view(&simulation, PlayerId(seat)).standings[usize::from(seat)])
        .collect();
    assert!(
        standings.iter().all(|seat| seat.built > 20 && seat.credits_earned > 5000),
        "{standings:?}"
    );
    assert!(standings.iter().filter(|seat| seat.destroyed > 5).count() >= 8, "{standings:?}");
}

#[test]
fn an_easy_bot_leaves_a_beginner_in_peace_and_then_comes() {
    let generated = MapChoice::Generated { seed: 1, seats: 2 };
    for map in [built_in("crossing"), built_in("dry_gulch"), generated] {
        let mut simulation = Simulation::new(&setup(map, 1, &[HUMAN, EASY])).unwrap();
        let mut events = Vec::new();
        while simulation.tick() < 8 * TICKS_PER_MINUTE {
            simulation.apply_tick(&[]);
            simulation.append_events(PlayerId(0), &mut events);
        }
        assert!(
            !events
                .iter()
                .any(|event| matches!(event, Event::Alert { alert: Alert::BaseAttacked, .. }))
        );
        assert_eq!(winners(simulation), [PlayerId(1)]);
    }
}

#[test]
fn a_bot_scouts_captures_fortifies_and_expands() {
    let setup = setup(built_in("lakeland"), 1, &[NORMAL, NORMAL]);
    let mut simulation = Simulation::new(&setup).unwrap();
    let catalogue = simulation.info().catalogue.clone();
    let mut goals = vec![
        ("derrick", 1),
        ("gun_turret", 1),
        ("tech_centre", 1),
        ("headquarters", 2),
        ("refinery", 3),
    ];
    for minute in 1..=12 {
        run(&mut simulation, TICKS_PER_MINUTE);
        let view = view(&simulation, PlayerId(0));
        let own = view.entities.iter().filter(|entity| entity.owner == view.seat);
        goals.retain(|&(key, count)| {
            own.clone().filter(|entity| Some(entity.kind) == catalogue.find(key)).count() < count
        });
        let explored = view.cells.iter().filter(|cell| cell.fog() != Fog::Shrouded).count();
        assert!(minute < 3 || explored > view.cells.len() / 4);
    }
    assert_eq!(goals, []);
}

#[test]
fn a_bot_pays_for_all_that_it_has_and_earns_only_as_a_player_does() {
    let mut simulation = crossing(1, [HARD, HARD]);
    let (catalogue, seat) = (simulation.info().catalogue.clone(), PlayerId(0));
    let (mut bought, mut earned) = (0, 0);
    while simulation.tick() < 7 * TICKS_PER_MINUTE && simulation.outcome().is_none() {
        simulation.apply_tick(&[]);
        let view = view(&simulation, seat);
        let mut has_source = view
            .entities
            .iter()
            .any(|own| own.owner == seat && own.activity == Activity::Unloading);
        for event in &view.events {
            match *event {
                Event::Alert {
                    alert: Alert::UnitReady(kind) | Alert::StructureReady(kind),
                    ..
                } => {
                    bought += catalogue.get(kind).unwrap().cost;
                }
                Event::Alert { alert: Alert::CrateCredits(_), .. } => has_source = true,
                _ => {}
            }
        }
        let income = view.standings[0].credits_earned - earned;
        let has_derrick = view
            .entities
            .iter()
            .any(|own| own.owner == seat && Some(own.kind) == catalogue.find("derrick"));
        assert!(income == 0 || has_source || (has_derrick && income < 100));
        earned += income;
        assert!(view.economy.credits + bought <= STARTING_CREDITS + earned);
    }
    assert!(bought > 3 * STARTING_CREDITS);
}

#[test]
fn a_bot_outside_the_sim_wins_with_its_orders_a_second_late() {
    let mut simulation = crossing(1, [HUMAN, EASY]);
    let mut bot = Bot::new(BotLevel::Hard, PlayerId(0), 1);
    let mut in_flight = VecDeque::from(vec![Vec::new(); 29]);
    while simulation.outcome().is_none() && simulation.tick() < LIMIT_TICKS {
        let mut orders = Vec::new();
        bot.think(&simulation, &mut orders);
        in_flight.push_back(orders.into_iter().map(|order| stamped(PlayerId(0), order)).collect());
        simulation.apply_tick(&in_flight.pop_front().unwrap());
    }
    assert_eq!(simulation.outcome().unwrap().winners, [PlayerId(0)]);
}
