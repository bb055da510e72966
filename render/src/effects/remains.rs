//! What a fight leaves behind for a while: wrecks, ruins, the fallen and scorched ground.

use std::collections::VecDeque;
use std::f32::consts::FRAC_PI_2;

use glam::{Vec2, Vec3};
use ic_protocol::{Class, Fog};

use crate::land::{Grid, Knowledge};
use crate::lens::Lens;
use crate::models::Model;
use crate::palette::{Rgb, smoothstep, to_byte};
use crate::random::Random;
use crate::scene::{FLIGHT_HEIGHT, Instance, Look, Scene, Shape, Sprite, burn};

const SCORCH_LIFE_S: f32 = 40.0;
/// How long an aircraft takes to hit the ground.
pub(super) const CRASH_S: f32 = 0.7;
const COLLAPSE_S: f32 = 1.1;

pub(super) struct Wreck {
    pub(super) look: Look,
    pub(super) place: Vec2,
    pub(super) facing: f32,
    pub(super) tint: Rgb,
    pub(super) born_s: f32,
    /// A sold structure sinks whole and leaves nothing.
    pub(super) was_sold: bool,
}

struct Scorch {
    place: Vec2,
    radius: f32,
    born_s: f32,
}

/// When either list is full, its oldest entry makes way.
pub(super) struct Remains {
    wrecks: VecDeque<Wreck>,
    scorches: VecDeque<Scorch>,
    capacity: usize,
}

impl Remains {
    pub(super) fn new(capacity: usize) -> Self {
        Self { wrecks: VecDeque::new(), scorches: VecDeque::new(), capacity }
    }

    pub(super) fn add_wreck(&mut self, wreck: Wreck) {
        if self.wrecks.len() == self.capacity {
            self.wrecks.pop_front();
        }
        self.wrecks.push_back(wreck);
    }

    pub(super) fn add_scorch(&mut self, place: Vec2, radius: f32, born_s: f32) {
        if self.scorches.len() == self.capacity {
            self.scorches.pop_front();
        }
        self.scorches.push_back(Scorch { place, radius, born_s });
    }

    pub(super) fn stage(&mut self, scene: &mut Scene, lens: &Lens, known: &Knowledge, now_s: f32) {
        self.scorches.retain(|scorch| (now_s - scorch.born_s).abs() < SCORCH_LIFE_S);
        self.wrecks.retain(|wreck| (now_s - wreck.born_s).abs() < wreck.life_s());
        let shows = |place| lens.sees(place, 3.0) && known.fog_at(place) != Fog::Shrouded;
        for scorch in
            self.scorches.iter().filter(|scorch| scorch.born_s <= now_s && shows(scorch.place))
        {
            let left = 1.0 - smoothstep(0.4, 1.0, (now_s - scorch.born_s) / SCORCH_LIFE_S);
            let shape = Shape::Blot(random_at(scorch.place).share());
            let colour = [30, 24, 20, to_byte(left * 0.66)];
            scene.decals.push(Sprite::flat(
                shape,
                scorch.place,
                Vec2::splat(scorch.radius),
                colour,
            ));
        }
        for wreck in self.wrecks.iter().filter(|wreck| shows(wreck.place)) {
            let is_in_sight = known.fog_at(wreck.place) == Fog::Visible;
            wreck.stage(scene, lens, (now_s - wreck.born_s).max(0.0), is_in_sight);
        }
    }
}

fn random_at(place: Vec2) -> Random {
    Random::new(place.x.to_bits() ^ place.y.to_bits().rotate_left(16))
}

impl Wreck {
    fn life_s(&self) -> f32 {
        match self.look.class {
            _ if self.was_sold => COLLAPSE_S,
            Class::Structure => 18.0,
            Class::Infantry => 4.0,
            _ => 12.0,
        }
    }

    fn stage(&self, scene: &mut Scene, lens: &Lens, age_s: f32, is_in_sight: bool) {
        let mut random = random_at(self.place);
        let mut instance = self.look.instance(self.place, self.facing, self.tint).in_fog();
        let sunk = smoothstep(self.life_s() - 2.0, self.life_s(), age_s);
        if !self.was_sold {
            (instance.power, instance.burnt) = (200, to_byte((0.5 + age_s).min(0.9)));
        }
        match self.look.class {
            Class::Structure => {
                if !self.was_sold {
                    self.stage_rubble(scene, &mut random, sunk);
                    instance.pitch = age_s * 0.12;
                }
                instance.position.z = -self.look.height * (age_s / COLLAPSE_S).powi(2) - 0.001;
            }
            Class::Infantry => {
                instance.pitch = FRAC_PI_2 * smoothstep(0.0, 0.35, age_s);
                instance.position.z = 0.05 - sunk * 0.25;
                instance.burnt = 70;
            }
            _ => {
                let aloft = (1.0 - (age_s / CRASH_S).powi(2)).max(0.0);
                instance.position.z = -0.04 - sunk * self.look.height;
                if self.look.class == Class::Aircraft {
                    instance.position.z += FLIGHT_HEIGHT * aloft;
                    instance.facing += aloft * 4.0;
                }
                instance.pitch = random.between(-0.16, 0.16);
                instance.aim = random.between(-1.2, 1.2);
            }
        }
        if !self.look.is_structure() || age_s < COLLAPSE_S {
            scene.add(self.look.model, instance);
        }
        let blaze = 1.0 - smoothstep(0.25, 0.6, age_s / self.life_s());
        if blaze > 0.1 && is_in_sight && !self.was_sold && self.look.class != Class::Infantry {
            let source = self.place.extend(instance.position.z.max(0.0) + 0.25);
            let size = blaze * (0.4 + self.look.half_size.x * 0.6);
            burn(scene, lens, source, size, age_s + random.between(0.0, 20.0));
        }
    }

    fn stage_rubble(&self, scene: &mut Scene, random: &mut Random, sunk: f32) {
        let size = (self.look.half_size * 2.0).as_ivec2();
        for cell in (Grid { width: size.x, height: size.y }).cells() {
            let offset = cell.as_vec2() + 0.5 - self.look.half_size;
            let place = self.place + offset * 0.85 + random.offset(0.12);
            let mut heap = Instance::new(place.extend(-sunk * 0.6), random.angle(), self.tint);
            (heap.scale, heap.burnt) = (Vec3::splat(random.between(0.8, 1.25)), 130);
            scene.add(Model::Rubble, heap.in_fog());
        }
    }
}
