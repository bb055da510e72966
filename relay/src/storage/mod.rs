//! The data folder: the server's key, replays, the journals of open rooms, and desync reports.

mod journal;
mod retention;
mod writer;

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ic_net::Identity;
use ic_protocol::{MatchId, PublicKey, Secret};
use ic_replay::Recorder;

pub(crate) use journal::Journal;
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

pub(crate) struct Storage {
    dir: PathBuf,
    pub(crate) signer: PublicKey,
    secret: Secret,
    running: Running,
    writer: Writer,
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
        // Some file systems have no locks, which is no reason to keep nothing.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(at(dir)(io::Error::other("another ic-server is using it")));
        }
        let (key_path, mut fresh) = (dir.join("server.key"), Secret([0; 32]));
        getrandom::fill(&mut fresh.0).map_err(io::Error::other).map_err(at(&key_path))?;
        let secret = ic_replay::load_or_create_key(&key_path, fresh).map_err(at(&key_path))?;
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
            running,
            writer,
            _lock: lock,
        })
    }

    pub(crate) fn dir(&self) -> &Path {
        &self.dir
    }

    pub(crate) fn open_ladder(&self) -> Result<Ladder, StorageError> {
        let path = self.dir.join(database::FILE_NAME);
        let ladder = Database::open(&path)
            .and_then(|it| Ladder::new(it, Identity::from_secret(&self.secret.0)));
        ladder.map_err(|error| StorageError { path, error: io::Error::other(error.to_string()) })
    }

    /// The file of a match that is over; `None` while it runs.
    pub(crate) fn finished_replay(&self, match_id: MatchId) -> Option<PathBuf> {
        (!self.running.lock().contains(&match_id)).then(|| replay_path(&self.dir, match_id))
    }

    /// Withholds a match's replay until the feed has brought its end, or is dropped.
    pub(crate) fn open_replay(&self, match_id: MatchId) -> ReplayFeed {
        self.running.lock().insert(match_id);
        self.writer.feed(match_id)
    }

    pub(crate) fn journal_path(&self, match_id: MatchId) -> PathBuf {
        self.dir.join("journals").join(format!("{match_id}.journal"))
    }

    /// The journals that an earlier run left.
    pub(crate) fn journal_paths(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.dir.join("journals")).into_iter().flatten().flatten();
        let paths = entries.map(|entry| entry.path());
        paths.filter(|path| path.extension().is_some_and(|it| it == "journal")).collect()
    }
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
