//! The entities, shots and routes of a view.

use ic_protocol::{Activity, EntityView, ProjectileView, Route, Waypoint};

use super::Viewer;
use crate::fog::{FogProvider, Remembered};
use crate::math::{SOUTH, heading};
use crate::rules::{Kind, Trait};
use crate::state::{Entity, Job, NOBODY, Task};

impl<F: FogProvider> Viewer<'_, F> {
    pub(super) fn write_entities(&self, entities: &mut Vec<EntityView>) {
        let world = self.world;
        entities.clear();
        let mut memories =
            self.memory.map_or(&[][..], |memory| &memory.structures).iter().peekable();
        for entity in world.state.entities.slots.iter().filter(|entity| entity.is_on_map()) {
            let kind = &world.rules[entity.kind];
            let is_friend = world.side(entity.owner) == self.side;
            if !is_friend && !self.fog.sees(self.side, world.size(), kind, entity.position) {
                continue;
            }
            while let Some(old) = memories.next_if(|old| old.id <= entity.id) {
                if old.id != entity.id {
                    entities.push(remembered(old));
                }
            }
            entities.push(self.in_sight(entity, kind, is_friend));
        }
        entities.extend(memories.map(remembered));
    }

    #[inline]
    fn in_sight(&self, entity: &Entity, kind: &Kind, is_friend: bool) -> EntityView {
        let mut view = EntityView::default();
        view.id = entity.id;
        view.kind = entity.kind;
        view.owner = entity.owner;
        view.position = entity.position.into();
        view.facing = entity.facing;
        view.turret = entity.turret;
        view.health = entity.health_level(kind);
        view.rank = entity.rank;
        view.activity = entity.activity;
        if kind.is_structure() && entity.activity != Activity::Repairing {
            let census = self.world.census.get(entity.owner.index());
            if kind.has(Trait::NeedsPower)
                && census.is_some_and(|census| census.is_short_of_power())
            {
                view.activity = Activity::Unpowered;
            } else if kind.weapon.is_some() && entity.target != NOBODY {
                view.activity = Activity::Attacking;
            }
        }
        if is_friend {
            view.stance = entity.stance;
            view.cargo = (u32::from(entity.cargo) * 255)
                .checked_div(kind.ore_capacity.into())
                .map_or(entity.cargo, |load| load as u8);
        }
        view
    }

    pub(super) fn write_projectiles(&self, projectiles: &mut Vec<ProjectileView>) {
        let world = self.world;
        projectiles.clear();
        let in_sight =
            world.state.projectiles.iter().filter(|projectile| {
                self.fog.sees_point(self.side, world.size(), projectile.position)
            });
        projectiles.extend(in_sight.filter_map(|projectile| {
            let shooter = &world.rules[projectile.shot.kind];
            Some(ProjectileView {
                id: projectile.id,
                munition: shooter.weapon.as_ref()?.munition,
                position: projectile.position.into(),
                facing: heading(projectile.aim - projectile.position),
                progress: (u32::from(projectile.age_ticks) * 255
                    / u32::from(projectile.flight_ticks)) as u8,
                from_air: shooter.flies(),
                to_air: projectile.to_air,
            })
        }));
    }

    pub(super) fn write_routes(&self, routes: &mut Vec<Route>) {
        let state = &self.world.state;
        routes.clear();
        let mut plans = state.plans.iter().peekable();
        for entity in
            state.entities.slots.iter().filter(|it| it.owner == self.seat && it.is_on_map())
        {
            let leg = self.leg(entity, &entity.task);
            routes.extend(leg);
            while plans.next_if(|(id, _)| **id < entity.id).is_some() {}
            if let Some((_, plan)) = plans.next_if(|(id, _)| **id == entity.id) {
                let mut end = leg.map_or(entity.position.into(), |leg| leg.target);
                for task in plan {
                    let in_place =
                        Route { entity: entity.id, target: end, purpose: Waypoint::Work };
                    let leg = if task.job.is_in_place() {
                        Some(in_place)
                    } else {
                        self.leg(entity, task)
                    };
                    end = leg.map_or(end, |leg| leg.target);
                    routes.extend(leg);
                }
            }
        }
    }

    #[inline]
    fn leg(&self, entity: &Entity, task: &Task) -> Option<Route> {
        let purpose = match task.job {
            Job::Vacant
            | Job::Idle
            | Job::Defend
            | Job::Hold
            | Job::Ride
            | Job::Release
            | Job::AwaitOre
            | Job::Unload
            | Job::Deploy
            | Job::SetStance => return None,
            Job::Move => Waypoint::Move,
            Job::AttackMove | Job::Attack => Waypoint::Attack,
            Job::Guard | Job::Harvest | Job::Deliver | Job::Board | Job::Capture => Waypoint::Work,
            Job::Rally => Waypoint::Rally,
        };
        let target = match task.job {
            Job::Deliver => self.world.sighting(entity.owner, task.target)?.position,
            _ => task.destination,
        };
        Some(Route { entity: entity.id, target: target.into(), purpose })
    }
}

fn remembered(old: &Remembered) -> EntityView {
    let mut entity = EntityView::default();
    entity.id = old.id;
    entity.kind = old.kind;
    entity.owner = old.owner;
    entity.position = old.position.into();
    entity.facing = SOUTH;
    entity.turret = old.turret;
    entity.health = old.health_level;
    entity.remembered = true;
    entity
}
