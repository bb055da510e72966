//! Where one room's journal and replay go. Whatever fails here, the match goes on.

use std::time::Duration;

use ic_protocol::record::{Entry, Opening};
use tokio::time::timeout;

use crate::storage::{Journal, ReplayFeed, Storage};

/// How long packets wait for the journal. Past it they go first, until the disk has caught up.
const JOURNAL_PATIENCE: Duration = Duration::from_millis(50);

#[derive(Default)]
pub(super) struct Archive {
    journal: Option<Journal>,
    /// What the journal has not been given yet.
    unwritten: Vec<u8>,
    replay: Option<ReplayFeed>,
    has_no_storage: bool,
}

impl Archive {
    /// For a room that has come back from this journal.
    pub(super) fn recovered(journal: Journal) -> Self {
        Self { journal: Some(journal), ..Self::default() }
    }

    pub(super) fn begin(&mut self, opening: Box<Opening>, storage: Option<&Storage>) {
        let Some(storage) = storage else {
            self.has_no_storage = true;
            return;
        };
        if self.journal.is_none() {
            self.journal = Some(storage.create_journal(opening.match_id));
        }
        self.replay.insert(storage.open_replay(opening.match_id)).begin(opening);
    }

    pub(super) fn append(&mut self, bytes: &[u8]) {
        if self.journal.is_some() {
            self.unwritten.extend(bytes);
        }
    }

    pub(super) fn has_unwritten(&self) -> bool {
        !self.unwritten.is_empty()
    }

    /// Writes what was appended. False at the moment that the disk falls behind.
    pub(super) async fn write_journal(&mut self) -> bool {
        let bytes = std::mem::take(&mut self.unwritten);
        match self.journal.as_ref().and_then(|journal| journal.append(bytes)) {
            Some(written) => timeout(JOURNAL_PATIENCE, written).await.is_ok(),
            None => true,
        }
    }

    pub(super) fn record(&self, entry: Entry) {
        if let Some(replay) = &self.replay {
            replay.record(entry);
        }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.has_no_storage
            || self.journal.as_ref().is_some_and(Journal::has_failed)
            || self.replay.as_ref().is_some_and(ReplayFeed::has_failed)
    }

    /// The room has closed, so there is nothing to come back to.
    pub(super) fn close(self) {
        match (self.journal, self.replay) {
            (Some(journal), Some(replay)) => replay.retire(journal),
            (journal, _) => journal.into_iter().for_each(Journal::remove),
        }
    }
}
