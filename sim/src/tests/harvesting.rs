//! Harvesters manage themselves, and ore grows back.

use ic_protocol::{Activity, PlayerOrder};

use super::stage::*;
use crate::map::symbol::{CLIFF, ORE, RICH_ORE};

fn ore_left(stage: &Stage) -> u32 {
    stage.simulation.world.state.ore.iter().copied().map(u32::from).sum()
}

fn load_credits() -> u32 {
    u32::from(kind("harvester").ore_capacity) * u32::from(general().ore_credits)
}

#[test]
fn a_harvester_turns_ore_into_credits_unbidden() {
    let mut stage = Stage::with_ground(&[(RICH_ORE, (30, 20), (33, 23))]);
    stage.put("refinery", BLUE, (20, 20));
    let harvester = stage.put("harvester", BLUE, (21, 24));
    let ore = ore_left(&stage);
    stage.run_until(1500, |stage| stage[harvester].activity == Activity::Unloading);
    assert!(ore_left(&stage) < ore);
    assert_eq!(stage.view(BLUE).entity(harvester).unwrap().cargo, 255);
    stage.run_until(600, |stage| stage[harvester].activity == Activity::Harvesting);
    assert_eq!(stage.credits(BLUE), CREDITS + load_credits());
    assert_eq!(stage.view(BLUE).standings[0].credits_earned, load_credits());
}

#[test]
fn ore_grows_back_to_what_it_began_with() {
    let mut stage = Stage::with_ground(&[(ORE, (30, 20), (31, 21))]);
    let full = ore_left(&stage);
    stage.world().state.ore.fill(0);
    stage.run(general().ore_regrowth_ticks.into());
    assert_eq!(ore_left(&stage), 4);
    stage.run(15 * u32::from(general().ore_regrowth_ticks));
    assert_eq!(ore_left(&stage), full);
}

#[test]
fn twelve_harvesters_share_one_refinery_for_thirty_minutes() {
    // The second refinery's door opens on a lane two cells wide.
    for rocks in [(CLIFF, (0, 0), (0, 0)), (CLIFF, (17, 25), (26, 25))] {
        let mut stage = Stage::with_ground(&[(RICH_ORE, (30, 8), (52, 40)), rocks]);
        stage.put("refinery", BLUE, (20, 20));
        let harvesters = stage.squad(&["harvester"], BLUE, (15, 28), 12);
        let mut unloaded_at = [0; 12];
        for _ in 0..30 {
            let before = stage.credits(BLUE);
            for _ in 0..TICKS_PER_MINUTE {
                stage.step([]);
                let tick = stage.simulation.tick();
                for (&id, unloaded_at) in harvesters.iter().zip(&mut unloaded_at) {
                    if stage[id].activity == Activity::Unloading {
                        *unloaded_at = tick;
                    }
                    assert!(tick - *unloaded_at < 2 * TICKS_PER_MINUTE, "jammed: {:?}", stage[id]);
                }
            }
            let loads = (stage.credits(BLUE) - before) / load_credits();
            let least = if before == CREDITS { 3 } else { 9 };
            assert!(loads >= least, "{loads} loads by tick {}", stage.simulation.tick());
        }
    }
}

#[test]
fn a_full_harvester_waits_for_a_refinery_and_changes_when_its_own_goes() {
    let mut stage = Stage::with_ground(&[(RICH_ORE, (30, 20), (33, 23))]);
    let harvester = stage.put("harvester", BLUE, (28, 22));
    stage.run(1200);
    assert_eq!(stage[harvester].cargo, kind("harvester").ore_capacity);
    let near = stage.put("refinery", BLUE, (18, 20));
    stage.put("refinery", BLUE, (30, 42));
    stage.run(60);
    assert_eq!(stage[harvester].task.target, near);
    stage.world().destroy(near);
    stage.run_until(900, |stage| stage.credits(BLUE) == CREDITS + load_credits());
}

#[test]
fn orders_choose_the_field_and_the_refinery() {
    let mut stage = Stage::with_ground(&[(ORE, (26, 20), (29, 23)), (ORE, (50, 20), (53, 23))]);
    stage.put("refinery", BLUE, (44, 26));
    let far = stage.put("refinery", BLUE, (20, 20));
    let units = vec![stage.put("harvester", BLUE, (24, 24))];
    let harvester = units[0];
    stage.order(BLUE, PlayerOrder::Harvest { units, target: at((51, 21)), queued: false });
    stage.run_until(900, |stage| stage[harvester].cargo == 2);
    assert!(stage.is_near(harvester, (51, 21), 3));
    stage.order(BLUE, enter(&[harvester], far));
    stage.run_until(900, |stage| stage[harvester].cargo == 0);
    assert!(stage.is_near(harvester, (21, 23), 1));
    stage.run_until(900, |stage| stage[harvester].cargo == 1);
    assert!(stage.is_near(harvester, (51, 21), 4), "it goes back to the field that it was sent to");
}

#[test]
fn a_harvester_passes_over_ore_that_is_walled_off_and_a_door_that_is_blocked() {
    let ground = [
        (CLIFF, (25, 18), (31, 24)),
        (ORE, (26, 19), (30, 23)),
        (ORE, (40, 30), (43, 33)),
        (CLIFF, (18, 23), (24, 23)),
    ];
    let mut stage = Stage::with_ground(&ground);
    stage.put("refinery", BLUE, (20, 20));
    stage.put("harvester", BLUE, (23, 18));
    stage.run_until(2 * TICKS_PER_MINUTE, |stage| stage.credits(BLUE) == CREDITS + load_credits());
}
