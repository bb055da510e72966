//! Fingers: a tap selects or orders, a drag moves the map, a pinch zooms, and a press that rests
//! first drags a box.

use glam::Vec2;

use super::Modifiers;
use crate::play::{Play, Tool};
use crate::screens::battle::LONG_PRESS_S;
use crate::sound::Sound;

const SLOP_PX: f32 = 10.0;

#[derive(Default)]
pub(super) struct Touch {
    /// The first two that are down.
    fingers: Vec<(i32, Vec2)>,
    gesture: Gesture,
}

#[derive(Clone, Copy, Default)]
enum Gesture {
    Undecided {
        from_px: Vec2,
        since_s: f64,
    },
    Boxing {
        from_px: Vec2,
    },
    MovingGhost,
    #[default]
    MovingMap,
}

impl Touch {
    pub(super) fn selection_box(&self) -> Option<[Vec2; 2]> {
        let (Gesture::Boxing { from_px }, [(_, to_px)]) = (self.gesture, &self.fingers[..]) else {
            return None;
        };
        // It starts wider than the finger, so that the player sees that it has begun.
        let is_new = from_px.distance(*to_px) <= SLOP_PX;
        Some(if is_new { [from_px - 36.0, from_px + 36.0] } else { [from_px, *to_px] })
    }
}

impl Play {
    pub(super) fn finger_down(&mut self, id: i32, at_px: Vec2, now_s: f64) {
        self.input.mouse.at_px = None;
        let touch = &mut self.input.touch;
        touch.fingers.retain(|&(other, _)| other != id);
        touch.gesture = match touch.fingers.len() {
            0 => Gesture::Undecided { from_px: at_px, since_s: now_s },
            1 => Gesture::MovingMap,
            _ => return,
        };
        touch.fingers.push((id, at_px));
    }

    pub(super) fn finger_move(&mut self, id: i32, at_px: Vec2, now_s: f64) {
        self.notice_long_press(now_s);
        if let Gesture::Undecided { from_px, .. } = self.input.touch.gesture {
            if from_px.distance(at_px) <= SLOP_PX {
                return;
            }
            let is_ghost = self.is_on_ghost(from_px);
            self.input.touch.gesture =
                if is_ghost { Gesture::MovingGhost } else { Gesture::MovingMap };
        }
        let (touch, camera) = (&mut self.input.touch, &mut self.world.camera);
        let Some(index) = touch.fingers.iter().position(|&(other, _)| other == id) else { return };
        let from_px = std::mem::replace(&mut touch.fingers[index].1, at_px);
        match (touch.gesture, touch.fingers.get(1 - index)) {
            (Gesture::MovingGhost, _) => self.input.ghost_point = Some(camera.ground(at_px)),
            (Gesture::MovingMap, None) => camera.drag(from_px, at_px),
            (Gesture::MovingMap, Some(&(_, other_px))) => {
                let spread = |finger_px: Vec2| finger_px.distance(other_px).max(SLOP_PX);
                camera.drag(from_px.midpoint(other_px), at_px.midpoint(other_px));
                camera.zoom(spread(at_px) / spread(from_px), at_px.midpoint(other_px));
            }
            _ => {}
        }
    }

    pub(super) fn finger_up(&mut self, id: i32, now_s: f64) {
        let touch = &mut self.input.touch;
        let Some(index) = touch.fingers.iter().position(|&(other, _)| other == id) else { return };
        let (_, at_px) = touch.fingers.remove(index);
        match std::mem::take(&mut touch.gesture) {
            Gesture::Boxing { from_px } if from_px.distance(at_px) > SLOP_PX => {
                self.finish_box([from_px, at_px], false, now_s);
            }
            // A finger that rested and never moved made a slow tap.
            Gesture::Undecided { from_px, .. } | Gesture::Boxing { from_px } => {
                self.tap(from_px, now_s);
            }
            Gesture::MovingGhost | Gesture::MovingMap => {}
        }
    }

    pub(super) fn notice_long_press(&mut self, now_s: f64) {
        if let Gesture::Undecided { from_px, since_s } = self.input.touch.gesture
            && now_s - since_s >= LONG_PRESS_S
            && self.tool.is_none()
        {
            self.input.touch.gesture = Gesture::Boxing { from_px };
            self.feedback.play(Sound::Click.into(), now_s);
        }
    }

    /// A finger hides what it touches, so a first tap only shows where a structure would go.
    fn tap(&mut self, at_px: Vec2, now_s: f64) {
        if matches!(self.tool, Some(Tool::Place(_))) && !self.is_on_ghost(at_px) {
            self.input.ghost_point = Some(self.world.camera.ground(at_px));
        } else {
            self.main_click(at_px, Modifiers::default(), now_s);
        }
    }

    fn is_on_ghost(&self, at_px: Vec2) -> bool {
        self.ghost().is_some_and(|ghost| {
            let kind = self.world.info.catalogue.get(ghost.kind);
            let size = Vec2::from(kind.map_or([1, 1], |kind| kind.footprint).map(f32::from));
            let corner = Vec2::new(ghost.cell.x.into(), ghost.cell.y.into());
            let inside = self.world.camera.ground(at_px) - corner;
            inside.cmpge(Vec2::ZERO).all() && inside.cmple(size).all()
        })
    }
}
