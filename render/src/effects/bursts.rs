//! The particles that make up each flash, hit and explosion.

use glam::{Vec2, Vec3};
use ic_protocol::Munition;

use super::particles::{Form, Particles, Style};
use crate::palette::Rgba;

const fn style(form: Form, life_s: f32, radii: [f32; 2], first: Rgba, last: Rgba) -> Style {
    Style { form, life_s, radii, colours: [first, last] }
}

const FLASH: Style =
    style(Form::Flash, 0.11, [0.9, 0.6], [255, 214, 120, 255], [255, 150, 50, 120]);
const LIGHT: Style = style(Form::Light, 0.3, [1.0, 1.2], [255, 150, 60, 120], [255, 90, 20, 0]);
const FIRE: Style = style(Form::Fire, 0.55, [0.26, 0.6], [255, 226, 120, 255], [200, 104, 24, 0]);
const SOOT: Style = style(Form::Smoke, 2.1, [0.3, 0.85], [46, 40, 38, 230], [100, 98, 96, 0]);
const HAZE: Style = style(Form::Smoke, 0.8, [0.3, 0.9], [222, 216, 204, 150], [200, 200, 200, 0]);
const DUST: Style = style(Form::Smoke, 1.0, [0.35, 1.0], [168, 144, 104, 180], [186, 170, 138, 0]);
const TRAIL: Style = style(Form::Smoke, 0.7, [0.1, 0.26], [240, 236, 228, 190], [190, 190, 194, 0]);
const SPRAY: Style = style(Form::Smoke, 0.6, [0.3, 0.7], [240, 250, 255, 220], [200, 230, 240, 0]);
const SPARK: Style =
    style(Form::Spark, 0.55, [0.07, 0.04], [255, 240, 170, 255], [255, 110, 30, 160]);
const DEBRIS: Style = style(Form::Debris, 1.0, [0.06, 0.05], [44, 38, 34, 255], [44, 38, 34, 255]);
const TRACER: Style =
    style(Form::Tracer, 0.1, [0.05; 2], [255, 244, 180, 255], [255, 210, 110, 220]);
const WAVE: Style = style(Form::Wave, 0.4, [0.3, 1.6], [255, 236, 200, 110], [255, 236, 200, 0]);
const GLITTER: Style = style(Form::Flash, 0.8, [0.3, 0.1], [255, 220, 90, 255], [255, 240, 170, 0]);

impl Particles {
    fn still(&mut self, style: &'static Style, origin: Vec3, size: f32) {
        self.spawn(style, origin, Vec3::ZERO, size);
    }

    pub(super) fn shot(&mut self, munition: Munition, muzzle: Vec3, target: Vec3) {
        let ahead = (target - muzzle).normalize_or_zero();
        match munition {
            Munition::Bullet => {
                let target = target + self.random.offset(0.15).extend(0.0);
                self.still(&FLASH, muzzle, 0.26);
                self.spawn(&TRACER, muzzle, (target - muzzle) / TRACER.life_s, 1.0);
            }
            Munition::Rocket => {
                self.still(&FLASH, muzzle, 0.35);
                self.spawn(&HAZE, muzzle - ahead * 0.6, ahead * -2.5, 0.35);
            }
            Munition::Shell | Munition::Artillery => {
                let size = if munition == Munition::Shell { 0.55 } else { 0.8 };
                self.still(&FLASH, muzzle + ahead * 0.1, size);
                self.still(&LIGHT, muzzle, size * 1.3);
                self.spawn(&FIRE, muzzle, ahead * 2.5, size * 0.36);
                self.spawn(&HAZE, muzzle, ahead * 2.0, size * 0.7);
            }
            _ => {}
        }
    }

    pub(super) fn impact(&mut self, munition: Munition, point: Vec3) {
        let size = match munition {
            Munition::Bullet => return self.burst(&SPARK, 1, point, 1.8, 0.7),
            Munition::Shell => 0.5,
            Munition::Rocket => 0.55,
            Munition::Artillery => return self.explosion(point, 0.85),
            _ => 0.5,
        };
        self.still(&FLASH, point, size * 1.2);
        self.burst(&SOOT, 1, point, 1.0, size * 0.8);
        self.burst(&FIRE, 3, point, 1.6, size);
        self.burst(&SPARK, 4, point, 2.8, 0.9);
    }

    pub(super) fn splash(&mut self, point: Vec3) {
        self.still(&WAVE, point, 0.6);
        self.burst(&SPRAY, 5, point, 1.8, 0.6);
    }

    /// A `size` of 1 suits a tank.
    pub(super) fn explosion(&mut self, point: Vec3, size: f32) {
        self.still(&FLASH, point, size * 1.6);
        if point.z < 1.0 {
            self.still(&LIGHT, point, size * 2.2);
            self.still(&WAVE, point, size);
        }
        self.burst(&SOOT, 6, point, size * 2.6, size * 0.85);
        self.burst(&FIRE, 10, point, size * 2.7, size * 0.85);
        self.burst(&SPARK, 9, point, 4.2, 1.1);
        self.burst(&DEBRIS, 7, point, 3.2, size);
    }

    /// A chain of explosions over a footprint, ending in dust.
    pub(super) fn demolition(&mut self, middle: Vec2, half_size: Vec2) {
        let start_s = self.birth_s;
        self.explosion(middle.extend(0.5), 0.6 + half_size.x * 0.7);
        for _ in 0..(half_size.element_product() * 2.5).min(8.0) as u32 {
            self.birth_s += 0.13;
            let point = middle + self.random.offset(0.8) * half_size;
            self.explosion(point.extend(0.5), 0.9);
        }
        self.dust_around(middle, half_size);
        self.birth_s = start_s;
    }

    /// Dust that rolls out from the edges of a footprint.
    pub(super) fn dust_around(&mut self, middle: Vec2, half_size: Vec2) {
        for _ in 0..(half_size.element_sum() * 7.0) as u32 {
            let outward = Vec2::from_angle(self.random.angle());
            let edge = middle + outward / outward.abs().max_element() * half_size * 0.9;
            self.spawn(&DUST, edge.extend(0.1), outward.extend(0.1) * 1.8, 0.55);
        }
    }

    pub(super) fn fall(&mut self, point: Vec3) {
        self.burst(&DUST, 2, point, 0.8, 0.3);
    }

    pub(super) fn glitter(&mut self, point: Vec3) {
        self.still(&WAVE, point, 0.7);
        self.burst(&GLITTER, 12, point, 3.5, 1.0);
    }

    pub(super) fn trail(&mut self, point: Vec3) {
        // Trails are the first thing to go when the pool runs short.
        if self.room() > 0.35 {
            let stray = self.random.offset(0.2).extend(0.0);
            self.spawn(&TRAIL, point, stray, 1.0);
        }
    }
}
