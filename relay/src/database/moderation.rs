//! Reports, bans and cooldowns.

use ic_protocol::{MatchId, PublicKey};
use rusqlite::{Connection, Result, Row, params};
use serde::Serialize;

use super::{Database, parsed};

/// Anybody can make identities and matches, so the oldest give way.
const MAX_REPORTS: i64 = 100_000;

#[derive(Serialize)]
pub(crate) struct Report {
    pub(crate) match_id: MatchId,
    /// `None` for the server's own.
    pub(crate) reporter: Option<PublicKey>,
    pub(crate) accused: PublicKey,
    pub(crate) name: String,
    pub(crate) reason: String,
    pub(crate) unix_s: i64,
}

#[derive(Serialize)]
pub(crate) struct Ban {
    pub(crate) key: PublicKey,
    pub(crate) reason: String,
    pub(crate) unix_s: i64,
}

pub(crate) fn add_report(connection: &Connection, report: &Report) -> Result<()> {
    let Report { match_id, reporter, accused, name, reason, unix_s } = report;
    let reporter = reporter.map(|key| key.to_string()).unwrap_or_default();
    let values = params![match_id.to_string(), reporter, accused.to_string(), name, reason, unix_s];
    connection.execute("INSERT OR IGNORE INTO reports VALUES (?, ?, ?, ?, ?, ?)", values)?;
    connection
        .execute(
            "DELETE FROM reports WHERE rowid <= (SELECT max(rowid) FROM reports) - ?",
            [MAX_REPORTS],
        )
        .map(drop)
}

pub(crate) fn add_offence(
    connection: &Connection,
    key: PublicKey,
    (kind, cooldown_s): (&str, u32),
    now_s: i64,
) -> Result<()> {
    connection
        .execute(
            "INSERT INTO offences VALUES (?, ?, ?, ?)",
            params![key.to_string(), kind, now_s, cooldown_s],
        )
        .map(drop)
}

/// How long ago each offence of this kind was, within the last `span_s`.
pub(crate) fn offence_ages_s(
    connection: &Connection,
    key: PublicKey,
    (kind, span_s): (&str, u64),
    now_s: i64,
) -> Result<Vec<u64>> {
    let mut query = connection.prepare_cached(
        "SELECT max(?1 - at, 0) FROM offences WHERE key = ?2 AND kind = ?3 AND at > ?1 - ?4",
    )?;
    let values = params![now_s, key.to_string(), kind, span_s.cast_signed()];
    query.query_map(values, |row| row.get(0).map(i64::unsigned_abs))?.collect()
}

/// How much longer they have to stay out of the queue.
pub(crate) fn cooldown_s(connection: &Connection, key: PublicKey, now_s: i64) -> Result<u32> {
    let query = "SELECT max(coalesce(max(at + cooldown_s), 0) - ?, 0) FROM offences WHERE key = ?";
    connection.query_row(query, params![now_s, key.to_string()], |row| row.get(0))
}

impl Database {
    /// Newest first.
    pub(crate) fn reports(&self, most: u32) -> Result<Vec<Report>> {
        let read = |row: &Row<'_>| {
            Ok(Report {
                match_id: parsed(row, 0)?,
                reporter: parsed(row, 1).ok(),
                accused: parsed(row, 2)?,
                name: row.get(3)?,
                reason: row.get(4)?,
                unix_s: row.get(5)?,
            })
        };
        let query = "SELECT match_id, reporter, accused, name, reason, at FROM reports ORDER BY rowid DESC LIMIT ?";
        self.connection.prepare(query)?.query_map([most], read)?.collect()
    }

    pub(crate) fn bans(&self) -> Result<Vec<Ban>> {
        let read = |row: &Row<'_>| {
            Ok(Ban { key: parsed(row, 0)?, reason: row.get(1)?, unix_s: row.get(2)? })
        };
        self.connection
            .prepare_cached("SELECT key, reason, at FROM bans ORDER BY at")?
            .query_map([], read)?
            .collect()
    }

    pub(crate) fn ban(&self, key: PublicKey, reason: &str, now_s: i64) -> Result<()> {
        self.connection
            .execute("REPLACE INTO bans VALUES (?, ?, ?)", params![key.to_string(), reason, now_s])
            .map(drop)
    }

    /// False if there was no such ban.
    pub(crate) fn unban(&self, key: PublicKey) -> Result<bool> {
        self.connection
            .execute("DELETE FROM bans WHERE key = ?", [key.to_string()])
            .map(|rows| rows > 0)
    }
}
