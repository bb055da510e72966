//! `ic brawl`.

use std::time::Instant;

use anyhow::Result;
use ic_client::headless::time_brawl;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The living units of all eight armies together
    #[arg(long, value_name = "N", default_value_t = 2_000)]
    #[arg(value_parser = clap::value_parser!(u32).range(8..=10_000))]
    units: u32,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(&Arguments { units, json }: &Arguments) -> Result<String> {
    let started = Instant::now();
    let tick_ms = time_brawl(units, &|| started.elapsed().as_micros() as u64)?;
    Ok(if json {
        format!("{}\n", serde_json::json!({ "tick_ms": tick_ms }))
    } else {
        format!("A tick of {units} units takes {tick_ms:.3} ms.\n")
    })
}
