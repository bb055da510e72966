//! Shots in flight.

use glam::{FloatExt, Vec2, Vec3};
use ic_protocol::{Munition, ProjectileView};

use super::particles::Particles;
use crate::Quality;
use crate::lens::{Lens, to_cells, to_radians};
use crate::palette::to_share;
use crate::scene::{FLIGHT_HEIGHT, Scene, Shape, Sprite};

/// The longest stretch of trail that one frame fills in, in puffs.
const MAX_PUFFS: u32 = 6;

/// Where each rocket's trail has got to.
#[derive(Default)]
pub(super) struct Trails {
    /// In rising order of the rocket's id.
    ends: Vec<(u32, Vec3)>,
    next_ends: Vec<(u32, Vec3)>,
}

/// Where a shot is, and which way it is going.
fn flight(projectile: &ProjectileView) -> (Vec3, Vec3) {
    let level = |is_air: bool| if is_air { FLIGHT_HEIGHT + 0.1 } else { 0.4 };
    let (start, end, arc) = match projectile.munition {
        Munition::Artillery => (0.9, 0.1, 2.6),
        Munition::Rocket => (level(projectile.from_air) + 0.15, level(projectile.to_air), 0.3),
        _ => (level(projectile.from_air), level(projectile.to_air), 0.0),
    };
    let progress = to_share(projectile.progress);
    let height = start.lerp(end, progress) + arc * 4.0 * progress * (1.0 - progress);
    // A view does not tell a flight's length, so the slope assumes a usual one.
    let slope = (end - start + arc * 4.0 * (1.0 - 2.0 * progress)) / 7.0;
    let heading = Vec2::from_angle(to_radians(projectile.facing)).extend(slope).normalize();
    (to_cells(projectile.position).extend(height), heading)
}

impl Trails {
    pub(super) fn stage(
        &mut self,
        scene: &mut Scene,
        lens: &Lens,
        particles: &mut Particles,
        projectiles: &[ProjectileView],
    ) {
        let spacing = if scene.quality == Quality::High { 0.14 } else { 0.3 };
        for projectile in projectiles {
            if !lens.sees(to_cells(projectile.position), 4.0) {
                continue;
            }
            let (point, heading) = flight(projectile);
            let streak = |from: f32, to: f32, width: f32, colour| {
                Sprite::streak(lens, point + heading * from, point + heading * to, width, colour)
            };
            match projectile.munition {
                Munition::Bullet | Munition::Shell => {
                    scene.fire.push(streak(-0.7, 0.12, 0.15, [255, 150, 50, 170]).emitting(0.7));
                    scene.fire.push(streak(-0.25, 0.12, 0.1, [255, 248, 210, 255]));
                }
                Munition::Artillery => {
                    let (ground, size) = (point.truncate(), Vec2::splat(0.16));
                    scene.decals.push(Sprite::flat(Shape::Glow(0.2), ground, size, [0, 0, 0, 110]));
                    scene.fire.push(streak(-1.0, 0.1, 0.17, [255, 190, 110, 150]).emitting(0.6));
                    scene.fire.push(streak(-0.16, 0.16, 0.2, [255, 236, 190, 255]));
                }
                Munition::Rocket => {
                    scene.fire.push(streak(-0.5, 0.0, 0.2, [255, 180, 70, 255]).emitting(0.6));
                    scene.fire.push(streak(-0.14, 0.2, 0.11, [250, 248, 240, 255]));
                    self.extend(particles, projectile.id, point - heading * 0.2, spacing);
                }
                _ => {}
            }
        }
        std::mem::swap(&mut self.ends, &mut self.next_ends);
        self.next_ends.clear();
    }

    /// Lays puffs at even distances, however far the rocket has gone since the last frame.
    fn extend(&mut self, particles: &mut Particles, id: u32, tail: Vec3, spacing: f32) {
        let known = self.ends.binary_search_by_key(&id, |&(id, _)| id);
        let mut end = known.map_or(tail, |index| self.ends[index].1);
        let spacing = spacing.max(end.distance(tail) / MAX_PUFFS as f32);
        for _ in 0..(end.distance(tail) / spacing) as u32 {
            end = end.move_towards(tail, spacing);
            particles.trail(end);
        }
        self.next_ends.push((id, end));
    }
}
