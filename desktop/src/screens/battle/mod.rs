//! The match: the battlefield, and the panels around and over it.

mod commands;
mod dialogs;
mod input;
mod minimap;
mod network;
mod news;
mod playback;
mod sidebar;
mod watching;

use eframe::egui::{
    Align, Color32, Frame, Layout, Margin, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo,
    vec2,
};
use ic_client::play::Cursor;
use ic_client::profile::Action;
use ic_client::screens::{Icon, clock_text};
use ic_client::session::Command;
use ic_protocol::PlayerId;

use crate::app::{App, Dialog};
use crate::look::widgets::{self, ON_GLASS, PRIMARY};
use crate::look::{BODY, CONTROL_PX, CORNER_PX, GLASS, GREEN, LINE, PANEL, pictures};
use crate::stage::Stage;
pub(super) use dialogs::{game_menu, result};
pub(super) use input::key_code;

const SIDEBAR_WIDTH: f32 = 264.0;
const MARGIN: f32 = 8.0;

pub(super) fn battle(app: &mut App, ui: &mut Ui) {
    let (window, now_s) = (ui.max_rect(), app.now_s());
    let (field, side) = window.split_left_right_at_x(window.max.x - SIDEBAR_WIDTH);
    // Orders leave before the frame is drawn, since their time decides races.
    input::listen(app, ui, field);
    app.pass_on_play();
    // It is lent to the panels beside the rest of the state.
    let Some(mut stage) = app.visit.stage.take() else { return };
    stage.set_settings(&app.profile.settings);
    let drawn = stage.draw(field.size(), ui.pixels_per_point(), now_s);
    pictures::paint(ui.painter(), drawn.texture, field, Color32::WHITE);
    let shown = ui.interact(field, ui.scope_id().with("battlefield"), Sense::hover());
    shown.widget_info(|| WidgetInfo::labeled(Role::Application, true, "Battlefield"));
    pictures::show_cursor(ui.ctx(), if app.has_dialog() { Cursor::Point } else { drawn.cursor });
    if let Some([left, top, width, height]) = drawn.box_px {
        let rect = Rect::from_min_size(field.min + vec2(left, top), vec2(width, height));
        let edge = Stroke::new(1.0, Color32::from_rgb(0xd6, 0xff, 0xd9));
        ui.painter_at(field).rect(rect, 0, GREEN.gamma_multiply(0.16), edge, StrokeKind::Inside);
    }
    ui.painter().rect_filled(side, 0, PANEL);
    ui.painter().vline(side.min.x, side.y_range(), Stroke::new(1.0, LINE));
    let (radar, below) =
        side.split_top_bottom_at_y(side.min.y + SIDEBAR_WIDTH.min(side.height() * 0.31));
    minimap::minimap(
        &mut stage,
        ui,
        radar.shrink(MARGIN),
        (&drawn, &app.visit.panels.signs),
        now_s,
    );
    let below = below.shrink(MARGIN).with_min_y(below.min.y);
    let sidebar = &mut widgets::region(ui, "sidebar", below, widgets::stacked());
    let over = field.shrink(MARGIN);
    stage.covered.clear();
    if stage.player == PlayerId::NEUTRAL {
        watching::watching(app, &stage, sidebar);
    } else {
        sidebar::sidebar(app, &mut stage, sidebar);
        commands::commands(app, &mut stage, ui, over);
    }
    top_bar(app, &mut stage, ui, over);
    news::news(app, &mut stage, ui, over);
    news::chat(app, &mut stage, ui, over);
    network::network(app, &stage, ui, over);
    playback::playback(app, &mut stage, ui, over);
    stage
        .frames
        .count(now_s)
        .into_iter()
        .for_each(|rate| app.visit.command(Command::FrameRate(rate)));
    app.visit.stage = Some(stage);
    app.pass_on_play();
    ui.ctx().request_repaint();
}

fn glass() -> Frame {
    Frame::new().fill(GLASS).corner_radius(CORNER_PX).inner_margin(Margin::symmetric(10, 5))
}

fn top_bar(app: &mut App, stage: &mut Stage, ui: &mut Ui, over: Rect) {
    let bar = over.with_max_y(over.min.y + CONTROL_PX);
    let ui = &mut widgets::region(ui, "top", bar, Layout::left_to_right(Align::Center));
    ui.spacing_mut().item_spacing.x = 6.0;
    if ON_GLASS.show_icon(ui, Icon::Menu, "Menu") {
        app.dialog = Some(Dialog::GameMenu);
    }
    if app.visit.invite.is_some() && ON_GLASS.show_icon(ui, Icon::Chat, "Write a message") {
        app.forms.is_chatting = true;
    }
    if app.visit.panels.channel.is_some()
        && ON_GLASS.show_icon(ui, Icon::Wheel, "Signal to your team")
    {
        stage.play.act(Action::Wheel, app.now_s());
    }
    glass().show(ui, |ui| BODY.bold().line(ui, &clock_text(stage.hud.elapsed_s)));
    if stage.hud.verdict.is_some() && PRIMARY.show(ui, "Result") {
        app.dialog = Some(Dialog::Result);
    }
    stage.covered.push(ui.min_rect());
}
