//! Passes the window's pointer and key events to the match.

use eframe::egui::{
    self, Event, InputState, Key, MouseWheelUnit, PointerButton, Pos2, Rect, TouchPhase, Ui,
};
use ic_client::play::{Button, Modifiers, Pointer};

use crate::app::{App, Dialog};
use crate::stage::Stage;

const EDGE_PX: f32 = 8.0;

pub(super) fn listen(app: &mut App, ui: &Ui, field: Rect) {
    let (events, held, has_fingers) =
        ui.input(|input| (input.events.clone(), input.modifiers, has_fingers(input)));
    let now_s = app.now_s();
    for event in events {
        let is_blocked = app.has_dialog() || event == Event::WindowFocused(false);
        let Some(stage) = &mut app.visit.stage else { return };
        let mut listener = Listener { stage, ui, field, held, now_s };
        match event {
            _ if is_blocked => {
                stage.play.release_input();
                stage.pressed = None;
            }
            Event::Key { key, physical_key, pressed: false, .. } => {
                stage.play.key_up(&key_code(physical_key.unwrap_or(key)));
            }
            Event::Key { key, physical_key, repeat, modifiers, .. } => {
                key_down(app, ui, (key, physical_key.unwrap_or(key)), modifiers, repeat);
            }
            Event::Touch { id, phase, pos, .. } => listener.finger(id.0 as i32, phase, pos),
            event if !has_fingers => listener.mouse(&event),
            _ => {}
        }
    }
}

/// Whether a finger is down, or has lifted in this frame. The first one also comes as a mouse.
pub(super) fn has_fingers(input: &InputState) -> bool {
    input.any_touches() || input.events.iter().any(|it| matches!(it, Event::Touch { .. }))
}

/// The W3C code of the key at this place.
pub(in crate::screens) fn key_code(key: Key) -> String {
    let name = format!("{key:?}");
    match key {
        Key::Equals => "Equal".into(),
        Key::OpenBracket => "BracketLeft".into(),
        Key::CloseBracket => "BracketRight".into(),
        Key::Backtick => "Backquote".into(),
        Key::SuperLeft | Key::SuperRight => name.replace("Super", "Meta"),
        _ if name.len() == 1 => format!("Key{name}"),
        _ => name.replace("Num", "Digit"),
    }
}

pub(super) fn modifiers(held: egui::Modifiers) -> Modifiers {
    Modifiers { shift: held.shift, control: held.command, alt: held.alt }
}

fn key_down(
    app: &mut App,
    ui: &Ui,
    (typed, place): (Key, Key),
    held: egui::Modifiers,
    is_repeat: bool,
) {
    let (now_s, code) = (app.now_s(), key_code(place));
    // A vote does not wait for a line of chat to be finished.
    let is_typed = app.forms.is_chatting && !matches!(place, Key::F1 | Key::F2);
    let works_a_button =
        matches!(place, Key::Enter | Key::Space) && ui.memory(|it| it.focused().is_some());
    let Some(stage) = app.visit.stage.as_mut().filter(|_| !is_typed && !works_a_button) else {
        return;
    };
    match place {
        Key::Enter if app.visit.replay.is_none() && !is_repeat => {
            app.forms.is_chatting = true;
            // The text box would take it for the end of the line.
            ui.input_mut(|input| input.consume_key(held, Key::Enter));
        }
        Key::Escape if !is_repeat && !stage.play.cancel() => app.dialog = Some(Dialog::GameMenu),
        _ => _ = stage.play.key_down(&code, modifiers(held), is_repeat, now_s),
    }
    // The usual labels are those of a US keyboard.
    let keys = &mut app.profile.settings.keys;
    if let Some((action, key)) = keys.relabelled(&code, typed.name()).filter(|_| held.is_none()) {
        keys.bind(action, key);
    }
}

struct Listener<'a> {
    stage: &'a mut Stage,
    ui: &'a Ui,
    field: Rect,
    held: egui::Modifiers,
    now_s: f64,
}

impl Listener<'_> {
    fn is_on_field(&self, at: Pos2) -> bool {
        self.field.contains(at)
            && !self.stage.covered.iter().any(|control| control.contains(at))
            && self.ui.ctx().layer_id_at(at).is_none_or(|layer| layer == self.ui.layer_id())
    }

    fn pointer(&self, button: Button, at: Pos2) -> Pointer {
        Pointer { button, at_px: (at - self.field.min).into(), modifiers: modifiers(self.held) }
    }

    fn finger(&mut self, id: i32, phase: TouchPhase, at: Pos2) {
        let (pointer, is_on_field) = (self.pointer(Button::Finger(id), at), self.is_on_field(at));
        let play = &mut self.stage.play;
        match phase {
            TouchPhase::Start if is_on_field => play.pointer_down(pointer, self.now_s),
            TouchPhase::Start => {}
            TouchPhase::Move => play.pointer_move(pointer, self.now_s),
            TouchPhase::End => play.pointer_up(pointer, self.now_s),
            TouchPhase::Cancel => play.release_input(),
        }
    }

    fn mouse(&mut self, event: &Event) {
        let hovered = self.ui.input(|input| input.pointer.hover_pos());
        let hovered =
            hovered.filter(|&at| self.is_on_field(at)).map(|at| (at - self.field.min).into());
        match *event {
            Event::PointerMoved(at) => self.mouse_moved(at),
            Event::PointerButton { pos, button, pressed, modifiers } => {
                self.held = modifiers;
                self.mouse_button(pos, button, pressed);
            }
            // On its way to another monitor, the mouse must not drag the map off.
            Event::PointerGone => {
                self.stage.play.set_mouse_edge([0; 2]);
                self.stage.play.mouse_left();
            }
            Event::MouseWheel { unit, delta, .. } if let Some(at_px) = hovered => {
                let per_notch = if unit == MouseWheelUnit::Point { 60.0 } else { 1.0 };
                self.stage.play.wheel(-delta.y / per_notch, at_px);
            }
            Event::Zoom(factor) if let Some(at_px) = hovered.filter(|_| factor > 0.0) => {
                self.stage.play.wheel(-factor.ln() * 6.0, at_px);
            }
            _ => {}
        }
    }

    fn mouse_moved(&mut self, at: Pos2) {
        let inner = self.ui.max_rect().shrink(EDGE_PX);
        let along = |at: f32, low: f32, high: f32| i8::from(at >= high) - i8::from(at < low);
        let edge = [along(at.x, inner.min.x, inner.max.x), along(at.y, inner.min.y, inner.max.y)];
        self.stage.play.set_mouse_edge(edge);
        match self.stage.pressed.is_some() || self.is_on_field(at) {
            true => self.stage.play.pointer_move(self.pointer(Button::Left, at), self.now_s),
            false => self.stage.play.mouse_left(),
        }
    }

    fn mouse_button(&mut self, at: Pos2, button: PointerButton, is_down: bool) {
        // While one button is down, the others do nothing.
        let pressed = match button {
            PointerButton::Primary => Button::Left,
            PointerButton::Secondary => Button::Right,
            PointerButton::Middle => Button::Middle,
            _ => return,
        };
        let is_second_click = cfg!(target_os = "macos") && self.held.ctrl;
        let pointer = self.pointer(if is_second_click { Button::Right } else { pressed }, at);
        if is_down
            && self.is_on_field(at)
            && self.stage.pressed.is_none_or(|first| first == pressed)
        {
            self.stage.pressed = Some(pressed);
            self.stage.play.pointer_down(pointer, self.now_s);
        } else if !is_down && self.stage.pressed.take_if(|first| *first == pressed).is_some() {
            self.stage.play.pointer_up(pointer, self.now_s);
        }
    }
}

#[cfg(test)]
mod tests {
    use ic_client::profile::{Action, Keys};

    use super::*;

    #[test]
    fn every_usual_hotkey_and_group_is_on_some_key() {
        let codes: Vec<_> = Key::ALL.iter().map(|&key| key_code(key)).collect();
        let hotkeys = Action::all().map(|action| Keys::default().key(action).code);
        for code in hotkeys.chain((0..10).map(|digit| format!("Digit{digit}"))) {
            assert!(codes.contains(&code), "{code}");
        }
    }
}
