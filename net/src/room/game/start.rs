//! From a drawn seed to the first tick: loading, and the countdown.

use ic_protocol::record::{Ending, MatchResult};
use ic_protocol::wire::ServerMessage;
use ic_protocol::{COUNTDOWN_S, EndReason, PlayerId, Start};

use super::{Game, Phase};
use crate::RelayCore;
use crate::room::peers::Peers;

/// A match that somebody has not loaded by then is cancelled.
pub(super) const LOADING_LIMIT_US: u64 = 120_000_000;
/// After a restart it goes on without whoever is not back by then; they catch up.
pub(super) const RETURN_LIMIT_US: u64 = 15_000_000;
const SECOND_US: u64 = 1_000_000;

impl Game {
    /// Nobody loses their seat while they may still load.
    pub(in crate::room) fn seat_hold_us(&self) -> u64 {
        let is_loading = matches!(self.phase, Phase::Drawing(_) | Phase::Loading { .. })
            && self.log.last_tick() == 0;
        self.rules.seat_hold_us + if is_loading { LOADING_LIMIT_US } else { 0 }
    }

    pub(super) fn advance_start(&mut self, peers: &mut Peers, now_us: u64) {
        if let Phase::Loading { until_us, is_told } = self.phase {
            if !is_told {
                self.phase = Phase::Loading { until_us, is_told: true };
                peers.admitted().for_each(|(_, session)| self.invite(session));
            }
            let late =
                self.holding().iter().find(|&player| self.loaded_percent(player, peers) < 100);
            match (late, self.log.last_tick()) {
                (Some(_), _) if now_us < until_us => {}
                (Some(player), 0) => {
                    let reason = Some(EndReason::NotLoaded(player));
                    self.conclude(
                        MatchResult { reason, ..MatchResult::undecided(Ending::Remade, 0) },
                        peers,
                        now_us,
                    );
                }
                (None, 0) => {
                    self.phase =
                        Phase::Countdown { until_us: now_us + u64::from(COUNTDOWN_S) * SECOND_US }
                }
                _ => self.run(peers, now_us),
            }
        }
        if matches!(self.phase, Phase::Countdown { until_us } if now_us >= until_us) {
            self.run(peers, now_us);
        }
        self.tell_start(peers, now_us);
    }

    fn run(&mut self, peers: &mut Peers, now_us: u64) {
        let relay = RelayCore::new(&self.timings(peers), self.opening.setup.speed, now_us);
        let mut relay = relay.resumed_after(self.log.last_tick());
        self.players_that(|it| it.withheld_share).iter().for_each(|it| relay.strike(it, now_us));
        self.phase = Phase::Running(Box::new(relay));
    }

    /// Connected, with a sim, and with a screen.
    fn loaded_percent(&self, player: PlayerId, peers: &mut Peers) -> u8 {
        let contestant = &self.contestants[player.index()];
        match peers.in_seat(contestant.seat).map(|session| &session.attendance) {
            _ if !contestant.is_held => 100,
            Some(attendance) if attendance.is_loaded => 100,
            Some(attendance) if attendance.has_resumed() => 60,
            Some(_) => 20,
            None => 0,
        }
    }

    fn tell_start(&self, peers: &mut Peers, now_us: u64) {
        let start = match self.phase {
            Phase::Drawing(_) => return,
            Phase::Loading { .. } if self.log.last_tick() == 0 => {
                let seats = (0..self.contestants.len() as u8).map(PlayerId);
                Start::Loading(seats.map(|player| self.loaded_percent(player, peers)).collect())
            }
            Phase::Countdown { until_us } => {
                Start::Countdown((until_us - now_us).div_ceil(SECOND_US) as u8)
            }
            _ => Start::Countdown(0),
        };
        for (_, session) in peers.admitted() {
            if session.attendance.start.as_ref() != Some(&start) {
                session.send(&ServerMessage::Start(start.clone()));
                session.attendance.start = Some(start.clone());
            }
        }
    }
}
