//! Node, the browser tests' packages, and the browsers that they drive.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use super::system;
use crate::project::{Profile, Project};
use crate::shell::{Run, announce, find_program};

const MIN_NODE_VERSION: u32 = 20;
const CHROMIUM_NAMES: [&str; 4] =
    ["chromium", "google-chrome", "google-chrome-stable", "chromium-browser"];
const CHROME_PATHS: [&str; 2] = [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
];

/// `npm run SCRIPT` in `e2e/`, with its packages installed.
pub(crate) fn script(project: &Project, name: &str) -> Result<Command> {
    let npm = npm()?;
    let dir = project.root.join("e2e");
    let lock = fs::read(dir.join("package-lock.json"))?;
    let stamp = dir.join("node_modules/installed-lock.json");
    if fs::read(&stamp).ok().as_ref() != Some(&lock) {
        announce("Installing Playwright and the linters into e2e/node_modules");
        Command::new(&npm).current_dir(&dir).args(["ci", "--no-audit", "--no-fund"]).run()?;
        fs::write(stamp, lock)?;
    }
    let mut command = Command::new(npm);
    command.current_dir(dir).args(["run", "--silent", name, "--"]);
    Ok(command)
}

/// Like [`script`], for one that drives browsers against the binaries of `profile`.
pub(crate) fn driving_script(project: &Project, name: &str, profile: Profile) -> Result<Command> {
    let mut command = script(project, name)?;
    if let Some(chromium) = chromium(project)? {
        command.env("IC_CHROMIUM", chromium);
    }
    command.env("IC_SERVER", project.binary(profile, "ic-server"));
    command.env("IC_CLI", project.binary(profile, "ic"));
    Ok(command)
}

fn npm() -> Result<PathBuf> {
    let advice = format!("Install Node.js {MIN_NODE_VERSION} or later from https://nodejs.org.");
    if find_program("npm").is_none() {
        system::install("Node.js", &["nodejs", "npm"], &advice)?;
    }
    let version = Command::new("node").arg("--version").read()?;
    let major = version.trim_start_matches('v').split('.').next().and_then(|n| n.parse().ok());
    ensure!(major >= Some(MIN_NODE_VERSION), "Node.js {version} is too old. {advice}");
    find_program("npm").context(advice)
}

/// The browser's path; `None` for the one that Playwright downloads for itself.
fn chromium(project: &Project) -> Result<Option<PathBuf>> {
    let find = || {
        let installed = CHROME_PATHS.iter().map(PathBuf::from).find(|path| path.is_file());
        let named = env::var_os("IC_CHROMIUM").map(PathBuf::from);
        named.or_else(|| CHROMIUM_NAMES.into_iter().find_map(find_program)).or(installed)
    };
    if find().is_none() {
        if system::may_offer("chromium-common") {
            system::install("Chromium", &["chromium", "fonts-dejavu-core"], "")?;
        } else {
            announce("Installing Playwright's own Chromium, unless it is there");
            script(project, "download-chromium")?.run()?;
        }
    }
    Ok(find())
}
