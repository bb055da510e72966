//! `ic sim`.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use ic_client::headless::{BotMatch, DEFAULT_MAX_TICKS, Output, Report};
use ic_protocol::BotLevel;
use ic_protocol::limits::MAX_PLAYERS;

use crate::debug::DebugArguments;
use crate::{identity, map};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// How many bots play, each for itself
    #[arg(long, value_name = "N", default_value_t = 2)]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=MAX_PLAYERS as i64))]
    players: u8,
    /// Equal seeds give equal matches
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// A built-in map, a map file, or generated:SEED [default: the smallest that fits]
    #[arg(long, value_name = "M")]
    map: Option<String>,
    /// Each seat's level, repeated as needed: easy, normal or hard [default: normal]
    #[arg(long, value_name = "LEVEL,…", value_delimiter = ',', value_parser = crate::parse_level)]
    ai: Vec<BotLevel>,
    /// Stop here if nobody has won; there are 30 ticks in a game second
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_TICKS)]
    max_ticks: u32,
    /// Write the match's replay to this file
    #[arg(long, value_name = "F")]
    record: Option<PathBuf>,
    /// The key to sign it with, made if it is not there [default: in the user's data folder]
    #[arg(long, value_name = "FILE", requires = "record")]
    identity: Option<PathBuf>,
    #[command(flatten)]
    debug: DebugArguments,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<String> {
    let Arguments { players, seed, max_ticks, .. } = *arguments;
    let levels = arguments.ai.clone();
    anyhow::ensure!(
        levels.len() <= players.into(),
        "--ai names {} levels for {players} players",
        levels.len()
    );
    let map = arguments.map.as_deref().map(|name| map::choose(name, players)).transpose()?;
    let report = play(
        &{
            let mut bots = BotMatch::new(players, seed);
            bots.map = map;
            bots.levels = levels;
            bots.max_ticks = max_ticks;
            bots
        },
        arguments,
    )?;
    if arguments.json {
        return Ok(serde_json::to_string(&report)? + "\n");
    }
    let Report { ticks, winner, hash, .. } = report;
    let result = winner.map_or("Nobody won".into(), |seat| format!("Seat {seat} won"));
    let (minutes, seconds) = (ticks / 1_800, ticks / 30 % 60);
    Ok(format!("{result} after {ticks} ticks ({minutes}:{seconds:02}).\nState hash: {hash}\n"))
}

fn play(bots: &BotMatch, arguments: &Arguments) -> Result<Report> {
    let secret = || arguments.identity.as_deref().map_or_else(identity::local, identity::load);
    let recording =
        arguments.record.as_ref().map(|_| identity::recording(secret()?)).transpose()?;
    if recording.as_ref().is_some_and(|recording| recording.module.is_empty()) {
        eprintln!(
            "This debug build has no sim module, so the replay will play only on this version."
        );
    }
    let (mut file, mut written) = (None, Ok(()));
    let mut write = |output| match (output, &arguments.record) {
        (Output::Replay(bytes), Some(path)) => {
            // The file is made only once the match has started, so a mistake replaces no replay.
            let opened = file.take().map_or_else(|| File::create(path), Ok);
            let appended = opened.and_then(|opened| file.insert(opened).write_all(&bytes));
            appended.with_context(|| format!("cannot write {}", path.display()))
        }
        (Output::Replay(_), None) => Ok(()),
        (Output::Debug(piece), _) => arguments.debug.write(&piece),
        _ => Ok(()),
    };
    let report =
        bots.run_with(recording.as_ref(), arguments.debug.debugging()?.as_ref(), &mut |output| {
            if written.is_ok() {
                written = write(output);
            }
        })?;
    written.with_context(|| {
        format!("the match ran for {} ticks, but was not saved whole", report.ticks)
    })?;
    Ok(report)
}
