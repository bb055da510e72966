//! The keyframes that somebody may yet need, and each player's word on them.

use std::collections::BTreeMap;
use std::sync::Arc;

use ic_protocol::snapshot::Keyframe;
use ic_protocol::wire::Warrant;
use ic_protocol::{PlayerId, StateHash};
use serde::{Deserialize, Serialize};

use super::ledger::Players;

/// A player's signature over the hash that their own sim gave. Only they ever check it.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::room) struct Voucher {
    pub(super) player: PlayerId,
    pub(super) tick: u32,
    pub(super) hash: StateHash,
    pub(super) signature: [[u8; 32]; 2],
}

#[derive(Default)]
pub(super) struct Vault {
    keyframes: BTreeMap<u32, Arc<Keyframe>>,
    vouchers: BTreeMap<(u32, PlayerId), Voucher>,
    /// The latest keyframe that the referee computed.
    refereed: Option<Arc<Keyframe>>,
    /// The latest that is beyond doubt: the referee's, or one that every player vouched for.
    pub(super) base: Option<Arc<Keyframe>>,
    /// Over the whole match.
    pub(super) stored_bytes: usize,
}

impl Vault {
    pub(super) fn base_tick(&self) -> u32 {
        self.base.as_ref().map_or(0, |base| base.tick)
    }

    pub(super) fn has(&self, tick: u32) -> bool {
        self.keyframes.contains_key(&tick)
    }

    pub(super) fn last_tick(&self) -> u32 {
        self.keyframes.last_key_value().map_or(0, |(&tick, _)| tick)
    }

    pub(super) fn store(&mut self, keyframe: Keyframe) {
        self.stored_bytes = self.stored_bytes.saturating_add(keyframe.packed.len());
        self.keyframes.insert(keyframe.tick, Arc::new(keyframe));
    }

    pub(super) fn mark_refereed(&mut self, tick: u32) {
        self.keyframes.get(&tick).cloned().into_iter().for_each(|it| self.set_refereed(it));
    }

    pub(super) fn set_refereed(&mut self, keyframe: Arc<Keyframe>) {
        (self.base, self.refereed) = (Some(keyframe.clone()), Some(keyframe));
    }

    /// False when the player's word on that tick was this already.
    pub(super) fn add_voucher(&mut self, voucher: Voucher) -> bool {
        let before = self.vouchers.insert((voucher.tick, voucher.player), voucher);
        before.is_none_or(|before| before.hash != voucher.hash)
    }

    pub(super) fn vouching_for(&self, tick: u32, hash: StateHash) -> Players {
        let vouchers = self.vouchers.range((tick, PlayerId(0))..=(tick, PlayerId::NEUTRAL));
        vouchers.filter(|(_, it)| it.hash == hash).map(|(&(_, player), _)| player).collect()
    }

    /// The latest keyframe that `player` can trust.
    pub(super) fn best_for(&self, player: PlayerId) -> Option<(Arc<Keyframe>, Warrant)> {
        let own = self.keyframes.values().rev().find_map(|keyframe| {
            let voucher = self.vouchers.get(&(keyframe.tick, player))?;
            (voucher.hash == keyframe.hash)
                .then(|| (keyframe.clone(), Warrant::Own(voucher.signature)))
        });
        let refereed = self.refereed.clone().map(|keyframe| (keyframe, Warrant::Room));
        refereed.into_iter().chain(own).max_by_key(|(keyframe, _)| keyframe.tick)
    }

    /// The latest keyframe that shows nothing after `tick`.
    pub(super) fn best_up_to(&self, tick: u32) -> Option<Arc<Keyframe>> {
        let stored = self.keyframes.range(..=tick).next_back().map(|(_, keyframe)| keyframe);
        let refereed = self.refereed.as_ref().filter(|keyframe| keyframe.tick <= tick);
        stored.into_iter().chain(refereed).max_by_key(|keyframe| keyframe.tick).cloned()
    }

    /// The latest keyframe that all who were `seated_at` its tick vouched for, or else the base.
    /// One player alone is never enough.
    pub(super) fn latest_unanimous(
        &self,
        seated_at: impl Fn(u32) -> Players,
    ) -> Option<Arc<Keyframe>> {
        let later = self.keyframes.range(self.base_tick() + 1..).map(|(_, keyframe)| keyframe);
        let unanimous = later.rev().find(|keyframe| {
            let vouching = self.vouching_for(keyframe.tick, keyframe.hash);
            vouching.count() > 1 && seated_at(keyframe.tick).without(vouching).is_empty()
        });
        unanimous.or(self.base.as_ref()).cloned()
    }

    /// Keeps each player's best keyframe, and all that a spectator at `shown_tick` may come to need.
    pub(super) fn tidy(&mut self, players: Players, shown_tick: u32) {
        let best = players.iter().filter_map(|player| Some(self.best_for(player)?.0.tick));
        let needed: Vec<_> = best.chain([self.base_tick()]).collect();
        let first_shown = self.keyframes.range(..=shown_tick).next_back().map_or(0, |(&it, _)| it);
        let is_kept = |tick: u32| tick >= first_shown || needed.contains(&tick);
        self.keyframes.retain(|&tick, _| is_kept(tick));
        self.vouchers.retain(|&(tick, _), _| is_kept(tick));
    }

    pub(super) fn withdraw_from(&mut self, tick: u32) {
        self.keyframes.split_off(&tick);
        self.base.take_if(|base| base.tick >= tick);
        self.refereed.take_if(|refereed| refereed.tick >= tick);
    }
}
