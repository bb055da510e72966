//! The data folder: the server's key, replays, the journals of open rooms, and desync reports.

mod journal;
mod retention;
mod writer;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::ensure;
use ic_net::Identity;
use ic_protocol::{MatchId, PublicKey, Secret};
use ic_replay::Recorder;

pub(crate) use journal::Journal;
use journal::JournalWriter;
pub(crate) use retention::Retention;
pub(crate) use writer::ReplayFeed;
use writer::Writer;

use crate::database::{self, Database};
use crate::ladder::Ladder;

/// The data folder cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("cannot use {}: {error}", path.display())]
pub struct StorageError {
    path: PathBuf,
    error: io::Error,
}

impl StorageError {
    /// Such a folder is in use, so serving without it would hide its ratings and replays.
    pub(crate) fn concerns_key(&self) -> bool {
        self.path.ends_with(KEY_FILE_NAME)
    }
}

const KEY_FILE_NAME: &str = "server.key";
const KEY_MISSING: &str = "it is missing, and the ratings and replays in its folder were signed with it. \
    Put it back from a backup. If it is lost, run `ic-server new-key` with the same --data-dir";

pub(crate) struct Storage {
    dir: PathBuf,
    pub(crate) signer: PublicKey,
    secret: Secret,
    /// This start has made the key.
    is_new: bool,
    running: Running,
    writer: Writer,
    journals: JournalWriter,
    /// Two servers on one folder would each take up the other's matches.
    _lock: File,
}

/// The matches whose replays must not be given out yet.
#[derive(Clone, Default)]
struct Running(Arc<Mutex<BTreeSet<MatchId>>>);

impl Running {
    fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    fn lock(&self) -> MutexGuard<'_, BTreeSet<MatchId>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Storage {
    pub(crate) fn open(dir: &Path, retention: Retention) -> Result<Self, StorageError> {
        let at = |path: &Path| {
            let path = path.to_owned();
            move |error| StorageError { path, error }
        };
        for folder in ["replays", "journals", "desyncs"].map(|name| dir.join(name)) {
            fs::create_dir_all(&folder).map_err(at(&folder))?;
        }
        let lock = File::create(dir.join("lock")).map_err(at(dir))?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                return Err(at(dir)(io::Error::other("another ic-server is using it")));
            }
            // Some file systems have no locks, which is no reason to keep nothing.
            Err(TryLockError::Error(error)) => {
                tracing::warn!(%error, "cannot lock the data folder, so run only one server on it");
            }
        }
        let key_path = dir.join(KEY_FILE_NAME);
        let is_new = !key_path.try_exists().map_err(at(dir))?;
        if is_new && has_signed_data(dir) {
            return Err(at(&key_path)(io::Error::other(KEY_MISSING)));
        }
        // A folder that cannot be written has no fault in its key.
        let secret =
            load_or_create_key(&key_path).map_err(at(if is_new { dir } else { &key_path }))?;
        keep_private(&key_path);
        let running = Running::default();
        let writer = Writer::start(dir.to_owned(), secret, running.clone()).map_err(at(dir))?;
        let (swept_dir, spared) = (dir.to_owned(), running.clone());
        let sweeper = std::thread::Builder::new().name("replay sweeper".into());
        sweeper.spawn(move || retention.keep(&swept_dir, &spared)).map_err(at(dir))?;
        Ok(Self {
            dir: dir.to_owned(),
            signer: Recorder::signer(&secret),
            secret,
            is_new,
            running,
            writer,
            journals: JournalWriter::start().map_err(at(dir))?,
            _lock: lock,
        })
    }

    pub(crate) fn dir(&self) -> &Path {
        &self.dir
    }

    pub(crate) fn open_ladder(&self) -> Result<Ladder, StorageError> {
        let path = self.dir.join(database::FILE_NAME);
        if !self.is_new && !has_content(&path) {
            tracing::warn!(path = %path.display(), "there is no database, so ratings and bans start empty");
        }
        let ladder = Database::open(&path)
            .inspect(|database| {
                // Casual matches need no database, so damage is no reason to stop.
                if let Err(error) = database.check() {
                    tracing::error!(path = %path.display(), %error, "the database is damaged; restore it from a backup");
                }
            })
            .and_then(|it| Ladder::new(it, Identity::from_secret(&self.secret.0)));
        ladder.map_err(|error| StorageError { path, error: io::Error::other(error.to_string()) })
    }

    /// The file of a match that is over; `None` while it runs.
    pub(crate) fn finished_replay(&self, match_id: MatchId) -> Option<PathBuf> {
        (!self.running.lock().contains(&match_id)).then(|| self.replay_path(match_id))
    }

    pub(crate) fn replay_path(&self, match_id: MatchId) -> PathBuf {
        replay_path(&self.dir, match_id)
    }

    /// Withholds a match's replay until the feed has brought its end, or is dropped.
    pub(crate) fn open_replay(&self, match_id: MatchId) -> ReplayFeed {
        self.running.lock().insert(match_id);
        self.writer.feed(match_id)
    }

    pub(crate) fn create_journal(&self, match_id: MatchId) -> Journal {
        self.journals.create(self.dir.join("journals").join(format!("{match_id}.journal")))
    }

    pub(crate) fn reopen_journal(&self, path: PathBuf, sound_bytes: usize) -> io::Result<Journal> {
        self.journals.reopen(path, sound_bytes)
    }

    /// The journals that an earlier run left, latest first: a rematch has the code of the match before.
    pub(crate) fn journal_paths(&self) -> Vec<PathBuf> {
        let mut paths = list(&self.dir.join("journals"));
        paths.retain(|path| path.extension().is_some_and(|it| it == "journal"));
        paths.sort_by_cached_key(|path| {
            Reverse(fs::metadata(path).and_then(|it| it.modified()).ok())
        });
        paths
    }
}

/// Gives a folder whose key is lost a new one, and gives that key's public half.
pub(crate) fn make_new_key(dir: &Path) -> anyhow::Result<PublicKey> {
    let path = dir.join(KEY_FILE_NAME);
    ensure!(
        dir.is_dir(),
        "there is no {}. Name the server's folder with --data-dir",
        dir.display()
    );
    ensure!(!path.exists(), "{} is there. Move it away first, to replace it", path.display());
    let secret = load_or_create_key(&path).map_err(|error| StorageError { path, error })?;
    Ok(Recorder::signer(&secret))
}

fn load_or_create_key(path: &Path) -> io::Result<Secret> {
    let mut fresh = Secret([0; 32]);
    getrandom::fill(&mut fresh.0).map_err(io::Error::other)?;
    ic_replay::load_or_create_key(path, fresh)
}

fn has_signed_data(dir: &Path) -> bool {
    let has = |folder: &str, extension: &str| {
        list(&dir.join(folder))
            .iter()
            .any(|path| path.extension().is_some_and(|it| it == extension))
    };
    has_content(&dir.join(database::FILE_NAME))
        || has("replays", "icrep")
        || has("journals", "journal")
}

fn has_content(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|it| it.len() > 0)
}

/// What is in a folder, as far as it can be read.
fn list(folder: &Path) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    let listed = fs::read_dir(folder).and_then(|entries| {
        for entry in entries {
            paths.push(entry?.path());
        }
        Ok(())
    });
    if let Err(error) = listed {
        tracing::error!(path = %folder.display(), %error, "cannot list a folder");
    }
    paths
}

fn replay_path(dir: &Path, match_id: MatchId) -> PathBuf {
    dir.join("replays").join(format!("{match_id}.icrep"))
}

/// A key that has come back from a backup is often readable by everybody.
fn keep_private(path: &Path) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        if fs::metadata(path).is_ok_and(|it| it.permissions().mode() & 0o077 != 0) {
            let is_mended = fs::set_permissions(path, fs::Permissions::from_mode(0o600)).is_ok();
            tracing::warn!(path = %path.display(), is_mended, "other users could read the key");
        }
    }
    #[cfg(not(unix))]
    let _ = path;
}
