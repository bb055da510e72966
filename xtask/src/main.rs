//! `cargo xtask`: sets up, builds, tests and measures the game, installing what is missing.

mod bench;
mod check;
mod dist;
mod module;
mod page;
mod project;
mod shell;
mod tools;

use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::Result;
use clap::Parser;

use project::{Profile, Project};
use shell::Run;

/// Sets up, builds, tests and measures Iron Curtain. Each task installs what it needs.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build the game and serve it
    Run {
        /// Passed to ic-server, such as --port 9000
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<String>,
    },
    /// Run the lints and every test, browsers included
    Test,
    /// Run the browser tests alone
    E2e {
        /// Passed to Playwright, such as a file's name
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<String>,
    },
    /// Write the self-contained binaries to target/dist
    Dist,
    /// Measure one part of the game
    Bench {
        /// What to measure
        suite: bench::Suite,
        /// Print one flat JSON object instead of a table
        #[arg(long)]
        json: bool,
    },
    /// Play whole matches under faults, in virtual time; a failure prints its seed
    Soak {
        /// How many matches to play
        #[arg(long, value_name = "N")]
        seeds: u64,
        /// The seed of the first
        #[arg(long, value_name = "S", default_value_t = 0)]
        from: u64,
    },
    /// Build the page alone
    Page {
        /// The folder to write it to, replacing the page that is there [default: target/page]
        #[arg(long)]
        out: Option<PathBuf>,
    },
    /// Build the sim's module alone, which every replay carries
    Module {
        /// The folder to write it to [default: target/page]
        #[arg(long)]
        out: Option<PathBuf>,
    },
}

fn main() -> ExitCode {
    match run(Task::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("\nerror: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(task: Task) -> Result<()> {
    let project = Project::find()?;
    match task {
        Task::Run { arguments } => {
            project.build_binaries(Profile::Release, &["ic-server"])?;
            Command::new(project.binary(Profile::Release, "ic-server")).args(arguments).hand_over()
        }
        Task::Test => check::everything(&project),
        Task::E2e { arguments } => check::browsers(&project, &arguments),
        Task::Dist => dist::package(&project),
        Task::Bench { suite, json } => bench::run(&project, suite, json),
        Task::Soak { seeds, from } => bench::soak(&project, from, seeds),
        Task::Module { out } => module::build(&project, &out.unwrap_or_else(|| project.page_dir())),
        Task::Page { out } => page::build(&project, &out.unwrap_or_else(|| project.page_dir())),
    }
}
