//! Steam, smoke, flames and dust that go on for as long as their cause does. They are a function of
//! the time alone, so they take no room in the pool of particles.

use glam::{FloatExt, Vec2, Vec3};
use ic_protocol::{Activity, Class, EntityView};

use super::{Context, Instance, Look, Scene, Shape, Sprite};
use crate::Quality;
use crate::lens::Lens;
use crate::models::{Detail, Model};
use crate::palette::{Rgba, mix, to_byte, to_share};
use crate::random::Random;

const ROTOR_BLUR: Rgba = [235, 235, 225, 56];

/// An endless train of puffs.
struct Plume {
    puffs: u32,
    life_s: f32,
    /// How far a puff goes in its life.
    travel: Vec3,
    radii: [f32; 2],
    colours: [Rgba; 2],
    emission: f32,
}

const STEAM: Plume = Plume {
    puffs: 6,
    life_s: 3.4,
    travel: Vec3::new(0.5, -0.1, 1.0),
    radii: [0.2, 0.5],
    colours: [[244, 244, 240, 150], [236, 238, 240, 0]],
    emission: 0.0,
};
const SMOKE: Plume = Plume {
    puffs: 10,
    life_s: 2.6,
    travel: Vec3::new(0.9, -0.3, 2.1),
    radii: [0.24, 0.72],
    colours: [[42, 38, 36, 235], [104, 102, 102, 0]],
    emission: 0.0,
};
const FLAMES: Plume = Plume {
    puffs: 6,
    life_s: 0.7,
    travel: Vec3::new(0.1, 0.0, 0.85),
    radii: [0.32, 0.08],
    colours: [[255, 200, 80, 255], [250, 120, 30, 120]],
    emission: 0.3,
};
const DUST: Plume = Plume {
    puffs: 3,
    life_s: 0.8,
    travel: Vec3::new(0.0, 0.0, 0.15),
    radii: [0.2, 0.46],
    colours: [[196, 178, 136, 80], [196, 182, 150, 0]],
    emission: 0.0,
};

impl Plume {
    fn stage(&self, scene: &mut Scene, lens: &Lens, source: Vec3, size: f32, clock_s: f32) {
        let puffs = if scene.detail == Detail::Fine { self.puffs } else { self.puffs.div_ceil(2) };
        let (list, shape): (_, fn(f32) -> Shape) = if self.emission > 0.0 {
            (&mut scene.fire, Shape::Flame)
        } else {
            (&mut scene.smoke, Shape::Puff)
        };
        let emitted = clock_s / self.life_s * puffs as f32;
        for rank in (0..puffs).rev() {
            let age = (rank as f32 + emitted.fract().abs()) / puffs as f32;
            let mut random = Random::new((emitted as u32).wrapping_sub(rank));
            let stray = random.offset(0.06 + 0.16 * age).extend(0.0);
            let middle = source + (self.travel * age + stray) * size;
            let radius = self.radii[0].lerp(self.radii[1], age) * size;
            let mut colour = mix(self.colours[0], self.colours[1], age);
            colour[3] = to_byte(to_share(colour[3]) * (age * 8.0).min(1.0));
            let puff = Sprite::facing(lens, shape(random.share()), middle, radius, colour);
            list.push(puff.emitting(self.emission));
        }
    }
}

/// A fire with its smoke. A `size` of 1 suits a structure.
pub(crate) fn burn(scene: &mut Scene, lens: &Lens, source: Vec3, size: f32, clock_s: f32) {
    SMOKE.stage(scene, lens, source + Vec3::Z * 0.25 * size, size, clock_s);
    FLAMES.stage(scene, lens, source, size, clock_s);
}

pub(super) fn stage(
    scene: &mut Scene,
    context: &Context<'_>,
    entity: &EntityView,
    look: &Look,
    instance: &Instance,
) {
    let (lens, origin) = (context.lens, instance.position);
    let mut random = Random::new(entity.id.0);
    let clock_s = context.now_s + random.between(0.0, 20.0);
    match look.class {
        Class::Structure if look.model != Model::Wall => {
            for (&mouth, lag_s) in look.model.chimneys().iter().zip([0.0, 7.3]) {
                let size = if look.model == Model::PowerPlant { 1.0 } else { 0.65 };
                STEAM.stage(scene, lens, origin + mouth, size, clock_s + lag_s);
            }
            let size = 0.5 + look.half_size.x * 0.35;
            for (smokes_below, burns_below, lag_s) in [(128, 80, 0.0), (64, 40, 3.7)] {
                let source = origin + (random.offset(0.5) * look.half_size).extend(0.85 * size);
                if entity.health < burns_below {
                    burn(scene, lens, source, size, clock_s + lag_s);
                } else if entity.health < smokes_below {
                    SMOKE.stage(scene, lens, source, size, clock_s + lag_s);
                }
            }
            if entity.activity == Activity::Repairing {
                weld(scene, lens, look, origin, clock_s);
            }
        }
        Class::Vehicle | Class::Aircraft => {
            if entity.health < 90 {
                SMOKE.stage(scene, lens, origin + Vec3::Z * 0.4, 0.45, clock_s);
            }
            if look.class == Class::Aircraft && scene.quality == Quality::High {
                let blur =
                    Sprite::flat(Shape::Wave, origin.truncate(), Vec2::splat(0.68), ROTOR_BLUR);
                scene.smoke.push(blur.lifted(origin.z + 0.44));
            }
            if look.class == Class::Vehicle && scene.detail == Detail::Fine {
                let ahead = Vec2::from_angle(instance.facing).extend(0.0);
                let (source, travel) = match entity.activity {
                    Activity::Moving => (ahead * -look.half_size.x, ahead * -0.8),
                    Activity::Harvesting => (ahead * 0.7, Vec3::Z * 0.4),
                    _ => return,
                };
                let dust = Plume { travel: DUST.travel + travel, ..DUST };
                dust.stage(scene, lens, origin + source, 1.0, clock_s);
            }
        }
        _ => {}
    }
}

/// The flicker of a welding torch that wanders over a structure.
fn weld(scene: &mut Scene, lens: &Lens, look: &Look, origin: Vec3, clock_s: f32) {
    let spot = Random::new((clock_s * 2.0) as u32).offset(0.6) * look.half_size;
    let radius = Random::new((clock_s * 24.0) as u32).between(0.15, 0.42);
    let middle = origin + spot.extend(look.height * 0.45) + lens.to_eye;
    let spark = Sprite::facing(lens, Shape::Star, middle, radius, [150, 210, 255, 255]);
    scene.fire.push(spark.emitting(0.7));
}
