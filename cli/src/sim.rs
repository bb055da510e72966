//! `ic sim`.

use anyhow::Result;
use ic_client::headless::{BotMatch, DEFAULT_MAX_TICKS, Report};
use ic_protocol::BotLevel;
use ic_protocol::limits::MAX_PLAYERS;

use crate::map;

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
    let report = BotMatch { players, seed, map, levels, max_ticks }.run()?;
    if arguments.json {
        return Ok(serde_json::to_string(&report)? + "\n");
    }
    let Report { ticks, winner, hash, .. } = report;
    let result = winner.map_or("Nobody won".into(), |seat| format!("Seat {seat} won"));
    let (minutes, seconds) = (ticks / 1_800, ticks / 30 % 60);
    Ok(format!("{result} after {ticks} ticks ({minutes}:{seconds:02}).\nState hash: {hash}\n"))
}
