//! Installs the operating system's packages, or says how to.

use std::process::Command;

use anyhow::{Result, bail};

use crate::shell::{Run, announce, find_program};

/// Whether the system's package manager knows `package`. Only Debian's family is asked.
pub(super) fn may_offer(package: &str) -> bool {
    let is_listed = || Command::new("apt-cache").args(["show", package]).probe().is_some();
    // A new machine has no package lists yet.
    is_listed()
        || as_root("apt-get").is_some_and(|mut apt| apt.arg("update").run().is_ok() && is_listed())
}

/// Whether one of these Debian packages is missing. Elsewhere, nothing is known to be.
pub(super) fn lacks_any(packages: &[&str]) -> bool {
    find_program("dpkg").is_some()
        && Command::new("dpkg").arg("--listfiles").args(packages).probe().is_none()
}

/// Installs Debian `packages`, which provide `purpose`. Elsewhere, fails with `advice`.
pub(super) fn install(purpose: &str, packages: &[&str], advice: &str) -> Result<()> {
    if find_program("apt-get").is_none() {
        bail!("{purpose} is missing. {advice}");
    }
    let list = packages.join(" ");
    let (Some(mut update), Some(mut install)) = (as_root("apt-get"), as_root("apt-get")) else {
        bail!(
            "{purpose} is missing, and installing it needs root. Run this, then try again:\n\n    \
             sudo apt-get update && sudo apt-get install --no-install-recommends {list}"
        );
    };
    announce(&format!("Installing {purpose} with apt-get: {list}"));
    update.arg("update").run()?;
    install.env("DEBIAN_FRONTEND", "noninteractive");
    install.args(["install", "--yes", "--no-install-recommends"]).args(packages).run()
}

/// `program` with root's rights, if they can be had without asking for a password.
fn as_root(program: &str) -> Option<Command> {
    find_program(program)?;
    if Command::new("id").arg("-u").probe()? == "0" {
        return Some(Command::new(program));
    }
    Command::new("sudo").args(["--non-interactive", "true"]).probe()?;
    let mut sudo = Command::new("sudo");
    sudo.args(["--non-interactive", program]);
    Some(sudo)
}
