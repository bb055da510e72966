//! Packs the rules files, so that no TOML parser ships, and works out the sim id.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

#[path = "src/rules/schema.rs"]
mod schema;

type Fallible<T> = Result<T, Box<dyn Error>>;

/// What the sim id covers besides dependencies, relative to the workspace.
const SOURCES: [&str; 5] =
    ["protocol/src", "sim/build.rs", "sim/data", "sim/module/src", "sim/src"];
const SOURCE_EXTENSIONS: [&str; 3] = ["rs", "toml", "icmap"];

fn main() {
    if let Err(error) = run() {
        eprintln!("{error}");
        std::process::exit(1);
    }
}

fn run() -> Fallible<()> {
    let workspace = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("..");
    let output = PathBuf::from(env::var("OUT_DIR")?);
    let folder = workspace.join("sim/data/rules");
    let rules = schema::RuleFiles {
        general: read_toml(&folder.join("general.toml"))?,
        weapons: read_toml(&folder.join("weapons.toml"))?,
        structures: read_toml(&folder.join("structures.toml"))?,
        units: read_toml(&folder.join("units.toml"))?,
        bots: read_toml(&folder.join("bots.toml"))?,
    };
    fs::write(output.join("rules.postcard"), postcard::to_allocvec(&rules)?)?;
    fs::write(output.join("sim_id.bytes"), sim_id(&workspace)?)?;
    Ok(())
}

fn read_text(path: &Path) -> Fallible<String> {
    let text = fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(text.replace("\r\n", "\n"))
}

fn read_toml<T: DeserializeOwned>(path: &Path) -> Fallible<T> {
    Ok(toml::from_str(&read_text(path)?).map_err(|error| format!("{}: {error}", path.display()))?)
}

fn sim_id(workspace: &Path) -> Fallible<Vec<u8>> {
    let mut files = BTreeSet::new();
    for source in SOURCES {
        println!("cargo::rerun-if-changed=../{source}");
        list_sources(workspace, source, &mut files)?;
    }
    println!("cargo::rerun-if-changed=../Cargo.lock");
    let mut hasher = Sha256::new();
    let mut absorb = |text: &str| {
        hasher.update((text.len() as u64).to_le_bytes());
        hasher.update(text);
    };
    for file in &files {
        absorb(file);
        absorb(&read_text(&workspace.join(file))?);
    }
    for dependency in dependency_versions(workspace)? {
        absorb(&dependency);
    }
    Ok(hasher.finalize()[..16].to_vec())
}

/// Editors and file managers leave other files about, which must not change the id.
fn list_sources(workspace: &Path, relative: &str, files: &mut BTreeSet<String>) -> Fallible<()> {
    let path = workspace.join(relative);
    if path.is_dir() {
        for entry in fs::read_dir(path)? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            if !name.starts_with('.') {
                list_sources(workspace, &format!("{relative}/{name}"), files)?;
            }
        }
    } else if path.extension().is_some_and(|end| SOURCE_EXTENSIONS.iter().any(|&ok| end == ok)) {
        files.insert(relative.to_owned());
    }
    Ok(())
}

#[derive(Deserialize)]
struct Manifest {
    dependencies: toml::Table,
}

#[derive(Deserialize)]
struct LockFile {
    package: Vec<LockedPackage>,
}

#[derive(Deserialize)]
struct LockedPackage {
    name: String,
    version: String,
    /// Each is a name, followed by a version where the lock file holds several.
    #[serde(default)]
    dependencies: Vec<String>,
}

/// "name version" of everything that the two crates link, directly or not.
fn dependency_versions(workspace: &Path) -> Fallible<BTreeSet<String>> {
    let lock: LockFile = read_toml(&workspace.join("Cargo.lock"))?;
    let mut pending = Vec::new();
    for folder in ["protocol", "sim"] {
        // The lock file lists test and build dependencies too; only the manifest tells them apart.
        let manifest: Manifest = read_toml(&workspace.join(folder).join("Cargo.toml"))?;
        let own = locked(&lock, &format!("ic-{folder}"))?;
        pending.extend(own.dependencies.iter().filter(|entry| {
            let name = entry.split(' ').next().unwrap_or_default();
            name != "ic-protocol" && manifest.dependencies.contains_key(name)
        }));
    }
    let mut versions = BTreeSet::new();
    while let Some(entry) = pending.pop() {
        let package = locked(&lock, entry)?;
        if versions.insert(format!("{} {}", package.name, package.version)) {
            pending.extend(&package.dependencies);
        }
    }
    Ok(versions)
}

fn locked<'a>(lock: &'a LockFile, entry: &str) -> Fallible<&'a LockedPackage> {
    let mut words = entry.split(' ');
    let (name, version) = (words.next().unwrap_or_default(), words.next());
    let found = lock.package.iter().find(|package| {
        package.name == name && version.is_none_or(|version| version == package.version)
    });
    Ok(found.ok_or_else(|| format!("Cargo.lock does not list {entry}"))?)
}
