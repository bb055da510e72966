//! What the match has to say: its state, the hint, recent notices, and the chat.

use eframe::egui::{Align, Color32, Label, Layout, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use ic_client::screens::battle::state_text;

use super::glass;
use crate::app::App;
use crate::look::widgets::{self, QUIET};
use crate::look::{ALARM, AMBER, BODY, CONTROL_PX, GLASS, GREEN, Ink};
use crate::screens::{cards, chat};
use crate::stage::Stage;

const NEWS: Ink = BODY.sized(14.5);
/// What the buttons at the top left need, and as much again on the right.
const TOP_BAR_WIDTH: f32 = 432.0;
const CHAT_SHOWN_S: f64 = 10.0;
const CHAT_LINES: usize = 6;
const POLL_HEIGHT: f32 = 124.0;

pub(super) fn news(app: &mut App, stage: &mut Stage, ui: &mut Ui, over: Rect) {
    let is_narrow = over.width() < TOP_BAR_WIDTH + 400.0;
    let width = (over.width() - if is_narrow { 0.0 } else { TOP_BAR_WIDTH }).min(512.0);
    let mut room = Rect::from_center_size(over.center(), vec2(width, over.height()));
    room.min.y += if is_narrow { CONTROL_PX + 6.0 } else { 0.0 };
    let ui = &mut widgets::region(ui, "news", room, Layout::top_down(Align::Center));
    ui.spacing_mut().item_spacing.y = 5.0;
    for card in app.visit.panels.prompts.clone() {
        stage.covered.push(cards::prompt(app, ui, &card));
    }
    let (visit, hud) = (&app.visit, &stage.hud);
    let hold_s = visit.invite.as_ref().map(|_| visit.lobby.seat_hold_s);
    let facts = (hud, &visit.health, stage.play.view().tick);
    if let Some(state) = state_text((&stage.play.info().setup, stage.player), facts, hold_s) {
        strip(ui, &state, (NEWS, AMBER), 0.0);
    } else if let Some(hint) = hud.hint.as_ref().filter(|_| visit.panels.prompts.is_empty()) {
        let spare = strip(ui, hint, (NEWS, AMBER), 84.0);
        if QUIET.compact().show(
            &mut widgets::region(ui, "hint", spare, Layout::right_to_left(Align::Center)),
            "Hide hints",
        ) {
            app.profile.settings.hints = false;
        }
        stage.covered.push(spare);
    }
    for notice in &hud.notices {
        let warning = (NEWS.coloured(Color32::from_rgb(0xff, 0xc9, 0xbd)), ALARM);
        strip(ui, &notice.text, if notice.is_warning { warning } else { (NEWS, GREEN) }, 0.0);
    }
}

/// Gives the place that it has spared at its right end.
fn strip(ui: &mut Ui, text: &str, (ink, edge): (Ink, Color32), spare_width: f32) -> Rect {
    let mut job = ink.job(text);
    job.wrap.max_width = ui.available_width() - spare_width - 28.0;
    let galley = ui.painter().layout_job(job);
    let (rect, shown) =
        ui.allocate_exact_size(galley.size() + vec2(28.0 + spare_width, 14.0), Sense::hover());
    shown.widget_info(|| WidgetInfo::labeled(Role::Status, true, text));
    ui.painter().rect_filled(rect, 4, GLASS);
    ui.painter().rect_filled(rect.with_max_x(rect.min.x + 3.0), 0, edge);
    ui.painter().galley(rect.min + vec2(15.0, 7.0), galley, ink.colour);
    rect.with_min_x(rect.max.x - spare_width - 4.0)
}

pub(super) fn chat(app: &mut App, stage: &mut Stage, ui: &mut Ui, over: Rect) {
    let room = over.with_max_x(over.min.x + 352.0).with_max_y(over.max.y - 120.0);
    let (log, text_box) = room.split_top_bottom_at_y(room.max.y - CONTROL_PX);
    let (is_chatting, now_s) = (app.forms.is_chatting, app.now_s());
    if is_chatting {
        let ui = &mut widgets::region(ui, "typing", text_box, Layout::left_to_right(Align::Center));
        let channel = app.visit.panels.channel.clone();
        channel.iter().for_each(|it| cards::offer(app, ui, it, vec2(64.0, CONTROL_PX)));
        let typed = chat::text_box(app, ui);
        let is_on_switch = ui.rect_contains_pointer(text_box)
            && ui.input(|it| it.pointer.any_down() || it.pointer.any_released());
        // The box lets the focus go after each line, so that the hotkeys work again.
        app.forms.is_chatting = (!typed.lost_focus() || is_on_switch) && !app.has_dialog();
        if app.forms.is_chatting && !typed.has_focus() {
            typed.request_focus();
        }
        stage.covered.push(text_box);
    }
    let ui = &mut widgets::region(
        ui,
        "log",
        log.shrink2(vec2(0.0, 6.0)),
        Layout::bottom_up(Align::LEFT),
    );
    ui.spacing_mut().item_spacing.y = 2.0;
    let recent = app.visit.chat.iter().rev().take(CHAT_LINES);
    for (_, line) in recent.filter(|(heard_s, _)| is_chatting || now_s < heard_s + CHAT_SHOWN_S) {
        glass().show(ui, |ui| ui.add(Label::new(chat::line(line)).wrap()));
    }
    if let Some(poll) = app.visit.panels.poll.clone() {
        let above = log.with_min_y(ui.cursor().max.y - POLL_HEIGHT);
        stage.covered.push(cards::prompt(
            app,
            &mut widgets::region(ui, "poll", above, Layout::top_down(Align::LEFT)),
            &poll,
        ));
    }
}
