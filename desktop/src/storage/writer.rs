//! Writes a visit's replay on a thread of its own, so that no disk ever delays a tick.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;

use ic_replay::Summary;

use super::Library;

pub(crate) struct Writer {
    pieces: Sender<(Vec<u8>, Box<Summary>)>,
    thread: JoinHandle<()>,
}

impl Writer {
    /// `complain` is told of the first failure.
    pub(crate) fn start(library: Library, complain: impl FnOnce(String) + Send + 'static) -> Self {
        let (pieces, arrived) = channel::<(Vec<u8>, Box<Summary>)>();
        let thread = std::thread::spawn(move || {
            // What could not be written is tried again with the next piece.
            let (mut file, mut unsaved, mut complain) = (None, Vec::new(), Some(complain));
            for (piece, summary) in arrived {
                unsaved.extend(piece);
                let offset = u64::from(summary.bytes).saturating_sub(unsaved.len() as u64);
                match append(&mut file, &library.path(summary.header.match_id), offset, &unsaved) {
                    Ok(()) => unsaved.clear(),
                    Err(error) => {
                        let reason = format!("The replay cannot be saved: {error}");
                        complain.take().into_iter().for_each(|complain| complain(reason.clone()));
                        // A later try would cut off whatever that window has added.
                        if error.kind() == io::ErrorKind::WouldBlock && offset > 0 {
                            return;
                        }
                    }
                }
                // On Windows the lock would keep readers out.
                file.take_if(|_| summary.result.is_some());
            }
        });
        Self { pieces, thread }
    }

    /// Takes the next bytes, and what the file is with them.
    pub(crate) fn add(&self, piece: Vec<u8>, summary: Box<Summary>) {
        self.pieces.send((piece, summary)).ok();
    }

    /// Returns once everything has been written.
    pub(crate) fn finish(self) {
        drop(self.pieces);
        self.thread.join().ok();
    }
}

fn append(slot: &mut Option<File>, path: &Path, offset: u64, bytes: &[u8]) -> io::Result<()> {
    let mut file = match slot.take() {
        Some(file) => file,
        None => open_at(path, offset)?,
    };
    file.write_all(bytes).map(|()| *slot = Some(file))
}

fn open_at(path: &Path, offset: u64) -> io::Result<File> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut file = OpenOptions::new().write(true).create(offset == 0).truncate(false).open(path)?;
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(io::Error::new(
            io::ErrorKind::WouldBlock,
            "another window is playing this match",
        ));
    }
    if file.metadata()?.len() < offset {
        return Err(io::Error::other("its beginning has gone"));
    }
    file.set_len(offset)?;
    file.seek(SeekFrom::Start(offset)).map(|_| file)
}
