//! Where things are, and how the native binaries are built.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};

use crate::shell::{Run, announce};
use crate::{module, page};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Profile {
    Debug,
    Release,
}

pub(crate) struct Project {
    pub(crate) root: PathBuf,
    pub(crate) target_dir: PathBuf,
    /// Tools live outside the checkout, so that every clone shares them.
    pub(crate) cache_dir: PathBuf,
}

impl Project {
    pub(crate) fn find() -> Result<Self> {
        let manifest_dir =
            env::var_os("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?;
        let root = Path::new(&manifest_dir).parent().context("xtask has no parent folder")?;
        let mut metadata = cargo(root);
        metadata.args(["metadata", "--no-deps", "--format-version", "1"]);
        let metadata: serde_json::Value = serde_json::from_str(&metadata.read()?)?;
        let target_dir = metadata["target_directory"].as_str().context("no target folder")?;
        Ok(Self { root: root.to_owned(), target_dir: target_dir.into(), cache_dir: cache_dir()? })
    }

    pub(crate) fn cargo(&self) -> Command {
        cargo(&self.root)
    }

    pub(crate) fn page_dir(&self) -> PathBuf {
        self.target_dir.join("page")
    }

    /// Builds what the binaries embed: the page, and the sim's module.
    pub(crate) fn build_embedded(&self) -> Result<()> {
        module::build(self, &self.page_dir())?;
        page::build(self, &self.page_dir())
    }

    /// Builds these packages, with all that they embed.
    pub(crate) fn build_binaries(&self, profile: Profile, packages: &[&str]) -> Result<()> {
        self.build_embedded()?;
        announce(&format!("Building {}", packages.join(", ")));
        let build = |selection: &[&str]| {
            let mut cargo = self.cargo();
            cargo.args(["build", "--locked"]).args(selection).env("IC_PAGE_DIR", self.page_dir());
            cargo.run()
        };
        // Cargo chooses the dependencies' features for the whole selection. These selections are
        // those of the tests and of an install, so nothing is built twice.
        match profile {
            Profile::Debug => build(&["--workspace", "--bins", "--tests"]),
            Profile::Release => {
                packages.iter().try_for_each(|name| build(&["--release", "--package", name]))
            }
        }
    }

    pub(crate) fn binary(&self, profile: Profile, name: &str) -> PathBuf {
        let folder = if profile == Profile::Release { "release" } else { "debug" };
        self.target_dir.join(folder).join(format!("{name}{}", env::consts::EXE_SUFFIX))
    }

    /// The version of a crate in `Cargo.lock`.
    pub(crate) fn locked_version(&self, name: &str) -> Result<String> {
        let lock = fs::read_to_string(self.root.join("Cargo.lock")).context("no Cargo.lock")?;
        let heading = format!("name = \"{name}\"");
        let line = lock.lines().skip_while(|line| *line != heading).nth(1);
        let version = line.and_then(|line| line.split('"').nth(1));
        Ok(version.with_context(|| format!("Cargo.lock has no {name}"))?.to_owned())
    }
}

fn cargo(root: &Path) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    forget_own_package(&mut cargo).current_dir(root);
    cargo
}

/// `cargo run` describes xtask in variables that some build scripts watch. Passed on, they would
/// make cargo rebuild those crates at every change between xtask and plain cargo.
pub(crate) fn forget_own_package(command: &mut Command) -> &mut Command {
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            command.env_remove(&name);
        }
    }
    command
}

fn cache_dir() -> Result<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    if let Some(dir) = variable("IC_CACHE_DIR") {
        return Ok(std::path::absolute(dir)?);
    }
    let platform_dir = match env::consts::OS {
        "windows" => variable("LOCALAPPDATA"),
        "macos" => env::home_dir().map(|home| home.join("Library/Caches")),
        _ => variable("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache"))),
    };
    let advice = "this user has no cache folder; name one for the build tools in IC_CACHE_DIR";
    Ok(platform_dir.context(advice)?.join("iron-curtain"))
}
