//! The marks that vehicles leave on the ground.

use std::collections::VecDeque;

use glam::Vec2;
use ic_protocol::{Activity, Class, EntityId, EntityView};

use crate::lens::{Lens, to_cells};
use crate::models::Detail;
use crate::palette::to_byte;
use crate::scene::{Looks, Scene, Shape, Sprite};

const CAPACITY: usize = 700;
const LIFE_S: f32 = 9.0;
/// How far a vehicle goes between marks, in cells.
const STEP: f32 = 0.4;

struct Mark {
    from: Vec2,
    to: Vec2,
    width: f32,
    born_s: f32,
}

#[derive(Default)]
pub(super) struct Tracks {
    /// Oldest first.
    marks: VecDeque<Mark>,
    /// Where each moving vehicle's marks have got to, in rising order of id.
    ends: Vec<(EntityId, Vec2)>,
    next_ends: Vec<(EntityId, Vec2)>,
}

impl Tracks {
    pub(super) fn stage(
        &mut self,
        scene: &mut Scene,
        lens: &Lens,
        looks: &Looks,
        entities: &[EntityView],
        now_s: f32,
    ) {
        if scene.detail == Detail::Coarse {
            return;
        }
        self.lay(lens, looks, entities, now_s);
        self.marks.retain(|mark| (0.0..LIFE_S).contains(&(now_s - mark.born_s)));
        let free = CAPACITY - self.marks.len();
        for (index, mark) in self.marks.iter().enumerate() {
            // Those next in line to be pushed out fade early, so that none vanishes at once.
            let tenure = (free + index) as f32 / (CAPACITY / 2) as f32;
            let strength = tenure.min(1.0 - (now_s - mark.born_s) / LIFE_S);
            let colour = [44, 34, 20, to_byte(strength * 0.24)];
            scene.decals.push(Sprite::line(Shape::Treads, mark.from, mark.to, mark.width, colour));
        }
    }

    fn lay(&mut self, lens: &Lens, looks: &Looks, entities: &[EntityView], born_s: f32) {
        for entity in entities.iter().filter(|entity| entity.activity == Activity::Moving) {
            let to = to_cells(entity.position);
            let vehicle = looks.get(entity.kind).filter(|look| look.class == Class::Vehicle);
            let Some(look) = vehicle.filter(|_| lens.sees(to, 1.0)) else { continue };
            let known = self.ends.binary_search_by_key(&entity.id, |&(id, _)| id);
            let from = known.map_or(to, |index| self.ends[index].1);
            let distance = from.distance(to);
            // A longer way than this is a jump in time, such as a seek in a replay.
            if (STEP..STEP * 4.0).contains(&distance) {
                if self.marks.len() == CAPACITY {
                    self.marks.pop_front();
                }
                self.marks.push_back(Mark { from, to, width: look.half_size.x * 1.55, born_s });
            }
            self.next_ends.push((entity.id, if distance < STEP { from } else { to }));
        }
        std::mem::swap(&mut self.ends, &mut self.next_ends);
        self.next_ends.clear();
    }
}
