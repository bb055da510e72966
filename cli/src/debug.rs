//! The flags for hunting a desync, and the files that they lead to.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use ic_client::debug::{DebugFile, DebugLevel, Debugging};
use ic_protocol::Secret;

use crate::identity;

#[derive(clap::Args)]
pub(crate) struct DebugArguments {
    /// 1 logs every order and hash; 2 also checks caches and validation; 3 also saves snapshots
    #[arg(long, value_name = "0-3", default_value_t = 0, value_parser = clap::value_parser!(u8).range(..=3))]
    debug_level: u8,
    /// Run a second sim beside the first, and fail if they ever differ
    #[arg(long)]
    dual_sim: bool,
    /// Where the order log and the snapshots go
    #[arg(long, value_name = "D", default_value = ".")]
    debug_dir: PathBuf,
}

impl DebugArguments {
    pub(crate) fn debugging(&self) -> Result<Option<Debugging>> {
        if self.debug_level == 0 && !self.dual_sim {
            return Ok(None);
        }
        // An order log is for passing around, and need not say whose it is.
        let recording = identity::recording(Secret(identity::random()?))?;
        let level = DebugLevel::ALL[usize::from(self.debug_level)];
        let mut debugging = Debugging::new(level, recording);
        debugging.has_dual_sim = self.dual_sim;
        Ok(Some(debugging))
    }

    pub(crate) fn write(&self, DebugFile { name, is_new, bytes, .. }: &DebugFile) -> Result<()> {
        let path = self.debug_dir.join(name);
        let mut options = OpenOptions::new();
        options.create(true).write(true).truncate(*is_new).append(!is_new);
        let file = fs::create_dir_all(&self.debug_dir).and_then(|()| options.open(&path));
        let written = file.and_then(|mut file| file.write_all(bytes));
        written.with_context(|| format!("cannot write {}", path.display()))
    }
}
