//! `ic replay`.

mod diff;
mod open;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use ic_client::replays::{describe_ending, is_built_in};
use ic_client::screens::clock_text;
use ic_protocol::PublicKey;
use ic_replay::{RecordedBy, Replay, ReplayError};
use serde_json::{Value, json};

use open::TimeLimit;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Say who played what and how far the file goes, without running it
    Info {
        #[arg(value_name = "F", required = true)]
        files: Vec<PathBuf>,
        /// Print one JSON object for each file
        #[arg(long)]
        json: bool,
    },
    /// Check every signature, and play the match again to its result
    Verify {
        #[arg(value_name = "F", required = true)]
        files: Vec<PathBuf>,
        /// Fail unless this key signed it. A server gives its key at /key
        #[arg(long, value_name = "KEY", value_parser = parse_key)]
        signer: Option<PublicKey>,
        #[command(flatten)]
        limit: TimeLimit,
        /// Print one JSON object for each file
        #[arg(long)]
        json: bool,
    },
    /// Show the desyncs in a replay, or where other replays and snapshots first differ from it
    Diff(diff::Arguments),
    /// Print a replay's map as a map file
    Map {
        #[arg(value_name = "F")]
        file: PathBuf,
    },
}

/// What to print of one file, as JSON and as text, and what is wrong with it all the same.
struct Finding(Value, String, Option<anyhow::Error>);

pub(crate) fn run(command: &Command) -> Result<String> {
    match command {
        Command::Info { files, json } => each(files, *json, info),
        Command::Verify { files, signer, limit, json } => {
            each(files, *json, |path| verify(path, *signer, *limit))
        }
        Command::Diff(arguments) => diff::run(arguments),
        Command::Map { file } => {
            let text = open::replay(file).and_then(|replay| Ok(replay.map_text()?));
            // It comes from a stranger's file, and may go to a terminal.
            let is_plain = |c: &char| !c.is_control() || *c == '\n';
            Ok(text.with_context(|| file.display().to_string())?.chars().filter(is_plain).collect())
        }
    }
}

/// One bad file does not keep the others from being looked at.
fn each(files: &[PathBuf], json: bool, look: impl Fn(&Path) -> Result<Finding>) -> Result<String> {
    let mut problems = Vec::new();
    for path in files {
        let Finding(mut fields, text, problem) =
            look(path).unwrap_or_else(|error| Finding(json!({}), String::new(), Some(error)));
        let problem = problem.map(|error| format!("{error:#}"));
        fields["file"] = path.display().to_string().into();
        (fields["sound"], fields["error"]) = (problem.is_none().into(), problem.clone().into());
        crate::print(&if json { format!("{fields}\n") } else { text });
        problems.extend(problem.map(|problem| format!("{}: {problem}", path.display())));
    }
    ensure!(problems.is_empty(), problems.join("\nerror: "));
    Ok(String::new())
}

fn info(path: &Path) -> Result<Finding> {
    let replay = open::replay(path)?;
    let (fields, text) = describe(path, &replay);
    // A file that was cut short is sound as far as it goes.
    let damage = replay.flaw().filter(|flaw| !matches!(flaw, ReplayError::Incomplete(_)));
    Ok(Finding(fields, text, damage.cloned().map(Into::into)))
}

fn verify(path: &Path, expected: Option<PublicKey>, limit: TimeLimit) -> Result<Finding> {
    let replay = open::replay(path)?;
    let signer = replay.summary().header.signer;
    if let Some(expected) = expected.filter(|&expected| expected != signer) {
        bail!("It is signed by {signer}, not by {expected}");
    }
    let verified = ic_replay::verify(&replay, || limit.sim(&replay))?;
    let (mut fields, text) = describe(path, &replay);
    (fields["hash"], fields["verified"]) = (json!(verified.hash), json!(verified));
    let mut text = format!(
        "{text}  Verified  every signature, and {} states on the way to {}\n",
        verified.states, verified.hash
    );
    if let RecordedBy::Server | RecordedBy::Host = replay.summary().header.recorded_by {
        let (signed, all) = (verified.signed_orders, verified.orders);
        writeln!(
            text,
            "  Orders    {signed} of {all} are also signed by the player who gave them"
        )?;
    }
    Ok(Finding(fields, text, None))
}

fn describe(path: &Path, replay: &Replay) -> (Value, String) {
    let summary = replay.summary();
    let (header, result, length_s) = (&summary.header, summary.result.as_ref(), summary.length_s());
    let mut fields = json!(header);
    fields["ticks"] = summary.ticks.into();
    fields["complete"] = replay.flaw().is_none().into();
    fields["seconds"] = length_s.into();
    fields["game_seconds"] = summary.game_time_s().into();
    fields["ending"] = json!(result.map(|result| result.ending));
    fields["winners"] = json!(result.map(|result| &result.winners));
    fields["hash"] = json!(result.and_then(|result| result.hash));
    fields["keyframes"] = replay.keyframe_count().into();
    fields["has_module"] = replay.has_module().into();
    fields["events"] =
        replay.notes().iter().map(|(tick, note)| json!({"tick": tick, "note": note})).collect();

    let players = header.players.iter().map(|seat| {
        let team = seat.team.map(|team| format!(" (team {})", u32::from(team) + 1));
        format!("{}{}", seat.name, team.unwrap_or_default())
    });
    let sim = match (is_built_in(summary), replay.has_module()) {
        (true, true) => "this version's",
        (true, false) => "this version's, and not in the file",
        (false, true) => "another version's, carried in the file",
        (false, false) => "another version's, and not in the file",
    };
    let who = if header.recorded_by == RecordedBy::Server { "a server" } else { "a player" };
    let mut length = format!("{}, {} ticks", clock_text(summary.game_time_s()), summary.ticks);
    if summary.game_time_s() < length_s {
        length += &format!(" ({} with its pauses)", clock_text(length_s));
    }
    let rows = [
        ("Map", header.map.clone()),
        ("Players", players.collect::<Vec<_>>().join(", ")),
        ("Length", length),
        ("Result", describe_ending(summary)),
        ("Sim", format!("{}, {sim}", header.sim_id)),
        ("Signer", format!("{}, {who}", header.signer)),
    ];
    let rows = rows.map(|(label, value)| format!("  {label:9} {value}\n"));
    (fields, format!("{}\n{}", path.display(), rows.concat()))
}

fn parse_key(text: &str) -> Result<PublicKey, &'static str> {
    text.trim().parse().map_err(|_| "expected 64 hex digits")
}
