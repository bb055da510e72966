//! The relay cannot see victory, so a match ends on the players' word or on the referee's.

use ic_protocol::record::{Ending, Entry, MatchResult};

use super::{Game, Phase};
use crate::room::peers::Peers;
use crate::room::{RoomEvent, journal};

/// How long the room stays open for talk after the end.
const AFTERMATH_US: u64 = 300_000_000;
/// After one player has reported the end, the others have this long before the referee is asked.
const REPORT_LIMIT_US: u64 = 5_000_000;

impl Game {
    pub(super) fn end_if_agreed(&mut self, peers: &mut Peers, now_us: u64) {
        if self.is_on() && now_us >= self.closes_us {
            return self.conclude_undecided(Ending::Abandoned, peers, now_us);
        }
        if !self.is_on() || self.is_in_doubt() {
            return;
        }
        let reports = || self.contestants.iter().filter_map(|it| it.report.as_ref());
        let backers = |result: &MatchResult| reports().filter(|(it, _)| it == result).count();
        let leading = reports().map(|(result, _)| result).max_by_key(|result| backers(result));
        let (backing, total) = (leading.map_or(0, backers), reports().count());
        // That includes those whose seats are being held, or a lie could end their match.
        let have_all = self.players_that(|it| it.is_held && it.report.is_none()).is_empty();
        let is_final = have_all && (total > 0 || self.is_deserted_by(self.log.last_tick()));
        let is_overdue = reports().any(|(_, at_us)| now_us >= at_us + REPORT_LIMIT_US);
        match (leading.cloned(), self.rules.has_referee) {
            (Some(result), true)
                if is_final && backing == total && total > 1 && !self.rules.is_ranked =>
            {
                self.conclude(result, peers, now_us);
            }
            (_, true) if is_final || is_overdue => {
                self.ask_referee(self.rules.is_ranked && is_final, peers, now_us)
            }
            _ if !is_final => {}
            (Some(result), _) if 2 * backing > total => self.conclude(result, peers, now_us),
            (Some(_), _) => self.conclude_undecided(Ending::DesyncTerminated, peers, now_us),
            (None, _) => self.conclude_undecided(Ending::Abandoned, peers, now_us),
        }
    }

    /// Whether the ticks up to `tick` say that every person has left.
    pub(super) fn is_deserted_by(&self, tick: u32) -> bool {
        let mut people = self.contestants.iter().zip(&self.opening.keys);
        people.all(|(it, key)| key.is_none() || it.gone_tick.is_some_and(|gone| gone <= tick))
    }

    pub(super) fn conclude_undecided(&mut self, ending: Ending, peers: &mut Peers, now_us: u64) {
        let result =
            MatchResult { ending, tick: self.log.last_tick(), winners: Vec::new(), hash: None };
        self.conclude(result, peers, now_us);
    }

    pub(super) fn conclude(&mut self, result: MatchResult, peers: &mut Peers, now_us: u64) {
        if let Some(inquest) = self.disputes.inquest.take() {
            self.record_inquiry(inquest, peers);
        }
        // A player who is alone has only their own word for a hash that the referee has not seen.
        self.record_hashes(peers, |tick, who| tick <= result.tick && who.count() > 1);
        journal::record(Entry::End(result.clone()), peers);
        peers.announce(RoomEvent::MatchEnded(result.clone()));
        self.enter_aftermath(result, now_us);
    }

    pub(super) fn enter_aftermath(&mut self, result: MatchResult, now_us: u64) {
        self.ledger.recorded.extend(result.hash.map(|hash| (result.tick, hash)));
        self.phase = Phase::Over { result, since_us: now_us };
        self.closes_us = now_us + self.rules.spectator_delay_us + AFTERMATH_US;
    }
}
