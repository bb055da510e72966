//! Records the hashes that nobody disputes, and gets each keyframe from one player or another.

use ic_protocol::record::Entry;
use ic_protocol::snapshot::{KEYFRAME_INTERVAL_TICKS, Keyframe};
use ic_protocol::wire::{ServerMessage, StateRequest};
use ic_protocol::{PlayerId, StateHash};

use super::ledger::{Players, SYNC_WINDOW_TICKS};
use super::{Game, Phase};
use crate::room::journal;
use crate::room::peers::Peers;
use crate::transfer::Assembly;

/// A hash waits this long for everybody who is there to report theirs.
const PATIENCE_TICKS: u32 = 150;
/// After this long another player is asked too, and whoever is done first counts.
const DONOR_LIMIT_US: u64 = 4_000_000;
/// Hours of the largest battle. Later keyframes serve a return, and stay off the disk.
const MAX_RECORDED_BYTES: usize = 96 * 1024 * 1024;

#[derive(Default)]
pub(super) struct Donors {
    /// The keyframe being sought, and who has been asked for it.
    tick: u32,
    asked: Players,
    next_ask_us: u64,
    last_asked: PlayerId,
    liars: Players,
}

impl Game {
    pub(super) fn keep_agreed_states(&mut self, peers: &mut Peers, now_us: u64) {
        if !self.is_on() || self.is_in_doubt() {
            return;
        }
        let (last_tick, reporting) = (self.log.last_tick(), self.reporting(peers));
        // A player who was away runs every keyframe's tick later, and can contradict it then. Any
        // other tick might be one that only a liar has a hash for.
        self.record_hashes(peers, |tick, who, is_unanimous| {
            let has_waited = reporting.without(who).is_empty() || last_tick - tick > PATIENCE_TICKS;
            is_unanimous || tick.is_multiple_of(KEYFRAME_INTERVAL_TICKS) && has_waited
        });
        self.ask_for_keyframe(reporting, peers, now_us);
        self.tidy_vault();
        self.ledger.tidy(self.vault.base_tick(), last_tick.saturating_sub(SYNC_WINDOW_TICKS));
    }

    pub(super) fn record_hashes(
        &mut self,
        peers: &mut Peers,
        is_ripe: impl Fn(u32, Players, bool) -> bool,
    ) {
        let ripe = self.ledger.unrecorded().filter(|&(tick, _, who)| {
            is_ripe(tick, who, self.seated_at(tick).without(who).is_empty())
        });
        for (tick, hash, _) in ripe.collect::<Vec<_>>() {
            self.ledger.recorded.insert(tick, hash);
            journal::record(Entry::Hash { tick, hash }, peers);
        }
    }

    pub(super) fn tidy_vault(&mut self) {
        self.vault.base = self.vault.latest_unanimous(|tick| self.seated_at(tick));
        let first_tick = self
            .rules
            .fog
            .as_ref()
            .map_or(self.shown_tick, |_| self.shown_tick.min(self.encore_tick()));
        self.vault.tidy(self.holding(), first_tick);
    }

    pub(super) fn keep_keyframe(&mut self, keyframe: Keyframe, peers: &mut Peers) {
        if self.vault.stored_bytes < MAX_RECORDED_BYTES {
            journal::record(Entry::Keyframe(keyframe.clone()), peers);
        }
        self.vault.store(keyframe);
    }

    fn ask_for_keyframe(&mut self, reporting: Players, peers: &mut Peers, now_us: u64) {
        let tick = self.log.last_tick() / KEYFRAME_INTERVAL_TICKS * KEYFRAME_INTERVAL_TICKS;
        if std::mem::replace(&mut self.donors.tick, tick) != tick {
            (self.donors.asked, self.donors.next_ask_us) = (Players::default(), 0);
        }
        let is_wanted = !self.vault.has(tick) && now_us >= self.donors.next_ask_us;
        let Some(&hash) = self.ledger.recorded.get(&tick).filter(|_| is_wanted) else { return };
        let Donors { asked, liars, last_asked, .. } = self.donors;
        let able = self.vault.vouching_for(tick, hash).without(asked).without(liars);
        let mut able: Vec<_> = able.iter().filter(|&player| reporting.has(player)).collect();
        able.sort_by_key(|&player| player <= last_asked);
        for player in able {
            let session = self.session_of(player, peers);
            if let Some(session) = session.filter(|it| it.attendance.keyframe.is_none()) {
                session.attendance.keyframe = Some((tick, Assembly::default()));
                session.send(&ServerMessage::State(StateRequest::Keyframe { tick }));
                self.donors.asked.add(player);
                (self.donors.last_asked, self.donors.next_ask_us) =
                    (player, now_us + DONOR_LIMIT_US);
                return;
            }
        }
    }

    /// Takes what a donor has uploaded. Nothing is kept that does not have the agreed hash.
    pub(super) fn receive_keyframe(
        &mut self,
        (player, tick): (PlayerId, u32),
        packed: Vec<u8>,
        peers: &mut Peers,
        now_us: u64,
    ) {
        self.donors.next_ask_us = 0;
        if self.is_in_doubt() {
            // It can be asked for again once the doubt is settled.
            self.donors.asked = Players::default();
            return;
        }
        let is_vouched = |hash: &StateHash| self.vault.vouching_for(tick, *hash).has(player);
        let hash = self.ledger.recorded.get(&tick).copied().filter(is_vouched);
        let is_wanted = self.is_on() && !self.vault.has(tick) && !packed.is_empty();
        let Some(hash) = hash.filter(|_| is_wanted) else { return };
        let keyframe = Keyframe { tick, hash, packed };
        // DEFLATE can be padded, and the replay must not be.
        if keyframe.open(self.rules.sim_id).is_ok_and(|it| keyframe.packed.len() <= it.len() + 64) {
            self.keep_keyframe(keyframe, peers);
        } else if let Phase::Running(relay) = &mut self.phase {
            self.donors.liars.add(player);
            relay.strike(player, now_us);
        }
    }
}
