//! Captures, derricks and crates, and who gets one that two reach in the same tick.

use ic_protocol::{Alert, EntityId, OrderError, PlayerId, PlayerOrder};

use super::stage::*;

/// Gives two rivals their orders in one tick, in either sequence, and checks that the first wins.
fn contest(
    prize: &str,
    rival_columns: [i32; 2],
    order: fn(EntityId, EntityId) -> PlayerOrder,
    has_won: fn(&Stage, PlayerId, EntityId) -> bool,
) {
    for [first, second] in [[BLUE, RED], [RED, BLUE]] {
        let mut stage = Stage::new();
        let prize = stage.put(prize, PlayerId::NEUTRAL, (40, 20));
        let rivals =
            [BLUE, RED].map(|seat| stage.put("engineer", seat, (rival_columns[seat.index()], 20)));
        stage.step([first, second].map(|seat| (seat, order(rivals[seat.index()], prize))));
        stage.run(120);
        assert!(has_won(&stage, first, prize) && !has_won(&stage, second, prize), "{first:?}");
        assert!(stage.are_idle(&[rivals[second.index()]]));
    }
}

#[test]
fn a_contested_capture_goes_to_the_earlier_order() {
    contest(
        "derrick",
        [37, 44],
        |unit, prize| enter(&[unit], prize),
        |stage, seat, prize| stage[prize].owner == seat,
    );
}

#[test]
fn a_contested_crate_goes_to_the_earlier_order() {
    contest(
        "crate",
        [37, 43],
        |unit, _| go(&[unit], (40, 20)),
        |stage, seat, _| stage.credits(seat) > CREDITS,
    );
}

#[test]
fn an_earlier_arrival_beats_an_earlier_order() {
    let mut stage = Stage::new();
    stage.put("crate", PlayerId::NEUTRAL, (40, 20));
    let (far, near) = (stage.put("engineer", BLUE, (36, 20)), stage.put("engineer", RED, (43, 20)));
    stage.step([(BLUE, go(&[far], (40, 20))), (RED, go(&[near], (40, 20)))]);
    stage.run(120);
    assert_eq!(
        [stage.credits(BLUE), stage.credits(RED)],
        [CREDITS, CREDITS + u32::from(general().crate_credits)]
    );
}

#[test]
fn a_derrick_pays_whoever_holds_it() {
    let mut stage = Stage::new();
    let derrick = stage.put("derrick", PlayerId::NEUTRAL, (40, 20));
    for (seat, other) in [(BLUE, RED), (RED, BLUE)] {
        let engineer = stage.put("engineer", seat, (37, 20));
        stage.order(seat, enter(&[engineer], derrick));
        stage.run_until(120, |stage| stage[derrick].owner == seat);
        assert!(!stage.exists(engineer));
        let before = [stage.credits(seat), stage.credits(other)];
        stage.run(4 * u32::from(general().income_ticks));
        assert_eq!(
            [stage.credits(seat) - 4 * kind("derrick").income, stage.credits(other)],
            before
        );
    }
}

#[test]
fn a_captured_structure_works_for_its_new_owner() {
    let mut stage = Stage::new();
    let barracks = stage.put("barracks", RED, (40, 20));
    let wall = stage.put("wall", RED, (38, 17));
    let (engineer, car) =
        (stage.put("engineer", BLUE, (37, 20)), stage.put("harvester", BLUE, (35, 20)));
    stage.refuses(BLUE, enter(&[car], barracks), OrderError::NoAbleUnit);
    stage.refuses(BLUE, enter(&[engineer], wall), OrderError::WrongTarget);
    stage.order(BLUE, enter(&[engineer], barracks));
    stage.run(120);
    assert_eq!(stage.alerts(BLUE, Alert::Captured(kind("barracks").id)), 1);
    assert_eq!(stage.alerts(RED, Alert::LostToCapture(kind("barracks").id)), 1);
    stage.order(BLUE, produce("rifleman", 1));
    stage.refuses(RED, produce("rifleman", 1), OrderError::NotAvailable);
}

#[test]
fn crates_hold_credits_or_repairs() {
    let mut stage = Stage::new();
    let tank = stage.put("light_tank", BLUE, (40, 20));
    for _ in 0..12 {
        stage[tank].health = 1;
        let credits = stage.credits(BLUE);
        let prize = stage.put("crate", PlayerId::NEUTRAL, (40, 20));
        stage.run(1);
        assert!(!stage.exists(prize));
        assert_ne!(stage.is_unharmed(tank), stage.credits(BLUE) > credits);
    }
    assert!((1..12).contains(&stage.alerts(BLUE, Alert::CrateRepair)));
}

#[test]
fn crates_appear_up_to_a_limit() {
    let mut stage = Stage::new();
    stage.run(general().crate_ticks.into());
    assert_eq!(stage.owned(PlayerId::NEUTRAL, "crate").len(), 1);
    stage.run(5 * u32::from(general().crate_ticks));
    assert_eq!(
        stage.owned(PlayerId::NEUTRAL, "crate").len(),
        2 * usize::from(general().crates_per_player)
    );
}
