//! Credits, power and production.

use std::f32::consts::TAU;

use eframe::egui::{
    Align, Align2, Area, Color32, Id, Layout, Mesh, Order, Painter, Pos2, Rect, Response, Role,
    ScrollArea, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, vec2,
};
use ic_client::play::{BuildItem, BuildTab, Production, Tool};
use ic_client::screens::Icon;
use ic_client::screens::battle::{
    BATCH, LONG_PRESS_S, Tile, price_text, production_state, tab_icon,
};
use ic_protocol::{Economy, KindInfo};

use super::commands::{TILE_HEIGHT, tile};
use super::input::has_fingers;
use crate::app::App;
use crate::look::widgets::{self, PLAIN};
use crate::look::{
    AMBER, BODY, CONTROL_PX, CORNER_PX, FAINT, GLASS, GREEN, Ink, LINE, NIGHT, RAISED, RED, SMALL,
    TEXT, pictures,
};
use crate::stage::Stage;

const GAP: f32 = 5.0;
const CAPTION: Ink = BODY.sized(11.5).bold();

pub(super) fn sidebar(app: &App, stage: &mut Stage, ui: &mut Ui) {
    let (hud, now_s) = (stage.hud.clone(), app.now_s());
    ui.spacing_mut().item_spacing = vec2(4.0, GAP);
    widgets::row_from_right(ui, TILE_HEIGHT, |ui| {
        Tile::ECONOMY.into_iter().rev().for_each(|it| tile(app, stage, ui, it, (PLAIN, 50.0)));
        economy(ui, hud.economy);
    });
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let width = (ui.available_width() - 8.0) / 5.0;
        for &shown in hud.tabs.iter().filter(|&&shown| tab(ui, shown, width)) {
            stage.play.open_tab(shown.queue);
        }
    });
    let height = ui.available_height() - CONTROL_PX - GAP;
    let size =
        vec2((ui.available_width() - 4.0) / 2.0, ((height + GAP) / 4.0 - GAP).clamp(68.0, 92.0));
    let tip_at = ui.cursor().min - vec2(16.0, 0.0);
    ScrollArea::vertical().auto_shrink(false).max_height(height).show(ui, |ui| {
        for pair in hud.items.chunks(2) {
            ui.horizontal(|ui| {
                pair.iter().for_each(|it| _ = item(stage, ui, it, (size, tip_at), now_s))
            });
        }
    });
    if let Some(production) = hud.production {
        widgets::row_from_right(ui, CONTROL_PX, |ui| progress(stage, ui, production, now_s));
    }
}

/// It takes the rest of its row.
pub(super) fn economy(ui: &mut Ui, economy: Economy) {
    let Economy { credits, power_drawn, power_supplied, .. } = economy;
    let shown = ui.allocate_response(vec2(ui.available_width(), TILE_HEIGHT), Sense::hover());
    let words = format!("Credits: {credits}. Power used: {power_drawn} of {power_supplied}");
    shown.widget_info(|| WidgetInfo::labeled(Role::Label, true, &words));
    let (painter, rect) = (ui.painter(), shown.rect.shrink2(vec2(2.0, 0.0)));
    let gem = rect.min + vec2(9.0, 13.0);
    let corners =
        [vec2(0.0, -8.0), vec2(8.0, 0.0), vec2(0.0, 8.0), vec2(-8.0, 0.0)].map(|it| gem + it);
    painter.add(Shape::convex_polygon(corners.into(), AMBER, Stroke::NONE));
    let ink = BODY.sized(21.0).bold().coloured(AMBER);
    ink.paint(painter, gem + vec2(15.0, 0.0), Align2::LEFT_CENTER, &credits.to_string());
    let (bar, figures) = if power_drawn > power_supplied { (RED, RED) } else { (GREEN, TEXT) };
    let bolt = rect.left_bottom() + vec2(8.0, -15.0);
    pictures::icon(painter, Icon::Power, bolt, 15.0, bar);
    let power = format!("{power_drawn} / {power_supplied}");
    SMALL.coloured(figures).paint(painter, bolt + vec2(13.0, 0.0), Align2::LEFT_CENTER, &power);
    widgets::underline(
        painter,
        rect,
        power_drawn as f32 / power_supplied.max(1) as f32,
        [bar, LINE],
    );
    shown.on_hover_text(words);
}

fn tab(ui: &mut Ui, tab: BuildTab, width: f32) -> bool {
    let colour = match tab {
        BuildTab { is_ready: true, .. } => widgets::pulse(ui),
        BuildTab { is_open: true, .. } => AMBER,
        BuildTab { is_usable: true, .. } => TEXT,
        _ => FAINT.gamma_multiply(0.8),
    };
    let clear = Color32::TRANSPARENT;
    let style = PLAIN.painted(
        if tab.is_usable { RAISED } else { clear },
        if tab.is_open { AMBER } else { clear },
    );
    let button = style.blank(ui, vec2(width, 46.0), tab.queue.name(), Some(tab.is_open));
    let (painter, rect) = (ui.painter(), button.rect);
    pictures::icon(painter, tab_icon(tab), rect.center() - vec2(0.0, 7.0), 21.0, colour);
    let ink = BODY.sized(9.8).coloured(colour);
    ink.paint(
        painter,
        rect.center_bottom() - vec2(0.0, 5.0),
        Align2::CENTER_BOTTOM,
        tab.queue.name(),
    );
    widgets::underline(
        painter,
        rect.shrink(1.0),
        f32::from(tab.percent.unwrap_or(0)) / 100.0,
        [AMBER, clear],
    );
    button.clicked()
}

fn item(
    stage: &mut Stage,
    ui: &mut Ui,
    item: &BuildItem,
    (size, tip_at): (Vec2, Pos2),
    now_s: f64,
) -> Option<()> {
    let (kind, is_locked) = (item.kind, item.locked_because.is_some());
    let info = stage.play.info().catalogue.get(kind)?.clone();
    let making = stage.hud.production.filter(|production| production.kind == kind);
    let (state, is_ready) =
        (making.and_then(production_state), making.is_some_and(|it| it.is_ready));
    let is_placing = stage.hud.tool == Some(Tool::Place(kind));
    let style = match (is_locked, is_placing, is_ready) {
        (true, ..) => PLAIN.painted(Color32::from_rgb(0x15, 0x1a, 0x21), RAISED),
        (_, is_placing, is_ready) => {
            let edge = if is_placing {
                AMBER
            } else if is_ready {
                GREEN
            } else {
                LINE
            };
            PLAIN.painted(Color32::from_rgb(0x3c, 0x48, 0x59), edge)
        }
    };
    let name = state.map_or(info.name.clone(), |state| format!("{}: {state}", info.name));
    let button = style.blank(ui, size, &name, Some(is_placing));
    let rect = button.rect.shrink(1.0);
    let painter = &ui.painter_at(rect);
    let picture = Rect::from_center_size(
        rect.center() - vec2(0.0, 4.0),
        vec2(4.0, 3.0) * (rect.height() - 8.0) / 3.0,
    );
    let tint = if is_locked { Color32::from_gray(170).gamma_multiply(0.4) } else { Color32::WHITE };
    pictures::paint(painter, stage.portrait(ui.ctx(), kind, stage.player)?, picture, tint);
    making.into_iter().for_each(|making| shade(painter, rect, making.percent));
    let (text, price) = if is_locked { (FAINT, FAINT) } else { (TEXT, AMBER) };
    painter.rect_filled(rect.with_min_y(rect.max.y - 17.0), 0, GLASS);
    CAPTION.coloured(text).paint(
        painter,
        rect.center_bottom() - vec2(0.0, 2.0),
        Align2::CENTER_BOTTOM,
        &info.name,
    );
    badge(
        painter,
        (rect, Align2::RIGHT_TOP),
        CAPTION.coloured(price),
        GLASS,
        &info.cost.to_string(),
    );
    if item.queued > 0 {
        badge(
            painter,
            (rect, Align2::LEFT_TOP),
            SMALL.bold().coloured(NIGHT),
            AMBER,
            &item.queued.to_string(),
        );
    }
    if let Some(state) = state {
        let (ink, fill) = if is_ready { (NIGHT, widgets::pulse(ui)) } else { (TEXT, NIGHT) };
        badge(painter, (picture, Align2::CENTER_CENTER), SMALL.bold().coloured(ink), fill, state);
    }
    let count = if ui.input(|input| input.modifiers.shift) { BATCH } else { 1 };
    let is_reading = has_resting_finger(ui, &button);
    if button.clicked() && !is_reading {
        stage.play.press_item(kind, count, now_s);
    } else if button.secondary_clicked() && !is_reading {
        stage.play.unpress_item(kind, count, now_s);
    }
    (button.hovered() || button.has_focus() || is_reading)
        .then(|| tooltip(stage, ui, (&info, item), tip_at))
}

/// Whether a finger rests on `button`, or has just lifted after resting. egui reports a short rest
/// as a click, and a long one as the second button.
fn has_resting_finger(ui: &Ui, button: &Response) -> bool {
    let id = button.id.with("touched");
    let (is_touched, is_new, now_s) =
        ui.input(|input| (has_fingers(input), input.pointer.any_pressed(), input.time));
    if !is_touched || is_new {
        let since_s = (is_touched && button.contains_pointer()).then_some(now_s);
        ui.data_mut(|data| _ = data.insert_temp(id, since_s));
    }
    let since_s = ui.data(|data| data.get_temp::<Option<f64>>(id)).flatten();
    since_s.is_some_and(|since_s| now_s - since_s >= LONG_PRESS_S)
}

/// What is still to be built lies in shadow, which sweeps away like a clock's hand.
fn shade(painter: &Painter, rect: Rect, percent: u8) {
    let (mut fan, shadow) = (Mesh::default(), Color32::from_rgba_unmultiplied(6, 9, 13, 173));
    fan.colored_vertex(rect.center(), shadow);
    let done = f32::from(percent) / 100.0;
    for step in 0..=8_u8 {
        let turns = done + (1.0 - done) * f32::from(step) / 8.0 - 0.25;
        fan.colored_vertex(rect.center() + Vec2::angled(turns * TAU) * rect.width(), shadow);
    }
    (1..=8).for_each(|step| fan.add_triangle(0, step, step + 1));
    painter.add(fan);
}

fn badge(painter: &Painter, (within, corner): (Rect, Align2), ink: Ink, fill: Color32, text: &str) {
    let rect = corner.align_size_within_rect(vec2(ink.width(painter, text) + 11.0, 18.0), within);
    painter.rect_filled(rect, 3, fill);
    ink.paint(painter, rect.center(), Align2::CENTER_CENTER, text);
}

fn tooltip(stage: &Stage, ui: &Ui, (info, item): (&KindInfo, &BuildItem), at: Pos2) {
    let area = Area::new(Id::unique(("description", item.kind.0)))
        .order(Order::Tooltip)
        .interactable(false);
    area.pivot(Align2::RIGHT_TOP).fixed_pos(at).fade_in(false).show(ui.ctx(), |ui| {
        widgets::card().fill(NIGHT).inner_margin(12).show(ui, |ui| {
            ui.set_width(248.0);
            ui.spacing_mut().item_spacing.y = GAP;
            BODY.bold().label(ui, &info.name);
            SMALL.coloured(AMBER).label(ui, &price_text(info, &stage.play.info().setup));
            let lines = [
                (TEXT, "", &*info.description),
                (GREEN, "Strong against: ", &info.strong_against),
                (Color32::from_rgb(0xff, 0xb9, 0xa8), "Weak against: ", &info.weak_against),
                (RED, "", item.locked_because.as_deref().unwrap_or_default()),
            ];
            for (colour, lead, text) in lines.into_iter().filter(|(.., text)| !text.is_empty()) {
                SMALL.coloured(colour).label(ui, &format!("{lead}{text}"));
            }
        });
    });
}

fn progress(stage: &mut Stage, ui: &mut Ui, production: Production, now_s: f64) {
    let Production { queue, kind, percent, is_held, .. } = production;
    if PLAIN.show_icon(ui, Icon::Close, "Cancel one") {
        stage.play.cancel_production(kind, 1, now_s);
    }
    let (picture, label) = if is_held { (Icon::Resume, "Resume") } else { (Icon::Pause, "Pause") };
    if PLAIN.show_icon(ui, picture, label) {
        stage.play.hold_production(queue, !is_held, now_s);
    }
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), CONTROL_PX));
    ui.painter().rect_filled(rect, CORNER_PX, NIGHT);
    let done = rect.with_max_x(rect.min.x + rect.width() * f32::from(percent) / 100.0);
    ui.painter_at(done).rect_filled(rect, CORNER_PX, Color32::from_rgb(0x6b, 0x4e, 0x14));
    let name = stage.play.info().catalogue.get(kind).map_or("", |it| &it.name);
    SMALL.line(
        &mut widgets::region(ui, "making", rect.shrink(8.0), Layout::left_to_right(Align::Center)),
        name,
    );
}

#[cfg(test)]
mod tests {
    use eframe::egui::{
        Context, Event, Modifiers, PointerButton, RawInput, TouchDeviceId, TouchId, TouchPhase,
        pos2,
    };

    use super::*;

    /// How many presses of either button a finger that stays down for `tenths` of a second makes.
    fn presses(tenths: u32) -> usize {
        let (context, pos) = (Context::default(), pos2(30.0, 30.0));
        let finger = |phase| {
            let (device_id, id, pressed) =
                (TouchDeviceId(0), TouchId(0), phase == TouchPhase::Start);
            let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
            vec![
                Event::Touch { device_id, id, phase, pos, force: None },
                Event::PointerMoved(pos),
                Event::PointerButton { pos, button, pressed, modifiers },
            ]
        };
        let mut count = 0;
        for frame in 0..tenths + 4 {
            let events = match frame {
                2 => finger(TouchPhase::Start),
                _ if frame == 2 + tenths => finger(TouchPhase::End),
                _ => Vec::new(),
            };
            let input =
                RawInput { time: Some(f64::from(frame) / 10.0), events, ..RawInput::default() };
            let mut output = context.run_ui(input, |ui| {
                let button = ui.allocate_response(vec2(80.0, 80.0), Sense::click());
                let is_reading = has_resting_finger(ui, &button);
                count +=
                    usize::from((button.clicked() || button.secondary_clicked()) && !is_reading);
            });
            output.textures_delta.clear();
        }
        count
    }

    #[test]
    fn a_tap_presses_a_picture_and_a_resting_finger_does_not() {
        assert_eq!([1, 5, 20].map(presses), [1, 0, 0]);
    }
}
