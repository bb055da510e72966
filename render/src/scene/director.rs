//! Turns views and frames into scenes.

use ic_protocol::{MatchInfo, PlayerId, View};

use super::{Context, Looks, Scene, entities, orders, placement};
use crate::effects::Effects;
use crate::land::{Grid, Knowledge, Scenery};
use crate::lens::Lens;
use crate::models::Library;
use crate::{Frame, Quality};

/// All of the renderer's state that is not on the GPU.
pub(crate) struct Director {
    pub(crate) knowledge: Knowledge,
    looks: Looks,
    scenery: Scenery,
    effects: Effects,
    scene: Scene,
    seat: PlayerId,
    tick: u32,
}

impl Director {
    /// Appends the meshes that its scenes will use to `meshes`.
    pub(crate) fn new(info: &MatchInfo, quality: Quality, meshes: &mut Vec<[u32; 4]>) -> Self {
        let library = Library::build(quality.finest_detail(), meshes);
        let terrain = &info.map.terrain;
        Self {
            knowledge: Knowledge::new(Grid::of(terrain)),
            looks: Looks::new(info, &library),
            scenery: Scenery::new(terrain, quality.finest_detail(), meshes),
            effects: Effects::new(terrain, quality),
            scene: Scene::new(library, quality),
            seat: PlayerId::default(),
            tick: 0,
        }
    }

    pub(crate) fn observe(&mut self, view: &View, now_s: f32) {
        // After a rewind, wrecks would lie there of units that are still alive.
        if view.tick < self.tick {
            self.effects.forget();
        }
        (self.seat, self.tick) = (view.seat, view.tick);
        self.knowledge.observe(view, &self.looks);
        self.effects.observe(view, &self.looks, now_s);
    }

    pub(crate) fn stage(&mut self, frame: &Frame<'_>, lens: &Lens) -> &Scene {
        let Self { knowledge, looks, scenery, effects, scene, seat, .. } = self;
        let now_s = frame.now_s;
        scene.begin(lens);
        scenery.stage(scene, lens, knowledge);
        let context =
            Context { lens, looks, knowledge, moments: &effects.moments, seat: *seat, now_s };
        entities::stage(scene, &context, frame.entities, frame.overlay);
        orders::stage(scene, lens, frame.overlay);
        if let Some(ghost) = frame.overlay.ghost {
            placement::stage(scene, &context, ghost);
        }
        effects.stage(scene, lens, knowledge, looks, frame);
        scene
    }
}
