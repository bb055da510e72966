//! The SQLite file in the data folder. Every call may wait for the disk, so none is made by a room.

mod moderation;
mod standings;

use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use anyhow::{Result, ensure};
use rusqlite::types::Type;
use rusqlite::{Connection, Row, TransactionBehavior};
use serde::de::DeserializeOwned;

pub(crate) use moderation::{Report, add_offence, add_report, cooldown_s, offence_ages_s};
pub(crate) use standings::{Held, held};

pub(crate) const FILE_NAME: &str = "server.sqlite";
/// `ICDB`.
const APPLICATION_ID: i64 = 0x4943_4442;
/// Migration N leads to version N. One that has been released never changes.
const MIGRATIONS: [&str; 1] = [include_str!("migrations/001.sql")];
/// The operator's commands use the file beside the server.
const BUSY_LIMIT: Duration = Duration::from_secs(10);

pub(crate) struct Database {
    pub(crate) connection: Connection,
}

impl Database {
    /// Makes the file or brings it up to date. One that is not this release's to change stays as it is.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let mut connection = Connection::open(path)?;
        connection.busy_timeout(BUSY_LIMIT)?;
        let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let number = |query: &str| transaction.query_row(query, [], |row| row.get::<_, i64>(0));
        let (version, known) = (number("PRAGMA user_version")?, MIGRATIONS.len() as i64);
        let is_new = version == 0 && number("SELECT count(*) FROM sqlite_schema")? == 0;
        ensure!(
            is_new || number("PRAGMA application_id")? == APPLICATION_ID,
            "it is another program's database"
        );
        ensure!(
            (0..=known).contains(&version),
            "it has version {version}, from a newer release, and this one reads up to {known}. It was left untouched"
        );
        if version < known {
            MIGRATIONS[version as usize..]
                .iter()
                .try_for_each(|it| transaction.execute_batch(it))?;
            transaction.execute_batch(&format!(
                "PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {known}"
            ))?;
        }
        transaction.commit()?;
        Ok(Self { connection })
    }

    /// Reads every page, since damage would otherwise show only when somebody needs that one.
    pub(crate) fn check(&self) -> Result<()> {
        let finding: String =
            self.connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
        ensure!(finding == "ok", "{}", finding.replace('\n', " "));
        Ok(())
    }
}

pub(crate) fn now_unix_s() -> i64 {
    UNIX_EPOCH.elapsed().unwrap_or_default().as_secs().cast_signed()
}

/// A column that holds JSON.
pub(crate) fn from_json<T: DeserializeOwned>(row: &Row<'_>, column: usize) -> rusqlite::Result<T> {
    serde_json::from_str(&row.get::<_, String>(column)?).map_err(|error| {
        rusqlite::Error::FromSqlConversionFailure(column, Type::Text, error.into())
    })
}

/// A key or an id, from its hex.
fn parsed<T: std::str::FromStr<Err = ic_protocol::bytes::Malformed>>(
    row: &Row<'_>,
    column: usize,
) -> rusqlite::Result<T> {
    let parsed = row.get::<_, String>(column)?.parse::<T>();
    parsed.map_err(|error| {
        rusqlite::Error::FromSqlConversionFailure(column, Type::Text, error.into())
    })
}

#[cfg(test)]
mod tests {
    use std::fs;

    use ic_protocol::PublicKey;
    use ic_protocol::ladder::Queue;

    use super::*;

    /// It stands for every operator's, so it is never written anew.
    #[test]
    fn the_sample_of_version_1_opens_whole() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join(FILE_NAME);
        fs::write(&path, include_bytes!("../../../promises/version-1/server.sqlite")).unwrap();
        let database = Database::open(&path).unwrap();
        let winner = PublicKey([1; 32]);
        let profile = database.profile(winner).unwrap();
        let ratings =
            Vec::from_iter(profile.ratings.iter().map(|(queue, it)| (*queue, it.points, it.wins)));
        assert_eq!(ratings, [(Queue::Duel, 1_662, 1), (Queue::Doubles, 1_662, 1)]);
        assert_eq!(
            Vec::from_iter(profile.history.iter().map(|it| it.opponents.join("+"))),
            ["P2+P3", "山田"]
        );
        assert_eq!(profile.leaders.len(), 5);
        assert!(
            database.records(winner).unwrap().iter().map(ic_net::is_rating_genuine).eq([true; 2])
        );
        assert_eq!(database.reports(9).unwrap()[0].reason, "used every pause");
        assert_eq!(database.bans().unwrap()[0].reason, "Sample");
        assert_eq!(
            cooldown_s(&database.connection, PublicKey([2; 32]), 1_800_000_100).unwrap(),
            200
        );
    }

    #[test]
    fn a_newer_a_foreign_and_a_damaged_file_are_refused_untouched() {
        let dir = tempfile::tempdir().unwrap();
        let path = |name| dir.path().join(name);
        Database::open(&path("newer"))
            .unwrap()
            .connection
            .execute_batch("PRAGMA user_version = 99")
            .unwrap();
        Connection::open(path("foreign"))
            .unwrap()
            .execute_batch("CREATE TABLE notes (text)")
            .unwrap();
        fs::write(path("damaged"), [7; 5_000]).unwrap();
        for (name, cause) in [
            ("newer", "newer release"),
            ("foreign", "another program"),
            ("damaged", "not a database"),
        ] {
            let before = fs::read(path(name)).unwrap();
            let error = Database::open(&path(name)).err().unwrap().to_string();
            assert!(error.contains(cause) && fs::read(path(name)).unwrap() == before, "{error}");
        }
    }
}
