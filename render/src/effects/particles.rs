//! A bounded pool of short-lived sprites. Each follows a formula from its birth, so there is nothing
//! to step, and any frame rate gives the same picture.

use glam::{FloatExt, Vec2, Vec3, Vec3Swizzles};

use crate::Quality;
use crate::lens::Lens;
use crate::palette::{Rgba, mix};
use crate::random::Random;
use crate::scene::{Scene, Shape, Sprite};

/// How a particle is drawn and how it moves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// A cloud that slows down and drifts up on the wind.
    Smoke,
    /// A glowing cloud that slows down.
    Fire,
    Flash,
    /// A glowing streak that falls.
    Spark,
    /// A dark piece that falls.
    Debris,
    /// A glowing streak that flies straight.
    Tracer,
    /// A pool of light on the ground.
    Light,
    /// A ring that spreads over the ground.
    Wave,
}

/// A sort of particle. It goes from the first of each pair to the second.
pub(super) struct Style {
    pub(super) form: Form,
    pub(super) life_s: f32,
    pub(super) radii: [f32; 2],
    pub(super) colours: [Rgba; 2],
}

struct Particle {
    style: &'static Style,
    origin: Vec3,
    velocity: Vec3,
    size: f32,
    born_s: f32,
    life_s: f32,
    seed: f32,
}

const GRAVITY: Vec3 = Vec3::new(0.0, 0.0, -9.0);
const WIND: Vec3 = Vec3::new(0.22, -0.05, 0.34);

/// No particle is born later than this after its cause.
const MAX_DELAY_S: f32 = 2.0;

pub(super) struct Particles {
    pool: Vec<Particle>,
    capacity: usize,
    /// The share of each burst that is spawned while the pool is empty.
    density: f32,
    pub(super) random: Random,
    /// When the particles that are spawned next are born.
    pub(super) birth_s: f32,
}

impl Particles {
    pub(super) fn new(capacity: usize, density: f32) -> Self {
        Self { pool: Vec::new(), capacity, density, random: Random::new(1), birth_s: 0.0 }
    }

    /// Drops the dead, and sets the time of birth.
    pub(super) fn advance(&mut self, now_s: f32) {
        self.pool.retain(|particle| {
            (-MAX_DELAY_S..particle.life_s).contains(&(now_s - particle.born_s))
        });
        self.birth_s = now_s;
    }

    /// The share of the pool that is free.
    pub(super) fn room(&self) -> f32 {
        1.0 - self.pool.len() as f32 / self.capacity as f32
    }

    pub(super) fn spawn(&mut self, style: &'static Style, origin: Vec3, velocity: Vec3, size: f32) {
        if self.pool.len() < self.capacity {
            let seed = self.random.share();
            let stretch = if style.form == Form::Tracer { 1.0 } else { 0.75 + seed * 0.5 };
            let (born_s, life_s) = (self.birth_s, style.life_s * stretch);
            self.pool.push(Particle { style, origin, velocity, size, born_s, life_s, seed });
        }
    }

    /// Throws up to `count` particles outwards and upwards. Bursts thin out as the pool fills, so
    /// that a huge battle loses detail everywhere instead of whole explosions.
    pub(super) fn burst(
        &mut self,
        style: &'static Style,
        count: u32,
        origin: Vec3,
        speed: f32,
        size: f32,
    ) {
        let wanted = count as f32 * self.density * (self.room() * 2.0).min(1.0);
        for _ in 0..wanted.ceil() as u32 {
            let level = Vec2::from_angle(self.random.angle()) * self.random.between(0.3, 1.0);
            let velocity = level.extend(self.random.between(0.2, 1.2)) * speed;
            let size = size * self.random.between(0.75, 1.2);
            self.spawn(style, origin, velocity, size);
        }
    }

    pub(super) fn stage(&self, scene: &mut Scene, lens: &Lens, now_s: f32) {
        for particle in &self.pool {
            let age_s = now_s - particle.born_s;
            if age_s >= 0.0 && lens.sees(particle.origin.xy(), 5.0) {
                particle.stage(scene, lens, age_s);
            }
        }
    }
}

impl Particle {
    fn stage(&self, scene: &mut Scene, lens: &Lens, age_s: f32) {
        let Style { form, radii, colours, .. } = *self.style;
        let age = (age_s / self.life_s).min(1.0);
        let radius = radii[0].lerp(radii[1], 1.0 - (1.0 - age).powi(3)) * self.size;
        let mut colour = mix(colours[0], colours[1], age);
        let slowed = self.origin + self.velocity * (age_s * 1.8 / (1.0 + age_s * 6.0));
        let fallen = self.origin + (self.velocity + GRAVITY * (age_s / 2.0)) * age_s;
        let on_ground = |shape| Sprite::flat(shape, self.origin.xy(), Vec2::splat(radius), colour);
        match form {
            Form::Smoke => {
                let middle = slowed + WIND * age_s;
                scene.smoke.push(Sprite::facing(
                    lens,
                    Shape::Puff(self.seed),
                    middle,
                    radius,
                    colour,
                ));
            }
            Form::Fire => {
                // Fire stays thick until late, and gives less light as it cools.
                colour[3] = mix(colours[0], colours[1], age * age * age)[3];
                let middle = slowed + WIND * age_s * 2.0;
                let puff = Sprite::facing(lens, Shape::Flame(self.seed), middle, radius, colour);
                scene.fire.push(puff.emitting(0.25 * (1.0 - age)));
            }
            Form::Flash => {
                let star = Sprite::facing(lens, Shape::Star, slowed, radius, colour);
                scene.fire.push(star.emitting(0.6));
            }
            Form::Spark | Form::Debris if fallen.z < 0.0 => {}
            Form::Spark => {
                let tail = fallen - (self.velocity + GRAVITY * age_s) * 0.06;
                scene.fire.push(Sprite::streak(lens, tail, fallen, radius, colour).emitting(0.5));
            }
            Form::Debris => {
                let spin = Vec2::from_angle(self.seed * 40.0 + age_s * 9.0) * radius;
                let across = Vec3::X * spin.x + lens.up * spin.y;
                let down = across.cross(lens.to_eye) * 0.7;
                scene.smoke.push(Sprite::new(Shape::SoftBlock(0.2), fallen, across, down, colour));
            }
            Form::Tracer => {
                let along = |share: f32| self.origin + self.velocity * (self.life_s * share);
                let (tail, head) = (along(age * 0.7), along(age * 0.7 + 0.3));
                let width = radius.max(lens.cells(1.6));
                scene.fire.push(Sprite::streak(lens, tail, head, width, colour).emitting(0.4));
            }
            // At low quality these two would be too many pixels for what they add.
            Form::Light | Form::Wave if scene.quality == Quality::Low => {}
            Form::Light => scene.decals.push(on_ground(Shape::Glow(0.0)).emitting(1.0)),
            Form::Wave => scene.decals.push(on_ground(Shape::Wave).emitting(0.3)),
        }
    }
}
