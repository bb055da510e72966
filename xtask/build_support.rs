//! For the build scripts that embed what xtask builds: the page, and the sim's module.
//!
//! `cargo xtask` builds both first and names their folder in `IC_PAGE_DIR`. Without that, an install
//! or a release build makes them in its build script, and an everyday debug build goes without.
//! `IC_PAGE_DIR=none` leaves them out of any build.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The folder that holds the output of `task`, which depends on `sources`, if this build has one.
pub(crate) fn built_dir(
    workspace: &Path,
    task: &str,
    sources: &[&str],
) -> Result<Option<PathBuf>, Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed=IC_PAGE_DIR");
    // Cargo leaves this file in the checkouts that it makes for `cargo install --git`.
    let is_shipped = env::var("PROFILE")? == "release" || workspace.join(".cargo-ok").exists();
    match env::var_os("IC_PAGE_DIR") {
        Some(dir) if dir == "none" => Ok(None),
        Some(dir) => {
            println!("cargo::rerun-if-changed={}", dir.display());
            Ok(Some(dir.into()))
        }
        None if is_shipped => {
            for source in sources {
                println!("cargo::rerun-if-changed={}", workspace.join(source).display());
            }
            run_xtask(workspace, task).map(Some)
        }
        None => Ok(None),
    }
}

fn run_xtask(workspace: &Path, task: &str) -> Result<PathBuf, Box<dyn Error>> {
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    let built_dir = out_dir.join(task);
    let mut xtask = Command::new(env::var("CARGO")?);
    xtask.current_dir(workspace).args(["run", "--locked", "--package", "xtask", "--", task]);
    xtask.arg("--out").arg(&built_dir);
    // The outer build holds the lock on its own target folder, and its flags are for native code.
    xtask.env("CARGO_TARGET_DIR", out_dir.join("target"));
    for name in ["CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS", "RUSTC_WORKSPACE_WRAPPER", "RUSTC"] {
        xtask.env_remove(name);
    }
    // Cargo hides a build script's output, and this takes minutes and may install tools.
    let terminal = if cfg!(windows) { "CONOUT$" } else { "/dev/tty" };
    let log = match fs::OpenOptions::new().write(true).open(terminal) {
        Ok(terminal) => {
            xtask.stdout(terminal.try_clone()?).stderr(terminal);
            "above"
        }
        Err(_) => {
            xtask.stdout(std::io::stderr());
            "below"
        }
    };
    if !xtask.status()?.success() {
        return Err(format!("the game's {task} could not be built; the cause is {log}").into());
    }
    Ok(built_dir)
}
