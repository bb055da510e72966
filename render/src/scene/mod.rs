//! The lists of things to draw in one frame, and the code that fills them. No GPU is involved.

mod director;
mod entities;
mod instance;
mod labels;
mod looks;
mod orders;
mod placement;
mod sprite;
#[cfg(test)]
mod tests;
mod vapour;

use ic_protocol::PlayerId;

use crate::Quality;
use crate::effects::Moments;
use crate::land::Knowledge;
use crate::lens::Lens;
use crate::models::{BATCH_QUADS, Detail, Entry, Library, Model};
pub(crate) use director::Director;
pub(crate) use instance::Instance;
pub(crate) use looks::{FLIGHT_HEIGHT, Look, Looks};
pub(crate) use sprite::{Shape, Sprite};
pub(crate) use vapour::burn;

/// Below this many CSS pixels to a cell, fine detail is too small to see.
const FINE_DETAIL_ZOOM: f32 = 23.0;

/// What staging reads, beside the frame itself.
struct Context<'a> {
    lens: &'a Lens,
    looks: &'a Looks,
    knowledge: &'a Knowledge,
    moments: &'a Moments,
    seat: PlayerId,
    now_s: f32,
}

/// Sprites are drawn in the order of these lists.
pub(crate) struct Scene {
    library: Library,
    pub(crate) quality: Quality,
    pub(crate) detail: Detail,
    /// One list for each size of mesh.
    pub(crate) models: [Vec<Instance>; BATCH_QUADS.len()],
    /// Likewise, for translucent models.
    pub(crate) ghosts: [Vec<Instance>; BATCH_QUADS.len()],
    /// Soft: shadows, stains and light on the ground.
    pub(crate) decals: Vec<Sprite>,
    /// Crisp: the overlay's marks on the ground.
    pub(crate) marks: Vec<Sprite>,
    /// Soft.
    pub(crate) smoke: Vec<Sprite>,
    /// Soft.
    pub(crate) fire: Vec<Sprite>,
    /// Crisp: on the screen, over everything.
    pub(crate) labels: Vec<Sprite>,
}

impl Scene {
    pub(crate) fn new(library: Library, quality: Quality) -> Self {
        Self {
            library,
            quality,
            detail: Detail::Coarse,
            models: Default::default(),
            ghosts: Default::default(),
            decals: Vec::new(),
            marks: Vec::new(),
            smoke: Vec::new(),
            fire: Vec::new(),
            labels: Vec::new(),
        }
    }

    /// Empties the lists for a new frame.
    pub(crate) fn begin(&mut self, lens: &Lens) {
        let is_fine = self.quality == Quality::High && lens.zoom >= FINE_DETAIL_ZOOM;
        self.detail = if is_fine { Detail::Fine } else { Detail::Coarse };
        self.models.iter_mut().chain(&mut self.ghosts).for_each(Vec::clear);
        let Self { decals, marks, smoke, fire, labels, .. } = self;
        [decals, marks, smoke, fire, labels].into_iter().for_each(Vec::clear);
    }

    pub(crate) fn add(&mut self, model: Model, instance: Instance) {
        self.add_mesh(self.library.entry(model, self.detail), instance);
    }

    pub(crate) fn add_mesh(&mut self, entry: Entry, instance: Instance) {
        let lists = if instance.opacity == 255 { &mut self.models } else { &mut self.ghosts };
        lists[entry.batch].push(Instance { first_texel: entry.first_texel, ..instance });
    }
}
