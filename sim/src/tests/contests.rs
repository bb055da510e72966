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
        let is_capture = stage.exists(prize);
        assert_eq!(
            stage.alerts(second, Alert::TargetLost(kind("engineer").id)),
            usize::from(is_capture)
        );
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

/// An enemy's factory with a tank and a turret in range, and an engineer who has a long walk to it.
fn siege(stage: &mut Stage, owner: PlayerId) -> (EntityId, [EntityId; 2], EntityId) {
    stage.put("power_plant", owner, (10, 40));
    let guns =
        [("light_tank", 20), ("gun_turret", 23)].map(|(key, y)| stage.put(key, owner, (36, y)));
    (stage.put("factory", RED, (40, 20)), guns, stage.put("engineer", BLUE, (15, 20)))
}

#[track_caller]
fn is_shot_at(stage: &mut Stage, target: EntityId) -> bool {
    // Shells that are in the air land first.
    stage.run(20);
    let health = stage[target].health;
    stage.run(100);
    stage[target].health < health
}

#[test]
fn nobody_shoots_what_their_sides_engineer_is_sent_to_capture() {
    for (owner, is_ordered, queued) in
        [(BLUE, false, false), (BLUE, true, false), (BLUE, true, true), (YELLOW, false, false)]
    {
        let mut stage = Stage::with(&[], &[Some(0), Some(1), Some(0)]);
        let (target, guns, engineer) = siege(&mut stage, owner);
        if is_ordered {
            stage.order(owner, attack(&guns, target));
        }
        assert!(is_shot_at(&mut stage, target));
        stage.order(BLUE, go(&[engineer], (25, 20)));
        stage.order(BLUE, PlayerOrder::Enter { units: vec![engineer], target, queued });
        assert!(!is_shot_at(&mut stage, target));
        let health = stage[target].health;
        stage.run_beside_snapshot(500);
        assert_eq!((stage[target].owner, stage[target].health), (BLUE, health));
        assert!(stage.are_idle(&guns));
    }
}

#[test]
fn fire_resumes_when_the_engineer_dies_or_a_later_order_says_so() {
    for dies in [true, false] {
        let mut stage = Stage::new();
        let (target, guns, engineer) = siege(&mut stage, BLUE);
        stage.order(BLUE, enter(&[engineer], target));
        assert!(!is_shot_at(&mut stage, target));
        if dies {
            stage.world().destroy(engineer);
        } else {
            stage.order(BLUE, attack(&guns, target));
        }
        assert!(is_shot_at(&mut stage, target));
    }
}

#[test]
fn shells_for_a_neighbour_do_not_splash_what_is_to_be_captured() {
    let mut stage = Stage::new();
    let [target, wall] =
        [("factory", 40), ("wall", 39)].map(|(key, x)| stage.put(key, RED, (x, 20)));
    let (gun, engineer) =
        (stage.put("artillery", BLUE, (34, 20)), stage.put("engineer", BLUE, (15, 20)));
    stage.step([(BLUE, attack(&[gun], wall)), (BLUE, enter(&[engineer], target))]);
    stage.run(200);
    assert!(stage.is_unharmed(target) && !stage.is_unharmed(wall));
}
