//! `cargo xtask dist`: the binaries and their papers in one archive.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::{self, File};

use anyhow::Result;
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::project::{Profile, Project};
use crate::shell::announce;
use crate::tools;

pub(crate) const BINARIES: [&str; 4] = ["iron-curtain", "ic-server", "ic-signaling", "ic"];
const PAPERS: [&str; 3] = ["README.md", "LICENSE-MIT", "LICENSE-APACHE"];

pub(crate) fn package(project: &Project) -> Result<()> {
    tools::desktop_libraries()?;
    project.build_binaries(Profile::Release, &BINARIES)?;
    let name = format!("iron-curtain-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"));
    let dist_dir = project.root.join("target").join("dist");
    fs::create_dir_all(&dist_dir)?;
    let path = dist_dir.join(format!("{name}.tar.gz"));

    announce("Packing");
    let mut archive = tar::Builder::new(GzEncoder::new(File::create(&path)?, Compression::best()));
    archive.mode(tar::HeaderMode::Deterministic);
    for binary in BINARIES {
        let built = project.binary(Profile::Release, binary);
        archive.append_path_with_name(built, format!("{name}/{binary}{EXE_SUFFIX}"))?;
    }
    for paper in PAPERS {
        archive.append_path_with_name(project.root.join(paper), format!("{name}/{paper}"))?;
    }
    for folder in ["docs", "deploy"] {
        archive.append_dir_all(format!("{name}/{folder}"), project.root.join(folder))?;
    }
    archive.into_inner()?.finish()?;
    println!("{}", path.display());
    Ok(())
}
