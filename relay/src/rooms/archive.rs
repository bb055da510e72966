//! Where one room's journal and replay go. Whatever fails here, the match goes on.

use std::io;

use ic_protocol::record::{Entry, Opening};

use crate::storage::{Journal, ReplayFeed, Storage};

#[derive(Default)]
pub(super) struct Archive {
    journal: Option<Journal>,
    replay: Option<ReplayFeed>,
    has_failed: bool,
}

impl Archive {
    /// For a room that has come back from this journal.
    pub(super) fn recovered(journal: Journal) -> Self {
        Self { journal: Some(journal), ..Self::default() }
    }

    pub(super) fn begin(&mut self, opening: Box<Opening>, storage: Option<&Storage>) {
        let Some(storage) = storage else { return self.has_failed = true };
        if self.journal.is_none() {
            match Journal::create(storage.journal_path(opening.match_id)) {
                Ok(journal) => self.journal = Some(journal),
                Err(error) => self.give_journal_up(&error),
            }
        }
        self.replay.insert(storage.open_replay(opening.match_id)).begin(opening);
    }

    pub(super) fn append(&mut self, bytes: &[u8]) {
        if let Some(Err(error)) = self.journal.as_mut().map(|journal| journal.append(bytes)) {
            self.give_journal_up(&error);
        }
    }

    pub(super) fn record(&self, entry: Entry) {
        if let Some(replay) = &self.replay {
            replay.record(entry);
        }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.has_failed || self.replay.as_ref().is_some_and(ReplayFeed::has_failed)
    }

    /// The room has closed, so there is nothing to come back to.
    pub(super) fn close(self) {
        match (self.journal, self.replay) {
            (Some(journal), Some(replay)) => replay.retire(journal),
            (journal, _) => journal.into_iter().for_each(Journal::remove),
        }
    }

    fn give_journal_up(&mut self, error: &io::Error) {
        tracing::error!(%error, "cannot write a journal, so its match will not survive a restart");
        self.journal.take().into_iter().for_each(Journal::remove);
        self.has_failed = true;
    }
}
