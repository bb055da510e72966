//! The bar under the battlefield: the selection, its orders and the control groups.

use eframe::egui::{Align, Align2, Color32, Layout, Rect, Ui, vec2};
use ic_client::play::{Selected, Tool};
use ic_client::screens::battle::{Tile, free_group};

use super::input::modifiers;
use crate::app::App;
use crate::look::widgets::{self, Button, ON_GLASS};
use crate::look::{AMBER, BODY, CONTROL_PX, GREEN, PRESSED, SMALL, TEXT, pictures};
use crate::stage::Stage;

pub(super) const TILE_HEIGHT: f32 = 52.0;
const GAP: f32 = 4.0;

pub(super) fn commands(app: &App, stage: &mut Stage, ui: &mut Ui, over: Rect) {
    let hud = stage.hud.clone();
    let is_placing_by_mouse = !hud.uses_touch && matches!(hud.tool, Some(Tool::Place(_)));
    if is_placing_by_mouse || hud.verdict.is_some() {
        return;
    }
    let orders = over.with_min_y(over.max.y - TILE_HEIGHT);
    let covered = centred_row(ui, "orders", orders, |ui| {
        Tile::for_selection(&hud)
            .into_iter()
            .for_each(|it| tile(app, stage, ui, it, (ON_GLASS, 60.0)));
    });
    stage.covered.push(covered);
    let chips = over.with_min_y(orders.min.y - GAP - CONTROL_PX).with_max_y(orders.min.y - GAP);
    let covered = centred_row(ui, "chips", chips, |ui| {
        hud.selected.iter().for_each(|selected| chip(stage, ui, selected, hud.selected.len() == 1));
        for &(key, size) in &hud.groups {
            if group(
                ui,
                &format!("Group {key}, {size} strong"),
                &key.to_string(),
                &size.to_string(),
            ) {
                stage.play.recall_group(key, app.now_s());
            }
        }
        if let Some(key) = free_group(&hud).filter(|_| group(ui, "Store as a group", "+", "")) {
            stage.play.store_group(key, app.now_s());
        }
    });
    stage.covered.push(covered);
}

/// It is centred by the width that it had in the last frame. Gives the place that it took.
fn centred_row(ui: &mut Ui, name: &str, room: Rect, fill: impl FnOnce(&mut Ui)) -> Rect {
    let id = ui.scope_id().with(name);
    let width: f32 = ui.data(|data| data.get_temp(id)).unwrap_or(0.0);
    let rect = room.with_min_x((room.center().x - width / 2.0).max(room.min.x));
    let mut row = widgets::region(ui, name, rect, Layout::left_to_right(Align::Center));
    row.shrink_clip_rect(room.expand(4.0));
    row.spacing_mut().item_spacing.x = GAP;
    fill(&mut row);
    ui.data_mut(|data| _ = data.insert_temp(id, row.min_rect().width()));
    row.min_rect()
}

pub(super) fn tile(
    app: &App,
    stage: &mut Stage,
    ui: &mut Ui,
    tile: Tile,
    (style, width): (Button, f32),
) {
    let key = tile.action().map(|action| app.profile.settings.keys.key(action).label);
    let width = if key.as_ref().is_some_and(|key| key.chars().count() > 2) { 100.0 } else { width };
    let is_down = tile.is_down(&stage.hud);
    let style = if is_down == Some(true) { style.painted(PRESSED, AMBER) } else { style };
    let button = style.blank(ui, vec2(width, TILE_HEIGHT), tile.label, is_down);
    let (painter, rect) = (ui.painter(), button.rect);
    pictures::icon(painter, tile.icon, rect.center() - vec2(0.0, 8.0), 21.0, TEXT);
    BODY.sized(11.0).paint(
        painter,
        rect.center_bottom() - vec2(0.0, 6.0),
        Align2::CENTER_BOTTOM,
        tile.label,
    );
    if let Some(key) = key {
        let ink = BODY.sized(10.5).coloured(AMBER);
        ink.paint(painter, rect.right_top() + vec2(-4.0, 3.0), Align2::RIGHT_TOP, &key);
    }
    if button.clicked() {
        let held = modifiers(ui.input(|input| input.modifiers));
        tile.press_with(&mut stage.play, held, app.now_s());
    }
    if let Some(action) = tile.action() {
        button.on_hover_text(action.name());
    }
}

fn chip(stage: &mut Stage, ui: &mut Ui, selected: &Selected, is_only: bool) {
    let &Selected { kind, owner, count, health_percent, .. } = selected;
    let name = stage.play.info().catalogue.get(kind).map(|it| it.name.clone()).unwrap_or_default();
    let (ink, text) =
        (SMALL.bold(), if is_only && count == 1 { name.clone() } else { count.to_string() });
    let size = vec2(60.0 + ink.width(ui.painter(), &text), CONTROL_PX);
    let button = ON_GLASS.blank(ui, size, &format!("Selected: {count} {name}"), None);
    let rect = button.rect.shrink(1.0);
    if let Some(texture) = stage.portrait(ui.ctx(), kind, owner) {
        pictures::paint(
            ui.painter(),
            texture,
            Rect::from_min_size(rect.min, vec2(48.0, 36.0)),
            Color32::WHITE,
        );
    }
    ink.paint(ui.painter(), rect.left_center() + vec2(50.0, 0.0), Align2::LEFT_CENTER, &text);
    let colours = [GREEN, Color32::from_rgb(0x6b, 0x2a, 0x20)];
    widgets::underline(ui.painter(), rect, f32::from(health_percent) / 100.0, colours);
    if button.on_hover_text(name).clicked() {
        stage.play.narrow_selection(kind);
    }
}

fn group(ui: &mut Ui, name: &str, key: &str, size: &str) -> bool {
    let button = ON_GLASS.blank(ui, vec2(CONTROL_PX, CONTROL_PX), name, None);
    let at = button.rect.center() - vec2(0.0, if size.is_empty() { 0.0 } else { 6.0 });
    BODY.bold().coloured(AMBER).paint(ui.painter(), at, Align2::CENTER_CENTER, key);
    BODY.sized(11.0).paint(ui.painter(), at + vec2(0.0, 15.0), Align2::CENTER_CENTER, size);
    button.clicked()
}
