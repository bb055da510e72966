use ic_protocol::EndReason;

use super::*;

#[test]
fn a_leavers_forces_go_to_the_team_and_the_last_one_loses() {
    let mut game = Match::of(2);
    let each = game.holdings(0);
    game.set(0, Presence::Gone);
    assert_eq!((game.holdings(0), game.holdings(2), game.0.outcome()), (0, 2 * each, None));
    game.set(2, Presence::Gone);
    assert_eq!(game.0.outcome().unwrap().reason, Some(EndReason::Departure(PlayerId(2))));
}

#[test]
fn a_leaver_counts_as_wanting_to_surrender() {
    let mut game = Match::of(4);
    game.set(6, Presence::Gone);
    game.make(0, SURRENDER);
    game.cast(&[2], true);
    assert_eq!(game.resolution(), Some(Resolution::Passed));
}

#[test]
fn a_vote_ends_when_its_proposer_or_its_target_leaves() {
    for (leaver, resolution) in [(0, Resolution::ProposerLeft), (4, Resolution::Moot)] {
        let mut game = Match::of(4);
        game.make(0, kick(4));
        game.set(leaver, Presence::Gone);
        assert_eq!(game.resolution(), Some(resolution));
    }
}

#[test]
fn a_remake_does_without_somebody_who_has_been_away_for_15_s() {
    let mut game = Match::of(1);
    game.set(1, Presence::Away);
    game.make(0, REMAKE);
    game.wait_s(14);
    assert_eq!(game.resolution(), None);
    game.wait_s(1);
    assert_eq!(game.resolution(), Some(Resolution::Passed));
}

#[test]
fn the_ai_plays_for_an_absent_teammate_until_they_are_back() {
    let mut game = Match::of(2);
    assert_eq!(game.check(0, take_over(2)), Err(OrderError::NotAway));
    game.set(2, Presence::Away);
    game.make(0, take_over(2));
    game.wait_s(90);
    assert!(game.holdings(2) > game.holdings(0));
    game.set(2, Presence::Back);
    game.wait_s(120);
    let holdings = game.holdings(2);
    game.wait_s(60);
    assert_eq!(game.holdings(2), holdings);
}
