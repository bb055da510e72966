use ic_protocol::{EndReason, Event};

use super::*;

/// The proposer's is the first.
fn votes_to_pass(
    mut game: Match,
    motion: Motion,
    others: impl IntoIterator<Item = u8>,
) -> (usize, Match) {
    game.make(0, motion);
    let mut votes = 1;
    for seat in others {
        if game.resolution().is_none() {
            game.cast(&[seat], true);
            votes += 1;
        }
    }
    assert_eq!(game.resolution(), Some(Resolution::Passed));
    (votes, game)
}

#[test]
fn a_surrender_takes_both_of_two_two_of_three_and_three_of_four() {
    for (size, expected) in [(2, 2), (3, 2), (4, 3)] {
        let (votes, game) = votes_to_pass(Match::of(size), SURRENDER, [2, 4, 6]);
        let outcome = game.0.outcome().unwrap();
        assert_eq!(
            (votes, outcome.reason),
            (expected, Some(EndReason::TeamSurrender(PlayerId(0))))
        );
        assert_eq!(outcome.winners, Vec::from_iter((0..size).map(|it| PlayerId(2 * it + 1))));
    }
}

#[test]
fn a_remake_takes_three_quarters_of_everybody_and_a_draw_all() {
    for (size, for_remake) in [(1, 2), (2, 3), (3, 5), (4, 6)] {
        for (motion, expected, reason) in
            [(REMAKE, for_remake, EndReason::Remake), (DRAW, 2 * size, EndReason::Agreement)]
        {
            let (votes, game) = votes_to_pass(Match::of(size), motion, 1..8);
            let outcome = game.0.outcome().unwrap();
            assert_eq!(
                (votes, outcome.reason, outcome.winners.len()),
                (expected.into(), Some(reason), 0)
            );
        }
    }
}

#[test]
fn a_surrender_is_immediate_in_a_duel_and_a_free_for_all() {
    let mut duel = Match::new(1, |_| {});
    duel.give(0, PlayerOrder::Surrender);
    assert_eq!(duel.0.outcome().unwrap().winners, [PlayerId(1)]);
    let mut brawl = Match::new(2, |setup| setup.players.iter_mut().for_each(|it| it.team = None));
    brawl.give(0, PlayerOrder::Surrender);
    assert!(!brawl.0.is_playing(PlayerId(0)) && brawl.0.outcome().is_none());
}

#[test]
fn in_a_team_giving_up_is_a_proposal_and_then_a_ballot() {
    let mut game = Match::of(2);
    game.give(0, PlayerOrder::Surrender);
    assert!(game.0.is_playing(PlayerId(0)));
    game.give(2, PlayerOrder::Surrender);
    assert_eq!(game.resolution(), Some(Resolution::Passed));
}

#[test]
fn each_type_has_its_time() {
    let mut game = Match::new(3, |_| {});
    let waits = [SURRENDER, kick(2), DRAW].map(|motion| game.check(0, motion));
    assert_eq!(waits, [300, 120, 600].map(|seconds| Err(OrderError::TooEarly(seconds))));
    game.wait_s(300);
    assert_eq!([SURRENDER, kick(2), REMAKE].map(|motion| game.check(0, motion)), [Ok(()); 3]);
    game.wait_s(1);
    assert_eq!(game.check(0, REMAKE), Err(OrderError::TooLate));
}

#[test]
fn silence_denies_and_the_whole_team_then_waits() {
    for (motion, duration_s, cooldown_s) in
        [(SURRENDER, 30, 180), (kick(6), 30, 300), (DRAW, 60, 300)]
    {
        let mut game = Match::of(4);
        game.make(0, motion);
        game.wait_s(duration_s - 1);
        assert_eq!(game.resolution(), None);
        game.wait_s(1);
        assert_eq!(game.resolution(), Some(Resolution::Expired));
        assert_eq!(game.check(2, motion), Err(OrderError::TooEarly(cooldown_s)));
        assert_eq!(game.check(1, SURRENDER), Ok(()));
        game.wait_s(cooldown_s.into());
        assert_eq!(game.check(2, motion), Ok(()));
    }
}

#[test]
fn a_vote_fails_as_soon_as_it_cannot_pass() {
    let mut game = Match::of(4);
    game.make(0, SURRENDER);
    game.cast(&[2], false);
    assert_eq!(game.resolution(), None);
    game.cast(&[4], false);
    assert_eq!(game.resolution(), Some(Resolution::Rejected));
}

#[test]
fn the_other_team_neither_sees_a_teams_vote_nor_takes_part() {
    let mut game = Match::of(3);
    game.0.apply_tick(&[stamped(PlayerId(0), PlayerOrder::Motion(SURRENDER))]);
    let hears =
        |seat| view(&game.0, PlayerId(seat)).events.iter().any(|it| matches!(it, Event::Act(_)));
    assert_eq!([hears(1), hears(2)], [false, true]);
    assert_eq!(game.0.council(PlayerId(1)).vote, None);
    let ballot = Motion::Cast { vote: game.0.council(PlayerId(2)).vote.unwrap().id, is_yes: true };
    assert_eq!(game.check(1, ballot), Err(OrderError::NoSuchVote));
    assert_eq!(game.check(0, ballot), Err(OrderError::AlreadyVoted));
    game.give(1, PlayerOrder::Motion(ballot));
    assert_eq!(game.resolution(), None);
}

#[test]
fn a_team_is_in_one_vote_at_a_time() {
    let mut game = Match::of(3);
    game.make(0, SURRENDER);
    assert_eq!([game.check(2, kick(4)), game.check(1, DRAW)], [Err(OrderError::VoteInProgress); 2]);
    game.make(1, SURRENDER);
}

#[test]
fn only_its_proposer_withdraws_a_vote_and_it_still_counts_as_called() {
    for (motion, allowed) in [(REMAKE, 1), (DRAW, 2), (kick(4), 2)] {
        let mut game = Match::ungated(3, |setup| {
            setup.rules.votes.iter_mut().for_each(|it| it.cooldown_s = 0)
        });
        for _ in 0..allowed {
            game.make(0, motion);
            let vote = game.0.council(PlayerId(0)).vote.unwrap().id;
            assert_eq!(game.check(2, Motion::Cancel { vote }), Err(OrderError::NoSuchVote));
            game.make(0, Motion::Cancel { vote });
            assert_eq!(game.resolution(), Some(Resolution::Cancelled));
        }
        assert_eq!(
            [game.check(0, motion), game.check(2, motion)],
            [Err(OrderError::NoProposalLeft), Ok(())]
        );
    }
}

#[test]
fn a_type_that_is_off_or_unknown_cannot_be_called() {
    let game = Match::ungated(2, |setup| setup.rules.votes[3].is_enabled = false);
    assert_eq!(
        [DRAW, proposal(200, None)].map(|motion| game.check(0, motion)),
        [Err(OrderError::NotInRules); 2]
    );
}
