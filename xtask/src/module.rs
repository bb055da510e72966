//! Builds the sim as the module that replays carry.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::Result;
use flate2::Compression;
use flate2::write::DeflateEncoder;

use crate::project::Project;
use crate::shell::{Run, announce};
use crate::tools::wasm::{TARGET, Toolchain};

/// A replay's module must declare a limit, and this is the most that a viewer allows.
const MAX_MEMORY_BYTES: u32 = 256 * 1024 * 1024;

/// Writes `sim.deflate` into `out_dir`, and leaves it alone if it has not changed.
pub(crate) fn build(project: &Project, out_dir: &Path) -> Result<()> {
    let mut cargo = Toolchain::ensure(project)?.cargo()?;
    announce("Building the sim's module");
    cargo.args(["rustc", "--locked", "--package", "ic-sim-module", "--profile", "module"]);
    cargo.args(["--target", TARGET, "--crate-type", "cdylib"]);
    let mut flags = vec![format!("-Clink-arg=--max-memory={MAX_MEMORY_BYTES}")];
    // Panic messages hold paths, and a replay must say nothing of the computer that built its sim.
    flags
        .extend(private_dirs().iter().map(|dir| format!("--remap-path-prefix={}=", dir.display())));
    cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f")).run()?;

    let built = project.target_dir.join("wasm").join(TARGET).join("module/ic_sim_module.wasm");
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(&fs::read(built)?)?;
    let (packed, path) = (encoder.finish()?, out_dir.join("sim.deflate"));
    if fs::read(&path).ok().as_ref() != Some(&packed) {
        fs::create_dir_all(out_dir)?;
        fs::write(path, packed)?;
    }
    Ok(())
}

/// The home folder, and then the folders of downloaded crates. The last match wins.
fn private_dirs() -> Vec<PathBuf> {
    let home = env::home_dir().filter(|home| home.parent().is_some());
    let cargo_home = env::var_os("CARGO_HOME").map(PathBuf::from);
    let cargo_home = cargo_home.or_else(|| Some(home.as_ref()?.join(".cargo"))).unwrap_or_default();
    let registries = fs::read_dir(cargo_home.join("registry/src")).into_iter().flatten().flatten();
    let mut registries: Vec<_> = registries.map(|entry| entry.path()).collect();
    registries.sort();
    home.into_iter().chain(registries).collect()
}
