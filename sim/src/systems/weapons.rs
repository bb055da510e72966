//! Aims and fires.

use ic_protocol::{Activity, Event, Munition};

use super::damage;
use crate::math::{heading, turn_towards};
use crate::rules::{Kind, Weapon};
use crate::state::{Entity, MAX_PROJECTILES, NOBODY, Projectile, Shot, slot_of};
use crate::world::World;

/// How far off a weapon may point and still fire, in 256ths of a turn.
const AIM_TOLERANCE: u8 = 3;
/// How long firing gives a shooter away to its target's side.
const EXPOSED_TICKS: u8 = 120;

#[inline]
pub(super) fn operate(world: &mut World, entity: &mut Entity, kind: &Kind) {
    let has_turret = kind.turret_turn_rate > 0;
    if !has_turret {
        entity.turret = entity.facing;
    }
    let Some(weapon) = &kind.weapon else { return };
    entity.reload_ticks = entity.reload_ticks.saturating_sub(1);
    entity.exposed_ticks = entity.exposed_ticks.saturating_sub(1);
    let target = world
        .state
        .entities
        .on_map(entity.target)
        .filter(|target| world.sees(entity.owner, target));
    let Some(target) = target else {
        if kind.class.is_unit() {
            entity.turret = turn_towards(entity.turret, entity.facing, kind.turret_turn_rate);
        }
        return;
    };
    let bearing = heading(target.position - entity.position);
    if has_turret {
        entity.turret = turn_towards(entity.turret, bearing, kind.turret_turn_rate);
    } else if entity.activity == Activity::Attacking {
        entity.facing = turn_towards(entity.facing, bearing, kind.turn_rate);
        entity.turret = entity.facing;
    } else {
        return;
    }
    if entity.reload_ticks == 0
        && entity.turret.turn_to(bearing).unsigned_abs() <= AIM_TOLERANCE
        && weapon.reaches(world.rules[target.kind].offset_from(entity.position, target.position))
        && !world.are_allies(entity.owner, target.owner)
    {
        let target = *target;
        fire(world, entity, weapon, &target);
    }
}

fn fire(world: &mut World, shooter: &mut Entity, weapon: &Weapon, target: &Entity) {
    shooter.reload_ticks = weapon.reload_ticks;
    if shooter.exposed_ticks == 0 {
        shooter.exposed_to = 0;
    }
    shooter.exposed_to |= 1_u16.checked_shl(world.side(target.owner).into()).unwrap_or(0);
    shooter.exposed_ticks = EXPOSED_TICKS;

    let (munition, from, aim) = (weapon.munition, shooter.position, target.position);
    let to_air = world.rules[target.kind].flies();
    let event =
        Event::Fired { shooter: shooter.id, munition, from: from.into(), to: aim.into(), to_air };
    world.show_entity(event, shooter.kind, shooter.owner, from);
    let shot =
        Shot { shooter: shooter.id, kind: shooter.kind, owner: shooter.owner, rank: shooter.rank };
    if munition == Munition::Bullet {
        world.show(Event::Impact { munition, position: aim.into(), in_air: to_air }, aim);
        let bounty = damage::hurt(world, slot_of(target.id), shot, weapon, 100);
        damage::reward(world, shooter, bounty);
    } else if world.state.projectiles.len() < MAX_PROJECTILES {
        world.state.clock.shots = world.state.clock.shots.saturating_add(1);
        world.state.projectiles.push(Projectile {
            id: world.state.clock.shots,
            shot,
            position: from,
            aim,
            target: if munition == Munition::Artillery { NOBODY } else { target.id },
            to_air,
            age_ticks: 0,
            // It also flies in this tick, so the least that shows it at all is two.
            flight_ticks: ((aim - from).length() / weapon.speed + 1).clamp(2, 255) as u8,
        });
    }
}
