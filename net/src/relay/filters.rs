//! The checks that each order passes through. None knows of another, and each player has their own.

use ic_protocol::limits::MAX_ORDERS_PER_TICK;
use ic_protocol::wire::DropReason;

/// An older order would do something that its player no longer expects.
const MAX_AGE_US: u64 = 2_000_000;

/// What the filters know of an order. They may change its stamp.
pub(super) struct Incoming {
    /// The one that is open.
    pub(super) tick: u32,
    pub(super) stamp_us: u64,
    pub(super) arrived_us: u64,
    pub(super) bytes: u32,
    /// How long its sender's orders can honestly take to arrive.
    pub(super) allowance_us: u64,
}

pub(super) trait Filter: Send {
    fn check(&mut self, order: &mut Incoming) -> Result<(), DropReason>;
}

pub(super) fn chain() -> Vec<Box<dyn Filter>> {
    let budget = |burst, per_tick, cost, reason| {
        Box::new(Budget { tick: 0, tokens: burst, burst, per_tick, cost, reason })
    };
    vec![
        Box::new(Age),
        budget(128, 16, |_| 1, DropReason::TooMany),
        budget(16 * 1024, 256, |order| order.bytes, DropReason::TooLarge),
        Box::new(Ceiling::default()),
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
    tick: u32,
    tokens: u32,
    burst: u32,
    per_tick: u32,
    cost: fn(&Incoming) -> u32,
    reason: DropReason,
}

impl Filter for Budget {
    fn check(&mut self, order: &mut Incoming) -> Result<(), DropReason> {
        let ticks = order.tick - std::mem::replace(&mut self.tick, order.tick);
        self.tokens =
            self.tokens.saturating_add(ticks.saturating_mul(self.per_tick)).min(self.burst);
        self.tokens = self.tokens.checked_sub((self.cost)(order)).ok_or(self.reason)?;
        Ok(())
    }
}

/// The last resort, whatever the budgets are set to.
#[derive(Default)]
struct Ceiling {
    tick: u32,
    orders: usize,
}

impl Filter for Ceiling {
    fn check(&mut self, order: &mut Incoming) -> Result<(), DropReason> {
        self.orders = if std::mem::replace(&mut self.tick, order.tick) == order.tick {
            self.orders + 1
        } else {
            1
        };
        if self.orders <= MAX_ORDERS_PER_TICK { Ok(()) } else { Err(DropReason::TooMany) }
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
        let mut ceiling = Ceiling::default();
        let mut order = Incoming { tick: 1, stamp_us: 0, arrived_us: 0, bytes: 1, allowance_us: 0 };
        assert_eq!((0..1_000).filter(|_| ceiling.check(&mut order).is_ok()).count(), 256);
        order.tick += 1;
        assert_eq!(ceiling.check(&mut order), Ok(()));
    }
}
