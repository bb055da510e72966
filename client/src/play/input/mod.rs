//! Turns a mouse, fingers and a keyboard into clicks, drags and actions.

mod clicks;
mod keyboard;
mod mouse;
mod touch;

use glam::Vec2;

use super::Play;
use super::camera::Camera;
use crate::profile::Action;
use mouse::Mouse;
use touch::Touch;

/// Two clicks, taps or presses this close in time are one double.
const DOUBLE_S: f64 = 0.4;

/// What was pressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Button {
    /// The mouse's main button, or a pen.
    Left,
    /// The wheel's button.
    Middle,
    /// The mouse's second button.
    Right,
    /// The finger with this id.
    Finger(i32),
}

/// The modifier keys, as each event reports them. They are never remembered, so they cannot stick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modifiers {
    /// Shift.
    pub shift: bool,
    /// Control, or Command on a Mac.
    pub control: bool,
    /// Alt, or Option on a Mac.
    pub alt: bool,
}

impl Modifiers {
    /// Alt queues too, because Firefox keeps Shift with the right button for its own menu.
    pub(super) fn queues(self) -> bool {
        self.shift || self.alt
    }
}

/// One event of a mouse or a finger.
#[derive(Clone, Copy, Debug)]
pub struct Pointer {
    /// For a mouse that only moves, any mouse button.
    pub button: Button,
    /// Where it is.
    pub at_px: [f32; 2],
    /// What is held on the keyboard.
    pub modifiers: Modifiers,
}

#[derive(Default)]
pub(super) struct Input {
    mouse: Mouse,
    touch: Touch,
    /// The player's last pointer was a finger.
    pub(super) uses_touch: bool,
    held_keys: Vec<Action>,
    last_click: Option<(Vec2, f64)>,
    last_group: Option<(u8, f64)>,
    /// Where a finger put the ghost, on the ground.
    ghost_point: Option<Vec2>,
}

impl Input {
    pub(super) fn selection_box(&self) -> Option<[Vec2; 2]> {
        self.mouse.selection_box().or(self.touch.selection_box())
    }

    pub(super) fn ghost_point(&self, camera: &Camera) -> Vec2 {
        let under_mouse = self.mouse.at_px.filter(|_| !self.uses_touch).map(|at| camera.ground(at));
        // Until it is put somewhere it stands beside the middle, where the base usually is not.
        let beside_middle = || camera.ground(camera.viewport_px() / 2.0) + Vec2::new(-3.5, 0.0);
        under_mouse.or(self.ghost_point).unwrap_or_else(beside_middle)
    }

    pub(super) fn forget_ghost_point(&mut self) {
        self.ghost_point = None;
    }

    pub(super) fn repeats_group(&mut self, group: u8, now_s: f64) -> bool {
        let last = self.last_group.replace((group, now_s));
        last.is_some_and(|(last_group, then_s)| last_group == group && now_s - then_s < DOUBLE_S)
    }

    fn repeats_click(&mut self, at_px: Vec2, now_s: f64) -> bool {
        let last = self.last_click.replace((at_px, now_s));
        last.is_some_and(|(last_px, then_s)| {
            last_px.distance(at_px) < 16.0 && now_s - then_s < DOUBLE_S
        })
    }
}

impl Play {
    /// Says whether the player is using fingers, before any has touched the battlefield.
    pub fn set_uses_touch(&mut self, uses_touch: bool) {
        self.input.uses_touch = uses_touch;
    }

    /// A button or a finger went down on the battlefield.
    pub fn pointer_down(&mut self, pointer: Pointer, now_s: f64) {
        self.input.uses_touch = matches!(pointer.button, Button::Finger(_));
        match pointer.button {
            Button::Finger(id) => self.finger_down(id, pointer.at_px.into(), now_s),
            _ => self.mouse_down(pointer),
        }
    }

    /// The mouse or a finger moved over the battlefield, or while pressed on it.
    pub fn pointer_move(&mut self, pointer: Pointer, now_s: f64) {
        match pointer.button {
            Button::Finger(id) => self.finger_move(id, pointer.at_px.into(), now_s),
            _ => self.mouse_move(pointer),
        }
    }

    /// A button or a finger came up.
    pub fn pointer_up(&mut self, pointer: Pointer, now_s: f64) {
        match pointer.button {
            Button::Finger(id) => self.finger_up(id, now_s),
            _ => self.mouse_up(pointer, now_s),
        }
        self.drop_hidden_modes();
    }

    /// Forgets everything that is held, as when the window loses the focus.
    pub fn release_input(&mut self) {
        self.input.mouse = Mouse::default();
        self.input.touch = Touch::default();
        self.input.held_keys.clear();
    }

    pub(super) fn advance_input(&mut self, elapsed_s: f32, now_s: f64) {
        self.notice_long_press(now_s);
        let held = |action| f32::from(self.input.held_keys.contains(&action));
        let keys = Vec2::new(
            held(Action::ScrollRight) - held(Action::ScrollLeft),
            held(Action::ScrollDown) - held(Action::ScrollUp),
        );
        let edge = if self.settings.edge_scroll { self.input.mouse.edge() } else { Vec2::ZERO };
        let camera = &mut self.world.camera;
        if keys + edge != Vec2::ZERO {
            let speed_px = camera.viewport_px().max_element() * 0.9;
            camera.scroll((keys + edge).normalize() * speed_px * elapsed_s);
        }
        let zoom = held(Action::ZoomIn) - held(Action::ZoomOut);
        if zoom != 0.0 {
            camera.zoom((zoom * 1.6 * elapsed_s).exp(), camera.viewport_px() / 2.0);
        }
    }
}
