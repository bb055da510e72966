//! `ic openra`.

use std::fs::File;
use std::io::BufReader;
use std::path::PathBuf;

use anyhow::{Context, Result};
use ic_interop::openra::{BuildStep, Player, Report, inspect};
use ic_protocol::clean_text;
use serde_json::{Value, json};

/// The rest of a build order is in the JSON.
const STEPS_SHOWN: usize = 40;
const PARTIAL: &str = "* A bot's orders are recorded as its host's, so only those that are surely this player's count.\n";

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Print a replay's players, length, actions a minute and build orders
    Inspect {
        /// An .orarep file
        file: PathBuf,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
    },
}

pub(crate) fn run(Command::Inspect { file, json }: &Command) -> Result<String> {
    let read = || {
        Ok::<_, anyhow::Error>(inspect(BufReader::new(File::open(file)?), &ic_sim::catalogue())?)
    };
    let report = read().with_context(|| format!("cannot read {}", file.display()))?;
    for damage in report.damage.iter().filter(|_| *json) {
        eprintln!("warning: {damage}");
    }
    Ok(if *json { format!("{}\n", as_json(&report)) } else { as_text(&report) })
}

fn as_json(report: &Report) -> Value {
    let counts = |counts: &[(String, u64)]| Value::from_iter(counts.iter().cloned());
    let seconds = |frame| report.time_ms(frame) as f64 / 1_000.0;
    let step = |it: &BuildStep| json!({ "frame": it.frame, "time_s": seconds(it.frame), "action": verb(it), "type": it.kind, "count": it.count });
    let player = |it: &Player| {
        json!({
            "name": it.name,
            "is_bot": it.is_bot,
            "faction": it.faction,
            "team": it.team,
            "outcome": it.outcome,
            "actions": it.actions,
            "actions_per_minute": report.actions_per_minute(it),
            "is_partial": it.is_partial,
            "build_order": Vec::from_iter(it.build_order.iter().map(step)),
        })
    };
    let sizes = report.sizes;
    json!({
        "mod": report.mod_id,
        "version": report.version,
        "layout": report.layout.to_string(),
        "map": report.map,
        "last_frame": report.last_frame,
        "length_s": seconds(report.last_frame),
        "players": Vec::from_iter(report.players.iter().map(player)),
        "orders": report.orders(),
        "by_name": counts(&report.by_name),
        "reencode_differences": report.reencode_differences,
        "translated": counts(&report.bridge.translated),
        "dropped": counts(&report.bridge.dropped),
        "order_bytes": { "openra": sizes.openra_orders, "native": sizes.native_orders, "fixed_width": sizes.fixed_orders },
        "stream_bytes": { "openra": sizes.openra_stream, "native": sizes.native_stream, "fixed_width": sizes.fixed_stream },
        "damage": Vec::from_iter(report.damage.iter().map(ToString::to_string)),
    })
}

fn as_text(report: &Report) -> String {
    let Report { mod_id, version, layout, map, last_frame, sizes, .. } = report;
    let mut text: String = report.damage.iter().map(|it| format!("Damage      {it}\n")).collect();
    text += &format!("Game        {mod_id} {version}, order layout {layout}\n");
    text += &format!("Map         {}\n", if map.is_empty() { "unknown" } else { map });
    text += &format!("Length      {} ({last_frame} frames)\n", clock(report.time_ms(*last_frame)));
    text += &format!(
        "Orders      {}, of which {} re-encode differently\n",
        report.orders(),
        report.reencode_differences
    );
    text += &format!(
        "Translated  {}\nDropped     {}\n",
        tally(&report.bridge.translated),
        tally(&report.bridge.dropped)
    );
    text += &format!(
        "Bytes       {} in OpenRA's format, {} in this game's, {} at fixed width\n",
        sizes.openra_orders, sizes.native_orders, sizes.fixed_orders
    );
    for player in &report.players {
        let facts = [
            Some(player.faction.clone()),
            player.is_bot.then(|| "bot".into()),
            (player.team > 0).then(|| format!("team {}", player.team)),
            player.outcome.as_ref().map(|it| it.to_lowercase()),
            report.actions_per_minute(player).map(|it| format!("{it} actions a minute")),
        ];
        let facts: Vec<_> = facts.into_iter().flatten().filter(|it| !it.is_empty()).collect();
        text += &format!(
            "\n{}: {}{}\n",
            player.name,
            facts.join(", "),
            if player.is_partial { " *" } else { "" }
        );
        for step in player.build_order.iter().take(STEPS_SHOWN) {
            let count = if step.count > 1 { format!(" x{}", step.count) } else { String::new() };
            text += &format!(
                "  {:>7}  {} {}{count}\n",
                clock(report.time_ms(step.frame)),
                verb(step),
                step.kind
            );
        }
        if player.build_order.len() > STEPS_SHOWN {
            text += "           and more, with --json\n";
        }
    }
    if report.players.iter().any(|it| it.is_partial) { text + "\n" + PARTIAL } else { text }
}

fn verb(step: &BuildStep) -> &'static str {
    if step.is_placement { "place" } else { "start" }
}

fn clock(time_ms: u64) -> String {
    format!("{}:{:02}", time_ms / 60_000, time_ms / 1_000 % 60)
}

fn tally(counts: &[(String, u64)]) -> String {
    let parts: Vec<_> = counts
        .iter()
        .take(20)
        .map(|(name, count)| format!("{} {count}", clean_text(name, 40)))
        .collect();
    match counts.len() {
        0 => "none".into(),
        1..=20 => parts.join(", "),
        _ => parts.join(", ") + ", and more",
    }
}
