//! What a ranked match does to each player's rating, and how long a leaver waits.

use ic_net::{Participant, Settlement};
use ic_protocol::record::Ending;
use skillratings::Outcomes;
use skillratings::glicko2::{Glicko2Config, Glicko2Rating, glicko2_rating_period};

pub(super) const DAY_S: u64 = 86_400;
pub(super) const WEEK_S: u64 = 7 * DAY_S;
const DECLINE_COOLDOWNS_S: [u32; 3] = [60, 300, 900];
const ABANDON_COOLDOWNS_S: [u32; 3] = [300, 1_800, 7_200];
const EARLY_S: u32 = 120;
const EARLY_COOLDOWN_S: u32 = 60;
/// For each player: about a twentieth of a usual match's.
const FEW_ORDERS: u32 = 50;
const HABITUAL_DEVIATION: f64 = 50.0;

/// What the database knows of a player.
#[derive(Clone, Default)]
pub(super) struct Standing {
    pub(super) rating: Glicko2Rating,
    /// How long ago they abandoned each match of the last week.
    pub(super) abandons_s: Vec<u64>,
}

#[derive(Debug, PartialEq)]
pub(super) struct Verdict {
    pub(super) outcome: &'static str,
    /// `None` if the match does not count for them.
    pub(super) rating: Option<Glicko2Rating>,
    /// Its kind, and its cooldown.
    pub(super) offence: Option<(&'static str, u32)>,
}

pub(super) fn decline_cooldown_s(declines_today: usize) -> u32 {
    DECLINE_COOLDOWNS_S[declines_today.min(2)]
}

/// `standings` and the verdicts go with the settlement's players.
pub(super) fn judge(settlement: &Settlement, standings: &[Standing]) -> Vec<Verdict> {
    let Settlement { ending, winner, players, .. } = settlement;
    let is_early = |it: &Participant| {
        ending.is_some() && !it.was_kicked && it.left_s.is_some_and(|left_s| left_s < EARLY_S)
    };
    let few_orders = FEW_ORDERS * players.len() as u32;
    let has_early_end = players.iter().any(|it| is_early(it) && it.parting_orders < few_orders);
    let is_void = matches!(ending, Some(Ending::Remade | Ending::DesyncTerminated));
    let verdict = |(player, own): (&Participant, &Standing)| {
        let after = |outcome| {
            rate(own.rating, &[(opposition(settlement, standings, player, own), outcome)])
        };
        let (outcome, rating) = match winner.map(|team| team == player.seat.team) {
            _ if is_void => ("void", None),
            _ if has_early_end => {
                let offence = is_early(player).then_some(("early", EARLY_COOLDOWN_S));
                return Verdict { outcome: "void", rating: None, offence };
            }
            _ if player.left_s.is_some() => return abandon(after(Outcomes::LOSS), &own.abandons_s),
            Some(true) => ("won", Some(after(Outcomes::WIN))),
            Some(false) => {
                let mut rating = after(Outcomes::LOSS);
                rating.rating = own.rating.rating
                    + (rating.rating - own.rating.rating) * loss_share(settlement, player);
                ("lost", Some(rating))
            }
            None if *ending == Some(Ending::Draw) => ("drew", Some(after(Outcomes::DRAW))),
            None => ("void", None),
        };
        Verdict { outcome, rating, offence: None }
    };
    players.iter().zip(standings).map(verdict).collect()
}

fn rate(rating: Glicko2Rating, results: &[(Glicko2Rating, Outcomes)]) -> Glicko2Rating {
    glicko2_rating_period(&rating, results, &Glicko2Config { tau: 0.5, ..Glicko2Config::new() })
}

/// One opponent who is as far from this player as the other team is from theirs.
fn opposition(
    settlement: &Settlement,
    standings: &[Standing],
    player: &Participant,
    own: &Standing,
) -> Glicko2Rating {
    let mean = |is_own_team: bool, figure: fn(&Glicko2Rating) -> f64| {
        let team = settlement
            .players
            .iter()
            .zip(standings)
            .filter(|(it, _)| (it.seat.team == player.seat.team) == is_own_team);
        team.clone().map(|(_, standing)| figure(&standing.rating)).sum::<f64>()
            / team.count().max(1) as f64
    };
    Glicko2Rating {
        rating: own.rating.rating + mean(false, |it| it.rating) - mean(true, |it| it.rating),
        deviation: mean(false, |it| it.deviation.powi(2)).sqrt(),
        ..Glicko2Rating::new()
    }
}

/// A teammate's leaving softens a loss, the more so the longer they were missed. A friend's does not,
/// or a party could take turns.
fn loss_share(settlement: &Settlement, player: &Participant) -> f64 {
    let is_stranger = |it: &&Participant| {
        it.seat.team == player.seat.team
            && (it.seat.party.is_none() || it.seat.party != player.seat.party)
    };
    let left_s = settlement.players.iter().filter(is_stranger).filter_map(|it| it.left_s).min();
    left_s.map_or(1.0, |left_s| {
        0.25 + 0.5 * (f64::from(left_s) / f64::from(settlement.played_s.max(1))).min(1.0)
    })
}

/// Three in one day may be one bad connection. Three over a week, or any four, are a habit.
fn abandon(mut rating: Glicko2Rating, earlier_s: &[u64]) -> Verdict {
    let today = earlier_s.iter().filter(|&&ago_s| ago_s < DAY_S).count();
    let mut cooldown_s = ABANDON_COOLDOWNS_S[today.min(2)];
    if earlier_s.len() >= 2 {
        rating.deviation =
            (rating.deviation + HABITUAL_DEVIATION).min(Glicko2Rating::new().deviation);
        if (earlier_s.len(), today) != (2, 2) {
            cooldown_s = DAY_S as u32;
        }
    }
    Verdict { outcome: "left", rating: Some(rating), offence: Some(("abandon", cooldown_s)) }
}

#[cfg(test)]
pub(super) mod tests {
    use ic_net::{Contender, Paired};
    use ic_protocol::ladder::Queue;
    use ic_protocol::{MatchId, PublicKey};

    use super::*;

    /// Team 0 has won after twenty minutes.
    pub(in crate::ladder) fn won(queue: Queue) -> Settlement {
        let player = |number: u8| {
            let who = Contender { key: PublicKey([number + 1; 32]), name: format!("P{number}") };
            let seat = Paired { who, team: number / queue.team_size() as u8, party: None };
            Participant {
                seat,
                parting_orders: 900,
                left_s: None,
                was_kicked: false,
                used_all_pauses: false,
            }
        };
        let players = (0..2 * queue.team_size() as u8).map(player).collect();
        Settlement {
            match_id: MatchId([7; 16]),
            queue,
            ending: Some(Ending::Completed),
            winner: Some(0),
            played_s: 1_200,
            players,
        }
    }

    fn rated(rating: f64, deviation: f64) -> Glicko2Rating {
        Glicko2Rating { rating, deviation, volatility: 0.06 }
    }

    fn verdicts(
        queue: Queue,
        abandons_s: &[u64],
        change: impl FnOnce(&mut Settlement),
    ) -> Vec<Verdict> {
        let mut settlement = won(queue);
        change(&mut settlement);
        judge(
            &settlement,
            &vec![
                Standing { rating: rated(1_500.0, 100.0), abandons_s: abandons_s.into() };
                2 * queue.team_size()
            ],
        )
    }

    fn changes(verdicts: &[Verdict]) -> Vec<Option<i32>> {
        verdicts
            .iter()
            .map(|it| it.rating.map(|after| (after.rating - 1_500.0).round() as i32))
            .collect()
    }

    #[test]
    fn glickmans_worked_example_comes_out() {
        let results = [
            (rated(1_400.0, 30.0), Outcomes::WIN),
            (rated(1_550.0, 100.0), Outcomes::LOSS),
            (rated(1_700.0, 300.0), Outcomes::LOSS),
        ];
        let after = rate(rated(1_500.0, 200.0), &results);
        assert!(
            (after.rating - 1_464.06).abs() < 0.02 && (after.deviation - 151.52).abs() < 0.02,
            "{after:?}"
        );
    }

    #[test]
    fn a_win_and_a_draw_count_and_a_remake_and_a_desync_do_not() {
        assert_eq!(changes(&verdicts(Queue::Duel, &[], |_| {})), [Some(26), Some(-26)]);
        let ended =
            |ending| verdicts(Queue::Duel, &[], |it| (it.ending, it.winner) = (Some(ending), None));
        assert!(
            ended(Ending::Draw)
                .iter()
                .all(|it| it.rating.is_some_and(|it| it.rating == 1_500.0 && it.deviation < 100.0))
        );
        for ending in [Ending::Remade, Ending::DesyncTerminated, Ending::Abandoned] {
            assert!(
                ended(ending)
                    .iter()
                    .all(|it| *it == Verdict { outcome: "void", rating: None, offence: None })
            );
        }
    }

    #[test]
    fn cooldowns_rise_within_a_day_and_a_habit_costs_a_whole_one() {
        assert_eq!([0, 1, 2, 9].map(decline_cooldown_s), [60, 300, 900, 900]);
        let (hour, days) = (3_600, 3 * DAY_S);
        let cases: [(&[u64], _); 6] = [
            (&[], 300),
            (&[days], 300),
            (&[hour], 1_800),
            (&[hour, hour], 7_200),
            (&[hour, days], 86_400),
            (&[hour; 3], 86_400),
        ];
        for (earlier_s, cooldown_s) in cases {
            let [_, leaver] =
                &verdicts(Queue::Duel, earlier_s, |it| it.players[1].left_s = Some(600))[..]
            else {
                panic!()
            };
            assert_eq!(leaver.offence, Some(("abandon", cooldown_s)));
            assert_eq!(leaver.rating.unwrap().deviation > 100.0, earlier_s.len() >= 2);
        }
    }

    #[test]
    fn leaving_is_void_only_while_it_is_early_and_little_was_played() {
        let left = |left_s, orders: u32, was_kicked| {
            verdicts(Queue::Duel, &[], |it| {
                it.players[1].parting_orders = 2 * orders;
                (it.players[1].left_s, it.players[1].was_kicked) = (Some(left_s), was_kicked);
            })
        };
        let early = left(119, 49, false);
        assert_eq!(
            (changes(&early), early[0].offence, early[1].offence),
            (vec![None, None], None, Some(("early", 60)))
        );
        for late in [left(120, 49, false), left(119, 50, false), left(119, 49, true)] {
            assert_eq!(changes(&late), [Some(26), Some(-26)]);
        }
    }

    #[test]
    fn leaving_the_veto_is_a_loss_for_the_leaver_alone() {
        let dodged = verdicts(Queue::Duel, &[], |it| {
            (it.ending, it.winner) = (None, None);
            (it.players[1].left_s, it.players[1].parting_orders) = (Some(0), 0);
        });
        assert_eq!(
            (changes(&dodged), dodged[1].offence),
            (vec![None, Some(-26)], Some(("abandon", 300)))
        );
    }

    #[test]
    fn a_leaver_always_loses_and_a_stranger_left_behind_loses_less() {
        let left = |player: usize, left_s, party| {
            changes(&verdicts(Queue::Doubles, &[], |it| {
                it.players[player].left_s = Some(left_s);
                it.players[2..].iter_mut().for_each(|loser| loser.seat.party = party);
            }))
        };
        assert_eq!(left(0, 600, None), [-26, 26, -26, -26].map(Some));
        assert_eq!(
            [left(3, 240, None)[2], left(3, 1_200, None)[2], left(3, 240, Some(1))[2]],
            [-9, -19, -26].map(Some)
        );
    }
}
