//! Builds the page into the folder that `ic-server` embeds: `index.html`, and every other file
//! under `assets/<build>/` beside its Brotli and gzip forms.

use std::io::Write;
use std::path::Path;
use std::{fs, thread};

use anyhow::{Context, Result, ensure};
use flate2::Compression;
use flate2::write::GzEncoder;
use sha2::{Digest, Sha256};

use crate::project::Project;
use crate::shell::{Run, announce};
use crate::tools::wasm::Toolchain;

/// Stands for the build's name in `index.html`.
const BUILD_PLACEHOLDER: &str = "__BUILD__";

pub(crate) fn build(project: &Project, out_dir: &Path) -> Result<()> {
    let mut trunk = Toolchain::ensure(project)?.trunk()?;
    announce("Building the page");
    let trunk_dir = project.target_dir.join("trunk");
    trunk.args(["build", "--dist"]).arg(&trunk_dir).env_remove("NO_COLOR").run()?;

    let mut files = Vec::new();
    for entry in fs::read_dir(&trunk_dir)? {
        let entry = entry?;
        ensure!(entry.file_type()?.is_file(), "{} is not a plain file", entry.path().display());
        let (name, mut bytes) =
            (entry.file_name().to_string_lossy().into_owned(), fs::read(entry.path())?);
        if name.ends_with(".wasm") {
            bytes =
                without_names(&bytes).with_context(|| format!("{name} is not a WASM module"))?;
        }
        files.push((name, bytes));
    }
    files.sort();
    let digest = files.iter().fold(Sha256::new(), |hasher, (name, bytes)| {
        hasher.chain_update(name).chain_update(Sha256::digest(bytes))
    });
    let build: String = digest.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    let assets_dir = out_dir.join("assets").join(&build);
    let index_path = out_dir.join("index.html");
    // The index is written last, so its presence means that the rest is whole.
    if assets_dir.is_dir() && index_path.is_file() {
        return Ok(());
    }

    announce("Compressing the page");
    fs::remove_file(&index_path).ok();
    fs::remove_dir_all(out_dir.join("assets")).ok();
    fs::create_dir_all(&assets_dir)?;
    let index_at = files.iter().position(|(name, _)| name == "index.html");
    let (_, index) = files.remove(index_at.context("Trunk wrote no index.html")?);
    thread::scope(|scope| {
        let dir = &assets_dir;
        let write = |(name, bytes): &'_ (String, Vec<u8>)| write_forms(dir, name, bytes);
        let jobs: Vec<_> = files.iter().map(|file| scope.spawn(move || write(file))).collect();
        jobs.into_iter().try_for_each(|job| job.join().expect("compression does not panic"))
    })?;
    Ok(fs::write(index_path, String::from_utf8(index)?.replace(BUILD_PLACEHOLDER, &build))?)
}

/// Drops the custom sections. The functions' names are over half of the page's module, and
/// stripping them at link time would also take the section that wasm-bindgen reads.
fn without_names(module: &[u8]) -> Option<Vec<u8>> {
    let (header, mut rest) = module.split_at_checked(8)?;
    let mut kept = header.to_vec();
    while let Some((&id, after_id)) = rest.split_first() {
        let digits = &after_id[..=after_id.iter().position(|&byte| byte < 0x80)?];
        let length =
            digits.iter().rev().fold(0, |length, &byte| length << 7 | usize::from(byte & 0x7f));
        let section = rest.split_off(..1 + digits.len() + length)?;
        if id != 0 {
            kept.extend(section);
        }
    }
    Some(kept)
}

/// Browsers take Brotli only over https and from localhost, so a LAN needs gzip.
fn write_forms(dir: &Path, name: &str, bytes: &[u8]) -> Result<()> {
    fs::write(dir.join(name), bytes)?;
    let mut gzip = GzEncoder::new(Vec::new(), Compression::best());
    gzip.write_all(bytes)?;
    fs::write(dir.join(format!("{name}.gz")), gzip.finish()?)?;
    let mut brotli = brotli::CompressorWriter::new(Vec::new(), 1 << 16, 11, 22);
    brotli.write_all(bytes)?;
    Ok(fs::write(dir.join(format!("{name}.br")), brotli.into_inner())?)
}
