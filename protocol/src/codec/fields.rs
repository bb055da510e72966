//! An order's type, and its data apart from its units.

use crate::bytes::{Malformed, Reader, write_signed, write_varint};
use crate::{
    CellPos, EntityId, KindId, PlayerOrder, Presence, QueueKind, QueuedAction, Stance, WorldPos,
    wire,
};

const STANCES: [Stance; 3] = [Stance::Aggressive, Stance::Defensive, Stance::HoldFire];
const PRESENCES: [Presence; 3] = [Presence::Away, Presence::Back, Presence::Gone];
/// Version 1 has no type for [`PlayerOrder::Queued`], and must be able to read every tick. So it is
/// written as a queued move to this x, far off any map, with its place in [`QUEUED_ACTIONS`] as y.
const QUEUED_ACTION_X: i32 = i32::MIN;
const QUEUED_ACTIONS: [QueuedAction; 7] = [
    QueuedAction::Stop,
    QueuedAction::Hold,
    QueuedAction::Unload,
    QueuedAction::Deploy,
    QueuedAction::SetStance(Stance::Aggressive),
    QueuedAction::SetStance(Stance::Defensive),
    QueuedAction::SetStance(Stance::HoldFire),
];
/// The types below this one name units.
pub(super) const FIRST_TYPE_WITHOUT_UNITS: u8 = 11;

/// Appends the data of `order`, and gives its type.
pub(super) fn write(order: &PlayerOrder, data: &mut Vec<u8>) -> u8 {
    use PlayerOrder as Order;
    let (kind, entity, place, last): (_, _, _, &[u8]) = match *order {
        Order::Move { target, queued, .. } => (0, None, Some(target), &[queued.into()]),
        Order::AttackMove { target, queued, .. } => (1, None, Some(target), &[queued.into()]),
        Order::Attack { target, queued, .. } => (2, Some(target), None, &[queued.into()]),
        Order::Guard { target, queued, .. } => (3, Some(target), None, &[queued.into()]),
        Order::Harvest { target, queued, .. } => (4, None, Some(target), &[queued.into()]),
        Order::Enter { target, queued, .. } => (5, Some(target), None, &[queued.into()]),
        Order::Stop { .. } => (6, None, None, &[]),
        Order::Hold { .. } => (7, None, None, &[]),
        Order::SetStance { stance, .. } => (8, None, None, &[stance as u8]),
        Order::Unload { .. } => (9, None, None, &[]),
        Order::Deploy { .. } => (10, None, None, &[]),
        Order::Produce { kind, count } => (11, None, None, &[kind.0, count]),
        Order::HoldProduction { queue, held } => (12, None, None, &[queue as u8, held.into()]),
        Order::CancelProduction { kind, count } => (13, None, None, &[kind.0, count]),
        Order::Build { kind, cell } => {
            (14, None, Some(WorldPos { x: cell.x.into(), y: cell.y.into() }), &[kind.0])
        }
        Order::SetRallyPoint { building, target } => (15, Some(building), Some(target), &[]),
        Order::Sell { building } => (16, Some(building), None, &[]),
        Order::Repair { building, enabled } => (17, Some(building), None, &[enabled.into()]),
        Order::Surrender => (18, None, None, &[]),
        Order::Presence(presence) => (19, None, None, &[presence as u8]),
        Order::Motion(motion) => (20, None, None, &wire::encode(&motion)),
        Order::Queued { action, .. } => {
            let y = QUEUED_ACTIONS.iter().position(|&it| it == action).map_or(-1, |y| y as i32);
            (0, None, Some(WorldPos { x: QUEUED_ACTION_X, y }), &[true.into()])
        }
    };
    if let Some(EntityId(id)) = entity {
        write_varint(data, id.into());
    }
    if let Some(WorldPos { x, y }) = place {
        write_signed(data, x.into());
        write_signed(data, y.into());
    }
    data.extend_from_slice(last);
    kind
}

pub(super) fn read(kind: u8, units: Vec<EntityId>, data: &[u8]) -> Result<PlayerOrder, Malformed> {
    use PlayerOrder as Order;
    let data = &mut Reader(data);
    let order = match kind {
        0 => move_or_queued_action(units, place(data)?, flag(data)?),
        1 => Order::AttackMove { units, target: place(data)?, queued: flag(data)? },
        2 => Order::Attack { units, target: entity(data)?, queued: flag(data)? },
        3 => Order::Guard { units, target: entity(data)?, queued: flag(data)? },
        4 => Order::Harvest { units, target: place(data)?, queued: flag(data)? },
        5 => Order::Enter { units, target: entity(data)?, queued: flag(data)? },
        6 => Order::Stop { units },
        7 => Order::Hold { units },
        8 => Order::SetStance { units, stance: one_of(&STANCES, data)? },
        9 => Order::Unload { units },
        10 => Order::Deploy { units },
        11 => Order::Produce { kind: KindId(data.byte()?), count: data.byte()? },
        12 => Order::HoldProduction { queue: one_of(&QueueKind::ALL, data)?, held: flag(data)? },
        13 => Order::CancelProduction { kind: KindId(data.byte()?), count: data.byte()? },
        14 => {
            let cell = CellPos { x: data.signed()?, y: data.signed()? };
            Order::Build { cell, kind: KindId(data.byte()?) }
        }
        15 => Order::SetRallyPoint { building: entity(data)?, target: place(data)? },
        16 => Order::Sell { building: entity(data)? },
        17 => Order::Repair { building: entity(data)?, enabled: flag(data)? },
        18 => Order::Surrender,
        19 => Order::Presence(one_of(&PRESENCES, data)?),
        20 => Order::Motion(wire::decode(std::mem::take(&mut data.0))?),
        _ => return Err(Malformed),
    };
    if data.is_empty() { Ok(order) } else { Err(Malformed) }
}

fn move_or_queued_action(units: Vec<EntityId>, target: WorldPos, queued: bool) -> PlayerOrder {
    match usize::try_from(target.y).ok().and_then(|y| QUEUED_ACTIONS.get(y)) {
        Some(&action) if queued && target.x == QUEUED_ACTION_X => {
            PlayerOrder::Queued { units, action }
        }
        _ => PlayerOrder::Move { units, target, queued },
    }
}

fn place(data: &mut Reader<'_>) -> Result<WorldPos, Malformed> {
    Ok(WorldPos { x: data.signed()?, y: data.signed()? })
}

fn entity(data: &mut Reader<'_>) -> Result<EntityId, Malformed> {
    data.varint().map(EntityId)
}

fn flag(data: &mut Reader<'_>) -> Result<bool, Malformed> {
    one_of(&[false, true], data)
}

fn one_of<T: Copy>(values: &[T], data: &mut Reader<'_>) -> Result<T, Malformed> {
    values.get(usize::from(data.byte()?)).copied().ok_or(Malformed)
}
