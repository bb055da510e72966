use ic_protocol::{CELL, WorldPos};

use super::*;

impl Match {
    fn game_tick(&self) -> u32 {
        self.0.tick() - self.0.council(PlayerId(0)).paused_ticks
    }

    fn is_paused(&self) -> bool {
        self.0.council(PlayerId(0)).pause.is_some()
    }
}

#[test]
fn nobody_pauses_in_the_first_30_s() {
    let mut game = Match::new(1, |_| {});
    game.wait_s(20);
    assert_eq!(game.check(0, PAUSE), Err(OrderError::TooEarly(10)));
    game.wait_s(10);
    assert_eq!(game.check(0, Motion::Pause { reason: 9 }), Err(OrderError::NotInRules));
    game.make(0, PAUSE);
    assert_eq!(game.check(1, PAUSE), Err(OrderError::Paused));
}

#[test]
fn a_pause_stops_the_armies_and_their_orders_until_its_countdown_ends() {
    let mut game = Match::of(1);
    let entities = |game: &Match| view(&game.0, PlayerId(0)).entities;
    let units = entities(&game).iter().map(|entity| entity.id).collect();
    let order =
        PlayerOrder::Move { units, target: WorldPos { x: 30 * CELL, y: 30 * CELL }, queued: false };
    game.give(0, order.clone());
    game.wait_s(1);
    game.make(1, PAUSE);
    let (tick, before) = (game.game_tick(), entities(&game));
    game.wait_s(10);
    assert_eq!(game.0.validate(PlayerId(0), &order), Err(OrderError::Paused));
    game.make(1, Motion::Unpause);
    run(&mut game.0, 3 * TICKS_PER_S - 1);
    assert_eq!((game.game_tick(), entities(&game)), (tick, before.clone()));
    game.wait_s(1);
    assert!(game.game_tick() > tick && entities(&game) != before);
}

#[test]
fn an_opponent_may_end_a_pause_after_30_s() {
    let mut game = Match::of(1);
    assert_eq!(game.check(1, Motion::Unpause), Err(OrderError::NotPaused));
    game.make(0, PAUSE);
    game.wait_s(29);
    assert_eq!(game.check(1, Motion::Unpause), Err(OrderError::TooEarly(1)));
    game.wait_s(1);
    game.make(1, Motion::Unpause);
}

#[test]
fn each_preset_has_its_number_of_pauses() {
    for (kind, expected) in
        [(MatchType::Ranked, 2), (MatchType::Tournament, 2), (MatchType::Casual, 9)]
    {
        let mut game = Match::new(1, |setup| setup.rules = MatchRules::usual(kind));
        game.wait_s(30);
        let mut pauses = 0;
        while pauses < 9 && game.check(0, PAUSE) != Err(OrderError::NoPauseLeft) {
            game.make(0, PAUSE);
            game.make(0, Motion::Unpause);
            game.wait_s(4);
            pauses += 1;
        }
        assert_eq!((pauses, game.check(1, PAUSE)), (expected, Ok(())), "{kind:?}");
    }
}

#[test]
fn a_players_pauses_run_out_after_120_s_together() {
    let mut game = Match::of(1);
    game.make(0, PAUSE);
    game.wait_s(97);
    game.make(0, Motion::Unpause);
    game.wait_s(5);
    game.make(0, PAUSE);
    game.wait_s(22);
    assert!(game.is_paused());
    game.wait_s(2);
    assert!(!game.is_paused());
    assert_eq!(game.0.chronicle().last().unwrap().1, Act::Resumed { player: None });
}

#[test]
fn a_vote_works_in_a_pause_which_brings_no_gate_nearer() {
    let mut game = Match::new(1, |_| {});
    game.wait_s(30);
    game.make(0, PAUSE);
    let wait = game.check(0, DRAW);
    game.wait_s(60);
    assert_eq!(game.check(0, DRAW), wait);
    game.make(0, REMAKE);
    game.cast(&[1], true);
    assert!(game.0.outcome().is_some());
}
