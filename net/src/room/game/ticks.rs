//! Closes ticks and writes them down, and keeps an eye on each player's link.

use ic_protocol::record::{Entry, Note};
use ic_protocol::wire::{RelayReport, ServerMessage};
use ic_protocol::{PlayerId, PlayerOrder, Presence, TickOrders};

use super::{Game, Phase};
use crate::room::journal;
use crate::room::peer::Session;
use crate::room::peers::Peers;
use crate::{Entropy, LinkTiming};

/// A tick in the journal lets this many empty ones follow unwritten. A restart resumes past them.
pub(super) const UNWRITTEN_TICKS: u32 = 30;
/// With more loss than this, a tick goes out twice without waiting for the next.
const LOSSY_PER_MILLE: u32 = 3;

impl Game {
    pub(super) fn timings(&self, peers: &mut Peers) -> Vec<Option<LinkTiming>> {
        self.contestants.iter().map(|it| peers.in_seat(it.seat)?.timing()).collect()
    }

    /// Comings and goings are announced only `at_check`, so that a flapping link makes few.
    pub(super) fn close_ticks(&mut self, peers: &mut Peers, at_check: bool, now_us: u64) {
        let Phase::Running(relay) = &mut self.phase else { return };
        for (player, contestant) in (0..).map(PlayerId).zip(&mut self.contestants) {
            let session = peers.in_seat(contestant.seat);
            relay.set_link(player, session.as_ref().and_then(|it| it.timing()));
            let is_here = session.is_some_and(|it| it.attendance.has_resumed());
            let presence = match (contestant.is_held, is_here) {
                _ if self.opening.keys[player.index()].is_none() => continue,
                (false, _) => Presence::Gone,
                _ if !at_check => continue,
                (true, true) => Presence::Back,
                (true, false) => Presence::Away,
            };
            if std::mem::replace(&mut contestant.announced, presence) != presence {
                relay.announce(player, presence, now_us);
            }
        }
        while let Phase::Running(relay) = &mut self.phase
            && let Some(tick) = relay.close_tick(now_us)
        {
            self.write_down(&tick, peers);
            self.take_in(tick);
        }
        for contestant in &mut self.contestants {
            while let Some(attestation) = contestant.signatures.take_ready() {
                // In a fog-authoritative match a player signs aliases, which no replay has.
                if self.rules.fog.is_none() {
                    journal::record(Entry::Attestation(attestation), peers);
                }
            }
        }
    }

    fn write_down(&mut self, tick: &TickOrders, peers: &mut Peers) {
        if tick.orders.is_empty() && tick.tick < self.journalled_tick + UNWRITTEN_TICKS {
            return;
        }
        self.journalled_tick = tick.tick;
        journal::record(Entry::Tick(tick.clone()), peers);
        for stamped in &tick.orders {
            if let PlayerOrder::Presence(presence) = stamped.order {
                let note = Note::Presence { player: stamped.player, presence };
                journal::record(Entry::Note { tick: tick.tick, note }, peers);
            }
        }
    }

    /// Takes a tick that has just closed, or that the journal recalls.
    pub(super) fn take_in(&mut self, tick: TickOrders) {
        let orders =
            self.contestants.iter().fold(0, |sum: u32, it| sum.saturating_add(it.signatures.ran));
        for stamped in &tick.orders {
            let Some(contestant) = self.contestants.get_mut(stamped.player.index()) else {
                continue;
            };
            contestant.signatures.count_run(&stamped.order);
            if matches!(stamped.order, PlayerOrder::Presence(_)) && contestant.away_tick.is_none() {
                contestant.parting_orders = orders;
            }
            match stamped.order {
                PlayerOrder::Presence(Presence::Gone) => {
                    (contestant.is_held, contestant.gone_tick) = (false, Some(tick.tick))
                }
                PlayerOrder::Presence(presence) => {
                    contestant.away_tick = (presence == Presence::Away).then_some(tick.tick)
                }
                _ => {}
            }
        }
        self.log.push(tick);
    }

    /// The half-secondly exchange with each player.
    pub(super) fn check_on_players(
        &mut self,
        peers: &mut Peers,
        entropy: &mut Entropy,
        now_us: u64,
    ) {
        let Phase::Running(relay) = &mut self.phase else { return };
        let report =
            RelayReport { verified_tick: self.ledger.verified_tick, ..relay.report(now_us) };
        let report = ServerMessage::Report(report);
        for (player, contestant) in (0..).map(PlayerId).zip(&self.contestants) {
            let Some(session) = peers.in_seat(contestant.seat) else { continue };
            let Some(tick) = session.attendance.last_tick else { continue };
            session.send(&report);
            // A player who has seen the end runs no more ticks.
            if contestant.report.is_some() {
                continue;
            }
            if let Some(token) =
                relay.next_token(player, now_us, || u32::from_le_bytes(entropy.draw()))
            {
                session.send(&ServerMessage::Token { tick, token });
            }
            if let Some(feedback) = relay.take_feedback(player) {
                session.send(&ServerMessage::Feedback(feedback));
            }
            if session.attendance.orders.is_overdue(now_us) {
                relay.strike(player, now_us);
            }
        }
    }
}

/// A lossy link gets each tick twice, and once more if its player still sees stalls.
pub(super) fn choose_copies(session: &mut Session, arrival_cushion_us: i32) {
    let is_lossy = session.link.loss_per_mille() > LOSSY_PER_MILLE;
    session.link.set_copies(u8::from(is_lossy) + u8::from(arrival_cushion_us < 0));
}
