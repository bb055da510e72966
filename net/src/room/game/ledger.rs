//! Who has reported which hash for which tick.

use std::collections::BTreeMap;

use ic_protocol::limits::MAX_PLAYERS;
use ic_protocol::referee::Ruling;
use ic_protocol::{PlayerId, StateHash, SyncHash};

use super::agreed::Agreed;

/// A fast hash may be this far behind the relay and still be compared: over ten seconds at any speed.
pub(super) const SYNC_WINDOW_TICKS: u32 = 512;

/// A set of seats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Players(u16);

impl Players {
    pub(super) fn has(self, player: PlayerId) -> bool {
        self.0 >> player.0 & 1 == 1
    }

    pub(super) fn add(&mut self, player: PlayerId) {
        self.0 |= 1 << player.0;
    }

    pub(super) fn count(self) -> u32 {
        self.0.count_ones()
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(super) fn and(self, others: Self) -> Self {
        Self(self.0 | others.0)
    }

    pub(super) fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }

    pub(super) fn iter(self) -> impl Iterator<Item = PlayerId> {
        (0..MAX_PLAYERS as u8).map(PlayerId).filter(move |&player| self.has(player))
    }
}

impl FromIterator<PlayerId> for Players {
    fn from_iter<I: IntoIterator<Item = PlayerId>>(players: I) -> Self {
        Self(players.into_iter().fold(0, |bits, player| bits | 1 << player.0))
    }
}

/// For each tick, each hash that was given for it and who gave it. A hash from nobody is one that
/// the replay holds, from before a restart.
struct Claims<Hash>(BTreeMap<u32, Vec<(Hash, Players)>>);

impl<Hash> Default for Claims<Hash> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<Hash: Copy + Eq> Claims<Hash> {
    /// Gives everybody who agrees, or `None` if anybody differs.
    fn add(&mut self, player: PlayerId, tick: u32, hash: Hash) -> Option<Players> {
        let versions = self.0.entry(tick).or_default();
        // A player can differ even with themselves, after a reload. Twice shows that.
        let has_room = versions.iter().filter(|(_, who)| who.has(player)).count() < 2;
        match versions.iter_mut().find(|(known, _)| *known == hash) {
            Some((_, who)) => who.add(player),
            None if has_room => versions.push((hash, [player].into_iter().collect())),
            None => {}
        }
        if let [(_, who)] = versions[..] { Some(who) } else { None }
    }

    fn camps(&self, tick: u32) -> Vec<Players> {
        self.0.get(&tick).into_iter().flatten().map(|&(_, who)| who).collect()
    }

    fn first_conflict(&self) -> Option<u32> {
        self.0.iter().find(|(_, versions)| versions.len() > 1).map(|(&tick, _)| tick)
    }

    /// Drops every claim that `truths` contradict. Gives who made them, and the first such tick.
    fn judge(&mut self, truths: &[(u32, Hash)], odd: &mut Players, first_tick: &mut Option<u32>) {
        for (tick, truth) in truths {
            let Some(versions) = self.0.get_mut(tick) else { continue };
            for (_, who) in versions.extract_if(.., |(hash, _)| hash != truth) {
                *odd = odd.and(who);
                *first_tick = Some(first_tick.map_or(*tick, |first| first.min(*tick)));
            }
        }
        self.0.retain(|_, versions| !versions.is_empty());
    }

    fn strike_out(&mut self, players: Players) {
        self.0.retain(|_, versions| {
            versions.retain_mut(|(_, who)| {
                let before = std::mem::replace(who, who.without(players));
                before.is_empty() || !who.is_empty()
            });
            !versions.is_empty()
        });
    }

    fn forget_before(&mut self, tick: u32) {
        while let Some(oldest) = self.0.first_entry().filter(|oldest| *oldest.key() < tick) {
            oldest.remove();
        }
    }
}

#[derive(Default)]
pub(super) struct Ledger {
    /// The fast hashes of ticks that are not in `agreed`.
    sync: Claims<SyncHash>,
    agreed: Agreed,
    state: Claims<StateHash>,
    /// The earliest tick that has more than one hash.
    pub(super) conflict: Option<u32>,
    /// The full hashes that stand in the replay.
    pub(super) recorded: BTreeMap<u32, StateHash>,
    /// The latest tick on which two players agreed.
    pub(super) verified_tick: u32,
}

impl Ledger {
    pub(super) fn add_sync_hash(&mut self, player: PlayerId, tick: u32, hash: SyncHash) {
        let is_apart = self.sync.0.contains_key(&tick);
        let agreeing =
            if is_apart { None } else { self.agreed.add(player, tick, hash) }.or_else(|| {
                self.unpack_agreed();
                self.sync.add(player, tick, hash)
            });
        match agreeing {
            Some(who) if who.count() > 1 => self.verified_tick = self.verified_tick.max(tick),
            Some(_) => {}
            None => self.note_conflict(tick),
        }
    }

    /// False when the player had already said this, or too much else.
    pub(super) fn add_state_hash(&mut self, player: PlayerId, tick: u32, hash: StateHash) -> bool {
        let before = self.state.camps(tick);
        if self.state.add(player, tick, hash).is_none() {
            self.note_conflict(tick);
        }
        self.state.camps(tick) != before
    }

    /// Anything but agreement is rare, and is worked out in the general form.
    fn unpack_agreed(&mut self) {
        self.sync.0.extend(self.agreed.drain().map(|(tick, hash, who)| (tick, vec![(hash, who)])));
    }

    fn note_conflict(&mut self, tick: u32) {
        self.conflict = Some(self.conflict.map_or(tick, |first| first.min(tick)));
    }

    /// Each tick after the last recorded one that has one full hash, with that and who gave it.
    pub(super) fn unrecorded(&self) -> impl Iterator<Item = (u32, StateHash, Players)> {
        let first = self.recorded.last_key_value().map_or(0, |(tick, _)| tick + 1);
        self.state.0.range(first..).filter_map(|(&tick, versions)| match versions[..] {
            [(hash, who)] => Some((tick, hash, who)),
            _ => None,
        })
    }

    /// The groups that agree among themselves on a tick that is in conflict.
    pub(super) fn camps(&self, tick: u32) -> Vec<Players> {
        Some(self.sync.camps(tick))
            .filter(|camps| camps.len() > 1)
            .unwrap_or(self.state.camps(tick))
    }

    /// Every tick from `first_tick` on that has a full hash, claimed or recorded.
    pub(super) fn hash_ticks(&self, first_tick: u32) -> Vec<u32> {
        let claimed = self.state.0.range(first_tick..).map(|(&tick, _)| tick);
        let recorded = self.recorded.range(first_tick..).map(|(&tick, _)| tick);
        let mut ticks: Vec<_> = claimed.chain(recorded).collect();
        ticks.sort_unstable();
        ticks.dedup();
        ticks
    }

    pub(super) fn first_sync_tick(&self) -> u32 {
        self.sync
            .0
            .keys()
            .next()
            .copied()
            .into_iter()
            .chain(self.agreed.first_tick())
            .min()
            .unwrap_or(u32::MAX)
    }

    /// Who is wrong by `ruling`, and the first tick at which anybody was.
    pub(super) fn judge(&mut self, ruling: &Ruling) -> (Players, Option<u32>) {
        let (mut odd, mut first_tick) = (Players::default(), None);
        self.unpack_agreed();
        self.sync.judge(&ruling.sync_hashes, &mut odd, &mut first_tick);
        self.state.judge(&ruling.hashes, &mut odd, &mut first_tick);
        (odd, first_tick)
    }

    /// Forgets all that these players have reported.
    pub(super) fn strike_out(&mut self, players: Players) {
        self.unpack_agreed();
        self.sync.strike_out(players);
        self.state.strike_out(players);
        self.find_conflict();
    }

    /// Nothing before the base is in doubt, and old fast hashes are not worth their room.
    pub(super) fn tidy(&mut self, base_tick: u32, first_sync_tick: u32) {
        self.sync.forget_before(base_tick.max(first_sync_tick));
        self.agreed.forget_before(base_tick.max(first_sync_tick));
        self.state.forget_before(base_tick);
        if self.conflict.is_some() {
            self.find_conflict();
        }
    }

    pub(super) fn withdraw_from(&mut self, tick: u32) {
        self.recorded.split_off(&tick);
        for (_, versions) in self.state.0.range_mut(tick..) {
            versions.retain(|(_, who)| !who.is_empty());
        }
        self.state.0.retain(|_, versions| !versions.is_empty());
    }

    /// Makes what is recorded from `tick` on a claim again, for later reports to be compared with.
    pub(super) fn reopen_from(&mut self, tick: u32) {
        let claim = |(&tick, &hash)| (tick, vec![(hash, Players::default())]);
        self.state.0.extend(self.recorded.range(tick..).map(claim));
    }

    fn find_conflict(&mut self) {
        self.conflict =
            self.sync.first_conflict().into_iter().chain(self.state.first_conflict()).min();
    }
}
