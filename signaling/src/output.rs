//! Standard output and error may be pipes that nobody reads, so only spare threads write to them.

use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

/// About 500 KB. Later lines are dropped and counted.
const MAX_WAITING_LINES: usize = 4_096;
/// How long a server that is starting or stopping waits for a reader.
const READER_PATIENCE: Duration = Duration::from_secs(1);

static WAITING_LINES: AtomicUsize = AtomicUsize::new(0);
static DROPPED_LINES: AtomicU64 = AtomicU64::new(0);

/// Writes `text`, and returns within a second even if `stream` is stuck. Failures are ignored, since
/// having no reader is no reason to stop serving.
pub fn print_unless_stuck(mut stream: impl Write + Send + 'static, text: String) {
    let (done, finished) = channel::<()>();
    let printer = thread::Builder::new().name("printer".into()).spawn(move || {
        stream.write_all(text.as_bytes()).and_then(|()| stream.flush()).ok();
        drop(done);
    });
    if printer.is_ok() {
        finished.recv_timeout(READER_PATIENCE).ok();
    }
}

/// The way to standard error. Each write is one line of the log, and never waits.
#[derive(Clone)]
pub(crate) struct LogQueue(SyncSender<Vec<u8>>);

impl LogQueue {
    pub(crate) fn start() -> io::Result<Self> {
        let (sender, lines) = sync_channel(MAX_WAITING_LINES);
        thread::Builder::new().name("log writer".into()).spawn(|| write_lines(lines))?;
        Ok(Self(sender))
    }
}

impl Write for LogQueue {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        WAITING_LINES.fetch_add(1, Ordering::Relaxed);
        if self.0.try_send(line.to_vec()).is_err() {
            WAITING_LINES.fetch_sub(1, Ordering::Relaxed);
            DROPPED_LINES.fetch_add(1, Ordering::Relaxed);
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn write_lines(lines: Receiver<Vec<u8>>) {
    let mut reported_lines = 0;
    for line in lines {
        if io::stderr().write_all(&line).is_err() {
            DROPPED_LINES.fetch_add(1, Ordering::Relaxed);
        } else if WAITING_LINES.load(Ordering::Relaxed) == 1 && dropped_lines() > reported_lines {
            // The reader has caught up, so this line has room.
            let lines = dropped_lines() - reported_lines;
            reported_lines += lines;
            tracing::error!(lines, "log lines were dropped, because standard error took no more");
        }
        WAITING_LINES.fetch_sub(1, Ordering::Relaxed);
    }
}

pub(crate) fn dropped_lines() -> u64 {
    DROPPED_LINES.load(Ordering::Relaxed)
}

/// Gives the last lines a moment to be written.
pub(crate) fn flush_log() {
    let started = Instant::now();
    while WAITING_LINES.load(Ordering::Relaxed) > 0 && started.elapsed() < READER_PATIENCE {
        thread::sleep(Duration::from_millis(1));
    }
}
