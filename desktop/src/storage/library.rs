//! The folder of replays.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use ic_client::address::ServerAddress;
use ic_client::replays::{FetchError, MAX_FETCHES, WITHHELD, is_withheld, summarize};
use ic_client::screens::{Destination, Place};
use ic_protocol::MatchId;
use ic_replay::{MAX_FILE_BYTES, Summary};

use super::{read_link, read_start, write_link, write_whole};
use crate::network::fetch_replay;

/// Each has to be read in full.
const MAX_LISTED: usize = 500;

#[derive(Clone)]
pub(crate) struct Library {
    pub(crate) dir: PathBuf,
}

#[derive(Clone)]
pub(crate) struct Item {
    pub(crate) path: PathBuf,
    /// Or why it is no replay.
    pub(crate) summary: Result<Summary, String>,
}

impl Item {
    pub(crate) fn delete(&self) -> Result<(), String> {
        ensure_not_being_written(&self.path)?;
        fs::remove_file(&self.path).map_err(|error| format!("It cannot be deleted: {error}."))?;
        fs::remove_file(self.path.with_extension("server")).ok();
        Ok(())
    }
}

impl Library {
    pub(super) fn new(dir: PathBuf) -> Self {
        Self { dir }
    }

    pub(crate) fn path(&self, id: MatchId) -> PathBuf {
        self.dir.join(format!("{id}.icrep"))
    }

    /// Newest first.
    pub(crate) fn list(&self) -> Vec<Item> {
        let item = |path: PathBuf| {
            let bytes = read_start(&path, MAX_FILE_BYTES).map_err(|error| error.to_string());
            Item { summary: bytes.and_then(summarize), path }
        };
        self.newest("icrep").take(MAX_LISTED).map(item).collect()
    }

    /// Any replay file, unless it is this library's own of a match that may still be on.
    pub(crate) fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        let bytes = read_start(path, MAX_FILE_BYTES);
        let bytes = bytes.map_err(|error| format!("Cannot read {}: {error}.", path.display()))?;
        let summary = summarize(bytes.clone())?;
        let saved = fs::metadata(self.path(summary.header.match_id)).and_then(|it| it.modified());
        let age_s = saved.map_or(u64::MAX, |saved| saved.elapsed().unwrap_or_default().as_secs());
        if is_withheld(&summary, age_s) { Err(WITHHELD.into()) } else { Ok(bytes) }
    }

    /// A solo match to go on with.
    pub(crate) fn take_up(&self, id: MatchId) -> Result<Vec<u8>, String> {
        ensure_not_being_written(&self.path(id))?;
        self.read(&self.path(id))
    }

    /// The file from the folder, or else from the server, in which case it is kept if it can be.
    pub(crate) fn obtain(
        &self,
        id: MatchId,
        server: Option<&ServerAddress>,
    ) -> Result<Vec<u8>, String> {
        let path = self.path(id);
        let Some(server) = server.filter(|_| !path.exists()) else { return self.read(&path) };
        let bytes = fetch_replay(server, id).map_err(|error| {
            if error == FetchError::Unknown {
                fs::remove_file(path.with_extension("expected")).ok();
            }
            error.to_string()
        })?;
        summarize(bytes.clone())?;
        if write_whole(&path, &bytes).is_ok() {
            let origin =
                Place { server: Some(server.clone()), destination: Destination::Replay(id, 0) };
            write_link(&path.with_extension("server"), &origin).ok();
            fs::remove_file(path.with_extension("expected")).ok();
        }
        Ok(bytes)
    }

    /// The address of the server that a replay came from.
    pub(crate) fn server_of(&self, id: MatchId) -> Option<String> {
        Some(read_link(&self.path(id).with_extension("server"))?.server?.to_string())
    }

    /// Notes a match on a server, so that its replay can be fetched even by somebody who leaves early.
    pub(crate) fn expect(&self, id: MatchId, room: &Place) {
        let replay = room.with(Destination::Replay(id, 0));
        write_link(&self.path(id).with_extension("expected"), &replay).ok();
    }

    /// True if any has come.
    pub(crate) fn fetch_expected(&self) -> bool {
        let places = self.newest("expected").take(MAX_FETCHES).filter_map(|it| read_link(&it));
        let has_come = |place: &Place| match place.destination {
            Destination::Replay(id, _) => self.obtain(id, place.server.as_ref()).is_ok(),
            _ => false,
        };
        places.filter(has_come).count() > 0
    }

    fn newest(&self, extension: &str) -> impl Iterator<Item = PathBuf> {
        let entries = fs::read_dir(&self.dir).into_iter().flatten().flatten();
        let is_wanted = |path: &PathBuf| {
            path.is_file() && path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
        };
        let mut paths: Vec<_> = entries.map(|entry| entry.path()).filter(is_wanted).collect();
        paths.sort_by_cached_key(|path| fs::metadata(path).and_then(|it| it.modified()).ok());
        paths.into_iter().rev()
    }
}

fn ensure_not_being_written(path: &Path) -> Result<(), String> {
    match File::open(path).map(|file| file.try_lock()) {
        Ok(Err(TryLockError::WouldBlock)) => Err("Another window is playing that match.".into()),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_replay_is_not_deleted_while_another_window_writes_it() {
        let dir = tempfile::tempdir().unwrap();
        let item = Item { path: dir.path().join("match.icrep"), summary: Err(String::new()) };
        let writer = File::create(&item.path).unwrap();
        writer.lock().unwrap();
        assert_eq!(item.delete(), Err("Another window is playing that match.".into()));
        writer.unlock().unwrap();
        assert_eq!((item.delete(), item.path.exists()), (Ok(()), false));
    }
}
