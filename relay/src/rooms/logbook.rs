//! What the log, the traces and the metrics learn of one room.

use std::sync::Arc;

use ic_net::RoomEvent;
use ic_protocol::JoinCode;
use tracing::Span;

use crate::Shared;

pub(super) struct Logbook {
    shared: Arc<Shared>,
    room: JoinCode,
    span: Span,
    /// While a match is running.
    match_span: Option<Span>,
}

impl Logbook {
    pub(super) fn open(room: JoinCode, shared: Arc<Shared>) -> Self {
        let span = tracing::debug_span!(parent: None, "room", %room);
        span.in_scope(|| tracing::info!(%room, "room opened"));
        Self { shared, room, span, match_span: None }
    }

    /// A new match, or one that has been taken up again, has begun its replay.
    pub(super) fn begin_match(&mut self) {
        if self.match_span.replace(tracing::debug_span!(parent: &self.span, "match")).is_none() {
            self.shared.metrics.matches.increment();
        }
    }

    pub(super) fn end_match(&mut self) {
        if self.match_span.take().is_some() {
            self.shared.metrics.matches.lower();
        }
    }

    pub(super) fn note_stalled_journal(&self) {
        self.shared.metrics.journal_stalls.increment();
        if ic_signaling::is_worth_logging("stalled journal") {
            tracing::warn!(room = %self.room, "the disk is slow, so matches run ahead of their journals");
        }
    }

    pub(super) fn note(&self, event: &RoomEvent) {
        let (room, metrics, _entered) = (&self.room, &self.shared.metrics, self.span.enter());
        match event {
            RoomEvent::MatchStarted { seats } => {
                metrics.matches_started.increment();
                tracing::info!(%room, seats, "match started");
            }

            RoomEvent::Desync { tick } => {
                metrics.desyncs.increment();
                tracing::warn!(%room, tick, "the players' hashes differ");
            }
            RoomEvent::MatchEnded(result) => {
                metrics.matches_ended.increment();
                let winners: Vec<_> = result.winners.iter().map(|seat| seat.0).collect();
                tracing::info!(%room, tick = result.tick, ending = ?result.ending, ?winners, "match ended");
            }
            RoomEvent::Rewound { tick } => {
                metrics.matches_rewound.increment();
                tracing::error!(%room, tick, "match rewound, since its journal lacks later ticks");
            }
            _ => {}
        }
    }
}

impl Drop for Logbook {
    fn drop(&mut self) {
        self.end_match();
    }
}
