//! Embeds the page.
//!
//! `cargo xtask` builds the page first and names its folder in `IC_PAGE_DIR`. Without that, an
//! install or a release build makes the page here, and an everyday debug build goes without.
//! `IC_PAGE_DIR=none` leaves it out of any build.

use std::error::Error;
use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Everything that goes into the page.
const PAGE_SOURCES: [&str; 9] =
    ["protocol", "sim", "net", "client", "render", "web", "static", "Trunk.toml", "Cargo.lock"];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed=IC_PAGE_DIR");
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    let workspace = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("..");
    // Cargo leaves this file in the checkouts that it makes for `cargo install --git`.
    let is_shipped = env::var("PROFILE")? == "release" || workspace.join(".cargo-ok").exists();
    let page_dir = match env::var_os("IC_PAGE_DIR") {
        Some(dir) if dir == "none" => None,
        Some(dir) => {
            println!("cargo::rerun-if-changed={}", dir.display());
            Some(PathBuf::from(dir))
        }
        None if is_shipped => Some(build_page(&workspace, &out_dir)?),
        None => None,
    };

    let mut files = Vec::new();
    if let Some(dir) = &page_dir {
        list_files(dir, "", &mut files)
            .map_err(|error| format!("cannot read the page in {}: {error}", dir.display()))?;
    }
    files.sort();
    let mut table = String::from("&[\n");
    for (name, path) in files {
        writeln!(table, "({name:?}, include_bytes!({path:?})),")?;
    }
    fs::write(out_dir.join("page_files.rs"), table + "]")?;
    Ok(())
}

fn build_page(workspace: &Path, out_dir: &Path) -> Result<PathBuf, Box<dyn Error>> {
    for source in PAGE_SOURCES {
        println!("cargo::rerun-if-changed={}", workspace.join(source).display());
    }
    let page_dir = out_dir.join("page");
    let mut xtask = Command::new(env::var("CARGO")?);
    xtask.current_dir(workspace).args(["run", "--locked", "--package", "xtask", "--", "page"]);
    xtask.arg("--out").arg(&page_dir);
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
        return Err(format!("the game's page could not be built; the cause is {log}").into());
    }
    Ok(page_dir)
}

fn list_files(dir: &Path, prefix: &str, files: &mut Vec<(String, PathBuf)>) -> std::io::Result<()> {
    for entry in fs::read_dir(dir)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            list_files(&entry.path(), &format!("{name}/"), files)?;
        } else {
            files.push((name, std::path::absolute(entry.path())?));
        }
    }
    Ok(())
}
