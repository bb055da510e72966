//! What views, events and refusals give away.

use ic_protocol::{Cell, Event, Fog, OrderError, PlayerId, PlayerOrder, Stance};

use super::stage::*;
use crate::map::symbol::ORE;

fn cell(stage: &Stage, seat: PlayerId, spot: Spot) -> Cell {
    stage.view(seat).cells[stage.simulation.info().map.terrain.index(at(spot).cell()).unwrap()]
}

#[test]
fn shroud_lifts_and_fog_returns() {
    let mut stage = Stage::new();
    let scout = stage.put("engineer", BLUE, (20, 20));
    let enemy = stage.put("engineer", RED, (30, 20));
    for (spot, fog) in
        [((20, 20), Fog::Shrouded), ((27, 20), Fog::Visible), ((20, 20), Fog::Explored)]
    {
        stage.order(BLUE, go(&[scout], spot));
        stage.run(200);
        assert_eq!(cell(&stage, BLUE, (30, 20)).fog(), fog);
        assert_eq!(stage.view(BLUE).entity(enemy).is_some(), fog == Fog::Visible);
    }
    assert!(stage.view(PlayerId::NEUTRAL).entity(enemy).is_some());
}

#[test]
fn structures_and_ore_are_remembered_as_last_seen() {
    let mut stage = Stage::with_ground(&[(ORE, (30, 18), (30, 18))]);
    let scout = stage.put("engineer", BLUE, (27, 20));
    let plant = stage.put("power_plant", RED, (30, 20));
    let ore = cell(&stage, BLUE, (30, 18)).ore();
    stage.order(BLUE, go(&[scout], (18, 20)));
    stage.run(200);
    stage.world().state.ore.fill(0);
    stage.order(RED, PlayerOrder::Sell { building: plant });
    stage.run(10);
    assert!(stage.view(BLUE).entity(plant).unwrap().remembered);
    assert!(ore > 0 && cell(&stage, BLUE, (30, 18)).ore() == ore);
    assert_eq!(stage.events[BLUE.index()], []);
    let tank = stage.put("light_tank", BLUE, (10, 20));
    stage.order(BLUE, attack(&[tank], plant));
    stage.run_until_idle(300, &[tank]);
    assert_eq!(stage.view(BLUE).entity(plant), None);
    stage.order(BLUE, go(&[tank], (28, 18)));
    stage.run(100);
    assert_eq!(cell(&stage, BLUE, (30, 18)).ore(), 0);
}

#[test]
fn allies_share_their_sight_and_their_peace() {
    let mut stage = Stage::with(&[], &[Some(0), None, Some(0)]);
    let friend = stage.put("light_tank", YELLOW, (50, 20));
    let enemy = stage.put("wall", RED, (56, 20));
    assert!(stage.view(BLUE).entity(enemy).is_some());
    let tank = stage.put("light_tank", BLUE, (48, 20));
    stage.refuses(BLUE, attack(&[tank], friend), OrderError::WrongTarget);
    stage.refuses(BLUE, go(&[friend], (5, 5)), OrderError::NoAbleUnit);
    stage.run(200);
    assert!(stage.is_unharmed(tank) && stage.is_unharmed(friend));
}

#[test]
fn nothing_that_happens_unseen_changes_a_view_or_a_refusal() {
    let [quiet, busy] = [false, true].map(|is_busy| {
        let mut stage = Stage::with(&[], &[None; 3]);
        let tank = stage.put("light_tank", BLUE, (10, 20));
        let hidden = stage.put("light_tank", RED, (60, 20));
        stage.refuses(BLUE, attack(&[tank], hidden), OrderError::NoSuchTarget);
        if is_busy {
            stage.squad(&["heavy_tank", "artillery"], YELLOW, (64, 20), 4);
            stage.put("factory", RED, (60, 25));
        }
        stage.step(is_busy.then(|| (RED, produce("power_plant", 1))));
        stage.run(600);
        assert_ne!(stage.exists(hidden), is_busy);
        (stage.view(BLUE), stage.events.remove(0))
    });
    assert!(quiet == busy);
}

#[test]
fn an_enemy_in_sight_keeps_its_load_stance_and_route_private() {
    let mut stage = Stage::new();
    stage.put("engineer", BLUE, (20, 20));
    let enemy = stage.put("harvester", RED, (22, 20));
    (stage[enemy].cargo, stage[enemy].stance) = (5, Stance::HoldFire);
    stage.order(RED, go(&[enemy], (50, 20)));
    let view = stage.view(BLUE);
    let seen = view.entity(enemy).unwrap();
    assert_eq!((seen.cargo, seen.stance, view.routes.len()), (0, Stance::default(), 0));
}

#[test]
fn firing_gives_a_shooter_away_for_a_while() {
    let mut stage = Stage::new();
    stage.put("wall", BLUE, (20, 20));
    let victim = stage.put("engineer", BLUE, (20, 21));
    let gun = stage.put("artillery", RED, (27, 21));
    assert_eq!(stage.view(BLUE).entity(gun), None);
    stage.run_until(60, |stage| stage.view(BLUE).entity(gun).is_some());
    stage.run_until(60, |stage| !stage.exists(victim));
    assert_eq!(stage.witnessed(BLUE, |event| matches!(event, Event::Destroyed { .. })), 1);
    stage.order(RED, PlayerOrder::SetStance { units: vec![gun], stance: Stance::HoldFire });
    stage.run_until(150, |stage| stage.view(BLUE).entity(gun).is_none());
}
