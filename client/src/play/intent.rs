//! What a click on something means for the selection.

use ic_protocol::limits::MAX_UNITS_PER_ORDER;
use ic_protocol::{Activity, Class, EntityId, PlayerOrder, QueuedAction, WorldPos};

use super::selection::{Selection, ids_of};
use super::world::{Thing, World};
use super::{Cursor, Tool};

/// Where a click landed.
#[derive(Clone, Copy)]
pub(super) struct Aim<'a> {
    pub(super) position: WorldPos,
    pub(super) thing: Option<Thing<'a>>,
    pub(super) queued: bool,
}

/// The orders that a click would give, and the cursor that says so beforehand.
pub(super) struct Intent {
    pub(super) cursor: Cursor,
    pub(super) orders: Vec<PlayerOrder>,
    /// Where its marker goes.
    pub(super) position: WorldPos,
    /// The units will head there at once.
    pub(super) turns_units: bool,
}

impl Aim<'_> {
    fn at_ground(self, cursor: Cursor, orders: Vec<PlayerOrder>) -> Option<Intent> {
        let turns_units = !self.queued && cursor != Cursor::Deploy;
        (!orders.is_empty()).then_some(Intent {
            cursor,
            orders,
            position: self.position,
            turns_units,
        })
    }

    fn at_thing(self, cursor: Cursor, orders: Vec<PlayerOrder>) -> Option<Intent> {
        Self { position: self.thing?.entity.position, ..self }.at_ground(cursor, orders)
    }
}

/// Orders for those of the selection that `can`, as many as it takes to name them all.
pub(super) fn for_units(
    world: &World,
    selection: &Selection,
    can: impl Fn(&Thing<'_>) -> bool,
    order: impl Fn(Vec<EntityId>) -> PlayerOrder,
) -> Vec<PlayerOrder> {
    let able = ids_of(selection.own(world).filter(can));
    able.chunks(MAX_UNITS_PER_ORDER).map(|units| order(units.to_vec())).collect()
}

pub(super) fn is_unit(thing: &Thing<'_>) -> bool {
    thing.kind.class.is_unit()
}

/// A queued unload also suits an empty carrier, whose passengers may still be on their way.
pub(super) fn can_unload(thing: &Thing<'_>, queued: bool) -> bool {
    thing.kind.abilities.seats > 0 && (queued || thing.entity.cargo > 0)
}

/// The order that has `units` do `action`: now, or after what they are doing.
pub(super) fn untargeted(units: Vec<EntityId>, action: QueuedAction, queued: bool) -> PlayerOrder {
    match action {
        QueuedAction::Stop if !queued => PlayerOrder::Stop { units },
        QueuedAction::Hold if !queued => PlayerOrder::Hold { units },
        QueuedAction::Unload if !queued => PlayerOrder::Unload { units },
        QueuedAction::Deploy if !queued => PlayerOrder::Deploy { units },
        QueuedAction::SetStance(stance) if !queued => PlayerOrder::SetStance { units, stance },
        _ => PlayerOrder::Queued { units, action },
    }
}

pub(super) fn deploy(world: &World, selection: &Selection, queued: bool) -> Vec<PlayerOrder> {
    let order = |action| move |units| untargeted(units, action, queued);
    let deploys = |thing: &Thing<'_>| thing.kind.abilities.deploys;
    let unloads = |thing: &Thing<'_>| can_unload(thing, queued);
    let mut orders = for_units(world, selection, deploys, order(QueuedAction::Deploy));
    orders.extend(for_units(world, selection, unloads, order(QueuedAction::Unload)));
    orders
}

/// What the order button does.
pub(super) fn natural(world: &World, selection: &Selection, aim: Aim<'_>) -> Option<Intent> {
    on_thing(world, selection, aim).or_else(|| on_ground(world, selection, aim))
}

/// The order that is aimed at the clicked thing itself, if there is one.
pub(super) fn on_thing(world: &World, selection: &Selection, aim: Aim<'_>) -> Option<Intent> {
    let thing = aim.thing?;
    let (target, queued) = (thing.entity.id, aim.queued);
    if selection.ids() == [target] {
        return aim.at_thing(Cursor::Deploy, deploy(world, selection, queued));
    }
    let may_enter = |unit: &Thing<'_>| {
        let (own, other) = (unit.kind.abilities, thing.kind.abilities);
        let boards = unit.kind.class == Class::Infantry && thing.entity.cargo < other.seats;
        (own.captures && other.capturable && !world.is_friendly(thing))
            || (world.owns(thing) && (boards || own.harvests && other.refines))
    };
    let enter = for_units(world, selection, may_enter, |units| PlayerOrder::Enter {
        units,
        target,
        queued,
    });
    // An escort must not shoot at what its engineer is on the way to take.
    aim.at_thing(Cursor::Enter, enter).or_else(|| attack(world, selection, aim))
}

fn attack(world: &World, selection: &Selection, aim: Aim<'_>) -> Option<Intent> {
    let thing = aim.thing.filter(|thing| world.is_hostile(*thing))?;
    let can_hit = |unit: &Thing<'_>| match thing.kind.class {
        Class::Aircraft => unit.kind.abilities.hits_air,
        Class::Crate => false,
        _ => unit.kind.abilities.hits_ground,
    };
    let order = |units| PlayerOrder::Attack { units, target: thing.entity.id, queued: aim.queued };
    aim.at_thing(Cursor::Attack, for_units(world, selection, can_hit, order))
}

fn on_ground(world: &World, selection: &Selection, aim: Aim<'_>) -> Option<Intent> {
    let a_crate = aim.thing.filter(|thing| thing.kind.class == Class::Crate);
    let target = a_crate.map_or(aim.position, |thing| thing.entity.position);
    let queued = aim.queued;
    let has_ore = world.cell(target.cell()).ore() > 0;
    let gathers = |unit: &Thing<'_>| has_ore && unit.kind.abilities.harvests;
    let mut orders = for_units(world, selection, gathers, |units| PlayerOrder::Harvest {
        units,
        target,
        queued,
    });
    let cursor = if orders.is_empty() { Cursor::Move } else { Cursor::Enter };
    let moves = |unit: &Thing<'_>| is_unit(unit) && !gathers(unit);
    let order = |units| PlayerOrder::Move { units, target, queued };
    orders.extend(for_units(world, selection, moves, order));
    if orders.is_empty() {
        let producers = selection.own(world).filter(|thing| thing.kind.abilities.makes_units);
        let rally =
            |thing: Thing<'_>| PlayerOrder::SetRallyPoint { building: thing.entity.id, target };
        orders.extend(producers.map(rally));
    }
    aim.at_ground(cursor, orders)
}

/// What a click does with a tool in hand. Placing has its own path, through the ghost.
pub(super) fn with_tool(
    world: &World,
    selection: &Selection,
    tool: Tool,
    aim: Aim<'_>,
) -> Option<Intent> {
    let queued = aim.queued;
    let structure = aim.thing.filter(|thing| world.owns(*thing) && thing.is_structure());
    match tool {
        Tool::AttackMove => attack(world, selection, aim).or_else(|| {
            let order = |units| PlayerOrder::AttackMove { units, target: aim.position, queued };
            aim.at_ground(Cursor::Attack, for_units(world, selection, is_unit, order))
        }),
        Tool::Guard => {
            let target = aim.thing.filter(|thing| world.is_friendly(*thing))?.entity.id;
            let guards = |unit: &Thing<'_>| unit.is_fighter() && unit.entity.id != target;
            let order = |units| PlayerOrder::Guard { units, target, queued };
            aim.at_thing(Cursor::Guard, for_units(world, selection, guards, order))
        }
        Tool::Sell => {
            aim.at_thing(Cursor::Sell, vec![PlayerOrder::Sell { building: structure?.entity.id }])
        }
        Tool::Repair => {
            let entity = structure?.entity;
            let enabled = entity.activity != Activity::Repairing;
            let order = PlayerOrder::Repair { building: entity.id, enabled };
            aim.at_thing(Cursor::Repair, vec![order]).filter(|_| entity.health < u8::MAX)
        }
        Tool::Place(_) | Tool::Ping => None,
    }
}
