//! The file that lets a room outlive the server. It is written on the room's own task, before the
//! packets that depend on it, and never synced: it has to survive the process, not the power.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::PathBuf;

pub(crate) struct Journal {
    file: File,
    path: PathBuf,
}

impl Journal {
    pub(crate) fn create(path: PathBuf) -> io::Result<Self> {
        Ok(Self { file: ic_replay::create_private(&path)?, path })
    }

    /// Goes on after the first `sound_bytes` of an old one.
    pub(crate) fn reopen(path: PathBuf, sound_bytes: usize) -> io::Result<Self> {
        OpenOptions::new().write(true).open(&path)?.set_len(sound_bytes as u64)?;
        Ok(Self { file: OpenOptions::new().append(true).open(&path)?, path })
    }

    pub(crate) fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)
    }

    /// For a room that has closed, and for a journal that has missed a write: going on from that
    /// would undo ticks which players have run.
    pub(crate) fn remove(self) {
        drop(self.file);
        if let Err(error) = fs::remove_file(&self.path) {
            tracing::error!(path = %self.path.display(), %error, "cannot remove a journal");
        }
    }
}
