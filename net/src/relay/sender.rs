//! What the relay believes of one player's orders.

use ic_protocol::PlayerOrder;
use ic_protocol::limits::MAX_UNITS_PER_ORDER;
use ic_protocol::wire::DropReason;

/// An older order would do something that its player no longer expects.
const MAX_AGE_US: u64 = 2_000_000;
/// Room for jitter on top of half the round trip.
const JITTER_US: u64 = 5_000;
/// However slow a link claims to be, its stamps reach back no further.
const MAX_BACKDATING_US: u64 = 250_000;
const BUDGET_BURST: u32 = 128;
const BUDGET_PER_TICK: u32 = 16;

#[derive(Clone)]
pub(super) struct Sender {
    round_trip_us: Option<u32>,
    last_stamp_us: u64,
    budget: u32,
}

impl Sender {
    pub(super) fn new() -> Self {
        Self { round_trip_us: None, last_stamp_us: 0, budget: BUDGET_BURST }
    }

    pub(super) fn set_round_trip(&mut self, round_trip_us: Option<u32>) {
        self.round_trip_us = round_trip_us;
    }

    /// How long this player's orders can honestly take to arrive.
    pub(super) fn delay_us(&self) -> Option<u64> {
        self.round_trip_us.map(|round_trip_us| u64::from(round_trip_us) / 2 + JITTER_US)
    }

    pub(super) fn refill(&mut self) {
        self.budget = (self.budget + BUDGET_PER_TICK).min(BUDGET_BURST);
    }

    /// The stamp that the order runs under: the claimed one, as far as its arrival bears it out,
    /// and never before this player's previous order.
    pub(super) fn admit(
        &mut self,
        claimed_us: u64,
        order: &PlayerOrder,
        now_us: u64,
    ) -> Result<u64, DropReason> {
        if order.units().len() > MAX_UNITS_PER_ORDER {
            return Err(DropReason::TooLarge);
        }
        if now_us.saturating_sub(claimed_us) > MAX_AGE_US {
            return Err(DropReason::TooOld);
        }
        self.budget = self.budget.checked_sub(1).ok_or(DropReason::TooMany)?;
        let earliest_us =
            now_us.saturating_sub(self.delay_us().unwrap_or(0).min(MAX_BACKDATING_US));
        self.last_stamp_us = claimed_us.clamp(earliest_us, now_us).max(self.last_stamp_us);
        Ok(self.last_stamp_us)
    }
}
