//! Where a structure may stand. The cell flags of a view follow the same rules.

use ic_protocol::{OrderError, PlayerId};

use crate::fog::FogProvider;
use crate::math::{Area, Point};
use crate::rules::{Kind, Rules, Trait};
use crate::state::Entity;
use crate::world::World;

/// The cells that a structure brings within reach of its owner's base, if any.
pub(crate) fn base_reach(rules: &Rules, kind: &Kind, position: Point) -> Option<Area> {
    kind.has(Trait::ExtendsBase)
        .then(|| kind.footprint(position).grown(rules.general.base_reach_cells.into()))
}

pub(super) fn check_near_base(world: &World, seat: PlayerId, site: Area) -> Result<(), OrderError> {
    let mut own = world.state.entities.iter().filter(|entity| entity.owner == seat);
    let is_near = own.any(|entity| {
        base_reach(world.rules, &world.rules[entity.kind], entity.position)
            .is_some_and(|reach| reach.overlaps(site))
    });
    if is_near { Ok(()) } else { Err(OrderError::TooFarFromBase) }
}

/// Friendly units are no obstacle, since they step aside.
pub(super) fn check_site(world: &World, seat: PlayerId, site: Area) -> Result<(), OrderError> {
    let is_free = |cell| {
        world.grid.is_buildable(cell)
            && world.grid.is_open(cell)
            && world.state.fog.is_explored(world.side(seat), world.size().index(cell))
    };
    let is_in_the_way = |entity: &Entity| {
        let kind = &world.rules[entity.kind];
        let is_friend = world.are_allies(seat, entity.owner);
        if kind.is_structure() {
            is_friend && kind.has_door() && site.contains(kind.footprint(entity.position).door())
        } else {
            !is_friend
                && kind.is_ground_unit()
                && entity.is_on_map()
                && site.contains(entity.position.cell())
        }
    };
    if !site.cells().all(is_free) || world.state.entities.iter().any(is_in_the_way) {
        return Err(OrderError::Obstructed);
    }
    if world.census[seat.index()].structures >= world.rules.general.structure_limit.into() {
        return Err(OrderError::UnitLimit);
    }
    Ok(())
}

/// The structure that `unit` would turn into, and its middle.
pub(super) fn deployment(
    world: &World,
    unit: &Entity,
) -> Result<(&'static Kind, Point), OrderError> {
    let rules = world.rules;
    let kind = &rules[rules[unit.kind].deploys_into.ok_or(OrderError::NoAbleUnit)?];
    let corner = (unit.position.cell().centre() - kind.half_size).cell();
    let middle = kind.middle(corner);
    check_site(world, unit.owner, kind.footprint(middle))?;
    Ok((kind, middle))
}
