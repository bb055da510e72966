//! Writes replays and desync reports on a thread of its own, so that no disk ever delays a tick.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use ic_protocol::record::{Entry, Opening};
use ic_protocol::referee::Inquiry;
use ic_protocol::{MatchId, Secret};
use ic_replay::{DesyncReport, Header, Origin, RecordedBy, Recorder};

use super::{Journal, Running, replay_path};

/// What one match may have waiting: more than a whole recovered one. A disk that lets this much
/// pile up has failed.
const MAX_WAITING_BYTES: usize = 256 * 1024 * 1024;

/// Waking for each tick would cost more than relaying it. The journal covers a crash meanwhile.
const BATCH_PAUSE: Duration = Duration::from_millis(200);
/// To save writes, a running match's file may be this far behind.
const FLUSH_INTERVAL: Duration = Duration::from_secs(1);
const BUFFER_BYTES: usize = 1_024;

enum Job {
    Begin(Box<Opening>, Arc<Progress>),
    Record(Entry),
    Close,
    /// Until the replay is on the disk, the journal is its only copy.
    Retire(Journal),
}

#[derive(Default)]
struct Progress {
    waiting_bytes: AtomicUsize,
    has_failed: AtomicBool,
}

pub(super) struct Writer(Sender<(MatchId, Job)>);

/// One room's way to the writer.
pub(crate) struct ReplayFeed {
    match_id: MatchId,
    jobs: Sender<(MatchId, Job)>,
    progress: Arc<Progress>,
}

impl Writer {
    pub(super) fn start(dir: PathBuf, secret: Secret, running: Running) -> io::Result<Self> {
        let (sender, jobs) = channel();
        let desk = Desk { dir, secret, running, open: BTreeMap::new() };
        std::thread::Builder::new().name("replay writer".into()).spawn(|| desk.work(jobs))?;
        Ok(Self(sender))
    }

    pub(super) fn feed(&self, match_id: MatchId) -> ReplayFeed {
        ReplayFeed { match_id, jobs: self.0.clone(), progress: Arc::default() }
    }
}

impl ReplayFeed {
    pub(crate) fn begin(&self, opening: Box<Opening>) {
        self.send(Job::Begin(opening, self.progress.clone()));
    }

    pub(crate) fn record(&self, entry: Entry) {
        let bytes = weight(&entry);
        if self.progress.waiting_bytes.load(Ordering::Relaxed) + bytes > MAX_WAITING_BYTES {
            self.fail("the disk has taken nothing for too long");
        }
        // A file with a hole would play wrongly, so after a failure it only learns of the end.
        if !self.has_failed() {
            self.progress.waiting_bytes.fetch_add(bytes, Ordering::Relaxed);
            self.send(Job::Record(entry));
        } else if let Entry::End(_) = entry {
            self.send(Job::Close);
        }
    }

    /// Ends the replay, and then removes its journal.
    pub(crate) fn retire(self, journal: Journal) {
        self.send(Job::Close);
        self.send(Job::Retire(journal));
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.progress.has_failed.load(Ordering::Relaxed)
    }

    fn send(&self, job: Job) {
        if self.jobs.send((self.match_id, job)).is_err() {
            self.fail("its writer has stopped");
        }
    }

    fn fail(&self, error: &str) {
        if !self.progress.has_failed.swap(true, Ordering::Relaxed) {
            let match_id = self.match_id;
            tracing::error!(%match_id, error, "cannot write a replay, so it stays incomplete");
        }
    }
}

impl Drop for ReplayFeed {
    fn drop(&mut self) {
        self.send(Job::Close);
    }
}

fn weight(entry: &Entry) -> usize {
    size_of::<Job>()
        + match entry {
            Entry::Tick(tick) => tick.size_in_memory(),
            Entry::Keyframe(keyframe) => keyframe.packed.len(),
            _ => 0,
        }
}

struct Desk {
    dir: PathBuf,
    secret: Secret,
    running: Running,
    open: BTreeMap<MatchId, OpenReplay>,
}

struct OpenReplay {
    recorder: Recorder,
    seed: u64,
    /// `None` once a write has failed.
    file: Option<BufWriter<File>>,
    flush_due: Instant,
    progress: Arc<Progress>,
}

impl Desk {
    fn work(mut self, jobs: Receiver<(MatchId, Job)>) {
        while let Ok(first) = jobs.recv() {
            let mut batch: Vec<_> = [first].into_iter().chain(jobs.try_iter()).collect();
            batch.sort_by_key(|&(match_id, _)| match_id);
            let mut batch = batch.into_iter().peekable();
            while let Some((match_id, job)) = batch.next() {
                let has_more = batch.peek().is_some_and(|(next, _)| *next == match_id);
                self.carry_out(match_id, job, has_more);
            }
            std::thread::sleep(BATCH_PAUSE);
        }
    }

    fn carry_out(&mut self, match_id: MatchId, job: Job, has_more: bool) {
        let is_last = matches!(job, Job::Close | Job::Record(Entry::End(_)));
        let mut written = match job {
            Job::Begin(opening, progress) => self.begin(&opening, progress),
            Job::Record(entry) => self.record(match_id, entry),
            Job::Close => Ok(()),
            Job::Retire(journal) => return journal.remove(),
        };
        if let Some(replay) = self.open.get_mut(&match_id) {
            let is_due = is_last || (!has_more && Instant::now() >= replay.flush_due);
            if let Some(file) = replay.file.as_mut().filter(|_| is_due) {
                replay.flush_due = Instant::now() + FLUSH_INTERVAL;
                written = written.and_then(|()| file.flush());
            }
            if let Err(error) = written {
                tracing::error!(%match_id, %error, "cannot write a replay, so it stays incomplete");
                replay.file = None;
                replay.progress.has_failed.store(true, Ordering::Relaxed);
            }
        }
        if is_last {
            self.open.remove(&match_id);
            self.running.lock().remove(&match_id);
        }
    }

    /// After a restart, this writes anew what the journal recalls.
    fn begin(&mut self, opening: &Opening, progress: Arc<Progress>) -> io::Result<()> {
        let map = &opening.setup.map;
        let mut origin = Origin::new(&self.secret, RecordedBy::Server, ic_sim::SIM_ID);
        origin.map_name = ic_sim::load_map(map).map(|map| map.name).unwrap_or_default();
        origin.map_text = ic_sim::map_text(map).unwrap_or_default();
        let mut recorder = Recorder::begin(opening, &origin);
        recorder.add_module(ic_sim_module::PACKED);
        let (seed, flush_due) = (opening.setup.seed, Instant::now());
        let replay = OpenReplay { recorder, seed, file: None, flush_due, progress };
        let replay = self.open.entry(opening.match_id).insert_entry(replay).into_mut();
        let file = File::create(replay_path(&self.dir, opening.match_id))?;
        let file = replay.file.insert(BufWriter::with_capacity(BUFFER_BYTES, file));
        file.write_all(&replay.recorder.take_bytes())
    }

    fn record(&mut self, match_id: MatchId, entry: Entry) -> io::Result<()> {
        let Some(replay) = self.open.get_mut(&match_id) else { return Ok(()) };
        replay.progress.waiting_bytes.fetch_sub(weight(&entry), Ordering::Relaxed);
        let Some(file) = &mut replay.file else { return Ok(()) };
        replay.recorder.record(&entry);
        file.write_all(&replay.recorder.take_bytes())?;
        if let Entry::Desync(inquiry) = entry {
            let name = format!("desync_report_{}_{}.json", replay.seed, inquiry.first_bad_tick);
            report(
                &replay.recorder.summary().header,
                &inquiry,
                self.dir.join("desyncs").join(name),
            );
        }
        Ok(())
    }
}

fn report(header: &Header, inquiry: &Inquiry, path: PathBuf) {
    let report = DesyncReport::new(header, inquiry, &mut ic_sim::BuiltIn::default());
    let json = serde_json::to_vec_pretty(&report).map_err(io::Error::other);
    let (match_id, tick, seat) =
        (header.match_id, report.first_bad_tick, report.odd_player.map(|it| it.0));
    match json.and_then(|json| fs::write(&path, json)) {
        Ok(()) => {
            tracing::warn!(%match_id, tick, seat, path = %path.display(), "desync report written")
        }
        Err(error) => {
            tracing::error!(path = %path.display(), %error, "cannot write a desync report")
        }
    }
}
