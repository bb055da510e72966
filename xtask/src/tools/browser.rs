//! Node, the browser tests' packages, and the browsers that they drive.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use super::{sandbox, system};
use crate::project::{Profile, Project};
use crate::shell::{Run, announce, find_program};

const MIN_NODE_VERSION: u32 = 20;
const CHROMIUM_NAMES: [&str; 4] =
    ["chromium", "google-chrome", "google-chrome-stable", "chromium-browser"];
const CHROME_PATHS: [&str; 2] = [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
];
const FIREFOX_PATHS: [&str; 2] = [
    "/Applications/Firefox.app/Contents/MacOS/firefox",
    r"C:\Program Files\Mozilla Firefox\firefox.exe",
];

/// `npm run SCRIPT` in `e2e/`, with its packages installed.
pub(crate) fn script(project: &Project, name: &str) -> Result<Command> {
    let dir = project.root.join("e2e");
    install_packages(&dir, "Playwright and the linters")?;
    let mut command = Command::new(npm()?);
    command.current_dir(dir).args(["run", "--silent", name, "--"]);
    Ok(command)
}

/// Installs what the lock file in `dir` names, unless that has been done.
pub(crate) fn install_packages(dir: &Path, purpose: &str) -> Result<()> {
    let lock = fs::read(dir.join("package-lock.json"))?;
    let stamp = dir.join("node_modules/installed-lock.json");
    if fs::read(&stamp).ok().as_ref() != Some(&lock) {
        announce(&format!("Installing {purpose} into {}", dir.join("node_modules").display()));
        Command::new(npm()?).current_dir(dir).args(["ci", "--no-audit", "--no-fund"]).run()?;
        fs::write(stamp, lock)?;
    }
    Ok(())
}

/// Like [`script`], for one that drives browsers against the binaries of `profile`.
pub(crate) fn driving_script(project: &Project, name: &str, profile: Profile) -> Result<Command> {
    let mut command = script(project, name)?;
    let chromium = chromium(project)?;
    if name == "test" {
        command.env("IC_FIREFOX", firefox()?);
        command.envs(webkit_driver()?.map(|path| ("IC_WEBKIT_DRIVER", path)));
        command = sandbox::with_own_display(command)?;
    }
    let mut command = sandbox::with_own_network(command)?;
    command.envs(chromium.map(|path| ("IC_CHROMIUM", path)));
    command.env("IC_SERVER", project.binary(profile, "ic-server"));
    command.env("IC_SIGNALING", project.binary(profile, "ic-signaling"));
    command.env("IC_DESKTOP", project.binary(profile, "iron-curtain"));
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
    let find = || find_browser("IC_CHROMIUM", &CHROMIUM_NAMES, &CHROME_PATHS);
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

fn firefox() -> Result<PathBuf> {
    let find = || find_browser("IC_FIREFOX", &["firefox-esr", "firefox"], &FIREFOX_PATHS);
    let advice = "Install Firefox, or name its program in IC_FIREFOX.";
    if find().is_none() {
        let package = if system::may_offer("firefox-esr") { "firefox-esr" } else { "firefox" };
        system::install("Firefox", &[package], advice)?;
    }
    find().context(advice)
}

/// WebKitGTK's WebDriver server, which brings its own browser. There is none but for Linux.
fn webkit_driver() -> Result<Option<PathBuf>> {
    if !cfg!(target_os = "linux") {
        return Ok(None);
    }
    let find = || find_browser("IC_WEBKIT_DRIVER", &["WebKitWebDriver"], &[]);
    let advice = "Install WebKitGTK's WebKitWebDriver, or name it in IC_WEBKIT_DRIVER.";
    if find().is_none() {
        let is_old_name = system::may_offer("webkit2gtk-driver");
        let package = if is_old_name { "webkit2gtk-driver" } else { "webkitgtk-webdriver" };
        system::install("WebKit", &[package], advice)?;
    }
    find().context(advice).map(Some)
}

fn find_browser(variable: &str, names: &[&str], paths: &[&str]) -> Option<PathBuf> {
    let named = env::var_os(variable).map(PathBuf::from);
    let installed = || paths.iter().map(PathBuf::from).find(|path| path.is_file());
    named.or_else(|| names.iter().copied().find_map(find_program)).or_else(installed)
}
