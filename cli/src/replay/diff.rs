//! `ic replay diff`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use ic_protocol::snapshot::{MAGIC, Snapshot};
use ic_replay::{DesyncReport, Playhead, Replay, ReplayError};

use super::open::{self, TimeLimit};

/// The JSON has the rest.
const SHOWN_DIFFERENCES: usize = 12;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The replay that counts as right
    #[arg(value_name = "F")]
    file: PathBuf,
    /// Replays and snapshots to compare with it [default: its own desyncs and hashes]
    #[arg(value_name = "OTHER")]
    others: Vec<PathBuf>,
    #[command(flatten)]
    limit: TimeLimit,
    /// Print each report as one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(Arguments { file, others, limit, json }: &Arguments) -> Result<String> {
    let name = |path: &Path| path.display().to_string();
    let replay = open::replay(file).and_then(undamaged).with_context(|| name(file))?;
    let mut reports = Vec::new();
    if others.is_empty() {
        let own =
            start(&replay, *limit).and_then(|mut it| DesyncReport::of_replay(&replay, &mut it));
        reports.extend(own.with_context(|| name(file))?.into_iter().map(|report| (file, report)));
    }
    for other in others {
        let found = compare(&replay, other, *limit).with_context(|| name(other))?;
        reports.extend(found.map(|report| (other, report)));
    }
    for (path, report) in &reports {
        crate::print(&if *json {
            serde_json::to_string(report)? + "\n"
        } else {
            describe(path, report)
        });
    }
    let first_tick = reports.iter().map(|(_, report)| report.first_bad_tick).min();
    first_tick.map_or(Ok(()), |tick| Err(anyhow!("the first difference is at tick {tick}")))?;
    Ok(if *json { "{\"first_bad_tick\":null}\n" } else { "There is no difference.\n" }.into())
}

fn undamaged(replay: Replay) -> Result<Replay> {
    match replay.flaw() {
        None | Some(ReplayError::Incomplete(_)) => Ok(replay),
        Some(damage) => Err(damage.clone().into()),
    }
}

fn start(replay: &Replay, limit: TimeLimit) -> Result<Playhead, ReplayError> {
    Playhead::start(replay, limit.sim(replay)?)
}

fn compare(replay: &Replay, path: &Path, limit: TimeLimit) -> Result<Option<DesyncReport>> {
    let (bytes, playhead) = (open::bytes(path)?, &mut start(replay, limit)?);
    if bytes.starts_with(&MAGIC) {
        let snapshot = Snapshot::parse(&bytes).ok().context("The snapshot is damaged")?;
        ensure!(
            snapshot.sim_id == replay.summary().header.sim_id,
            "The snapshot is of another sim"
        );
        return Ok(DesyncReport::of_snapshot(replay, playhead, &snapshot)?);
    }
    let other = undamaged(Replay::read(bytes)?)?;
    if let Some(report) =
        DesyncReport::of_two((replay, playhead), (&other, &mut start(&other, limit)?))?
    {
        return Ok(Some(report));
    }
    // The order log of a desynced player has the right orders, and it is its hashes that differ.
    let reports = DesyncReport::of_replay(&other, &mut start(&other, limit)?)?;
    Ok(reports.into_iter().find(|report| report.players.iter().all(|it| it.player.is_none())))
}

fn describe(path: &Path, report: &DesyncReport) -> String {
    let mut text = format!("{}\n  First bad tick: {}\n", path.display(), report.first_bad_tick);
    for account in report.players.iter().filter(|account| account.is_odd) {
        if let (Some(player), Some(name)) = (account.player, &account.name) {
            text += &format!("  Odd player: seat {}, {name}\n", player.0);
        }
        text += &match account.differences.len() {
            0 => "  Its state was not kept, so no field can be named.\n".into(),
            _ => format!("  At tick {}:\n", report.compared_tick),
        };
        for difference in account.differences.iter().take(SHOWN_DIFFERENCES) {
            let place = match (difference.entity, &difference.kind) {
                (Some(id), Some(kind)) => format!("{}, {id} ({kind})", difference.section),
                (Some(id), None) => format!("{}, {id}", difference.section),
                (None, _) => difference.section.clone(),
            };
            let (field, odd, right) = (&difference.field, &difference.odd, &difference.right);
            text += &format!("    {place}: {field} is {odd}, and should be {right}\n");
        }
    }
    text
}
