//! The structures that engineers have been sent to capture, which their side must not destroy first.

use ic_protocol::{EntityId, PlayerId};

use crate::state::{Job, Task};
use crate::world::World;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct CaptureOrder {
    structure: EntityId,
    owner: PlayerId,
    stamp: u32,
}

/// Sorted, and collected anew in each tick.
pub(super) struct CaptureOrders(Vec<CaptureOrder>);

impl CaptureOrders {
    pub(super) fn with_capacity(orders: usize) -> Self {
        Self(Vec::with_capacity(orders))
    }

    #[inline]
    fn for_structure(&self, id: EntityId) -> impl Iterator<Item = &CaptureOrder> {
        let first = self.0.partition_point(|order| order.structure < id);
        self.0[first..].iter().take_while(move |order| order.structure == id)
    }
}

/// Queued orders count too.
pub(super) fn collect(world: &mut World) {
    let (state, orders) = (&world.state, &mut world.scratch.capture_orders.0);
    orders.clear();
    let mut note = |owner: PlayerId, task: &Task| {
        if task.job == Job::Capture {
            orders.push(CaptureOrder { structure: task.target, owner, stamp: task.stamp });
        }
    };
    for entity in &state.entities.slots {
        note(entity.owner, &entity.task);
    }
    for (&id, plan) in &state.plans {
        let Some(unit) = state.entities.get(id) else { continue };
        for task in plan {
            note(unit.owner, task);
        }
    }
    orders.sort_unstable();
    orders.dedup();
}

/// Whether `seat` or an ally means to capture `id`, so that nobody picks it as a target unbidden.
#[inline]
pub(super) fn is_spared(world: &World, seat: PlayerId, id: EntityId) -> bool {
    world.scratch.capture_orders.for_structure(id).any(|order| world.are_allies(seat, order.owner))
}

/// Whether `seat` has sent an engineer to the target since it ordered `attack`. The later order counts.
pub(super) fn overrides(world: &World, seat: PlayerId, attack: &Task) -> bool {
    let mut orders = world.scratch.capture_orders.for_structure(attack.target);
    orders.any(|order| order.owner == seat && order.stamp > attack.stamp)
}
