//! Commits a result together with all that follows from it, exactly once.

use anyhow::Result;
use ic_net::{Identity, Participant, Settlement};
use ic_protocol::PublicKey;
use ic_protocol::ladder::{Rated, RatingRecord};
use rusqlite::{Connection, Row, TransactionBehavior, params};
use skillratings::glicko2::{Glicko2Rating, decay_deviation};

use super::verdict::{Standing, Verdict, WEEK_S, judge};
use crate::database::{self, Database, Held, Report};

/// After this many idle weeks, a deviation has grown all that it can.
const MAX_IDLE_WEEKS: u64 = 1_200;

/// Gives what to tell each player, whether or not it had been committed before.
pub(super) fn settle(
    database: &mut Database,
    settlement: &Settlement,
    signer: &Identity,
    now_s: i64,
) -> Result<Vec<(PublicKey, Rated)>> {
    let transaction =
        database.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let id = settlement.match_id.to_string();
    let ending = serde_json::to_value(settlement.ending)?;
    let values = params![id, settlement.queue.name(), ending.as_str(), settlement.played_s, now_s];
    if transaction.execute("INSERT OR IGNORE INTO matches VALUES (?, ?, ?, ?, ?)", values)? > 0 {
        let (mut ratings, mut standings) = (Vec::new(), Vec::new());
        for player in &settlement.players {
            let held = database::held(&transaction, player.seat.who.key, settlement.queue)?;
            let abandons_s = database::offence_ages_s(
                &transaction,
                player.seat.who.key,
                ("abandon", WEEK_S),
                now_s,
            )?;
            standings.push(Standing { rating: aged(held, now_s), abandons_s });
            ratings.push(held);
        }
        let clerk = Clerk { connection: &transaction, settlement, signer, now_s };
        for ((player, before), verdict) in
            settlement.players.iter().zip(ratings).zip(judge(settlement, &standings))
        {
            clerk.enter(player, before, &verdict)?;
        }
    }
    let mut told = Vec::new();
    for key in settlement.players.iter().map(|player| player.seat.who.key) {
        let query = "SELECT told FROM results WHERE match_id = ? AND key = ?";
        let read = |row: &Row<'_>| database::from_json(row, 0);
        told.push((key, transaction.query_row(query, [&id, &key.to_string()], read)?));
    }
    transaction.commit()?;
    Ok(told)
}

/// Each whole week without a match is a rating period.
fn aged(held: Held, now_s: i64) -> Glicko2Rating {
    let weeks = (now_s - held.played_unix_s).max(0).cast_unsigned() / WEEK_S;
    (0..weeks.min(MAX_IDLE_WEEKS)).fold(held.glicko, |rating, _| decay_deviation(&rating))
}

struct Clerk<'a> {
    connection: &'a Connection,
    settlement: &'a Settlement,
    signer: &'a Identity,
    now_s: i64,
}

impl Clerk<'_> {
    fn enter(&self, player: &Participant, before: Held, verdict: &Verdict) -> Result<()> {
        let (&Self { connection, now_s, .. }, &Settlement { match_id, queue, .. }) =
            (self, self.settlement);
        let (key, name) = (player.seat.who.key, &player.seat.who.name);
        let mut rated = Rated {
            before: before.shown(),
            record: None,
            cooldown_s: verdict.offence.map_or(0, |it| it.1),
        };
        if let Some(glicko) = verdict.rating {
            let (matches, wins) =
                (before.matches + 1, before.wins + u32::from(verdict.outcome == "won"));
            let rating = Held { glicko, matches, wins, played_unix_s: now_s }.shown();
            let record = RatingRecord {
                version: 1,
                player: key,
                queue,
                rating,
                match_id,
                issued_unix_s: now_s.unsigned_abs(),
            };
            let json = serde_json::to_string(rated.record.insert(self.signer.sign_rating(record)))?;
            let Glicko2Rating { rating, deviation, volatility } = glicko;
            let values = params![
                key.to_string(),
                queue.name(),
                name,
                rating,
                deviation,
                volatility,
                matches,
                wins,
                now_s,
                json
            ];
            connection
                .execute("REPLACE INTO ratings VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", values)?;
        }
        let change =
            rated.record.as_ref().map_or(0, |it| it.record.rating.points - rated.before.points);
        let told = serde_json::to_string(&rated)?;
        let values = params![
            match_id.to_string(),
            key.to_string(),
            name,
            player.seat.team,
            verdict.outcome,
            change,
            told
        ];
        connection.execute("INSERT INTO results VALUES (?, ?, ?, ?, ?, ?, ?)", values)?;
        verdict
            .offence
            .map_or(Ok(()), |offence| database::add_offence(connection, key, offence, now_s))?;
        if player.used_all_pauses {
            let (name, reason) = (name.clone(), "used every pause".into());
            database::add_report(
                connection,
                &Report { match_id, reporter: None, accused: key, name, reason, unix_s: now_s },
            )?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use ic_protocol::MatchId;
    use ic_protocol::ladder::Queue;

    use super::*;
    use crate::ladder::verdict::tests::won;

    const NOW_S: i64 = 1_800_000_000;

    fn open() -> (Database, Identity) {
        (Database::open(":memory:".as_ref()).unwrap(), Identity::from_secret(&[9; 32]))
    }

    #[test]
    fn a_result_counts_once_and_whole_or_not_at_all() {
        let ((mut database, signer), mut settlement) = (open(), won(Queue::Duel));
        settlement.players[1].left_s = Some(600);
        let fault =
            "CREATE TRIGGER fault BEFORE INSERT ON offences BEGIN SELECT raise(FAIL, 'full'); END";
        database.connection.execute_batch(fault).unwrap();
        assert!(settle(&mut database, &settlement, &signer, NOW_S).is_err());
        assert_eq!(database.profile(PublicKey([1; 32])).unwrap(), Default::default());
        database.connection.execute_batch("DROP TRIGGER fault").unwrap();
        let [first, again] = [0, 60]
            .map(|later_s| settle(&mut database, &settlement, &signer, NOW_S + later_s).unwrap());
        assert_eq!((&first, first[1].1.cooldown_s), (&again, 300));
        let profile = database.profile(PublicKey([2; 32])).unwrap();
        assert_eq!(
            Vec::from_iter(profile.history.iter().map(|it| (it.outcome.as_str(), it.change))),
            [("left", -162)]
        );
        assert_eq!(
            database::cooldown_s(&database.connection, PublicKey([2; 32]), NOW_S + 100).unwrap(),
            200
        );
    }

    #[test]
    fn ten_matches_place_a_player_and_each_gives_a_record_that_cannot_be_changed() {
        let (mut database, signer) = open();
        let mut play = |number| {
            settle(
                &mut database,
                &Settlement { match_id: MatchId([number; 16]), ..won(Queue::Duel) },
                &signer,
                NOW_S,
            )
        };
        let records = Vec::from_iter(
            (0..10).map(|number| play(number).unwrap()[0].1.record.clone().unwrap()),
        );
        assert_eq!(records[8].record.rating.tier(), "Placement 9 of 10");
        assert!(
            records[9].record.rating.tier().starts_with("Major")
                && records.iter().all(ic_net::is_rating_genuine)
        );
        let mut forged = records[9].clone();
        forged.record.rating.points += 1;
        assert!(!ic_net::is_rating_genuine(&forged));
    }
}
