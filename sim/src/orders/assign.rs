//! Carries out validated orders to units.

use ic_protocol::{Activity, Alert, EntityId, PlayerId, PlayerOrder, QueuedAction};

use super::formation::Formation;
use super::{execute, placement, validate};
use crate::state::{Job, MAX_PLANNED_TASKS, NOBODY, Task, slot_of};
use crate::systems::{forget_danger, unload};
use crate::world::{Sighting, World};

pub(super) fn assign(world: &mut World, seat: PlayerId, order: &PlayerOrder) {
    let target = validate::aimed_at(world, seat, order).ok().flatten();
    let mut group = std::mem::take(&mut world.scratch.group);
    group.clear();
    group.extend(validate::able_units(world, seat, order, target).map(|unit| unit.id));
    group.sort_unstable();
    group.dedup();
    world.state.clock.orders = world.state.clock.orders.saturating_add(1);
    if let PlayerOrder::Harvest { target, .. } = *order {
        forget_danger(world, seat, target.into());
    }
    match *order {
        PlayerOrder::Move { target, queued, .. }
        | PlayerOrder::AttackMove { target, queued, .. } => {
            let job =
                if matches!(order, PlayerOrder::Move { .. }) { Job::Move } else { Job::AttackMove };
            let formation = Formation::new(world, &group, target.into(), queued);
            if job == Job::Move {
                formation.report_no_route(world);
            }
            for &id in &group {
                let task = formation.task(world, id, job);
                give(world, id, task, queued);
            }
        }
        PlayerOrder::SetStance { stance, .. } => {
            for &id in &group {
                world.state.entities[slot_of(id)].set_stance(stance);
            }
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
            let task = Task { is_ordered_field: true, ..Task::new(Job::Harvest, target.into()) };
            return Some((task, queued));
        }
        PlayerOrder::Queued { action, .. } => {
            let task = |job| Task::new(job, unit.position);
            let task = match action {
                QueuedAction::Stop => task(Job::Idle),
                QueuedAction::Hold => task(Job::Hold),
                QueuedAction::Unload => task(Job::Unload),
                QueuedAction::Deploy => task(Job::Deploy),
                QueuedAction::SetStance(stance) => Task { stance, ..task(Job::SetStance) },
                _ => return None,
            };
            return Some((task, true));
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
    let is_ordered_field = job == Job::Deliver && was_harvesting && unit.task.is_ordered_field;
    Some((Task { target, spread, is_ordered_field, ..Task::new(job, destination) }, queued))
}

fn give(world: &mut World, id: EntityId, task: Task, queued: bool) {
    let task = Task { stamp: world.state.clock.orders, ..task };
    let unit = &mut world.state.entities[slot_of(id)];
    if queued && !matches!(unit.task.job, Job::Idle | Job::Defend | Job::Hold | Job::AwaitOre) {
        let plan = world.state.plans.entry(id).or_default();
        if plan.len() < MAX_PLANNED_TASKS {
            plan.push(task);
        } else {
            let (owner, kind) = (unit.owner, unit.kind);
            world.alert(owner, Alert::TooManyOrders(kind), None);
        }
        return;
    }
    if task.job == Job::SetStance {
        return unit.set_stance(task.stance);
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

/// Turns a unit into its structure, or tells its owner why not.
pub(crate) fn deploy(world: &mut World, id: EntityId) {
    let Some(&unit) = world.state.entities.get(id) else { return };
    let (kind, middle) = match placement::deployment(world, &unit) {
        Ok(site) => site,
        Err(error) => {
            let alert = Alert::DeployFailed(unit.kind, error);
            return world.alert(unit.owner, alert, Some(unit.position));
        }
    };
    world.despawn(id);
    let erected = execute::erect(world, unit.owner, kind.id, middle);
    if let Some(structure) = erected.and_then(|id| world.state.entities.get_mut(id)) {
        let health = u32::from(kind.health) * u32::from(unit.health)
            / u32::from(world.rules[unit.kind].health);
        structure.health = health.max(1) as u16;
    }
}
