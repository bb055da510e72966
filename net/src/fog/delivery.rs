//! Whether a client has the latest value of one thing.
//!
//! A round is one turn at sending. There is one for each tick, and they go on while the match loads.

/// Something that is sent until it is acknowledged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Item {
    /// By its slot.
    Entity(u16),
    Route(u16),
    /// By its place.
    Ground(u16),
    /// By its key.
    Private(u16),
}

/// Rounds count from 1, so 0 is never.
#[derive(Clone, Copy, Default)]
pub(super) struct Delivery {
    /// The first round in which it differed from what was last sent.
    stale_round: u32,
    /// The round that first sent the latest value.
    needed_round: u32,
    sent_round: u32,
    pub(super) acknowledged_round: u32,
}

impl Delivery {
    #[inline]
    pub(super) fn note_change(&mut self, round: u32) {
        if self.stale_round == 0 {
            self.stale_round = round;
        }
    }

    pub(super) fn note_sending(&mut self, round: u32) {
        if std::mem::take(&mut self.stale_round) != 0 {
            self.needed_round = round;
        }
        self.sent_round = round;
    }

    pub(super) fn acknowledge(&mut self, round: u32) {
        self.acknowledged_round = self.acknowledged_round.max(round);
    }

    pub(super) fn was_sent(&self) -> bool {
        self.sent_round > 0
    }

    pub(super) fn is_settled(&self) -> bool {
        self.stale_round == 0 && self.acknowledged_round >= self.needed_round
    }

    /// For how many rounds it has been due, this one included, if an ack takes `patience` rounds.
    #[inline]
    pub(super) fn rounds_due(&self, round: u32, patience: u32) -> Option<u32> {
        let since = match self.stale_round {
            0 if self.is_settled() => return None,
            0 => self.sent_round + patience,
            stale_round => stale_round,
        };
        round.checked_sub(since).map(|waited| waited + 1)
    }
}
