//! The AI knows only what its seat sees, and reacts to that.

use ic_protocol::{BotLevel, Controller, MapChoice, Mode, PlayerOrder};

use super::stage::*;
use crate::{Bot, Simulation, brawl_setup};

/// Runs a tick with a bot's orders for the blue seat, and returns them.
fn play(stage: &mut Stage, bot: &mut Bot) -> Vec<PlayerOrder> {
    let mut orders = Vec::new();
    bot.think(&stage.simulation, &mut orders);
    stage.step(orders.iter().map(|order| (BLUE, order.clone())));
    orders
}

/// Takes away every enemy that blue does not see, and changes the enemy's books and unseen ore.
/// Returns how many enemies that was.
fn tamper_unseen(simulation: &mut Simulation) -> usize {
    let world = &mut simulation.world;
    let hidden = world.state.entities.iter().filter(|entity| !world.sees(BLUE, entity));
    let hidden: Vec<_> = hidden.map(|entity| entity.id).collect();
    hidden.iter().for_each(|&id| world.despawn(id));
    *world.player_mut(RED) = Default::default();
    world.state.ore.fill(0);
    hidden.len()
}

#[test]
fn what_is_hidden_never_changes_a_bots_orders() {
    for (level, seed) in BotLevel::ALL.into_iter().zip(1..) {
        println!("seed {seed}");
        let map = MapChoice::BuiltIn("crossing".into());
        let mut setup = brawl_setup(8);
        setup.seed = seed;
        setup.map = map;
        setup.mode = Mode::Conquest;
        setup.starting_credits = 5000;
        setup.players.truncate(2);
        setup.players[0].controller = Controller::Human;
        let simulation = Simulation::new(&setup).unwrap();
        let mut stage = Stage { simulation, events: Vec::new() };
        let [mut bot, mut twin] = [(); 2].map(|()| Bot::new(level, BLUE, seed));
        let (mut compared, mut removed) = (0, 0);
        while stage.simulation.tick() < 8 * TICKS_PER_MINUTE {
            let mut twin_orders = Vec::new();
            if stage.simulation.tick() % 150 < 15 {
                let mut altered = Simulation::restore(&stage.simulation.snapshot()).unwrap();
                removed += tamper_unseen(&mut altered);
                twin.think(&altered, &mut twin_orders);
                compared += twin_orders.len();
            } else {
                twin.think(&stage.simulation, &mut twin_orders);
            }
            assert_eq!(play(&mut stage, &mut bot), twin_orders);
        }
        assert!(compared > 0 && removed > 1000, "{compared} orders, {removed} entities");
    }
}

#[test]
fn a_bot_defends_its_own_structures_and_its_allys() {
    for (level, ward) in
        BotLevel::ALL.into_iter().flat_map(|level| [(level, BLUE), (level, YELLOW)])
    {
        let mut stage = Stage::with(&[], &[Some(0), None, Some(0)]);
        stage.put("power_plant", ward, (25, 35));
        stage.squad(&["light_tank"], BLUE, (8, 50), 4);
        let intruder = stage.put("light_tank", RED, (30, 35));
        let mut bot = Bot::new(level, BLUE, 1);
        (0..600).for_each(|_| drop(play(&mut stage, &mut bot)));
        assert!(!stage.exists(intruder), "{level:?} for {ward:?}");
    }
}

#[test]
fn a_bot_builds_counters_to_what_it_sees() {
    let rocketeer_percent = |seen: &str| {
        let mut stage = Stage::new();
        for (key, x) in [("power_plant", 8), ("barracks", 12), ("radar", 30)] {
            stage.put(key, BLUE, (x, 50));
        }
        stage.squad(&[seen], RED, (40, 48), (4000 / kind(seen).cost) as i32);
        stage.run(15);
        let mut recruits = Vec::new();
        for seed in 0..200 {
            let (mut bot, mut orders) = (Bot::new(BotLevel::Hard, BLUE, seed), Vec::new());
            bot.think(&stage.simulation, &mut orders);
            recruits.extend(orders);
        }
        let count = |key| recruits.iter().filter(|&order| *order == produce(key, 1)).count();
        count("rocketeer") * 100 / (count("rocketeer") + count("rifleman"))
    };
    let [infantry, tanks, aircraft] = ["rifleman", "light_tank", "gunship"].map(rocketeer_percent);
    assert!(infantry < 30 && tanks > 70 && aircraft > 70, "{infantry}, {tanks}, {aircraft}");
}

#[test]
fn a_bot_hunts_down_the_last_structure_in_a_far_corner() {
    let mut stage = Stage::new();
    stage.put("power_plant", RED, (93, 1));
    stage.squad(&["light_tank"], BLUE, (8, 50), 16);
    stage.world().player_mut(BLUE).credits = 0;
    let mut bot = Bot::new(BotLevel::Hard, BLUE, 1);
    while stage.simulation.outcome().is_none() && stage.simulation.tick() < 15 * TICKS_PER_MINUTE {
        play(&mut stage, &mut bot);
    }
    assert_eq!(stage.simulation.outcome().unwrap().winners, [BLUE]);
}
