//! The operator's commands. They work on the data folder, whether or not a server is running on it.

use std::fmt::Write;

use anyhow::{Context, Result, ensure};
use ic_protocol::{PublicKey, clean_text};

use crate::database::{self, Database, Report, now_unix_s};
use crate::{Options, config, storage};

/// Something to do instead of serving.
#[derive(Clone, Debug, clap::Subcommand)]
#[non_exhaustive]
pub enum Admin {
    /// List the latest reports of players, newest first
    Reports {
        /// How many
        #[arg(long, value_name = "N", default_value_t = 100)]
        last: u32,
        /// Print them as JSON
        #[arg(long)]
        json: bool,
    },
    /// Keep an identity out of this server's rooms and off its leaderboards
    Ban {
        /// Its key, as `reports` prints it
        #[arg(value_parser = key)]
        key: PublicKey,
        /// A note for `bans` to show
        #[arg(long, value_name = "TEXT", default_value = "")]
        reason: String,
    },
    /// Lift a ban
    Unban {
        /// The key that was banned
        #[arg(value_parser = key)]
        key: PublicKey,
    },
    /// List the bans
    Bans,
    /// Print the votes that come with the server, as a vote_config.yaml to start from
    VoteConfig,
    /// Give a data folder whose server.key is lost a new one
    NewKey,
}

fn key(text: &str) -> Result<PublicKey, &'static str> {
    text.trim().parse().or(Err("a key is 64 hex digits"))
}

impl Admin {
    /// Gives what to print.
    ///
    /// # Errors
    /// When the data folder has no database that can be used, there is no such ban, or it has a key already.
    pub fn run(self, options: &Options) -> Result<String> {
        let dir = options.data_dir.clone().unwrap_or_else(crate::usual_data_dir);
        let open = || {
            let path = dir.join(database::FILE_NAME);
            ensure!(
                path.exists(),
                "there is no {}. Name the server's folder with --data-dir",
                path.display()
            );
            Database::open(&path).with_context(|| format!("cannot use {}", path.display()))
        };
        let mut text = String::new();
        match self {
            Self::VoteConfig => text += config::USUAL_VOTES,
            Self::NewKey => {
                writeln!(text, "The server's key is now {}.", storage::make_new_key(&dir)?)?;
                text += "Ratings and replays stay, but what was signed so far names the old key.\n";
            }
            Self::Reports { last, json: true } => {
                writeln!(text, "{}", serde_json::to_string(&open()?.reports(last)?)?)?
            }
            Self::Reports { last, .. } => {
                for Report { match_id, reporter, accused, name, reason, unix_s } in
                    open()?.reports(last)?
                {
                    let (ago, reporter) =
                        (age(unix_s), reporter.map_or("the server".into(), |key| key.to_string()));
                    writeln!(
                        text,
                        "{name:?}: {reason}, {ago}\n  Key     {accused}\n  From    {reporter}\n  Replay  replays/{match_id}.icrep"
                    )?;
                }
            }
            Self::Ban { key, reason } => {
                open()?.ban(key, &clean_text(&reason, 200), now_unix_s())?;
                writeln!(text, "Banned {key}. A match that it is in goes on.")?;
            }
            Self::Unban { key } => {
                ensure!(open()?.unban(key)?, "{key} is not banned");
                writeln!(text, "Unbanned {key}.")?;
            }
            Self::Bans => open()?.bans()?.iter().try_for_each(|ban| {
                writeln!(text, "{}  {}  {}", ban.key, age(ban.unix_s), ban.reason)
            })?,
        }
        Ok(if text.is_empty() { "None.\n".into() } else { text })
    }
}

fn age(unix_s: i64) -> String {
    match (now_unix_s() - unix_s).max(0) / 60 {
        minutes @ ..120 => format!("{minutes} min ago"),
        minutes @ ..2_880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1_440),
    }
}
