//! `cargo xtask dist`: the binaries and their papers in one archive.

use std::collections::BTreeSet;
use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::{self, File};
use std::path::Path;

use anyhow::{Result, ensure};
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
    for source in cited_sources(&project.root)? {
        let (from, to) = (project.root.join(&source), format!("{name}/{source}"));
        match from.is_dir() {
            true => archive.append_dir_all(to, from)?,
            false => archive.append_path_with_name(from, to)?,
        }
    }
    archive.into_inner()?.finish()?;
    println!("{}", path.display());
    Ok(())
}

/// The maps, rules and definitions that the docs link to, without which those links would be dead.
fn cited_sources(root: &Path) -> Result<BTreeSet<String>> {
    let mut sources = BTreeSet::new();
    for entry in fs::read_dir(root.join("docs"))? {
        let page = entry?.path();
        if page.extension().is_none_or(|extension| extension != "md") {
            continue;
        }
        let text = fs::read_to_string(&page)?;
        for source in text.split("](../").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            ensure!(
                root.join(source).exists(),
                "{} links to {source}, which is gone",
                page.display()
            );
            if !source.starts_with("deploy/") && !PAPERS.contains(&source) {
                sources.insert(source.to_owned());
            }
        }
    }
    Ok(sources)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_archive_gets_what_the_docs_link_to_and_nothing_twice() {
        let sources = cited_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..")).unwrap();
        assert!(sources.contains("sim/data/maps") && !sources.contains("deploy/nginx.conf"));
    }
}
