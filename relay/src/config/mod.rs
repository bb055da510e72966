//! The operator's files: `vote_config.yaml` for the votes, and `server_config.toml` for the rest.

mod flags;
mod presets;
mod relay;
#[cfg(test)]
mod tests;
mod values;
mod votes;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ic_net::Presets;

pub use flags::with_file;
pub(crate) use relay::FogConfig;

/// The votes that a server has unless its operator says otherwise, as a `vote_config.yaml`.
pub(crate) const USUAL_VOTES: &str = include_str!("../../vote_config.yaml");
const FILE_NAME: &str = "server_config.toml";
const MAX_FILE_BYTES: u64 = 256 * 1024;
/// Of the Jaro similarity, from 0 to 1.
const NEAR_MATCH: f64 = 0.75;

/// A configuration file cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("{}{}: {cause}", path.display(), line.map(|line| format!(", line {line}")).unwrap_or_default())]
pub struct ConfigError {
    path: PathBuf,
    line: Option<usize>,
    cause: String,
}

#[derive(Debug, Default)]
pub(crate) struct Config {
    pub(crate) presets: Presets,
    pub(crate) fog: FogConfig,
}

/// A line, and what is wrong on it.
type Flaw = (Option<usize>, String);

/// Each file is the one that was named, or else the one in `data_dir`, if that is there.
pub(crate) fn load(
    [config, vote_config]: [Option<&Path>; 2],
    data_dir: Option<&Path>,
) -> Result<Config, ConfigError> {
    let usual = |name: &str| {
        data_dir.map(|dir| dir.join(name)).filter(|path| path.symlink_metadata().is_ok())
    };
    let mut votes = Vec::new();
    votes::apply(USUAL_VOTES, &mut votes).expect("a test reads the file that is built in");
    if let Some(path) = vote_config.map(Path::to_owned).or_else(|| usual("vote_config.yaml")) {
        read(path, |text| votes::apply(text, &mut votes))?;
    }
    let mut loaded = Config::default();
    loaded.presets.0.iter_mut().for_each(|rules| rules.votes.clone_from(&votes));
    if let Some(path) = config.map(Path::to_owned).or_else(|| usual(FILE_NAME)) {
        read(path, |text| presets::apply(text, &mut loaded))?;
    }
    Ok(loaded)
}

/// Apart from the flags, neither file has free text outside its comments, so letter case can go.
fn read(path: PathBuf, apply: impl FnOnce(&str) -> Result<(), Flaw>) -> Result<(), ConfigError> {
    read_as_written(path, |text| apply(&text.to_ascii_lowercase()))
}

fn read_as_written<T>(
    path: PathBuf,
    apply: impl FnOnce(&str) -> Result<T, Flaw>,
) -> Result<T, ConfigError> {
    let text = read_text(&path).map_err(|error| (None, error.to_string()));
    text.and_then(|text| apply(&text)).map_err(|(line, cause)| ConfigError {
        path,
        line,
        cause: suggest(&cause).unwrap_or(cause),
    })
}

/// Turns "unknown field `a`, expected one of `b`, `c`" into a question, if one of those is near.
fn suggest(cause: &str) -> Option<String> {
    let (complaint, expected) =
        cause.split_once("`, expected ").filter(|(it, _)| it.contains("unknown "))?;
    let (_, unknown) = complaint.split_once('`')?;
    let known = expected.split('`').skip(1).step_by(2).map(|it| (strsim::jaro(unknown, it), it));
    let (likeness, nearest) = known.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (likeness >= NEAR_MATCH).then(|| format!("{complaint}`; did you mean `{nearest}`?"))
}

fn line_at(text: &str, place: usize) -> usize {
    text.bytes().take(place).filter(|&byte| byte == b'\n').count() + 1
}

fn toml_flaw(text: &str, error: &toml::de::Error) -> Flaw {
    (error.span().map(|span| line_at(text, span.start)), error.message().to_owned())
}

fn read_text(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    if File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
        return Err(io::Error::other(format!("it is larger than {} KiB", MAX_FILE_BYTES / 1024)));
    }
    let wide = |read: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(bytes.as_chunks().0.iter().map(|&it| read(it))))
    };
    let text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => {
            return Err(io::Error::other("it is UTF-32; save it as UTF-8"));
        }
        [0xff, 0xfe, ..] | [_, 0, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] => wide(u16::from_be_bytes),
        _ => String::from_utf8_lossy(&bytes).into_owned(),
    };
    let text = text.replace(['\u{feff}', '\u{1a}'], "").replace('\u{a0}', " ");
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}
