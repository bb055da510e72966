//! Orders that the sim gives itself. Their lists of units are reused, so giving one allocates
//! nothing.

use ic_protocol::limits::{MAX_ORDERS_PER_TICK, MAX_UNITS_PER_ORDER};
use ic_protocol::{EntityId, PlayerId, PlayerOrder};

use crate::world::World;

#[derive(Default)]
pub(crate) struct Outbox {
    orders: Vec<PlayerOrder>,
    spare_lists: Vec<Vec<EntityId>>,
}

impl Outbox {
    /// Orders beyond what one player may give in a tick are dropped.
    pub(crate) fn push(&mut self, order: PlayerOrder) {
        if self.orders.len() < MAX_ORDERS_PER_TICK {
            self.orders.push(order);
        }
    }

    /// Gives `units` the order that `make` builds: none if there are none, several if too many.
    pub(crate) fn command(
        &mut self,
        units: impl IntoIterator<Item = EntityId>,
        make: impl Fn(Vec<EntityId>) -> PlayerOrder,
    ) {
        let mut units = units.into_iter().peekable();
        while units.peek().is_some() {
            let mut list =
                self.spare_lists.pop().unwrap_or_else(|| Vec::with_capacity(MAX_UNITS_PER_ORDER));
            list.clear();
            list.extend(units.by_ref().take(MAX_UNITS_PER_ORDER));
            self.push(make(list));
        }
    }

    /// Applies the orders as `seat`'s.
    pub(crate) fn deliver(&mut self, world: &mut World, seat: PlayerId) {
        for order in self.orders.drain(..) {
            super::apply(world, seat, &order);
            if let PlayerOrder::Move { units, .. }
            | PlayerOrder::AttackMove { units, .. }
            | PlayerOrder::Attack { units, .. }
            | PlayerOrder::Harvest { units, .. }
            | PlayerOrder::Enter { units, .. }
            | PlayerOrder::Stop { units }
            | PlayerOrder::SetStance { units, .. }
            | PlayerOrder::Deploy { units } = order
            {
                self.spare_lists.push(units);
            }
        }
    }

    pub(crate) fn move_into(&mut self, orders: &mut Vec<PlayerOrder>) {
        orders.append(&mut self.orders);
    }
}
