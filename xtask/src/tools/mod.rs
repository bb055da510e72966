//! Finds the tools that the tasks need, and installs those that are missing.

pub(crate) mod browser;
pub(crate) mod sandbox;
mod system;
pub(crate) mod wasm;

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::project::Project;
use crate::shell::{Run, announce, find_program};

/// The folder that holds `program` from `package` at exactly `version`.
fn cargo_tool(
    project: &Project,
    (package, version): (&str, &str),
    program: &str,
    install_flags: &[&str],
) -> Result<PathBuf> {
    let root = project.cache_dir.join("tools");
    let cached = root.join("bin").join(program);
    for candidate in [Some(cached), find_program(program)].into_iter().flatten() {
        let reported = Command::new(&candidate).arg("--version").probe();
        if reported.is_some_and(|text| text.split_whitespace().any(|word| word == version)) {
            return Ok(candidate.parent().context("a program has a folder")?.to_owned());
        }
    }
    announce(&format!(
        "Installing {program} {version} into {} (once; a few minutes)",
        root.display()
    ));
    let mut install = project.cargo();
    install.args(["install", package, "--version", version, "--bin", program, "--force", "--root"]);
    install.arg(&root).args(install_flags).env_remove("CARGO_TARGET_DIR");
    // These tools run for seconds, so optimising them fully would never pay for itself.
    let optimisation = if program == "trunk" { "0" } else { "1" };
    install.env("CARGO_PROFILE_RELEASE_OPT_LEVEL", optimisation);
    install
        .env("CARGO_PROFILE_RELEASE_LTO", "off")
        .env("CARGO_PROFILE_RELEASE_CODEGEN_UNITS", "16");
    install.run()?;
    Ok(root.join("bin"))
}

/// Makes sure of the one system library that the desktop game is built against.
pub(crate) fn desktop_libraries() -> Result<()> {
    const PACKAGES: [&str; 2] = ["libasound2-dev", "pkg-config"];
    let has_alsa = || Command::new("pkg-config").args(["--exists", "alsa"]).probe().is_some();
    if cfg!(target_os = "linux") && !has_alsa() {
        let advice = "Install pkg-config and ALSA's headers, often called alsa-lib-devel.";
        system::install("ALSA's development library", &PACKAGES, advice)?;
    }
    Ok(())
}

/// Makes sure of the real programs that the server is tested with.
pub(crate) fn server_neighbours() -> Result<()> {
    for (program, package) in [
        ("redis-server", "redis-server"),
        ("nginx", "nginx"),
        ("promtool", "prometheus"),
        ("ngircd", "ngircd"),
    ] {
        if find_program(program).is_none() && !PathBuf::from("/usr/sbin").join(program).exists() {
            system::install(program, &[package], &format!("Install {package}."))?;
        }
    }
    Ok(())
}

/// Makes sure of `cargo fmt` and `cargo clippy`.
pub(crate) fn linters(project: &Project) -> Result<()> {
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if project.cargo().args([subcommand, "--version"]).probe().is_none() {
            announce(&format!("Installing {component} with rustup"));
            Command::new("rustup").args(["component", "add", component]).run()?;
        }
    }
    Ok(())
}
