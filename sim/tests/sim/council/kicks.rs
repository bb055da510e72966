use ic_protocol::BotLevel;
use ic_sim::Bot;

use super::*;

#[test]
fn a_kick_takes_two_votes_and_the_team_inherits() {
    for size in [3, 4] {
        let mut game = Match::of(size);
        let team = |game: &Match| (0..size).map(|it| game.holdings(2 * it)).sum::<usize>();
        let (each, all) = (game.holdings(0), team(&game));
        game.make(0, kick(4));
        assert_eq!(
            game.check(
                4,
                Motion::Cast { vote: game.0.council(PlayerId(0)).vote.unwrap().id, is_yes: false }
            ),
            Err(OrderError::NoSuchVote)
        );
        game.cast(&[2], true);
        assert_eq!(game.0.chronicle().last().unwrap().1, Act::Kicked { player: PlayerId(4) });
        assert_eq!(
            (game.0.is_playing(PlayerId(4)), game.holdings(4), team(&game)),
            (false, 0, all)
        );
        assert!(game.holdings(0) > each && game.holdings(2) > each);
    }
}

#[test]
fn a_kick_needs_a_reason_and_a_teammate() {
    let game = Match::of(3);
    let bare = Motion::Propose(Proposal { rule: 1, target: Some(PlayerId(2)), reason: None });
    assert_eq!(game.check(0, bare), Err(OrderError::NoReason));
    assert_eq!(
        [0, 1, 77].map(|target| game.check(0, kick(target))),
        [Err(OrderError::NotATeammate); 3]
    );
    assert_eq!(Match::of(1).check(0, kick(1)), Err(OrderError::NoTeam));
}

#[test]
fn a_kick_never_leaves_one_player_alone() {
    assert_eq!(Match::of(2).check(0, kick(2)), Err(OrderError::LastPlayer));
    let mut game = Match::of(3);
    game.set(4, Presence::Gone);
    assert_eq!(game.check(0, kick(2)), Err(OrderError::LastPlayer));
}

#[test]
fn whoever_has_over_two_fifths_of_the_teams_value_cannot_be_kicked() {
    let mut game = Match::of(3);
    assert_eq!(game.check(0, kick(2)), Ok(()));
    let mut builder = Bot::new(BotLevel::Hard, PlayerId(2), 1);
    for _ in 0..2 * TICKS_PER_MINUTE {
        let mut orders = Vec::new();
        builder.think(&game.0, &mut orders);
        game.0.apply_tick(&Vec::from_iter(
            orders.into_iter().map(|order| stamped(PlayerId(2), order)),
        ));
    }
    assert_eq!(
        [game.check(0, kick(2)), game.check(0, kick(4))],
        [Err(OrderError::TooValuable), Ok(())]
    );
}

#[test]
fn a_party_that_rules_its_team_has_one_vote() {
    let with_party = |size, seats: &[usize]| {
        Match::ungated(size, |setup| {
            seats.iter().for_each(|&seat| setup.players[seat].party = Some(0))
        })
    };
    assert_eq!(with_party(3, &[0, 2]).check(0, kick(4)), Err(OrderError::TooFewVoters));
    assert_eq!(with_party(4, &[0, 2, 4]).check(0, kick(6)), Err(OrderError::TooFewVoters));

    let mut game = with_party(4, &[0, 2, 4]);
    game.make(0, kick(4));
    game.cast(&[2], true);
    assert_eq!(game.resolution(), None, "it takes the outsider too");
    game.cast(&[6], true);
    assert_eq!(game.resolution(), Some(Resolution::Passed));

    let mut game = with_party(4, &[0, 2]);
    game.make(0, kick(6));
    game.cast(&[2], true);
    assert_eq!(game.resolution(), Some(Resolution::Passed), "half is no majority");
}
