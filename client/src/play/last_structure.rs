//! Notices a sale that would put the player out of the match.

use ic_protocol::EntityId;

use super::world::World;

/// A sale that has not shown in the view by then was refused or lost.
const SALE_LIMIT_S: f64 = 3.0;

/// The sales that have been ordered and may not be in the view yet, each with its time.
#[derive(Default)]
pub(super) struct RecentSales(Vec<(EntityId, f64)>);

impl RecentSales {
    /// Whether selling `building` would leave nothing that keeps the player in the match. If not,
    /// it counts as sold from now on.
    pub(super) fn is_last(&mut self, building: EntityId, world: &World, now_s: f64) -> bool {
        self.0.retain(|&(_, at_s)| now_s < at_s + SALE_LIMIT_S);
        let is_unsold = |id: &EntityId| self.0.iter().all(|(sold, _)| sold != id);
        let vital = world.own_things().filter(|thing| thing.kind.abilities.is_vital);
        let is_last = vital.map(|thing| thing.entity.id).filter(is_unsold).eq([building]);
        if !is_last {
            self.0.push((building, now_s));
        }
        is_last
    }
}
