//! Lets other sides' units fade as the fog closes over them, where they would otherwise blink out.

use ic_protocol::{CELL, EntityView, Event, View};

use crate::lens::{Lens, to_cells, to_radians};
use crate::palette::to_byte;
use crate::scene::{Looks, Scene};

const FADE_S: f32 = 0.3;
const MAX_FADING: usize = 256;

#[derive(Default)]
pub(super) struct Fading {
    /// The last view's entities.
    before: Vec<EntityView>,
    /// Each with the time that it went.
    gone: Vec<(EntityView, f32)>,
}

impl Fading {
    pub(super) fn observe(&mut self, view: &View, looks: &Looks, now_s: f32) {
        let mut present = view.entities.iter().peekable();
        for old in &self.before {
            while present.next_if(|new| new.id < old.id).is_some() {}
            let has_gone = present.peek().is_none_or(|new| new.id != old.id);
            let is_unit = || looks.get(old.kind).is_some_and(|look| look.class.is_unit());
            if has_gone
                && old.owner != view.seat
                && is_unit()
                && self.gone.len() < MAX_FADING
                && !has_wreck(view, old)
            {
                self.gone.push((*old, now_s));
            }
        }
        self.before.clone_from(&view.entities);
    }

    pub(super) fn stage(&mut self, scene: &mut Scene, lens: &Lens, looks: &Looks, now_s: f32) {
        self.gone.retain(|(_, gone_s)| (now_s - gone_s).abs() < FADE_S);
        for (entity, gone_s) in &self.gone {
            let place = to_cells(entity.position);
            let Some(look) = looks.get(entity.kind).filter(|_| lens.sees(place, 3.0)) else {
                continue;
            };
            let mut instance =
                look.instance(place, to_radians(entity.facing), looks.colour(entity.owner));
            instance.aim = to_radians(entity.turret) - instance.facing;
            instance.opacity = to_byte(1.0 - (now_s - gone_s) / FADE_S).min(254);
            scene.add(look.model, instance);
        }
    }
}

fn has_wreck(view: &View, entity: &EntityView) -> bool {
    view.events.iter().any(|event| {
        matches!(*event, Event::Destroyed { kind, position, .. }
            if kind == entity.kind
                && position.x.abs_diff(entity.position.x).max(position.y.abs_diff(entity.position.y)) < CELL.unsigned_abs())
    })
}
