//! Gathers what each player had when their hashes differed, for the desync report.
//!
//! Everybody gives the leaves of their Merkle tree. Those who were wrong then give only the sections
//! whose leaves differ.

use ic_protocol::PlayerId;
use ic_protocol::record::Entry;
use ic_protocol::referee::{Inquiry, Judge, Witness};
use ic_protocol::snapshot::{Leaf, Snapshot, merkle_root};
use ic_protocol::wire::{ServerMessage, StateRequest};

use super::Game;
use super::ledger::Players;
use crate::room::journal;
use crate::room::peers::Peers;
use crate::transfer::Assembly;

/// A client keeps a little more than this of its latest ticks.
const MAX_EVIDENCE_AGE_TICKS: u32 = 100;
/// A repair would replace the evidence, so it waits this long for the leaves.
const LEAVES_LIMIT_US: u64 = 3_000_000;
const SECTIONS_LIMIT_US: u64 = 15_000_000;
/// These keep somebody who fakes desyncs from filling a disk with reports.
const MAX_INQUESTS: u32 = 8;
const MAX_SECTION_GIVERS: usize = 4;

pub(super) struct Inquest {
    inquiry: Inquiry,
    /// For each witness.
    leaves: Vec<Vec<Leaf>>,
    step: Step,
    awaited: Players,
    until_us: u64,
}

/// What it is waiting for.
#[derive(PartialEq)]
enum Step {
    Verdict,
    Leaves,
    Sections,
}

impl Inquest {
    /// The tick that is being compared, until there is a verdict.
    pub(super) fn open_tick(&self) -> Option<u32> {
        (self.step == Step::Verdict).then_some(self.inquiry.compared_tick)
    }

    pub(super) fn awaits_leaves_of(&self, player: PlayerId) -> bool {
        self.step != Step::Sections && self.awaited.has(player)
    }

    pub(super) fn decide(
        &mut self,
        judge: Judge,
        odd: Players,
        (first_bad_tick, right_snapshot): (Option<u32>, Option<Vec<u8>>),
        now_us: u64,
    ) {
        if self.step != Step::Verdict {
            return;
        }
        let inquiry = &mut self.inquiry;
        inquiry.first_bad_tick = first_bad_tick.unwrap_or(u32::MAX).min(inquiry.first_bad_tick);
        (inquiry.judge, inquiry.right_snapshot) = (judge, right_snapshot);
        inquiry.witnesses.iter_mut().for_each(|witness| witness.is_odd = odd.has(witness.player));
        (self.step, self.until_us) = (Step::Leaves, now_us + LEAVES_LIMIT_US);
    }

    pub(super) fn add_leaves(&mut self, player: PlayerId, tick: u32, leaves: Vec<Leaf>) {
        if self.awaits_leaves_of(player)
            && let Some(place) = self.take_answer(player, tick)
        {
            self.inquiry.witnesses[place].hash = (!leaves.is_empty()).then(|| merkle_root(&leaves));
            self.leaves[place] = leaves;
        }
    }

    pub(super) fn add_sections(&mut self, player: PlayerId, tick: u32, packed: Vec<u8>) {
        if self.step == Step::Sections
            && let Some(place) = self.take_answer(player, tick)
        {
            self.inquiry.witnesses[place].packed_sections = packed;
        }
    }

    fn take_answer(&mut self, player: PlayerId, tick: u32) -> Option<usize> {
        let place = self.inquiry.witnesses.iter().position(|witness| witness.player == player);
        let place =
            place.filter(|_| tick == self.inquiry.compared_tick && self.awaited.has(player))?;
        self.awaited = self.awaited.iter().filter(|&other| other != player).collect();
        Some(place)
    }

    /// Each odd player, with the places of the sections in which they differ from the referee, or
    /// failing that from any other player.
    fn differing_sections(&self) -> Vec<(PlayerId, Vec<u8>)> {
        let right = self.inquiry.right_snapshot.as_deref().and_then(|it| Snapshot::parse(it).ok());
        let others = right.map_or(self.leaves.clone(), |right| vec![right.leaves]);
        let odd = self.inquiry.witnesses.iter().zip(&self.leaves).filter(|(it, _)| it.is_odd);
        let differing = odd.map(|(witness, leaves)| {
            let differs = |&(place, leaf): &(u8, &Leaf)| {
                others
                    .iter()
                    .any(|other| other.get(usize::from(place)).is_some_and(|it| it != leaf))
            };
            (witness.player, (0..).zip(leaves).filter(differs).map(|it| it.0).collect::<Vec<_>>())
        });
        differing.filter(|(_, places)| !places.is_empty()).take(MAX_SECTION_GIVERS).collect()
    }
}

impl Game {
    pub(super) fn open_inquest(
        &mut self,
        first_bad_tick: u32,
        asked: Players,
        peers: &mut Peers,
        now_us: u64,
    ) {
        if self.disputes.inquest.is_some() || self.disputes.inquests >= MAX_INQUESTS {
            return;
        }
        self.disputes.inquests += 1;
        let tick = first_bad_tick.max(self.log.last_tick().saturating_sub(MAX_EVIDENCE_AGE_TICKS));
        let request = ServerMessage::State(StateRequest::Leaves { first_bad_tick, tick });
        for player in asked.iter() {
            self.session_of(player, peers).into_iter().for_each(|session| session.send(&request));
        }
        let people = (0..).map(PlayerId).zip(&self.opening.keys).filter(|(_, key)| key.is_some());
        let witness = |(player, _)| Witness {
            player,
            is_odd: false,
            hash: None,
            packed_sections: Vec::new(),
        };
        let witnesses: Vec<_> = people.map(witness).collect();
        self.disputes.inquest = Some(Inquest {
            leaves: vec![Vec::new(); witnesses.len()],
            inquiry: Inquiry {
                first_bad_tick,
                compared_tick: tick,
                judge: Judge::Nobody,
                witnesses,
                orders: Vec::new(),
                right_snapshot: None,
            },
            step: Step::Verdict,
            awaited: asked,
            until_us: now_us,
        });
    }

    pub(super) fn advance_inquest(&mut self, peers: &mut Peers, now_us: u64) {
        let is_due = |it: &mut Inquest| {
            it.step != Step::Verdict && (it.awaited.is_empty() || now_us >= it.until_us)
        };
        let Some(mut inquest) = self.disputes.inquest.take_if(is_due) else { return };
        if inquest.step == Step::Sections {
            return self.record_inquiry(inquest, peers);
        }
        let tick = inquest.inquiry.compared_tick;
        (inquest.step, inquest.until_us) = (Step::Sections, now_us + SECTIONS_LIMIT_US);
        inquest.awaited = Players::default();
        for (player, places) in inquest.differing_sections() {
            let session = self.session_of(player, peers);
            if let Some(session) = session.filter(|it| it.attendance.sections.is_none()) {
                session.attendance.sections = Some((tick, Assembly::default()));
                session.send(&ServerMessage::State(StateRequest::Sections { tick, places }));
                inquest.awaited.add(player);
            }
        }
        self.disputes.inquest = Some(inquest);
    }

    pub(super) fn record_inquiry(&self, Inquest { mut inquiry, .. }: Inquest, peers: &mut Peers) {
        let tick = inquiry.first_bad_tick;
        inquiry.orders =
            self.log.instalment(tick.saturating_sub(Inquiry::EXCERPT_TICKS), tick).busy;
        journal::record(Entry::Desync(inquiry), peers);
    }
}
