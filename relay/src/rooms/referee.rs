//! Runs disputed matches again, away from the threads that relay ticks.

use std::num::NonZero;

use ic_protocol::referee::{Case, Ruling};
use tokio::sync::Semaphore;

/// Each room has one case at most, so the queue is no longer than the list of rooms.
pub(crate) struct Referee(Semaphore);

impl Referee {
    /// It takes half of the cores at most.
    pub(crate) fn new() -> Self {
        Self(Semaphore::new(
            std::thread::available_parallelism().map_or(1, NonZero::get).div_ceil(2),
        ))
    }

    pub(super) async fn rule(&self, case: Box<Case>) -> Option<Ruling> {
        let _turn = self.0.acquire().await.ok()?;
        let ruled = tokio::task::spawn_blocking(move || ic_sim::rule(&case)).await;
        let ruling = ruled.unwrap_or_else(|panic| Err(panic.to_string()));
        ruling.inspect_err(|reason| tracing::error!(reason, "the referee could not rule")).ok()
    }
}
