//! Embeds the page.

#[path = "../xtask/build_support.rs"]
mod support;

use std::error::Error;
use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// Everything that goes into the page.
const PAGE_SOURCES: [&str; 10] = [
    "protocol",
    "sim",
    "net",
    "replay",
    "client",
    "render",
    "web",
    "static",
    "Trunk.toml",
    "Cargo.lock",
];

fn main() -> Result<(), Box<dyn Error>> {
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    let workspace = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("..");
    let mut files = Vec::new();
    if let Some(dir) = support::built_dir(&workspace, "page", &PAGE_SOURCES)? {
        list_files(&dir, "", &mut files)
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
