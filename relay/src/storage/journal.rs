//! The files that let rooms outlive the server. They are written on a thread of their own, and never
//! synced: they have to survive the process, not a loss of power.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};

use tokio::sync::oneshot;

/// What one journal may have waiting for a stalled disk. Past it, the journal is given up.
const MAX_WAITING_BYTES: usize = 16 * 1024 * 1024;
/// About what a job takes in memory beside its bytes.
const JOB_BYTES: usize = 128;

enum Job {
    Create,
    Append(Vec<u8>, oneshot::Sender<()>),
    Close,
    Remove,
}

struct State {
    path: PathBuf,
    /// Only the writer's thread locks it.
    file: Mutex<Option<File>>,
    waiting_bytes: AtomicUsize,
    has_failed: AtomicBool,
}

pub(super) struct JournalWriter(Sender<(Arc<State>, Job)>);

/// One room's journal. No method waits for the disk.
pub(crate) struct Journal {
    state: Arc<State>,
    jobs: Sender<(Arc<State>, Job)>,
}

impl JournalWriter {
    pub(super) fn start() -> io::Result<Self> {
        let (sender, jobs) = channel::<(Arc<State>, Job)>();
        std::thread::Builder::new().name("journal writer".into()).spawn(|| {
            for (state, job) in jobs {
                state.carry_out(job);
            }
        })?;
        Ok(Self(sender))
    }

    pub(super) fn create(&self, path: PathBuf) -> Journal {
        let journal = self.journal(path, None);
        journal.send(Job::Create);
        journal
    }

    /// Goes on after the first `sound_bytes` of an old one. It blocks, so it is only for the start.
    pub(super) fn reopen(&self, path: PathBuf, sound_bytes: usize) -> io::Result<Journal> {
        OpenOptions::new().write(true).open(&path)?.set_len(sound_bytes as u64)?;
        let file = OpenOptions::new().append(true).open(&path)?;
        Ok(self.journal(path, Some(file)))
    }

    fn journal(&self, path: PathBuf, file: Option<File>) -> Journal {
        let state = State {
            path,
            file: Mutex::new(file),
            waiting_bytes: AtomicUsize::new(0),
            has_failed: AtomicBool::new(false),
        };
        Journal { state: Arc::new(state), jobs: self.0.clone() }
    }
}

impl Journal {
    /// Queues a write. The receiver is answered once that is done, and is `None` if the journal has
    /// failed or earlier writes are still waiting.
    pub(crate) fn append(&self, bytes: Vec<u8>) -> Option<oneshot::Receiver<()>> {
        if self.has_failed() {
            return None;
        }
        let waiting_bytes =
            self.state.waiting_bytes.fetch_add(bytes.len() + JOB_BYTES, Ordering::Relaxed);
        if waiting_bytes > MAX_WAITING_BYTES {
            self.state.fail(&io::Error::other("the disk has taken nothing for too long"));
            self.send(Job::Remove);
            return None;
        }
        let (done, answer) = oneshot::channel();
        self.send(Job::Append(bytes, done));
        (waiting_bytes == 0).then_some(answer)
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.state.has_failed.load(Ordering::Relaxed)
    }

    /// For a room that has closed.
    pub(crate) fn remove(self) {
        self.send(Job::Remove);
    }

    fn send(&self, job: Job) {
        if self.jobs.send((self.state.clone(), job)).is_err() {
            self.state.fail(&io::Error::other("its writer has stopped"));
        }
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        self.send(Job::Close);
    }
}

impl State {
    fn carry_out(&self, job: Job) {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        match job {
            Job::Create => match ic_replay::create_private(&self.path) {
                Ok(created) => *file = Some(created),
                Err(error) => self.fail(&error),
            },
            Job::Append(bytes, done) => {
                if let Some(Err(error)) = file.as_mut().map(|file| file.write_all(&bytes)) {
                    self.fail(&error);
                    // Going on from a journal that has missed a write would undo ticks that players ran.
                    self.remove(&mut file);
                }
                self.waiting_bytes.fetch_sub(bytes.len() + JOB_BYTES, Ordering::Relaxed);
                // The room may have stopped waiting.
                done.send(()).ok();
            }
            Job::Close => *file = None,
            Job::Remove => self.remove(&mut file),
        }
    }

    fn remove(&self, file: &mut Option<File>) {
        let was_open = file.take().is_some();
        if was_open && let Err(error) = fs::remove_file(&self.path) {
            tracing::error!(path = %self.path.display(), %error, "cannot remove a journal");
        }
    }

    fn fail(&self, error: &io::Error) {
        if !self.has_failed.swap(true, Ordering::Relaxed) {
            let path = self.path.display();
            tracing::error!(%path, %error, "cannot write a journal, so its match will not survive a restart");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_journal_that_nothing_writes_is_waited_for_once_and_given_up_at_its_limit() {
        let (sender, jobs) = channel();
        let journal = JournalWriter(sender).journal("unused".into(), None);
        assert!(journal.append(vec![0]).is_some());
        for _ in 0..20 {
            assert!(journal.append(vec![0; MAX_WAITING_BYTES / 8]).is_none());
        }
        assert!(journal.has_failed());
        let jobs = Vec::from_iter(jobs.try_iter().map(|(_, job)| job));
        assert!(jobs.len() == 10 && matches!(jobs.last(), Some(Job::Remove)));
    }
}
