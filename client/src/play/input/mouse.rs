//! The mouse: the left button boxes, the others drag the map, and the wheel zooms.

use glam::Vec2;

use super::{Button, Pointer};
use crate::play::Play;

const BOX_SLOP_PX: f32 = 6.0;
/// A hurried order often slides, and must not turn into a drag of the map.
const PAN_SLOP_PX: f32 = 24.0;

#[derive(Default)]
pub(super) struct Mouse {
    /// `None` while it is not over the battlefield.
    pub(super) at_px: Option<Vec2>,
    press: Option<Press>,
    edge: Vec2,
}

struct Press {
    button: Button,
    from_px: Vec2,
    to_px: Vec2,
    is_drag: bool,
}

impl Mouse {
    pub(super) fn selection_box(&self) -> Option<[Vec2; 2]> {
        let press = self.press.as_ref()?;
        (press.is_drag && press.button == Button::Left).then_some([press.from_px, press.to_px])
    }

    pub(super) fn is_panning(&self) -> bool {
        self.press.as_ref().is_some_and(|press| press.is_drag && press.button != Button::Left)
    }

    pub(super) fn edge(&self) -> Vec2 {
        if self.press.is_some() { Vec2::ZERO } else { self.edge }
    }
}

impl Play {
    /// The wheel turned at `at_px`; positive `notches` zoom out.
    pub fn wheel(&mut self, notches: f32, at_px: [f32; 2]) {
        self.world.camera.zoom((-0.15 * notches.clamp(-4.0, 4.0)).exp(), at_px.into());
    }

    /// The mouse has left the battlefield.
    pub fn mouse_left(&mut self) {
        self.input.mouse.at_px = None;
    }

    /// Which of the window's edges the mouse is at: -1, 0 or 1 along each axis.
    pub fn set_mouse_edge(&mut self, edge: [i8; 2]) {
        self.input.mouse.edge = edge.map(f32::from).into();
    }

    pub(super) fn mouse_down(&mut self, Pointer { button, at_px, .. }: Pointer) {
        let at_px = Vec2::from(at_px);
        self.input.mouse.at_px = Some(at_px);
        self.input.mouse.press =
            Some(Press { button, from_px: at_px, to_px: at_px, is_drag: false });
    }

    pub(super) fn mouse_move(&mut self, pointer: Pointer) {
        let at_px = Vec2::from(pointer.at_px);
        self.input.uses_touch = false;
        self.input.mouse.at_px = Some(at_px);
        let Some(press) = &mut self.input.mouse.press else { return };
        let slop_px = match press.button {
            // With a tool in hand there is no box, so a press that slides is still a click.
            Button::Left if self.tool.is_some() => f32::INFINITY,
            Button::Right => PAN_SLOP_PX,
            _ => BOX_SLOP_PX,
        };
        press.is_drag |= press.from_px.distance(at_px) > slop_px;
        if press.is_drag && press.button != Button::Left {
            self.world.camera.drag(press.to_px, at_px);
        }
        press.to_px = at_px;
    }

    pub(super) fn mouse_up(&mut self, pointer: Pointer, now_s: f64) {
        self.mouse_move(pointer);
        let Some(press) = self.input.mouse.press.take() else { return };
        let modifiers = pointer.modifiers;
        match (press.button, press.is_drag) {
            (Button::Left, true) => {
                self.finish_box([press.from_px, press.to_px], modifiers.shift, now_s);
            }
            (Button::Left, false) => self.main_click(press.to_px, modifiers, now_s),
            (Button::Right, false) => self.second_click(press.from_px, modifiers, now_s),
            _ => {}
        }
    }
}
