//! Elimination, surrender and the end of a match.

use ic_protocol::{Event, Fog, OrderError, PlayerId, PlayerOrder};

use super::stage::*;

fn winners(stage: &Stage) -> Option<&[PlayerId]> {
    stage.simulation.outcome().map(|outcome| &outcome.winners[..])
}

fn raze_headquarters(stage: &mut Stage, seat: PlayerId) {
    let headquarters = stage.owned(seat, "headquarters")[0];
    stage.world().destroy(headquarters);
    stage.run(1);
}

#[test]
fn a_seat_is_out_when_it_has_no_base_and_cannot_found_one() {
    for (key, survives) in [
        ("power_plant", true),
        ("mobile_headquarters", true),
        ("wall", false),
        ("derrick", false),
        ("heavy_tank", false),
    ] {
        let mut stage = Stage::new();
        stage.put(key, RED, (50, 20));
        raze_headquarters(&mut stage, RED);
        assert_eq!(winners(&stage), (!survives).then_some(&[BLUE][..]), "{key}");
    }
}

#[test]
fn surrender_removes_a_seat_and_the_others_play_on() {
    let mut stage = Stage::with(&[], &[None; 3]);
    let (tank, derrick) =
        (stage.put("light_tank", RED, (50, 20)), stage.put("derrick", RED, (40, 20)));
    stage.order(RED, PlayerOrder::Surrender);
    assert!(!stage.exists(tank) && stage[derrick].owner == PlayerId::NEUTRAL);
    assert!(
        stage.events[BLUE.index()] == [Event::Defeated { player: RED }]
            && winners(&stage).is_none()
    );
    assert!(stage.view(BLUE).standings[RED.index()].defeated);
    assert!(stage.view(RED).cells.iter().all(|cell| cell.fog() == Fog::Visible));
    stage.refuses(RED, PlayerOrder::Surrender, OrderError::NotPlaying);
    stage.order(BLUE, PlayerOrder::Surrender);
    assert_eq!(winners(&stage), Some(&[YELLOW][..]));
}

#[test]
fn a_team_wins_together_with_its_fallen() {
    let mut stage = Stage::with(&[], &[Some(0), Some(1), Some(0), Some(1)]);
    raze_headquarters(&mut stage, BLUE);
    raze_headquarters(&mut stage, RED);
    assert_eq!(winners(&stage), None);
    assert!(
        stage.view(BLUE).cells
            == stage
                .view(YELLOW)
                .cells
                .iter()
                .map(|cell| {
                    ic_protocol::Cell::new(cell.fog(), cell.is_clear(), false, cell.ore())
                })
                .collect::<Vec<_>>(),
        "a fallen seat sees no more than its ally"
    );
    raze_headquarters(&mut stage, PlayerId(3));
    assert_eq!(winners(&stage), Some(&[BLUE, YELLOW][..]));
}

#[test]
fn falling_in_the_same_tick_is_a_draw() {
    let mut stage = Stage::new();
    stage.step([(BLUE, PlayerOrder::Surrender), (RED, PlayerOrder::Surrender)]);
    assert_eq!(winners(&stage), Some(&[][..]));
}

#[test]
fn nothing_happens_after_the_end() {
    let mut stage = Stage::new();
    let tank = stage.put("light_tank", BLUE, (20, 20));
    stage.step([(BLUE, go(&[tank], (40, 20))), (RED, PlayerOrder::Surrender)]);
    let last = stage.view(BLUE);
    stage.step([(BLUE, PlayerOrder::Surrender)]);
    stage.run(30);
    let mut later = stage.view(BLUE);
    later.tick -= 31;
    assert!(later == last && last.outcome.is_some());
}

#[test]
fn the_last_sample_for_the_graphs_has_the_final_figures() {
    for (ticks, samples) in [(149, 2), (150, 3), (200, 3)] {
        let mut stage = Stage::new();
        stage.run(ticks);
        stage.world().player_mut(BLUE).earn(70);
        stage.put("light_tank", BLUE, (20, 20));
        stage.order(RED, PlayerOrder::Surrender);
        stage.run_beside_snapshot(200);
        let career = &stage.simulation.annals().players[BLUE.index()];
        assert_eq!(career.samples.len(), samples);
        assert_eq!(career.samples.last(), Some(&[70, kind("light_tank").cost]));
    }
}
