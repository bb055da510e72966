//! Carries out validated orders to units.

use ic_protocol::{Activity, EntityId, PlayerId, PlayerOrder, Stance};

use super::formation::Formation;
use super::{execute, placement, validate};
use crate::state::{Job, MAX_PLANNED_TASKS, NOBODY, Task, slot_of};
use crate::systems::unload;
use crate::world::{Sighting, World};

pub(super) fn assign(world: &mut World, seat: PlayerId, order: &PlayerOrder) {
    let target = validate::aimed_at(world, seat, order).ok().flatten();
    let mut group = std::mem::take(&mut world.scratch.group);
    group.clear();
    group.extend(validate::able_units(world, seat, order, target).map(|unit| unit.id));
    group.sort_unstable();
    group.dedup();
    world.state.clock.orders = world.state.clock.orders.saturating_add(1);
    match *order {
        PlayerOrder::Move { target, queued, .. }
        | PlayerOrder::AttackMove { target, queued, .. } => {
            let job =
                if matches!(order, PlayerOrder::Move { .. }) { Job::Move } else { Job::AttackMove };
            let formation = Formation::new(world, &group, target.into(), queued);
            for &id in &group {
                let task = formation.task(world, id, job);
                give(world, id, task, queued);
            }
        }
        PlayerOrder::SetStance { stance, .. } => {
            group.iter().for_each(|&id| set_stance(world, id, stance))
        }
        PlayerOrder::Unload { .. } => unload(world, &group),
        PlayerOrder::Deploy { .. } => group.iter().for_each(|&id| deploy(world, id)),
        _ => {
            for &id in &group {
                if let Some((task, queued)) = single_task(world, id, order, target, group.len()) {
                    give(world, id, task, queued);
                }
            }
        }
    }
    world.scratch.group = group;
}

/// The task for an order that needs no formation, and whether it is queued.
fn single_task(
    world: &World,
    id: EntityId,
    order: &PlayerOrder,
    sighting: Option<Sighting>,
    group_size: usize,
) -> Option<(Task, bool)> {
    let unit = world.state.entities.get(id)?;
    let (job, target, queued) = match *order {
        PlayerOrder::Stop { .. } => return Some((Task::new(Job::Idle, unit.position), false)),
        PlayerOrder::Hold { .. } => return Some((Task::new(Job::Hold, unit.position), false)),
        PlayerOrder::Harvest { target, queued, .. } => {
            return Some((Task::new(Job::Harvest, target.into()), queued));
        }
        PlayerOrder::Attack { target, queued, .. } => (Job::Attack, target, queued),
        PlayerOrder::Guard { target, queued, .. } => (Job::Guard, target, queued),
        PlayerOrder::Enter { target, queued, .. } => {
            (validate::entry_job(world, unit, sighting?)?, target, queued)
        }
        _ => return None,
    };
    let spread = (group_size.isqrt() * 2) as u8;
    let was_harvesting = matches!(unit.task.job, Job::Harvest | Job::Deliver);
    let destination = if job == Job::Deliver && was_harvesting {
        unit.task.destination
    } else {
        sighting?.position
    };
    Some((Task { target, spread, ..Task::new(job, destination) }, queued))
}

fn give(world: &mut World, id: EntityId, task: Task, queued: bool) {
    let task = Task { stamp: world.state.clock.orders, ..task };
    let unit = &mut world.state.entities[slot_of(id)];
    if queued && !matches!(unit.task.job, Job::Idle | Job::Defend | Job::Hold) {
        let plan = world.state.plans.entry(id).or_default();
        if plan.len() < MAX_PLANNED_TASKS {
            plan.push(task);
        }
        return;
    }
    // Repeating an attack-move must not make a unit lose its aim.
    if task.job != Job::AttackMove {
        unit.target = NOBODY;
    }
    if unit.activity == Activity::Unloading {
        unit.activity = Activity::Idle;
    }
    unit.begin(task);
    world.state.plans.remove(&id);
}

fn set_stance(world: &mut World, id: EntityId, stance: Stance) {
    let unit = &mut world.state.entities[slot_of(id)];
    unit.stance = stance;
    if stance == Stance::HoldFire {
        unit.target = NOBODY;
    }
}

fn deploy(world: &mut World, id: EntityId) {
    let Some(&unit) = world.state.entities.get(id) else { return };
    let Ok((kind, middle)) = placement::deployment(world, &unit) else { return };
    world.despawn(id);
    let erected = execute::erect(world, unit.owner, kind.id, middle);
    if let Some(structure) = erected.and_then(|id| world.state.entities.get_mut(id)) {
        let health = u32::from(kind.health) * u32::from(unit.health)
            / u32::from(world.rules[unit.kind].health);
        structure.health = health.max(1) as u16;
    }
}
