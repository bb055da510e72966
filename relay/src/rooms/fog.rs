//! Fog-authoritative matches: the places for them, and the thread that each one has to itself.

use std::io;
use std::sync::Arc;

use ic_net::{FogHosting, FogPlace};
use tokio::sync::oneshot;

use crate::Shared;

/// On a busy computer, the threads that relay lockstep ticks get about nine times the share.
#[cfg(target_os = "linux")]
const NICENESS: i32 = 10;

struct Place(Arc<Shared>);

impl Drop for Place {
    fn drop(&mut self) {
        self.0.metrics.fog_matches.lower();
    }
}

pub(super) fn hosting(shared: &Arc<Shared>) -> FogHosting {
    let (config, shared) = (shared.fog.clone(), shared.clone());
    let mut hosting = FogHosting::new(ic_sim::open_authority);
    (hosting.limits, hosting.usual) =
        (config.limits, (config.max_games > 0).then_some(config.usual));
    hosting.reserve = Arc::new(move || {
        if !shared.metrics.fog_matches.raise_up_to(config.max_games.into()) {
            shared.metrics.fog_refusals.increment();
            return None;
        }
        Some(Box::new(Place(shared.clone())) as FogPlace)
    });
    hosting
}

/// Awaits `work` on a new thread, so that however long it computes, no other room waits.
pub(super) async fn run_apart<T: Send + 'static>(
    work: impl Future<Output = T> + Send + 'static,
) -> io::Result<T> {
    let (sender, result) = oneshot::channel();
    std::thread::Builder::new().name("fog match".into()).spawn(move || {
        // Only on Linux does this concern the thread, and not the whole process.
        #[cfg(target_os = "linux")]
        rustix::process::nice(NICENESS).ok();
        let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build();
        sender.send(runtime.map(|runtime| runtime.block_on(work))).ok();
    })?;
    result.await.map_err(|_| io::Error::other("its thread panicked"))?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(flavor = "current_thread")]
    async fn work_that_never_yields_holds_up_no_other_task() {
        let (release, released) = std::sync::mpsc::channel();
        let (start, started) = oneshot::channel();
        let stuck = tokio::spawn(run_apart(async move {
            start.send(()).unwrap();
            released.recv().unwrap()
        }));
        started.await.unwrap();
        release.send(7).unwrap();
        assert_eq!(stuck.await.unwrap().unwrap(), 7);
    }
}
