//! What happens in a tick once its orders have run.

mod behaviour;
mod capture_orders;
mod contests;
mod damage;
mod harvest;
mod hazards;
mod jostle;
mod movement;
mod production;
mod projectiles;
mod sight;
mod targeting;
mod transport;
mod travel;
mod upkeep;
mod victory;
mod weapons;

use ic_protocol::EntityId;

pub(crate) use hazards::forget_danger;
pub(crate) use production::release_included_unit;
pub(crate) use sight::{Sources, refresh_sight};
pub(crate) use transport::unload;
pub(crate) use travel::report_no_route;
pub(crate) use victory::{defeat, end_undecided, judge};

use crate::world::World;

/// Lists that are reused so that a tick need not allocate. Nothing in them outlasts a tick.
pub(crate) struct Scratch {
    /// The units of one order.
    pub group: Vec<EntityId>,
    /// The entities in one explosion.
    victims: Vec<u16>,
    dying: Vec<EntityId>,
    claims: Vec<contests::Claim>,
    crates: Vec<EntityId>,
    /// Entities whose task makes others appear or vanish, which has to wait until all have acted.
    deferred: Vec<EntityId>,
    capture_orders: capture_orders::CaptureOrders,
    hazards: hazards::Hazards,
}

impl Scratch {
    pub(crate) fn with_capacity(entities: usize) -> Self {
        Self {
            group: Vec::with_capacity(ic_protocol::limits::MAX_UNITS_PER_ORDER),
            victims: Vec::with_capacity(entities),
            dying: Vec::with_capacity(entities),
            claims: Vec::with_capacity(64),
            crates: Vec::with_capacity(64),
            deferred: Vec::with_capacity(64),
            capture_orders: capture_orders::CaptureOrders::with_capacity(64),
            hazards: hazards::Hazards::with_capacity(entities),
        }
    }
}

pub(crate) fn run(world: &mut World) {
    world.paths.begin_tick(world.tick(), world.size());
    world.rebuild_spatial_index();
    capture_orders::collect(world);
    behaviour::run(world);
    movement::run(world);
    projectiles::run(world);
    damage::remove_dead(world);
    contests::run(world);
    behaviour::run_deferred(world);
    production::run(world);
    upkeep::run(world);
    judge(world);
    sight::run(world);
}

/// True once every `period` ticks, on different ticks for different entities, to spread the work.
#[inline]
fn is_due(world: &World, id: EntityId, period: u32) -> bool {
    world.tick().wrapping_add(id.0 >> 16).is_multiple_of(period)
}
