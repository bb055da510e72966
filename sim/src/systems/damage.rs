//! Wounds, deaths and promotions.

use ic_protocol::{Alert, Stance};

use super::hazards;
use crate::rules::Weapon;
use crate::state::{Entity, Job, NOBODY, Shot, Warning};
use crate::world::World;

/// Deals `percent` of a shot's damage. Returns the victim's price if that destroyed it.
pub(super) fn hurt(
    world: &mut World,
    slot: usize,
    shot: Shot,
    weapon: &Weapon,
    percent: u32,
) -> u32 {
    let rules = world.rules;
    let victim = &mut world.state.entities[slot];
    let kind = &rules[victim.kind];
    let versus = weapon.percent_against(kind);
    if victim.health == 0 || versus == 0 {
        return 0;
    }
    let bonus = |rank: u8| u64::from(rank) * u64::from(rules.general.rank_bonus_percent);
    let scaled = u64::from(weapon.damage * versus * percent)
        * (100 + bonus(shot.rank))
        * (100 - bonus(victim.rank));
    let damage = ((scaled + 50_000_000) / 100_000_000).clamp(1, u16::MAX.into()) as u16;
    victim.health = victim.health.saturating_sub(damage);
    let may_answer =
        matches!(victim.task.job, Job::Idle | Job::Defend | Job::AttackMove | Job::Guard);
    if may_answer
        && victim.target == NOBODY
        && victim.stance != Stance::HoldFire
        && kind.can_hit(&rules[shot.kind])
    {
        victim.target = shot.shooter;
        victim.travel.replan_ticks = 0;
    }
    let Entity { id, owner, position, health, .. } = *victim;
    let (warning, alert) = if kind.is_structure() {
        (Warning::BaseAttacked, Alert::BaseAttacked)
    } else if kind.harvests() {
        (Warning::HarvesterAttacked, Alert::HarvesterAttacked)
    } else {
        (Warning::UnitsAttacked, Alert::UnitsAttacked)
    };
    world.warn(owner, warning, alert, Some(position));
    if kind.harvests() {
        hazards::note_shot(world, owner, position);
    }
    if health > 0 {
        return 0;
    }
    world.scratch.dying.push(id);
    if let Some(loser) = world.state.players.get_mut(owner.index()) {
        loser.standing.lost = loser.standing.lost.saturating_add(1);
        let standing = &mut world.player_mut(shot.owner).standing;
        standing.destroyed = standing.destroyed.saturating_add(1);
    }
    kind.cost
}

/// Credits a unit with destroying things worth `bounty`.
pub(super) fn reward(world: &mut World, unit: &mut Entity, bounty: u32) {
    let kind = &world.rules[unit.kind];
    if bounty == 0 || !kind.class.is_unit() {
        return;
    }
    unit.experience = unit.experience.saturating_add(bounty.min(u16::MAX.into()) as u16);
    let thresholds =
        world.rules.general.rank_percent.map(|percent| kind.cost * u32::from(percent) / 100);
    let rank =
        thresholds.iter().filter(|&&needed| u32::from(unit.experience) >= needed).count() as u8;
    if rank > unit.rank {
        unit.rank = rank;
        world.warn(unit.owner, Warning::Promoted, Alert::Promoted(unit.kind), Some(unit.position));
    }
}

pub(super) fn remove_dead(world: &mut World) {
    while let Some(id) = world.scratch.dying.pop() {
        world.destroy(id);
    }
}
