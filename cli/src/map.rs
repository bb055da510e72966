//! `ic map`, and the way that a map is named on the command line.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use ic_protocol::MapChoice;
use ic_protocol::limits::{MAX_MAP_FILE_BYTES, MAX_PLAYERS};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// List the built-in maps
    List,
    /// Say whether a map file loads, and if not, the line and the cause
    Check {
        /// The map file
        file: PathBuf,
    },
    /// Print a map as the text of a map file
    Print {
        /// A built-in map, a map file, or generated:SEED
        map: String,
        /// The seats of a generated map
        #[arg(long, value_name = "N", default_value_t = 2)]
        #[arg(value_parser = clap::value_parser!(u8).range(2..=MAX_PLAYERS as i64))]
        players: u8,
    },
}

pub(crate) fn run(command: &Command) -> Result<String> {
    match command {
        Command::List => {
            let row = |map: &ic_sim::BuiltInMap| {
                format!("{:<16} {} players  {}\n", map.key, map.seats, map.name)
            };
            Ok(ic_sim::built_in_maps().iter().map(row).collect())
        }
        Command::Check { file } => {
            let map = ic_sim::load_map(&read(file)?)?;
            let (width, height) = (map.terrain.width, map.terrain.height);
            let (seats, ore) = (map.starts.len(), map.ore.len());
            Ok(format!(
                "{}: {width} by {height} cells, {seats} players, {ore} cells of ore\n",
                map.name
            ))
        }
        Command::Print { map, players } => Ok(ic_sim::map_text(&choose(map, *players)?)?),
    }
}

pub(crate) fn choose(name: &str, seats: u8) -> Result<MapChoice> {
    let maps = ic_sim::built_in_maps();
    let is_named = |text: &str| text.eq_ignore_ascii_case(name);
    if let Some(map) = maps.iter().find(|map| is_named(map.key) || is_named(map.name)) {
        return Ok(MapChoice::BuiltIn(map.key.into()));
    }
    if let Some(seed) = name.strip_prefix("generated:") {
        let seed = seed.parse().with_context(|| format!("{seed:?} is not a map seed"))?;
        return Ok(MapChoice::Generated { seed, seats });
    }
    if !Path::new(name).exists() {
        let keys: Vec<_> = maps.iter().map(|map| map.key).collect();
        bail!("{name:?} is neither a file nor one of {}, or generated:SEED", keys.join(", "));
    }
    read(Path::new(name))
}

fn read(path: &Path) -> Result<MapChoice> {
    let mut bytes = Vec::new();
    // One byte over the limit is enough for the sim to say that it is too large.
    File::open(path)
        .and_then(|file| file.take(MAX_MAP_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    let text = ic_sim::decode_map_file(&bytes).with_context(|| path.display().to_string())?;
    Ok(MapChoice::Custom(text))
}
