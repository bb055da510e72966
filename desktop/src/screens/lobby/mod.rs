//! The lobby.

mod invite;
mod map;
mod seats;

use eframe::egui::{Align, Align2, Color32, Label, Layout, Rect, ScrollArea, Ui, vec2};
use ic_client::screens::lobby;
use ic_protocol::{LobbyRequest, LobbySettings};

use super::{cards, chat};
use crate::app::{App, Dialog};
use crate::look::widgets::{self, PLAIN, PRIMARY, QUIET};
use crate::look::{BODY, CONTROL_PX, GREEN, PANEL, RED, TEXT, pictures};
pub(super) use invite::link;

const GAP: f32 = 12.0;
const MIN_SEATS_HEIGHT: f32 = 230.0;
const FOOTER_HEIGHT: f32 = 74.0;

pub(super) fn lobby(app: &mut App, ui: &mut Ui) {
    let is_solo = app.visit.invite.is_none();
    let largest = if is_solo { vec2(928.0, 680.0) } else { vec2(1_216.0, 780.0) };
    let whole = Rect::from_center_size(
        ui.max_rect().center(),
        largest.min(ui.max_rect().size() - vec2(24.0, 20.0)),
    );
    let (header, rest) = whole.split_top_bottom_at_y(whole.min.y + CONTROL_PX);
    match app.visit.panels.screen.is_empty() {
        true => custom(app, ui, rest),
        false => ranked(app, ui, rest.with_min_y(rest.min.y + GAP)),
    }
    self::header(app, ui, header);
}

fn ranked(app: &mut App, ui: &mut Ui, whole: Rect) {
    let columns = app.visit.panels.screen.clone();
    let width = ((whole.width() + GAP) / columns.len() as f32).min(520.0);
    let left = whole.center().x - (width * columns.len() as f32 - GAP) / 2.0;
    for (column, place) in columns.iter().zip(0_u8..) {
        let rect = Rect::from_min_size(
            [left + width * f32::from(place), whole.min.y].into(),
            vec2(width - GAP, whole.height()),
        );
        ScrollArea::vertical().show(
            &mut widgets::region(ui, &format!("column {place}"), rect, widgets::stacked()),
            |ui| {
                for card in column {
                    widgets::card().show(ui, |ui| {
                        ui.spacing_mut().item_spacing.y = 7.0;
                        widgets::card_title(ui, &card.title);
                        cards::blocks(app, ui, &card.blocks);
                    });
                }
            },
        );
    }
}

fn custom(app: &mut App, ui: &mut Ui, rest: Rect) {
    let is_solo = app.visit.invite.is_none();
    let (panels, footer) = rest.split_top_bottom_at_y(rest.max.y - FOOTER_HEIGHT);
    let panels = panels.shrink2(vec2(0.0, GAP));
    let is_narrow = rest.width() < 1_150.0 && !is_solo;
    let (left, setup) =
        panels.split_left_right_at_x(panels.max.x - if is_narrow { 320.0 } else { 352.0 });
    let mut middle = left.with_max_x(left.max.x - GAP);
    if !is_solo {
        let invite = left.with_max_x(left.min.x + if is_narrow { 224.0 } else { 272.0 });
        panel(ui, "invite", invite, |ui| invite::invite(app, ui));
        middle.min.x = invite.max.x + GAP;
        let talk = middle.with_min_y(middle.max.y - (middle.height() * 0.28).max(120.0));
        middle.max.y = talk.min.y - GAP;
        talk_panel(app, ui, talk);
    }
    // The room's buttons stay in sight, however many seats there are, unless they would hide the first two.
    let (offers, card) = (app.visit.panels.menu.clone(), &mut card_at(ui, "seats", middle));
    let row_height = CONTROL_PX + card.spacing().item_spacing.y;
    let kept = if card.available_height() < MIN_SEATS_HEIGHT + 2.0 * row_height {
        0
    } else {
        offers.len()
    };
    let list_height = card.available_height() - kept.div_ceil(2) as f32 * row_height;
    ScrollArea::vertical().auto_shrink(false).max_height(list_height).show(card, |ui| {
        seats::seats(app, ui);
        cards::offers(app, ui, &offers[kept..], 2);
    });
    cards::offers(app, card, &offers[..kept], 2);
    panel(ui, "setup", setup, |ui| map::map(app, ui));
    self::footer(app, ui, footer);
}

fn header(app: &mut App, ui: &mut Ui, header: Rect) {
    let ui = &mut widgets::region(ui, "header", header, Layout::right_to_left(Align::Center));
    if QUIET.show(ui, "Leave") {
        app.go_to_menu_politely();
    }
    if QUIET.show(ui, "How to play") {
        app.dialog = Some(Dialog::Help);
    }
    widgets::rest_of_row(ui, |ui| pictures::wordmark(ui, 256.0));
}

/// The change shows at once, so that a second one in quick succession builds on it.
fn configure(app: &mut App, change: impl FnOnce(&mut LobbySettings)) {
    change(&mut app.visit.lobby);
    app.visit.request(LobbyRequest::Configure(app.visit.lobby.clone()));
}

fn card_at(ui: &mut Ui, name: &str, rect: Rect) -> Ui {
    let inside = rect - widgets::card().total_margin();
    ui.painter().add(widgets::card().paint(inside));
    widgets::region(ui, name, inside, widgets::stacked())
}

fn panel(ui: &mut Ui, name: &str, rect: Rect, fill: impl FnOnce(&mut Ui)) {
    ScrollArea::vertical().auto_shrink(false).show(&mut card_at(ui, name, rect), fill);
}

fn talk_panel(app: &mut App, ui: &mut Ui, rect: Rect) {
    let ui = &mut card_at(ui, "talk", rect);
    let height = ui.available_height() - CONTROL_PX - ui.spacing().item_spacing.y;
    let log = ScrollArea::vertical().auto_shrink(false).stick_to_bottom(true);
    log.max_height(height).min_scrolled_height(0.0).show(ui, |ui| chat::log(app, ui));
    let typed = chat::text_box(app, ui);
    if widgets::is_submitted(&typed) {
        typed.request_focus();
    }
}

fn footer(app: &App, ui: &mut Ui, rect: Rect) {
    let (visit, frame) = (&app.visit, widgets::card().fill(PANEL).inner_margin(10));
    let inside = rect - frame.total_margin();
    ui.painter().add(frame.paint(inside));
    let ui = &mut widgets::region(ui, "footer", inside, Layout::right_to_left(Align::Center));
    if let Some(seat) = visit.roster.seat(visit.seat) {
        let can_start = visit.roster.check_start().is_ok();
        let start = |ui: &mut Ui| {
            ui.multiply_opacity(if can_start { 1.0 } else { 0.6 });
            PRIMARY.large().show(ui, "Start match")
        };
        if visit.leads() && ui.add_enabled_ui(can_start, start).inner {
            visit.request(LobbyRequest::Start);
        }
        let fill = if seat.ready { Color32::from_rgb(0x1f, 0x6b, 0x34) } else { PLAIN.fill };
        let label = if seat.ready { "✔ Ready" } else { "Ready" };
        let button = PLAIN.large().painted(fill, GREEN).blank(
            ui,
            vec2(130.0, 52.0),
            "Ready",
            Some(seat.ready),
        );
        BODY.sized(17.0).bold().paint(
            ui.painter(),
            button.rect.center(),
            Align2::CENTER_CENTER,
            label,
        );
        if button.clicked() {
            visit.request(LobbyRequest::SetReady(!seat.ready));
        }
    }
    let status =
        visit.rejection.clone().unwrap_or_else(|| lobby::status(&visit.roster, visit.seat));
    let ink = BODY.coloured(if visit.rejection.is_some() { RED } else { TEXT });
    widgets::rest_of_row(ui, |ui| {
        ui.add_space(7.0);
        ui.add(Label::new(ink.job(&status)).wrap());
    });
}
