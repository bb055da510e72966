//! Carries out validated orders about production and structures.

use ic_protocol::{Activity, Alert, EntityId, Event, KindId, OrderError, PlayerId, PlayerOrder};

use super::assign;
use crate::council;
use crate::math::Point;
use crate::state::{Entity, Job, Task};
use crate::systems::release_included_unit;
use crate::world::World;

pub(super) fn execute(world: &mut World, seat: PlayerId, order: &PlayerOrder) {
    let rules = world.rules;
    match *order {
        PlayerOrder::Produce { kind, count } => {
            let Some(queue) = rules[kind].queue else { return };
            let items = &mut world.player_mut(seat).queue_mut(queue).items;
            let (wanted, limit) =
                (items.len() + usize::from(count), rules.general.queue_limit.into());
            items.resize(wanted.min(limit), kind);
            if wanted > limit {
                world.alert(seat, Alert::ItemRefused(kind, OrderError::QueueFull), None);
            }
        }
        PlayerOrder::HoldProduction { queue, held } => {
            world.player_mut(seat).queue_mut(queue).held = held
        }
        PlayerOrder::CancelProduction { kind, count } => cancel(world, seat, kind, count),
        PlayerOrder::Build { kind, cell } => {
            let Some(queue) = rules[kind].queue else { return };
            let player = world.player_mut(seat);
            player.queue_mut(queue).remove(0, rules);
            player.standing.built = player.standing.built.saturating_add(1);
            erect(world, seat, kind, rules[kind].middle(cell.into()));
        }
        PlayerOrder::SetRallyPoint { building, target } => {
            let target = world.size().confine(target.into());
            let Some(structure) = world.state.entities.get_mut(building) else { return };
            structure.task = Task::new(Job::Rally, target);
            for &queue in &rules[structure.kind].produces {
                world.player_mut(seat).queue_mut(queue).producer = building;
            }
        }
        PlayerOrder::Sell { building } => sell(world, building),
        PlayerOrder::Repair { building, enabled } => {
            if let Some(structure) = world.state.entities.get_mut(building) {
                let is_damaged = structure.health < rules[structure.kind].health;
                structure.activity =
                    if enabled && is_damaged { Activity::Repairing } else { Activity::Idle };
            }
        }
        PlayerOrder::Surrender => council::surrender(world, seat),
        PlayerOrder::Motion(motion) => council::execute(world, seat, motion),
        PlayerOrder::Presence(presence) => council::note_presence(world, seat, presence),
        _ => assign::assign(world, seat, order),
    }
}

fn cancel(world: &mut World, seat: PlayerId, kind: KindId, count: u8) {
    let rules = world.rules;
    let Some(queue) = rules[kind].queue else { return };
    let player = world.player_mut(seat);
    for _ in 0..count {
        let Some(place) = player.queue(queue).items.iter().rposition(|&item| item == kind) else {
            break;
        };
        let paid = player.queue_mut(queue).remove(place, rules);
        player.refund(paid);
    }
}

/// Raises a structure, along with the unit that it comes with.
pub(super) fn erect(
    world: &mut World,
    seat: PlayerId,
    kind: KindId,
    middle: Point,
) -> Option<EntityId> {
    let structure = *world.spawn(kind, seat, middle)?;
    let event = Event::Placed { entity: structure.id, position: middle.into() };
    world.show_entity(event, kind, seat, middle);
    release_included_unit(world, structure.id);
    Some(structure.id)
}

fn sell(world: &mut World, id: EntityId) {
    let Some(&Entity { kind, owner, position, health, task, .. }) = world.state.entities.get(id)
    else {
        return;
    };
    let rules = world.rules;
    // The unit that came with it stays, so selling must not pay for that again.
    let released = rules[kind].comes_with.filter(|_| task.job != Job::Release);
    let price = rules[kind].cost.saturating_sub(released.map_or(0, |unit| rules[unit].cost));
    let refund = price * u32::from(rules.general.sell_percent) / 100;
    world
        .player_mut(owner)
        .refund((u64::from(refund) * u64::from(health) / u64::from(rules[kind].health)) as u32);
    world.show_entity(Event::Sold { kind, position: position.into() }, kind, owner, position);
    world.despawn(id);
}
