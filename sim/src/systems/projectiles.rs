//! Flies shots to their targets.

use ic_protocol::Event;

use super::targeting::STRUCTURE_REACH;
use super::{capture_orders, damage};
use crate::rules::Weapon;
use crate::state::{Projectile, slot_of};
use crate::world::{Layer, NEUTRAL_SIDE, World};

/// The share of the damage at the very edge of a splash.
const EDGE_PERCENT: i32 = 20;

pub(super) fn run(world: &mut World) {
    let mut projectiles = std::mem::take(&mut world.state.projectiles);
    projectiles.retain_mut(|projectile| {
        if let Some(target) = world.state.entities.on_map(projectile.target) {
            projectile.aim = target.position;
        }
        let ticks_left = projectile.flight_ticks - projectile.age_ticks;
        projectile.position += (projectile.aim - projectile.position).scaled(1, ticks_left.into());
        projectile.age_ticks += 1;
        if ticks_left == 1 {
            land(world, projectile);
        }
        ticks_left > 1
    });
    world.state.projectiles = projectiles;
}

fn land(world: &mut World, projectile: &Projectile) {
    let Projectile { shot, aim, to_air, target, .. } = *projectile;
    let Some(weapon) = &world.rules[shot.kind].weapon else { return };
    world.show(
        Event::Impact { munition: weapon.munition, position: aim.into(), in_air: to_air },
        aim,
    );
    let mut bounty = 0;
    if world.state.entities.on_map(target).is_some() {
        bounty += damage::hurt(world, slot_of(target), shot, weapon, 100);
    }
    if weapon.splash > 0 {
        bounty += splash(world, projectile, weapon);
    }
    if let Some(mut shooter) =
        world.state.entities.get(shot.shooter).copied().filter(|_| bounty > 0)
    {
        damage::reward(world, &mut shooter, bounty);
        world.state.entities[slot_of(shot.shooter)] = shooter;
    }
}

/// Hurts the enemies around the impact, apart from the one that was hit directly.
fn splash(world: &mut World, projectile: &Projectile, weapon: &Weapon) -> u32 {
    let side = world.side(projectile.shot.owner);
    let mut victims = std::mem::take(&mut world.scratch.victims);
    victims.clear();
    world.spatial.for_each_near(projectile.aim, weapon.splash + STRUCTURE_REACH, |body| {
        // Artillery must still be able to shell a neutral derrick that it was told to.
        let is_spared =
            body.side == side || (body.side == NEUTRAL_SIDE && body.position != projectile.aim);
        if !is_spared && (body.layer == Layer::Air) == projectile.to_air {
            victims.push(body.slot);
        }
    });
    let mut bounty = 0;
    for slot in victims.iter().map(|&slot| usize::from(slot)) {
        let victim = &world.state.entities[slot];
        let kind = &world.rules[victim.kind];
        let gap =
            (kind.offset_from(projectile.aim, victim.position).rough_length() - kind.radius).max(0);
        // Artillery has no direct hits, so a structure that it was aimed at is not spared.
        let is_spared = kind.is_structure()
            && victim.position != projectile.aim
            && capture_orders::is_spared(world, projectile.shot.owner, victim.id);
        if gap < weapon.splash && victim.is_on_map() && victim.id != projectile.target && !is_spared
        {
            let percent = 100 - (100 - EDGE_PERCENT) * gap / weapon.splash;
            bounty += damage::hurt(world, slot, projectile.shot, weapon, percent as u32);
        }
    }
    world.scratch.victims = victims;
    bounty
}
