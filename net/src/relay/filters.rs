//! The checks that each order passes through. None knows of another, and each player has their own.

use ic_protocol::limits::MAX_ORDERS_PER_TICK;
use ic_protocol::wire::DropReason;

/// An older order would do something that its player no longer expects.
const MAX_AGE_US: u64 = 2_000_000;

/// What the filters know of an order. They may change its stamp.
pub(super) struct Incoming {
    pub(super) stamp_us: u64,
    pub(super) arrived_us: u64,
    pub(super) bytes: u32,
    /// How long its sender's orders can honestly take to arrive.
    pub(super) allowance_us: u64,
}

pub(super) trait Filter: Send {
    fn check(&mut self, order: &mut Incoming) -> Result<(), DropReason>;

    fn close_tick(&mut self) {}
}

pub(super) fn chain() -> Vec<Box<dyn Filter>> {
    let budget = |burst, per_tick, cost, reason| {
        Box::new(Budget { tokens: burst, burst, per_tick, cost, reason })
    };
    vec![
        Box::new(Age),
        budget(128, 16, |_| 1, DropReason::TooMany),
        budget(16 * 1024, 256, |order| order.bytes, DropReason::TooLarge),
        Box::new(Ceiling(0)),
        Box::new(Clamp { last_stamp_us: 0 }),
    ]
}

struct Age;

impl Filter for Age {
    fn check(&mut self, order: &mut Incoming) -> Result<(), DropReason> {
        let is_fresh = order.arrived_us.saturating_sub(order.stamp_us) <= MAX_AGE_US;
        if is_fresh { Ok(()) } else { Err(DropReason::TooOld) }
    }
}

/// Allows a burst, and then a rate.
struct Budget {
    tokens: u32,
    burst: u32,
    per_tick: u32,
    cost: fn(&Incoming) -> u32,
    reason: DropReason,
}

impl Filter for Budget {
    fn check(&mut self, order: &mut Incoming) -> Result<(), DropReason> {
        self.tokens = self.tokens.checked_sub((self.cost)(order)).ok_or(self.reason)?;
        Ok(())
    }

    fn close_tick(&mut self) {
        self.tokens = (self.tokens + self.per_tick).min(self.burst);
    }
}

/// The last resort, whatever the budgets are set to.
struct Ceiling(usize);

impl Filter for Ceiling {
    fn check(&mut self, _: &mut Incoming) -> Result<(), DropReason> {
        self.0 += 1;
        if self.0 <= MAX_ORDERS_PER_TICK { Ok(()) } else { Err(DropReason::TooMany) }
    }

    fn close_tick(&mut self) {
        self.0 = 0;
    }
}

/// Believes a stamp as far as its arrival bears it out, and keeps a player's orders in sequence.
struct Clamp {
    last_stamp_us: u64,
}

impl Filter for Clamp {
    fn check(&mut self, order: &mut Incoming) -> Result<(), DropReason> {
        let earliest_us = order.arrived_us.saturating_sub(order.allowance_us);
        let believed_us = order.stamp_us.clamp(earliest_us, order.arrived_us);
        self.last_stamp_us = self.last_stamp_us.max(believed_us);
        order.stamp_us = self.last_stamp_us;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ceiling_holds_without_the_budgets() {
        let mut ceiling = Ceiling(0);
        let mut order = Incoming { stamp_us: 0, arrived_us: 0, bytes: 1, allowance_us: 0 };
        assert_eq!((0..1_000).filter(|_| ceiling.check(&mut order).is_ok()).count(), 256);
        ceiling.close_tick();
        assert_eq!(ceiling.check(&mut order), Ok(()));
    }
}
