//! Embeds the WASM build of this crate in its native one.

#[path = "../../xtask/build_support.rs"]
mod support;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

const FILE_NAME: &str = "sim.deflate";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var("CARGO_CFG_TARGET_ARCH")? == "wasm32" {
        return Ok(());
    }
    let workspace = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("../..");
    let packed = match support::built_dir(&workspace, "module", &["protocol", "sim", "Cargo.lock"])?
    {
        Some(dir) => fs::read(dir.join(FILE_NAME))
            .map_err(|error| format!("cannot read {FILE_NAME} in {}: {error}", dir.display()))?,
        None => Vec::new(),
    };
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join(FILE_NAME), packed)?)
}
