//! `cargo xtask bench`: gathers figures from the programs that measure them.

use std::process::Command;

use anyhow::{Context, Result};
use serde_json::{Map, Value};

use crate::project::{Profile, Project};
use crate::shell::{Run, announce};
use crate::tools::{browser, sandbox};

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Suite {
    /// The sim's tick, natively and in Chromium
    Sim,
    /// The AI's levels against each other
    Ai,
    /// Latency, stalls, fairness and traffic, beside GGRS
    Net,
    /// The page's download, start, frame time and memory
    Web,
    /// Rejoining and seeking in a long, large match, and the size of a replay
    Rejoin,
    /// The time, traffic and memory of a fog-authoritative room
    Fog,
    /// What a lockstep room costs the server, beside Colyseus and bare writes
    Relay,
    /// The server's memory over 20 minutes of rooms opening and closing
    Churn,
}

pub(crate) fn run(project: &Project, suite: Suite, json: bool) -> Result<()> {
    let programs = match suite {
        Suite::Sim => {
            vec![native(project, &["ic-sim", "--bench", "tick"]), in_browser(project, "bench-sim")?]
        }
        Suite::Ai => vec![native(project, &["ic-sim", "--bench", "ladder"])],
        Suite::Net => vec![native(project, &["ic-net", "--bench", "net", "--features", "peers"])],
        Suite::Fog => vec![native(project, &["ic-client", "--bench", "fog"])],
        Suite::Relay => {
            browser::install_packages(&project.root.join("e2e/bench/colyseus"), "Colyseus")?;
            vec![loaded_server(project, &[])?]
        }
        Suite::Churn => vec![loaded_server(project, &["churn"])?],
        Suite::Web => vec![in_browser(project, "bench-web")?],
        Suite::Rejoin => {
            let staged_dir = project.target_dir.join("staged-matches");
            let mut browser = in_browser(project, "bench-rejoin")?;
            let mut stage = native(project, &["ic-client", "--bench", "rejoin"]);
            stage.env("IC_MODULE", project.page_dir().join("sim.deflate"));
            stage.env("IC_STAGED_DIR", &staged_dir);
            browser.env("IC_STAGED_DIR", &staged_dir);
            vec![stage, browser]
        }
    };
    announce("Measuring");
    let mut figures = Map::new();
    for mut program in programs {
        let printed = program.read()?;
        let part: Map<String, Value> = serde_json::from_str(&printed)
            .with_context(|| format!("a benchmark printed no JSON object, but: {printed}"))?;
        figures.extend(part);
    }
    if json {
        println!("{}", Value::Object(figures));
        return Ok(());
    }
    let width = figures.keys().map(String::len).max().unwrap_or(0);
    for (key, value) in &figures {
        println!("{key:width$}  {:>10.3}", value.as_f64().unwrap_or(f64::NAN));
    }
    Ok(())
}

/// `cargo xtask soak`. It is built as a benchmark is, since it needs the same speed.
pub(crate) fn soak(project: &Project, first_seed: u64, seeds: u64) -> Result<()> {
    let mut soak = native(project, &["ic-client", "--bench", "soak"]);
    soak.arg("--").args([first_seed, seeds].map(|number| number.to_string())).show()
}

fn native(project: &Project, package_and_bench: &[&str]) -> Command {
    let mut cargo = project.cargo();
    cargo.args(["bench", "--locked", "--package"]).args(package_and_bench);
    cargo
}

fn in_browser(project: &Project, script: &str) -> Result<Command> {
    project.build_binaries(Profile::Release, &["ic-server", "ic"])?;
    browser::driving_script(project, script, Profile::Release)
}

fn loaded_server(project: &Project, arguments: &[&str]) -> Result<Command> {
    anyhow::ensure!(
        cfg!(target_os = "linux"),
        "this benchmark pins processes to cores, which needs Linux"
    );
    project.build_embedded()?;
    let mut bench = native(project, &["ic-server", "--bench", "relay", "--features", "load"]);
    bench.env("IC_PAGE_DIR", project.page_dir()).arg("--").args(arguments);
    // Nothing can be downloaded from inside the namespace.
    project.cargo().args(["fetch", "--locked"]).run()?;
    sandbox::with_own_network(bench)
}
