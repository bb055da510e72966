//! The minimap.

use eframe::egui::{
    Color32, InputState, PointerButton, Rect, Role, Sense, Shape, Stroke, StrokeKind, Ui,
    WidgetInfo, vec2,
};
use ic_client::play::Button;
use ic_client::screens::Icon;
use ic_client::screens::cards::Sign;

use super::input::{has_fingers, modifiers};
use crate::look::{ALARM, GREEN, LINE, NIGHT, pictures};
use crate::stage::{Drawn, Stage};

const PING_PERIOD_S: f64 = 0.8;

pub(super) fn minimap(
    stage: &mut Stage,
    ui: &Ui,
    room: Rect,
    (drawn, signs): (&Drawn, &[Sign]),
    now_s: f64,
) {
    let terrain = &stage.play.info().map.terrain;
    let cells = vec2(terrain.width.into(), terrain.height.into());
    let rect = Rect::from_center_size(room.center(), cells * (room.size() / cells).min_elem());
    ui.painter().rect(rect, 0, Color32::BLACK, Stroke::new(1.0, LINE), StrokeKind::Outside);
    let painter = ui.painter_at(rect);
    pictures::paint(&painter, stage.minimap(ui.ctx(), now_s), rect, Color32::WHITE);
    let place = |[x, y]: [f32; 2]| rect.lerp_inside(vec2(x, y));
    painter.add(Shape::closed_line(
        drawn.outline.map(place).into(),
        Stroke::new(1.25, Color32::WHITE),
    ));
    if let Some(alert) = drawn.alert {
        let radius = 18.0 - 15.0 * (now_s / PING_PERIOD_S).fract() as f32;
        painter.circle_stroke(place(alert), radius, Stroke::new(2.0, ALARM));
    }
    for sign in signs {
        let at = place(sign.at.map(|it| f32::from(it) / 1_000.0));
        painter.circle_filled(at, 8.0, if sign.agrees { GREEN } else { ALARM });
        pictures::icon(
            &painter,
            if sign.agrees { Icon::Tick } else { Icon::Close },
            at,
            13.0,
            NIGHT,
        );
    }
    let id = ui.scope_id().with("minimap");
    let shown = ui.interact(rect, id, Sense::CLICK | Sense::DRAG);
    shown.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Minimap"));
    let Some(at) = shown.interact_pointer_pos() else { return };
    let share = ((at - rect.min) / rect.size()).into();
    let (pressed, held) = ui.input(|input| (pressed_button(input), input.modifiers));
    if let Some(button) = pressed {
        let has_looked = stage.play.click_minimap(share, button, modifiers(held), now_s);
        ui.data_mut(|data| _ = data.insert_temp(id, has_looked));
    } else if ui.data(|data| data.get_temp(id)) == Some(true) {
        // A press that moved the camera goes on steering it.
        stage.play.steer_by_minimap(share);
    }
}

/// What went down in this frame.
fn pressed_button(input: &InputState) -> Option<Button> {
    let is_pressed = |button| input.pointer.button_pressed(button);
    let is_second_click = cfg!(target_os = "macos") && input.modifiers.ctrl;
    if !input.pointer.any_pressed() {
        None
    } else if has_fingers(input) {
        Some(Button::Finger(0))
    } else if is_pressed(PointerButton::Secondary) || is_second_click {
        Some(Button::Right)
    } else if is_pressed(PointerButton::Primary) {
        Some(Button::Left)
    } else {
        Some(Button::Middle)
    }
}
