//! Decides whether an order can be carried out, without changing anything.

use ic_protocol::limits::MAX_UNITS_PER_ORDER;
use ic_protocol::{
    CellPos, Class, EntityId, KindId, OrderError, PlayerId, PlayerOrder, QueuedAction, WorldPos,
};

use super::placement;
use crate::council;
use crate::math::Point;
use crate::rules::{Kind, Trait};
use crate::state::{Entity, Job};
use crate::world::{Sighting, World};

pub(crate) fn validate(
    world: &World,
    seat: PlayerId,
    order: &PlayerOrder,
) -> Result<(), OrderError> {
    require(world.is_playing(seat), OrderError::NotPlaying)?;
    match *order {
        PlayerOrder::Presence(_) => Ok(()),
        PlayerOrder::Surrender => council::check_surrender(world, seat),
        PlayerOrder::Motion(motion) => council::check(world, seat, motion),
        _ if world.state.council.pause.is_some() => Err(OrderError::Paused),
        PlayerOrder::Produce { kind, count } => check_produce(world, seat, kind, count),
        PlayerOrder::HoldProduction { queue, .. } => {
            require(!world.player(seat).queue(queue).items.is_empty(), OrderError::NotInProduction)
        }
        PlayerOrder::CancelProduction { kind, .. } => {
            let is_queued =
                world.player(seat).queues.iter().any(|queue| queue.items.contains(&kind));
            require(is_queued, OrderError::NotInProduction)
        }
        PlayerOrder::Build { kind, cell } => check_build(world, seat, kind, cell),
        PlayerOrder::SetRallyPoint { building, target } => {
            require(own_structure(world, seat, building)?.makes_units(), OrderError::WrongTarget)?;
            check_on_map(world, target)
        }
        PlayerOrder::Sell { building } => {
            require(own_structure(world, seat, building)?.income == 0, OrderError::WrongTarget)
        }
        PlayerOrder::Repair { building, .. } => own_structure(world, seat, building).map(|_| ()),
        _ => check_unit_order(world, seat, order),
    }
}

fn require(holds: bool, error: OrderError) -> Result<(), OrderError> {
    if holds { Ok(()) } else { Err(error) }
}

fn check_on_map(world: &World, target: WorldPos) -> Result<(), OrderError> {
    require(world.size().contains(Point::from(target).cell()), OrderError::OffMap)
}

fn own_structure(world: &World, seat: PlayerId, id: EntityId) -> Result<&Kind, OrderError> {
    let sighting = world.sighting(seat, id).ok_or(OrderError::NoSuchTarget)?;
    let kind = &world.rules[sighting.kind];
    require(sighting.owner == seat && kind.is_structure(), OrderError::WrongTarget)?;
    Ok(kind)
}

fn check_produce(world: &World, seat: PlayerId, kind: KindId, count: u8) -> Result<(), OrderError> {
    let (general, census) = (&world.rules.general, &world.census[seat.index()]);
    let kind = world.rules.kind(kind).filter(|kind| census.can_produce(kind) && count > 0);
    let (kind, queue) =
        kind.and_then(|kind| Some((kind, kind.queue?))).ok_or(OrderError::NotAvailable)?;
    require(
        world.player(seat).queue(queue).items.len() < general.queue_limit.into(),
        OrderError::QueueFull,
    )?;
    let has_room = if kind.is_structure() {
        census.structures < general.structure_limit.into()
    } else {
        census.units < general.unit_limit.into()
    };
    require(has_room, OrderError::UnitLimit)
}

fn check_build(
    world: &World,
    seat: PlayerId,
    kind: KindId,
    cell: CellPos,
) -> Result<(), OrderError> {
    let kind = world
        .rules
        .kind(kind)
        .filter(|kind| kind.is_structure())
        .ok_or(OrderError::NotAvailable)?;
    let finished =
        kind.queue.and_then(|queue| world.player(seat).queue(queue).finished(world.rules));
    require(finished == Some(kind.id), OrderError::NotReady)?;
    let site = kind.footprint(kind.middle(cell.into()));
    require(world.size().clip(site) == site, OrderError::OffMap)?;
    placement::check_near_base(world, seat, site)?;
    placement::check_site(world, seat, site)
}

fn check_unit_order(world: &World, seat: PlayerId, order: &PlayerOrder) -> Result<(), OrderError> {
    require(order.units().len() <= MAX_UNITS_PER_ORDER, OrderError::TooManyUnits)?;
    if let PlayerOrder::Move { target, .. }
    | PlayerOrder::AttackMove { target, .. }
    | PlayerOrder::Harvest { target, .. } = *order
    {
        check_on_map(world, target)?;
    }
    let target = aimed_at(world, seat, order)?;
    let mut able = able_units(world, seat, order, target).peekable();
    require(able.peek().is_some(), OrderError::NoAbleUnit)?;
    if matches!(order, PlayerOrder::Deploy { .. }) {
        let mut attempts = able.map(|unit| placement::deployment(world, unit).map(|_| ()));
        let first = attempts.next().unwrap_or(Err(OrderError::NoAbleUnit));
        return attempts.fold(first, |so_far, attempt| so_far.or(attempt));
    }
    Ok(())
}

/// The entity that an order is aimed at, if it is that sort of order, as its giver knows it.
pub(super) fn aimed_at(
    world: &World,
    seat: PlayerId,
    order: &PlayerOrder,
) -> Result<Option<Sighting>, OrderError> {
    let (PlayerOrder::Attack { target, .. }
    | PlayerOrder::Guard { target, .. }
    | PlayerOrder::Enter { target, .. }) = *order
    else {
        return Ok(None);
    };
    let target = world.sighting(seat, target).ok_or(OrderError::NoSuchTarget)?;
    let (kind, is_friend) = (&world.rules[target.kind], world.are_allies(seat, target.owner));
    let fits = match order {
        PlayerOrder::Attack { .. } => !is_friend && kind.class != Class::Crate,
        PlayerOrder::Guard { .. } => is_friend,
        _ if target.owner == seat => kind.seats > 0 || kind.has(Trait::Refines),
        _ => !is_friend && kind.has(Trait::Capturable),
    };
    require(fits, OrderError::WrongTarget)?;
    Ok(Some(target))
}

/// Those of an order's units that `seat` owns and that can carry it out.
pub(super) fn able_units<'a>(
    world: &'a World,
    seat: PlayerId,
    order: &'a PlayerOrder,
    target: Option<Sighting>,
) -> impl Iterator<Item = &'a Entity> {
    let named = order.units().iter().filter_map(|&id| world.state.entities.on_map(id));
    named.filter(move |unit| {
        let kind = &world.rules[unit.kind];
        unit.owner == seat
            && match *order {
                PlayerOrder::Attack { .. } => {
                    target.is_some_and(|target| kind.can_hit(&world.rules[target.kind]))
                }
                PlayerOrder::Guard { target, .. } => kind.class.is_unit() && target != unit.id,
                PlayerOrder::Harvest { .. } => kind.harvests(),
                PlayerOrder::Enter { .. } => {
                    target.is_some_and(|target| entry_job(world, unit, target).is_some())
                }
                PlayerOrder::Stop { .. }
                | PlayerOrder::SetStance { .. }
                | PlayerOrder::Queued {
                    action: QueuedAction::Stop | QueuedAction::SetStance(_),
                    ..
                } => kind.class.is_unit() || kind.weapon.is_some(),
                PlayerOrder::Unload { .. } => kind.seats > 0 && unit.cargo > 0,
                // Its passengers may still be on their way.
                PlayerOrder::Queued { action: QueuedAction::Unload, .. } => kind.seats > 0,
                PlayerOrder::Deploy { .. }
                | PlayerOrder::Queued { action: QueuedAction::Deploy, .. } => {
                    kind.deploys_into.is_some()
                }
                _ => kind.class.is_unit(),
            }
    })
}

/// What entering `target` would mean for `unit`.
pub(super) fn entry_job(world: &World, unit: &Entity, target: Sighting) -> Option<Job> {
    let (kind, host) = (&world.rules[unit.kind], &world.rules[target.kind]);
    if target.owner != unit.owner {
        kind.has(Trait::Captures).then_some(Job::Capture)
    } else if host.seats > 0 {
        (kind.class == Class::Infantry).then_some(Job::Board)
    } else {
        kind.harvests().then_some(Job::Deliver)
    }
}
