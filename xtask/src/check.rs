//! `cargo xtask test`: the quick checks first, so that a slip fails early.

use anyhow::Result;

use crate::dist;
use crate::project::{Profile, Project};
use crate::shell::{Run, announce};
use crate::tools::wasm::{TARGET, Toolchain};
use crate::tools::{self, browser};

const DENY_WARNINGS: [&str; 3] = ["--", "--deny", "warnings"];
/// The packages that run in a browser.
const WASM_PACKAGES: [&str; 8] = [
    "ic-protocol",
    "ic-sim",
    "ic-sim-module",
    "ic-net",
    "ic-replay",
    "ic-client",
    "ic-render",
    "ic-web",
];

pub(crate) fn everything(project: &Project) -> Result<()> {
    tools::linters(project)?;
    tools::desktop_libraries()?;
    tools::server_neighbours()?;
    announce("Checking the formatting");
    project.cargo().args(["fmt", "--all", "--check"]).run()?;
    project.cargo().args(["fmt", "--check", "--manifest-path", "fuzz/Cargo.toml"]).run()?;

    let mut lint = browser::script(project, "lint")?;
    announce("Linting and type-checking the JavaScript and TypeScript");
    lint.run()?;

    announce("Linting for this computer");
    let mut clippy = project.cargo();
    clippy
        .args(["clippy", "--locked", "--workspace", "--all-targets", "--all-features"])
        .args(DENY_WARNINGS)
        .run()?;

    let mut clippy = Toolchain::ensure(project)?.cargo()?;
    announce("Linting for WASM");
    clippy.args(["clippy", "--locked", "--all-targets", "--target", TARGET]);
    // The page's own profile, so that its macros and build scripts are built only once.
    clippy.args(["--profile", "web"]);
    clippy.args(WASM_PACKAGES.iter().flat_map(|package| ["--package", package]));
    clippy.args(DENY_WARNINGS).run()?;

    project.build_embedded()?;
    announce("Running the Rust tests");
    let mut test = project.cargo();
    test.args(["test", "--locked", "--workspace"]).env("IC_PAGE_DIR", project.page_dir());
    test.show()?;

    browsers(project, &[])?;
    announce("All checks passed");
    Ok(())
}

pub(crate) fn browsers(project: &Project, arguments: &[String]) -> Result<()> {
    tools::desktop_libraries()?;
    tools::server_neighbours()?;
    project.build_binaries(Profile::Debug, &dist::BINARIES)?;
    let mut playwright = browser::driving_script(project, "test", Profile::Debug)?;
    announce("Running the browser tests");
    playwright.args(arguments).show()
}
