//! What a server needs from its operating system.

use std::io;

#[cfg(unix)]
use tokio::signal::unix::{Signal, SignalKind, signal};

/// Ctrl+C and SIGTERM, from the moment that this is made.
pub struct StopSignals {
    #[cfg(unix)]
    streams: [Signal; 2],
}

impl StopSignals {
    /// Begins to watch for them.
    ///
    /// # Errors
    /// When the system does not allow that.
    pub fn watch() -> io::Result<Self> {
        Ok(Self {
            #[cfg(unix)]
            streams: [signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?],
        })
    }

    /// Ends at Ctrl+C, at a second SIGTERM, or once the first has run `drain` to its end.
    pub async fn stop(mut self, drain: impl Future<Output = ()>) {
        if self.next_is_polite().await {
            tokio::select! {
                () = drain => {}
                _ = self.next_is_polite() => {}
            }
        }
    }

    #[cfg(unix)]
    async fn next_is_polite(&mut self) -> bool {
        let [terminate, interrupt] = &mut self.streams;
        tokio::select! {
            _ = terminate.recv() => true,
            _ = interrupt.recv() => false,
        }
    }

    #[cfg(not(unix))]
    async fn next_is_polite(&mut self) -> bool {
        tokio::signal::ctrl_c().await.ok();
        false
    }
}

/// Asks for this many open files, since the usual 1,024 is too few. Warns if they cannot be had.
pub fn raise_file_limit(wanted: usize) {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let (Rlimit { current, maximum }, wanted) = (getrlimit(Resource::Nofile), wanted as u64);
        let allowed = maximum.unwrap_or(u64::MAX).min(wanted);
        if current.is_some_and(|it| it < wanted)
            && (setrlimit(Resource::Nofile, Rlimit { current: Some(allowed), maximum }).is_err()
                || allowed < wanted)
        {
            tracing::warn!(
                wanted,
                "the system allows too few open files for --max-connections; see ulimit -n"
            );
        }
    }
    #[cfg(not(unix))]
    let _ = wanted;
}
