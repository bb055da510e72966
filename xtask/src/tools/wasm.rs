//! A toolchain that builds for WebAssembly.
//!
//! Usually that is the user's own, with the target added by rustup. Where the target cannot be
//! had, Debian's newer compiler builds the standard library for it from source.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::{cargo_tool, system};
use crate::project::{Project, forget_own_package};
use crate::shell::{Run, announce};

pub(crate) const TARGET: &str = "wasm32-unknown-unknown";
const TRUNK: (&str, &str) = ("trunk", "0.21.14");
const DEBIAN_PACKAGES: [&str; 4] = ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy"];
/// Enough for 20 MB on a slow line, and not for ever behind a firewall that drops packets.
const RUSTUP_LIMIT: Duration = Duration::from_secs(90);

pub(crate) struct Toolchain<'a> {
    project: &'a Project,
    debian: Option<Debian>,
}

struct Debian {
    bin_dir: PathBuf,
    /// rustup's, since Debian's compiler comes without one.
    linker: PathBuf,
}

impl<'a> Toolchain<'a> {
    pub(crate) fn ensure(project: &'a Project) -> Result<Self> {
        if has_target() {
            return Ok(Self { project, debian: None });
        }
        if debian_bin_dir().is_none() {
            announce(&format!("Installing the {TARGET} target with rustup"));
            let mut rustup = Command::new("rustup");
            if rustup.args(["target", "add", TARGET]).succeeds_within(RUSTUP_LIMIT) && has_target()
            {
                return Ok(Self { project, debian: None });
            }
            if !system::may_offer(DEBIAN_PACKAGES[0]) {
                bail!("Rust's WASM target is missing. Run this:\n\n    rustup target add {TARGET}");
            }
            eprintln!("rustup cannot add the target here, so Debian's compiler will stand in.");
            system::install("a Rust compiler for WASM", &DEBIAN_PACKAGES, "")?;
        }
        let bin_dir = debian_bin_dir().context("Debian's rustc-web has no rustc")?;
        Ok(Self { project, debian: Some(Debian { bin_dir, linker: own_linker()? }) })
    }

    pub(crate) fn cargo(&self) -> Result<Command> {
        let cargo = match &self.debian {
            Some(debian) => Command::new(debian.bin_dir.join("cargo")),
            None => self.project.cargo(),
        };
        self.prepare(cargo, Vec::new())
    }

    pub(crate) fn trunk(&self) -> Result<Command> {
        let trunk_flags = ["--locked", "--no-default-features", "--features", "rustls"];
        let trunk_dir = cargo_tool(self.project, TRUNK, "trunk", &trunk_flags)?;
        // The program must be of exactly the library's version.
        let version = self.project.locked_version("wasm-bindgen")?;
        let bindgen = ("wasm-bindgen-cli", version.as_str());
        let bindgen_dir = cargo_tool(self.project, bindgen, "wasm-bindgen", &[])?;
        self.prepare(Command::new(trunk_dir.join("trunk")), vec![bindgen_dir])
    }

    fn prepare(&self, mut command: Command, mut path: Vec<PathBuf>) -> Result<Command> {
        forget_own_package(&mut command).current_dir(&self.project.root);
        // Two compilers cannot share a target folder.
        command.env("CARGO_TARGET_DIR", self.project.target_dir.join("wasm"));
        if let Some(Debian { bin_dir, linker }) = &self.debian {
            path.insert(0, bin_dir.clone());
            command.env("CARGO", bin_dir.join("cargo")).env_remove("RUSTUP_TOOLCHAIN");
            command.env("RUSTC_BOOTSTRAP", "1").env("CARGO_UNSTABLE_BUILD_STD", "std,panic_abort");
            command.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
        }
        path.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
        command.env("PATH", env::join_paths(path)?);
        Ok(command)
    }
}

fn has_target() -> bool {
    let mut rustc = Command::new("rustc");
    let folder = rustc.args(["--print", "target-libdir", "--target", TARGET]).probe();
    folder.is_some_and(|folder| Path::new(&folder).is_dir())
}

/// Where Debian's compiler is, if all of its packages are installed.
fn debian_bin_dir() -> Option<PathBuf> {
    let files = Command::new("dpkg").arg("--listfiles").args(DEBIAN_PACKAGES).probe()?;
    let rustc = files.lines().find(|file| file.ends_with("bin/rustc"))?;
    Some(Path::new(rustc).parent()?.to_owned())
}

fn own_linker() -> Result<PathBuf> {
    let libraries = Command::new("rustc").args(["--print", "target-libdir"]).read()?;
    let linker = Path::new(&libraries).with_file_name("bin").join("rust-lld");
    ensure!(linker.is_file(), "this Rust has no WASM linker; install Rust with rustup");
    Ok(linker)
}
