//! The relay cannot see victory, so a match ends on the players' word or on the referee's.

use ic_protocol::Presence;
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
        let entitled = self.players_that(|it| it.is_held || it.report.is_some()).count() as usize;
        match (leading.cloned(), self.rules.has_referee) {
            (Some(result), true)
                if is_final && backing == total && total > 1 && !self.rules.is_ranked =>
            {
                self.conclude(result, peers, now_us);
            }
            (_, true) if is_final || is_overdue => {
                self.disputes.distrusts_base |= self.rules.is_ranked && is_final;
                self.ask_referee(peers, now_us);
            }
            (Some(result), _) if is_overdue && 2 * backing > entitled => {
                self.conclude(result, peers, now_us);
            }
            _ if !is_final => {}
            (Some(result), _) if 2 * backing > total => self.conclude(result, peers, now_us),
            (Some(_), _) => self.conclude_undecided(Ending::DesyncTerminated, peers, now_us),
            (None, _) => self.conclude_undecided(Ending::Abandoned, peers, now_us),
        }
    }

    /// An end that the host has seen stands, unless somebody contradicts it. Those who are behind
    /// then get the rest of the ticks at once.
    pub(in crate::room) fn end_with_host(&mut self, peers: &mut Peers, now_us: u64) {
        if self.is_on() {
            let reports =
                || self.contestants.iter().map(|it| it.report.as_ref().map(|(result, _)| result));
            let own = reports()
                .zip(&self.opening.keys)
                .find(|(_, key)| **key == self.rules.host)
                .and_then(|it| it.0);
            match own.filter(|&own| reports().flatten().all(|other| other == own)).cloned() {
                Some(result) => self.conclude(result, peers, now_us),
                None => return self.conclude_undecided(Ending::Abandoned, peers, now_us),
            }
        }
        self.shown_tick = self.log.last_tick();
        self.feed(peers, now_us);
    }

    /// Whether every person had left by `tick`.
    pub(super) fn is_deserted_by(&self, tick: u32) -> bool {
        self.seated_at(tick).is_empty()
    }

    /// Nobody has come back. No tick says so, or whoever's link died last would win.
    pub(in crate::room) fn desert(&mut self) {
        for contestant in self.contestants.iter_mut().filter(|it| it.is_held) {
            (contestant.is_held, contestant.announced) = (false, Presence::Gone);
            contestant.gone_tick = Some(self.log.last_tick());
        }
    }

    pub(super) fn conclude_undecided(&mut self, ending: Ending, peers: &mut Peers, now_us: u64) {
        self.conclude(MatchResult::undecided(ending, self.log.last_tick()), peers, now_us);
    }

    pub(super) fn conclude(&mut self, result: MatchResult, peers: &mut Peers, now_us: u64) {
        if let Some(inquest) = self.disputes.inquest.take() {
            self.record_inquiry(inquest, peers);
        }
        // A player who is alone has only their own word for a hash that the referee has not seen.
        self.record_hashes(peers, |tick, who, is_unanimous| {
            tick <= result.tick && is_unanimous && who.count() > 1
        });
        journal::record(Entry::End(result.clone()), peers);
        peers.announce(RoomEvent::MatchEnded(result.clone()));
        self.enter_aftermath(result, now_us);
    }

    pub(super) fn enter_aftermath(&mut self, result: MatchResult, now_us: u64) {
        self.ledger.recorded.extend(result.hash.map(|hash| (result.tick, hash)));
        (self.phase, self.engine) = (Phase::Over { result, since_us: now_us }, None);
        self.closes_us = now_us + self.rules.spectator_delay_us + AFTERMATH_US;
    }
}
