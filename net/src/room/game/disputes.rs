//! Decides who is right when hashes differ: by the referee, or where there is none by majority.

use std::sync::Arc;

use ic_protocol::SeatId;
use ic_protocol::record::{Ending, Entry, MatchResult, Note};
use ic_protocol::referee::{Case, Judge, Ruling};
use ic_protocol::snapshot::KEYFRAME_INTERVAL_TICKS;

use super::Game;
use super::inquest::Inquest;
use super::ledger::Players;
use crate::TokenBucket;
use crate::room::journal::{self, Line};
use crate::room::peers::Peers;
use crate::room::{RoomEvent, RoomOutput};

/// However many desyncs somebody fakes, the referee runs each tick once, and rests between cases.
const CASE_PAUSE_US: u64 = 3_000_000;
/// The referee also runs a match that has had no base for this long. So no case is longer, and no
/// flood of orders can push the ticks that it needs out of the log.
const MAX_BASE_AGE_TICKS: u32 = 9_000;
/// How long a vote waits for the hashes of those who have not reported.
const VOTE_LIMIT_US: u64 = 3_000_000;
/// Without a referee: three repairs, and one more every two minutes.
const REPAIR_COST: u32 = 120;
const REPAIR_LIMIT: TokenBucket = TokenBucket::new(3 * REPAIR_COST, 1);

pub(super) struct Disputes {
    /// When the conflict that is being settled was first seen.
    since_us: Option<u64>,
    /// Whether the case that the referee has, if any, starts from a keyframe.
    case: Option<bool>,
    next_case_us: u64,
    /// The next case starts from tick 0, if the log reaches that far.
    pub(super) distrusts_base: bool,
    /// Indexed by player.
    repairs: Vec<TokenBucket>,
    incurable: Players,
    pub(super) inquest: Option<Inquest>,
    pub(super) inquests: u32,
}

impl Disputes {
    pub(super) fn new(seats: usize) -> Self {
        Self {
            since_us: None,
            case: None,
            next_case_us: 0,
            distrusts_base: false,
            repairs: vec![REPAIR_LIMIT; seats],
            incurable: Players::default(),
            inquest: None,
            inquests: 0,
        }
    }
}

impl Game {
    /// While this holds, nothing that the players report goes into the replay.
    pub(super) fn is_in_doubt(&self) -> bool {
        self.ledger.conflict.is_some() || self.disputes.case.is_some()
    }

    pub(super) fn settle_disputes(&mut self, peers: &mut Peers, now_us: u64) {
        self.advance_inquest(peers, now_us);
        // A case that is already out was not asked about this conflict.
        let Some(tick) = self.ledger.conflict.filter(|_| self.disputes.case.is_none()) else {
            let is_overdue = self.log.last_tick() > self.vault.base_tick() + MAX_BASE_AGE_TICKS;
            return if self.rules.has_referee && is_overdue {
                self.ask_referee(peers, now_us)
            };
        };
        if self.disputes.since_us.is_none() {
            self.disputes.since_us = Some(now_us);
            peers.announce(RoomEvent::Desync { tick });
            self.open_inquest(tick, self.reporting(peers), peers, now_us);
        }
        match self.rules.has_referee {
            true => self.ask_referee(peers, now_us),
            false => self.go_by_majority(tick, peers, now_us),
        }
    }

    pub(super) fn ask_referee(&mut self, peers: &mut Peers, now_us: u64) {
        if self.disputes.case.is_some() || now_us < self.disputes.next_case_us {
            return;
        }
        let is_base_needed = !self.disputes.distrusts_base || !self.log.reaches_back_to(0);
        let base = self.vault.base.as_deref().filter(|_| is_base_needed).cloned();
        let base_tick = base.as_ref().map_or(0, |base| base.tick);
        if !self.log.reaches_back_to(base_tick) {
            return self.give_up(peers, now_us);
        }
        self.disputes.case = Some(base.is_some());
        peers.emit(RoomOutput::Case(Box::new(Case {
            setup: self.opening.setup.clone(),
            base,
            ticks: self.log.pieces_after(base_tick),
            hash_ticks: self.ledger.hash_ticks(base_tick),
            first_sync_tick: self.ledger.first_sync_tick(),
            evidence_tick: self.disputes.inquest.as_ref().and_then(Inquest::open_tick),
        })));
    }

    pub(in crate::room) fn handle_ruling(
        &mut self,
        ruling: Option<Ruling>,
        peers: &mut Peers,
        now_us: u64,
    ) {
        let Some(had_base) = self.disputes.case.take().filter(|_| self.is_on()) else { return };
        let Some(ruling) = ruling else {
            // Players who all agreed may all have lied, so the start of the match gets its turn.
            let was_last_try = std::mem::replace(&mut self.disputes.distrusts_base, true);
            return if was_last_try || !had_base {
                self.give_up(peers, now_us)
            };
        };
        self.disputes.next_case_us = now_us + CASE_PAUSE_US;
        let (tick, hash) = (ruling.keyframe.tick, ruling.keyframe.hash);
        let result = MatchResult::of(tick, hash, ruling.outcome.as_ref());
        let (odd, first_bad_tick) = self.ledger.judge(&ruling);
        let is_judged = |report: &MatchResult| report.tick <= tick || ruling.outcome.is_some();
        let odd = odd.and(self.players_that(|it| {
            it.report.as_ref().is_some_and(|(report, _)| is_judged(report) && *report != result)
        }));
        if self.disputes.since_us.take().is_none() && !odd.is_empty() {
            let tick = first_bad_tick.unwrap_or(tick);
            peers.announce(RoomEvent::Desync { tick });
            self.open_inquest(tick, Players::default(), peers, now_us);
        }
        self.correct_replay(&ruling, peers);
        self.take_referees_acts(&ruling.chronicle, tick, peers);
        self.repair(odd, peers);
        self.ledger.tidy(tick, 0);
        let Ruling { keyframe, outcome, evidence, .. } = ruling;
        if let Some(inquest) = &mut self.disputes.inquest {
            inquest.decide(Judge::Referee, odd, (first_bad_tick, evidence), now_us);
        }
        self.vault.set_refereed(Arc::new(keyframe));
        let is_over = outcome.is_some() || self.is_deserted_by(tick);
        // A ranked result rests on nobody's word, not even on everybody's.
        self.disputes.distrusts_base =
            is_over && had_base && self.rules.is_ranked && self.log.reaches_back_to(0);
        if is_over && !self.disputes.distrusts_base {
            self.conclude(result, peers, now_us);
        }
    }

    /// Withdraws whatever the replay has from a player who was wrong, and fills the gap.
    fn correct_replay(&mut self, ruling: &Ruling, peers: &mut Peers) {
        let (recorded, keyframe) = (&self.ledger.recorded, &ruling.keyframe);
        let is_wrong = |(tick, hash): &&_| recorded.get(tick).is_some_and(|it| it != hash);
        let wrong = ruling.hashes.iter().find(is_wrong).map(|&(tick, _)| tick);
        let past_the_end = recorded.range(keyframe.tick + 1..).next().map(|(&tick, _)| tick);
        if let Some(tick) = wrong.or(past_the_end) {
            self.withdraw_from(tick, peers);
        }
        if keyframe.tick >= self.vault.last_tick() + KEYFRAME_INTERVAL_TICKS {
            self.ledger.recorded.insert(keyframe.tick, keyframe.hash);
            self.keep_keyframe(keyframe.clone(), peers);
            journal::write(Line::Refereed(keyframe.tick), peers);
        }
    }

    fn go_by_majority(&mut self, tick: u32, peers: &mut Peers, now_us: u64) {
        let (camps, holding) = (self.ledger.camps(tick), self.holding());
        let voters = camps.iter().fold(Players::default(), |all, &camp| all.and(camp));
        let is_early =
            self.disputes.since_us.is_some_and(|since_us| now_us < since_us + VOTE_LIMIT_US);
        if is_early && !self.reporting(peers).without(voters).is_empty() {
            return;
        }
        // Somebody who contradicts themselves has no vote, and cannot make a tie.
        let is_steady = |player| camps.iter().filter(|camp| camp.has(player)).count() == 1;
        let wavering: Players = voters.iter().filter(|&player| !is_steady(player)).collect();
        let (steady, electorate) =
            (voters.without(wavering), holding.and(voters).without(wavering));
        let majority = camps.iter().map(|camp| camp.without(wavering)).find(|&camp| {
            2 * camp.count() > electorate.count() || camp == steady && !wavering.is_empty()
        });
        let odd = voters.without(majority.unwrap_or_default());
        let is_spent = |player: &ic_protocol::PlayerId| {
            !self.disputes.repairs[player.index()].take(REPAIR_COST, now_us)
        };
        let incurable: Players = odd.iter().filter(is_spent).collect();
        if let Some(inquest) = &mut self.disputes.inquest {
            let judge = majority.map_or(Judge::Nobody, |_| Judge::Majority);
            inquest.decide(judge, odd, (Some(tick), None), now_us);
        }
        self.disputes.since_us = None;
        self.withdraw_from(self.vault.base_tick() + 1, peers);
        if majority.is_none() && !incurable.is_empty() {
            return self.give_up(peers, now_us);
        }
        self.disputes.incurable = self.disputes.incurable.and(incurable);
        self.repair(odd, peers);
    }

    /// A player whom the majority keeps contradicting, however often they are repaired.
    pub(in crate::room) fn take_incurable(&mut self) -> Option<SeatId> {
        let player = self.disputes.incurable.iter().next()?;
        self.disputes.incurable = self.disputes.incurable.iter().skip(1).collect();
        Some(self.contestants[player.index()].seat)
    }

    fn repair(&mut self, odd: Players, peers: &mut Peers) {
        self.ledger.strike_out(odd);
        for player in odd.iter() {
            let contestant = &mut self.contestants[player.index()];
            (contestant.needs_repair, contestant.report) = (true, None);
            if contestant.is_held {
                self.note(Note::Repaired { player }, peers);
            }
        }
    }

    /// Nobody can say what the state is.
    fn give_up(&mut self, peers: &mut Peers, now_us: u64) {
        let is_desynced = self.disputes.since_us.is_some() || self.disputes.inquest.is_some();
        let ending = if is_desynced { Ending::DesyncTerminated } else { Ending::Abandoned };
        self.withdraw_from(self.vault.base_tick() + 1, peers);
        self.ledger.strike_out(self.players_that(|_| true));
        self.conclude_undecided(ending, peers, now_us);
    }

    fn withdraw_from(&mut self, tick: u32, peers: &mut Peers) {
        if self.ledger.recorded.range(tick..).next().is_some() {
            journal::record(Entry::Withdrawal { tick }, peers);
            self.forget_from(tick);
        }
    }

    pub(super) fn forget_from(&mut self, tick: u32) {
        self.ledger.withdraw_from(tick);
        self.vault.withdraw_from(tick);
    }
}
