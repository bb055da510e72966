//! A room's match, from loading to its end.

use std::sync::Arc;

use ic_protocol::limits::MAX_HASHES_PER_REPORT;
use ic_protocol::wire::{self, ClientMessage, DropReason, Refusal, ServerMessage};
use ic_protocol::{MatchSetup, Outcome, PlayerId, Seat, SeatId};

use super::links::Links;
use super::log::TickLog;
use super::{LinkId, RoomEvent};
use crate::RelayCore;

/// The match starts without whoever is still loading after this long; they catch up.
const LOADING_LIMIT_US: u64 = 15_000_000;
/// How long the room stays open for talk after the end.
const AFTERMATH_US: u64 = 300_000_000;
/// A room that people have forgotten in a tab must not hold its place for ever.
const MATCH_LIMIT_US: u64 = 12 * 3_600_000_000;

pub(super) struct Game {
    setup: MatchSetup,
    /// Indexed by player.
    seats: Vec<SeatId>,
    /// The people who have neither reported the end nor forfeited.
    awaited: Vec<SeatId>,
    outcomes: Vec<Outcome>,
    phase: Phase,
    log: TickLog,
    desync_tick: Option<u32>,
    closes_us: u64,
}

enum Phase {
    Loading { until_us: u64 },
    Running(RelayCore),
    Over { next_instalment_us: u64 },
}

impl Game {
    pub(super) fn new(setup: MatchSetup, seats: &[Seat], now_us: u64) -> Self {
        Self {
            setup,
            seats: seats.iter().map(|seat| seat.id).collect(),
            awaited: seats.iter().filter(|seat| seat.is_human()).map(|seat| seat.id).collect(),
            outcomes: Vec::new(),
            phase: Phase::Loading { until_us: now_us + LOADING_LIMIT_US },
            log: TickLog::default(),
            desync_tick: None,
            closes_us: now_us + MATCH_LIMIT_US,
        }
    }

    fn player(&self, seat: SeatId) -> Option<PlayerId> {
        self.seats.iter().position(|&other| other == seat).map(|index| PlayerId(index as u8))
    }

    pub(super) fn invite(&self, link: LinkId, seat: SeatId, links: &mut Links) {
        if let Some(player) = self.player(seat) {
            links.send(link, &ServerMessage::Load { setup: self.setup.clone(), player });
        }
    }

    pub(super) fn forfeit(&mut self, seat: SeatId, now_us: u64) {
        self.awaited.retain(|&other| other != seat);
        // A forfeit is an order, and an order needs a clock.
        if matches!(self.phase, Phase::Loading { .. }) {
            self.start(now_us);
        }
        if let (Some(player), Phase::Running(relay)) = (self.player(seat), &mut self.phase) {
            relay.forfeit(player, now_us);
        }
    }

    pub(super) fn handle_message(
        &mut self,
        (link, seat): (LinkId, SeatId),
        message: ClientMessage,
        links: &mut Links,
        now_us: u64,
    ) -> Result<(), Refusal> {
        let player = self.player(seat).ok_or(Refusal::MatchStarted)?;
        let mut bad_tick = None;
        match (message, &mut self.phase) {
            (ClientMessage::Loaded { tick }, _) => {
                if tick > self.log.last_tick() {
                    return Err(Refusal::Malformed);
                }
                links.get_mut(link).ok_or(Refusal::Malformed)?.last_tick = Some(tick);
            }
            (ClientMessage::Order { stamp_us, order }, phase) => {
                let received = match phase {
                    Phase::Running(relay) => relay.receive_order(player, stamp_us, order, now_us),
                    _ => Err(DropReason::TooOld),
                };
                if let Err(reason) = received {
                    links.send(link, &ServerMessage::OrderDropped(reason));
                }
            }
            (ClientMessage::SyncHashes { hashes, .. }, _)
                if hashes.len() > MAX_HASHES_PER_REPORT =>
            {
                return Err(Refusal::Malformed);
            }
            (ClientMessage::SyncHashes { first_tick, hashes }, Phase::Running(relay)) => {
                let mut reports = (first_tick..=u32::MAX).zip(hashes);
                let differing = reports.find(|&(tick, hash)| !relay.compare_sync_hash(tick, hash));
                bad_tick = differing.map(|(tick, _)| tick);
            }
            (ClientMessage::StateHash { tick, hash }, Phase::Running(relay)) => {
                bad_tick = (!relay.compare_state_hash(tick, hash)).then_some(tick);
            }
            (ClientMessage::Ended(outcome), _) if outcome.winners.len() > self.seats.len() => {
                return Err(Refusal::Malformed);
            }
            (ClientMessage::Ended(outcome), _) if self.awaited.contains(&seat) => {
                self.awaited.retain(|&other| other != seat);
                self.outcomes.push(outcome);
            }
            _ => {}
        }
        if let (Some(tick), None) = (bad_tick, self.desync_tick) {
            self.desync_tick = Some(tick);
            links.broadcast(&ServerMessage::Desync { tick });
            links.announce(RoomEvent::Desync { tick });
        }
        Ok(())
    }

    pub(super) fn handle_time(&mut self, links: &mut Links, now_us: u64) {
        if let Phase::Loading { until_us } = self.phase
            && (now_us >= until_us || links.seated().all(|(.., link)| link.last_tick.is_some()))
        {
            self.start(now_us);
        }
        if self.phase_deadline_us() > now_us {
            return;
        }
        match &mut self.phase {
            Phase::Loading { .. } => {}
            Phase::Running(relay) => {
                for (player, seat) in (0..).map(PlayerId).zip(&self.seats) {
                    let link = links.seated().find(|(_, holder, _)| holder == seat);
                    relay.set_round_trip(player, link.and_then(|(.., link)| link.round_trip_us));
                }
                while let Some(tick) = relay.close_tick(now_us) {
                    self.log.push(tick);
                }
                self.end_if_all_have(links, now_us);
            }
            Phase::Over { next_instalment_us } => *next_instalment_us = now_us + 250_000,
        }
        self.send_ticks(links);
    }

    pub(super) fn next_deadline_us(&self) -> u64 {
        self.phase_deadline_us().min(self.closes_us)
    }

    pub(super) fn has_expired(&self, now_us: u64) -> bool {
        now_us >= self.closes_us
    }

    /// A link that wants ticks which the log has forgotten.
    pub(super) fn first_stranded(&self, links: &Links) -> Option<LinkId> {
        let is_stranded = |tick| !self.log.reaches_back_to(tick);
        links.seated().find(|(.., link)| link.last_tick.is_some_and(is_stranded)).map(|(id, ..)| id)
    }

    fn phase_deadline_us(&self) -> u64 {
        match &self.phase {
            Phase::Loading { until_us } => *until_us,
            Phase::Running(relay) => relay.next_deadline_us(),
            Phase::Over { next_instalment_us } => *next_instalment_us,
        }
    }

    fn start(&mut self, now_us: u64) {
        self.phase = Phase::Running(RelayCore::new(self.seats.len(), self.setup.speed, now_us));
    }

    /// Links that are equally far along, as nearly all are, share one packet.
    fn send_ticks(&self, links: &mut Links) {
        let mut shared: Option<(u32, Arc<[u8]>, u32)> = None;
        links.send_each(|link| {
            let had_tick = link.last_tick?;
            if had_tick == self.log.last_tick() || !self.log.reaches_back_to(had_tick) {
                return None;
            }
            shared.take_if(|(after_tick, ..)| *after_tick != had_tick);
            let (_, packet, last_tick) = shared.get_or_insert_with(|| {
                let (message, last_tick) = self.log.instalment_after(had_tick);
                (had_tick, wire::encode(&message).into(), last_tick)
            });
            link.last_tick = Some(*last_tick);
            Some(packet.clone())
        });
    }

    /// The relay cannot see victory, so the match is over when everybody says that it is.
    /// That includes those whose seats are being held, or a lie could end their match.
    fn end_if_all_have(&mut self, links: &mut Links, now_us: u64) {
        if let (Some(first), true) = (self.outcomes.first(), self.awaited.is_empty()) {
            let agreed = self.outcomes.iter().all(|outcome| outcome == first);
            links.announce(RoomEvent::MatchEnded { outcome: agreed.then(|| first.clone()) });
            self.phase = Phase::Over { next_instalment_us: now_us };
            self.closes_us = now_us + AFTERMATH_US;
        }
    }
}
