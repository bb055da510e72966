//! Ratings, leaderboards and histories.

use ic_protocol::PublicKey;
use ic_protocol::ladder::{
    Leader, PLACEMENT_MATCHES, PastMatch, Profile, Queue, Rating, SignedRating,
};
use rusqlite::{Connection, OptionalExtension, Result, Row, params};
use skillratings::glicko2::Glicko2Rating;

use super::{Database, from_json, parsed};

const SHOWN_LEADERS: u32 = 10;
const SHOWN_MATCHES: u32 = 15;
const RATING_COLUMNS: &str = "rating, deviation, volatility, matches, wins, played_at";

/// One player's rating in one queue.
#[derive(Clone, Copy, Default)]
pub(crate) struct Held {
    pub(crate) glicko: Glicko2Rating,
    pub(crate) matches: u32,
    pub(crate) wins: u32,
    pub(crate) played_unix_s: i64,
}

impl Held {
    fn read(row: &Row<'_>) -> Result<Self> {
        let glicko =
            Glicko2Rating { rating: row.get(0)?, deviation: row.get(1)?, volatility: row.get(2)? };
        Ok(Self { glicko, matches: row.get(3)?, wins: row.get(4)?, played_unix_s: row.get(5)? })
    }

    pub(crate) fn shown(self) -> Rating {
        let Self { glicko, matches, wins, .. } = self;
        Rating {
            points: glicko.rating.round() as i32,
            deviation: glicko.deviation.round() as u16,
            matches,
            wins,
        }
    }
}

/// A newcomer's, for somebody who has none.
pub(crate) fn held(connection: &Connection, key: PublicKey, queue: Queue) -> Result<Held> {
    let mut query = connection.prepare_cached(&format!(
        "SELECT {RATING_COLUMNS} FROM ratings WHERE key = ? AND queue = ?"
    ))?;
    Ok(query
        .query_row([&key.to_string(), queue.name()], Held::read)
        .optional()?
        .unwrap_or_default())
}

impl Database {
    pub(crate) fn profile(&self, key: PublicKey) -> Result<Profile> {
        let mut profile = Profile::default();
        profile.leaders = self.leaders(SHOWN_LEADERS)?;
        profile.history = self.history(key)?;
        for queue in Queue::ALL {
            let rating = held(&self.connection, key, queue)?.shown();
            profile.ratings.extend((rating.matches > 0).then_some((queue, rating)));
        }
        Ok(profile)
    }

    /// Changes the name on the leaderboards. Past matches keep the one that they were played under.
    pub(crate) fn rename(&self, key: PublicKey, name: &str) -> Result<()> {
        // Reading first, since every visit to the ranked screen comes here and few change anything.
        if self.name_of(key)?.is_some_and(|stored| stored != name) {
            let change = "UPDATE ratings SET name = ? WHERE key = ?";
            self.connection.execute(change, [name, &key.to_string()])?;
        }
        Ok(())
    }

    /// `None` for somebody who has no rating.
    pub(crate) fn name_of(&self, key: PublicKey) -> Result<Option<String>> {
        let mut query = self
            .connection
            .prepare_cached("SELECT name FROM ratings WHERE key = ? ORDER BY played_at DESC")?;
        query.query_row([key.to_string()], |row| row.get(0)).optional()
    }

    /// In each queue, those who are placed come before those who are not.
    pub(crate) fn leaders(&self, most: u32) -> Result<Vec<Leader>> {
        let mut query = self.connection.prepare_cached(&format!(
            "SELECT {RATING_COLUMNS}, key, name FROM ratings \
             WHERE queue = ? AND (matches >= ?) = ? AND key NOT IN (SELECT key FROM bans) ORDER BY rating DESC LIMIT ?"
        ))?;
        let mut leaders = Vec::new();
        for queue in Queue::ALL {
            let last = leaders.len() + most as usize;
            for is_placed in [true, false] {
                let read = |row: &Row<'_>| {
                    Ok(Leader {
                        queue,
                        rating: Held::read(row)?.shown(),
                        key: parsed(row, 6)?,
                        name: row.get(7)?,
                    })
                };
                let values = params![
                    queue.name(),
                    PLACEMENT_MATCHES,
                    is_placed,
                    (last - leaders.len()) as u32
                ];
                leaders.extend(query.query_map(values, read)?.collect::<Result<Vec<_>>>()?);
            }
        }
        Ok(leaders)
    }

    pub(crate) fn records(&self, key: PublicKey) -> Result<Vec<SignedRating>> {
        let mut query = self
            .connection
            .prepare_cached("SELECT record FROM ratings WHERE key = ? ORDER BY queue")?;
        query.query_map([key.to_string()], |row| from_json(row, 0))?.collect()
    }

    fn history(&self, key: PublicKey) -> Result<Vec<PastMatch>> {
        // A name never has a line break.
        let mut query = self.connection.prepare_cached(
            "SELECT id, ending IS NOT NULL, queue, ended_at, outcome, change, \
             (SELECT group_concat(name, char(10)) FROM results WHERE match_id = id AND team != own.team) \
             FROM results AS own JOIN matches ON id = match_id WHERE key = ? ORDER BY own.rowid DESC LIMIT ?",
        )?;
        let read = |row: &Row<'_>| {
            let queue: String = row.get(2)?;
            Ok(PastMatch {
                replay: row.get::<_, bool>(1)?.then_some(parsed(row, 0)?),
                queue: Queue::ALL.into_iter().find(|it| it.name() == queue).unwrap_or(Queue::Duel),
                ended_unix_s: row.get::<_, i64>(3)?.unsigned_abs(),
                outcome: row.get(4)?,
                change: row.get(5)?,
                opponents: row.get::<_, String>(6)?.lines().map(String::from).collect(),
            })
        };
        query.query_map(params![key.to_string(), SHOWN_MATCHES], read)?.collect()
    }
}
