//! Everything that a view's events leave on the screen after their tick.

mod bursts;
mod fading;
mod moments;
mod particles;
mod projectiles;
mod remains;
mod tracks;

use glam::{Vec2, Vec3};
use ic_protocol::{
    CellPos, Class, Colour, EntityId, Event, Munition, Terrain, Tile, View, WorldPos,
};

use crate::land::Knowledge;
use crate::lens::{Area, Lens, to_cells, to_radians};
use crate::scene::{FLIGHT_HEIGHT, Looks, Scene};
use crate::{Frame, Quality};
use fading::Fading;
pub(crate) use moments::Moments;
use particles::Particles;
use projectiles::Trails;
use remains::{CRASH_S, Remains, Wreck};
use tracks::Tracks;

/// The height at which a shot strikes something on the ground.
const HIT_HEIGHT: f32 = 0.3;

pub(crate) struct Effects {
    pub(crate) moments: Moments,
    particles: Particles,
    remains: Remains,
    fading: Fading,
    trails: Trails,
    tracks: Tracks,
    terrain: Terrain,
    quality: Quality,
    /// Particles are spent only on what happens here, around the last frame's view.
    watched: Area,
}

impl Effects {
    pub(crate) fn new(terrain: &Terrain, quality: Quality) -> Self {
        let (particles, remains) = match quality {
            Quality::Low => (Particles::new(400, 0.4), Remains::new(40)),
            Quality::High => (Particles::new(3000, 1.0), Remains::new(160)),
        };
        Self {
            moments: Moments::new(),
            particles,
            remains,
            fading: Fading::default(),
            trails: Trails::default(),
            tracks: Tracks::default(),
            terrain: terrain.clone(),
            quality,
            watched: Area::EVERYWHERE,
        }
    }

    pub(crate) fn forget(&mut self) {
        *self = Self::new(&self.terrain, self.quality);
    }

    pub(crate) fn observe(&mut self, view: &View, looks: &Looks, now_s: f32) {
        self.particles.advance(now_s);
        self.fading.observe(view, looks, now_s);
        for event in &view.events {
            match *event {
                Event::Fired { shooter, munition, from, to, to_air } => {
                    self.moments.note_shot(shooter, now_s);
                    let (from, to) = (to_cells(from), to_cells(to));
                    if self.watched.contains(from) {
                        let muzzle = muzzle(view, looks, shooter, from, to);
                        self.particles.shot(munition, muzzle, to.extend(hit_height(to_air)));
                    }
                }
                Event::Impact { munition, position, in_air } => {
                    self.impact(munition, position, in_air, now_s);
                }
                Event::Destroyed { kind, owner, position, facing } => {
                    let Some(&look) = looks.get(kind) else { continue };
                    let (place, facing) = (to_cells(position), to_radians(facing));
                    let tint = looks.colour(owner);
                    self.destroy(Wreck {
                        look,
                        place,
                        facing,
                        tint,
                        born_s: now_s,
                        was_sold: false,
                    });
                }
                Event::Placed { entity, position } => {
                    self.moments.note_placing(entity, now_s);
                    if let Some(look) = view.entity(entity).and_then(|new| looks.get(new.kind)) {
                        self.particles.dust_around(to_cells(position), look.half_size);
                    }
                }
                Event::Sold { kind, position } => {
                    let Some(&look) = looks.get(kind) else { continue };
                    let (place, tint) = (to_cells(position), Colour::NEUTRAL.rgb);
                    self.particles.dust_around(place, look.half_size);
                    self.particles.glitter(place.extend(0.8));
                    let (born_s, was_sold) = (now_s, true);
                    self.remains.add_wreck(Wreck {
                        look,
                        place,
                        facing: 0.0,
                        tint,
                        born_s,
                        was_sold,
                    });
                }
                Event::CrateTaken { position } => {
                    self.particles.glitter(to_cells(position).extend(HIT_HEIGHT));
                }
                _ => {}
            }
        }
    }

    fn is_water(&self, place: Vec2) -> bool {
        let cell = CellPos { x: place.x as i16, y: place.y as i16 };
        self.terrain.tile(cell) == Some(Tile::Water)
    }

    fn impact(&mut self, munition: Munition, position: WorldPos, in_air: bool, now_s: f32) {
        let place = to_cells(position);
        if !self.watched.contains(place) {
            return;
        }
        if !in_air && self.is_water(place) {
            return self.particles.splash(place.extend(0.0));
        }
        self.particles.impact(munition, place.extend(hit_height(in_air)));
        if munition == Munition::Artillery {
            self.remains.add_scorch(place, 0.9, now_s);
        }
    }

    fn destroy(&mut self, wreck: Wreck) {
        let Wreck { look, place, born_s, .. } = wreck;
        if self.watched.contains(place) {
            let point = place.extend(look.altitude() + HIT_HEIGHT);
            match look.class {
                Class::Structure => self.particles.demolition(place, look.half_size),
                Class::Infantry | Class::Crate => self.particles.fall(point),
                Class::Vehicle => self.particles.explosion(point, 0.4 + look.half_size.x * 1.3),
                Class::Aircraft => {
                    self.particles.explosion(point, 0.7);
                    self.particles.birth_s = born_s + CRASH_S;
                    self.particles.explosion(place.extend(HIT_HEIGHT), 0.9);
                    self.particles.birth_s = born_s;
                }
                _ => {}
            }
        } else if !look.is_structure() {
            // A far-off battle must not push the wrecks in view out of their list.
            return;
        }
        if look.class == Class::Crate || self.is_water(place) {
            return;
        }
        if look.class != Class::Infantry {
            let delay_s = if look.class == Class::Aircraft { CRASH_S } else { 0.0 };
            self.remains.add_scorch(place, look.half_size.x * 1.6 + 0.55, born_s + delay_s);
        }
        self.remains.add_wreck(wreck);
    }

    pub(crate) fn stage(
        &mut self,
        scene: &mut Scene,
        lens: &Lens,
        knowledge: &Knowledge,
        looks: &Looks,
        frame: &Frame<'_>,
    ) {
        let Frame { entities, projectiles, now_s, .. } = *frame;
        self.watched = lens.area.grown(6.0);
        self.particles.advance(now_s);
        self.tracks.stage(scene, lens, looks, entities, now_s);
        self.remains.stage(scene, lens, knowledge, now_s);
        self.fading.stage(scene, lens, looks, now_s);
        self.trails.stage(scene, lens, &mut self.particles, projectiles);
        self.particles.stage(scene, lens, now_s);
    }
}

fn hit_height(in_air: bool) -> f32 {
    if in_air { FLIGHT_HEIGHT + 0.15 } else { HIT_HEIGHT }
}

/// The end of the shooter's barrel.
fn muzzle(view: &View, looks: &Looks, shooter: EntityId, from: Vec2, to: Vec2) -> Vec3 {
    let Some(look) = view.entity(shooter).and_then(|entity| looks.get(entity.kind)) else {
        return from.extend(HIT_HEIGHT);
    };
    let (reach, height) = look.model.muzzle();
    (from + (to - from).normalize_or_zero() * reach).extend(look.altitude() + height)
}
