//! Lays out what the session writes.

use eframe::egui::{
    Align, Align2, Color32, CornerRadius, Frame, Label, Layout, Rect, Role, ScrollArea, Sense,
    Shape, Stroke, TextEdit, Ui, UiBuilder, Vec2, WidgetInfo, vec2,
};
use ic_client::screens::Destination;
use ic_client::screens::cards::{Block, Card, Chart, Deed, Look, Offer, Row};
use ic_client::session::Command;
use ic_protocol::Colour;
use ic_protocol::limits::MAX_PASSWORD_CHARS;

use super::{chat, lobby};
use crate::app::{App, Dialog};
use crate::look::widgets::{self, Button, DANGER, PLAIN, PRIMARY};
use crate::look::{
    AMBER, BODY, CONTROL_PX, CORNER_PX, FAINT, GLASS, GREEN, HEADING, HOVER, LINE, NOTE, PRESSED,
    RAISED, SMALL, STRIPE, player_colour,
};

const PROMPT_WIDTH: f32 = 330.0;
const GAP: f32 = 6.0;

pub(super) fn sheet(app: &mut App, ui: &mut Ui, card: &Card) {
    HEADING.label(ui, &card.title);
    blocks(app, ui, &card.blocks);
}

/// Over the battlefield. Gives the place that it covers.
pub(super) fn prompt(app: &mut App, ui: &mut Ui, card: &Card) -> Rect {
    let frame =
        Frame::new().fill(GLASS).stroke(Stroke::new(1.0, AMBER)).corner_radius(6).inner_margin(11);
    let shown = ui.allocate_ui_with_layout(vec2(PROMPT_WIDTH, 0.0), widgets::stacked(), |ui| {
        frame.show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = GAP;
            BODY.bold().label(ui, &card.title);
            blocks(app, ui, &card.blocks);
        })
    });
    shown.response.rect
}

pub(super) fn blocks(app: &mut App, ui: &mut Ui, blocks: &[Block]) {
    for block in blocks {
        match block {
            Block::Text(text) => _ = BODY.coloured(FAINT).label(ui, text),
            Block::Headline(text) => _ = BODY.sized(19.0).bold().coloured(AMBER).label(ui, text),
            Block::Row(it) => row(app, ui, it),
            Block::Offers(all) => offers(app, ui, all, 3),
            Block::Wheel(all) => wheel(app, ui, all),
            Block::Field { label, button } => field(app, ui, label, button),
            Block::Invite => widgets::link_box(
                ui,
                "Invite link",
                &lobby::link(app, &Destination::Room(app.visit.invite.clone())),
            ),
            Block::Chat => talk(app, ui),
            Block::Chart(it) => chart(ui, it),
            _ => {}
        }
    }
}

/// Buttons of equal width, so many to a line.
pub(super) fn offers(app: &mut App, ui: &mut Ui, all: &[Offer], most: usize) {
    for line in all.chunks(if all.len() == most + 1 { all.len().div_ceil(2) } else { most }) {
        let width = (ui.available_width() + GAP) / line.len() as f32 - GAP;
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = GAP;
            line.iter().for_each(|it| offer(app, ui, it, vec2(width, CONTROL_PX)));
        });
    }
}

pub(super) fn offer(app: &mut App, ui: &mut Ui, offer: &Offer, size: Vec2) {
    if offer.is_guarded() {
        widgets::guarded(ui, &offer.name, |ui| button(app, ui, offer, size));
    } else {
        button(app, ui, offer, size);
    }
}

fn button(app: &mut App, ui: &mut Ui, offer: &Offer, size: Vec2) {
    let is_on = if let Look::Choice(is_chosen) = offer.look { Some(is_chosen) } else { None };
    let style = style(offer);
    // A button keeps its id while a timer beside it changes the layout.
    let pressed = ui
        .scope_builder(UiBuilder::new().id_salt(&offer.name), |ui| {
            style.blank(ui, size, &offer.name, is_on)
        })
        .inner;
    let key =
        offer.hotkey.map(|action| format!("  {}", app.profile.settings.keys.key(action).label));
    let ink = style.ink.sized(if size.y < CONTROL_PX { 13.0 } else { 14.5 });
    let is_long = ink.width(ui.painter(), &offer.label) > size.x - GAP;
    let mut job = if is_long { ink.sized(12.0) } else { ink }.job(&offer.label);
    (job.wrap.max_width, job.wrap.max_rows, job.halign) =
        (size.x - GAP, 2, eframe::egui::Align::Center);
    key.iter().for_each(|key| {
        SMALL
            .coloured(if offer.look == Look::Primary { ink.colour } else { AMBER })
            .append(&mut job, key)
    });
    let galley = ui.painter().layout_job(job);
    ui.painter().galley(pressed.rect.center() - galley.rect.center().to_vec2(), galley, ink.colour);
    if pressed.clicked() {
        press(app, offer.deed.clone());
    }
}

fn press(app: &mut App, deed: Deed) {
    app.dialog.take_if(|open| *open == Dialog::GameMenu);
    app.visit.command(Command::Deed(deed));
}

fn style(offer: &Offer) -> Button {
    match offer.look {
        Look::Primary => PRIMARY,
        Look::Danger => DANGER,
        Look::Choice(true) => PLAIN.painted(PRESSED, AMBER),
        _ => PLAIN,
    }
}

fn row(app: &mut App, ui: &mut Ui, row: &Row) {
    let fill = if row.is_own { PRESSED } else { STRIPE };
    let shown = Frame::new().fill(fill).corner_radius(CORNER_PX).inner_margin(7).show(ui, |ui| {
        widgets::row_from_right(ui, if row.offers.is_empty() { 18.0 } else { 34.0 }, |ui| {
            ui.spacing_mut().item_spacing = vec2(GAP, 1.0);
            for it in row.offers.iter().rev() {
                offer(app, ui, it, vec2(SMALL.bold().width(ui.painter(), &it.label) + 18.0, 34.0));
            }
            if !row.figure.is_empty() {
                ui.label(BODY.job(&row.figure));
            }
            ui.with_layout(Layout::top_down(Align::LEFT), |ui| {
                ui.add_space(if row.detail.is_empty() && !row.offers.is_empty() {
                    8.0
                } else {
                    0.0
                });
                let plain = || BODY.bold().job(&row.label);
                ui.add(
                    Label::new(row.colour.map_or_else(plain, |it| {
                        widgets::speaker(BODY, &row.label, Colour::at(it))
                    }))
                    .wrap(),
                );
                if !row.detail.is_empty() {
                    NOTE.label(ui, &row.detail);
                }
            });
        });
    });
    if let Some(percent) = row.percent {
        widgets::underline(
            ui.painter(),
            shown.response.rect,
            f32::from(percent) / 100.0,
            [GREEN, LINE],
        );
    }
}

fn wheel(app: &mut App, ui: &mut Ui, all: &[Offer]) {
    let side = ui.available_width().min(ui.ctx().content_rect().height() - 200.0);
    let whole = Rect::from_center_size(
        ui.allocate_space(vec2(ui.available_width(), side)).1.center(),
        Vec2::splat(side),
    );
    for (it, place) in all.iter().zip(0_u8..) {
        let cell = vec2(f32::from(place % 3), f32::from(place / 3));
        let rect =
            Rect::from_min_size(whole.min + cell * side / 3.0, Vec2::splat(side / 3.0 - 3.0));
        let pressed = ui.interact(rect, ui.scope_id().with(place), Sense::click());
        pressed.widget_info(|| WidgetInfo::labeled(Role::Button, true, &it.name));
        let round = |corner| if place == corner || place == 4 { 120 } else { CORNER_PX };
        let corners = CornerRadius { nw: round(0), ne: round(2), sw: round(6), se: round(8) };
        let style = style(it);
        ui.painter().rect_filled(
            rect,
            corners,
            if pressed.hovered() && place != 4 { HOVER } else { style.fill },
        );
        let mut job = style.ink.sized(14.0).job(&it.label);
        (job.wrap.max_width, job.halign) = (rect.width() - 12.0, Align::Center);
        let galley = ui.painter().layout_job(job);
        ui.painter().galley(
            rect.center() - vec2(0.0, galley.size().y / 2.0),
            galley,
            style.ink.colour,
        );
        if pressed.clicked() {
            press(app, it.deed.clone());
        }
    }
}

fn field(app: &mut App, ui: &mut Ui, label: &str, button: &str) {
    widgets::labelled(ui, label, |ui| {
        widgets::row_from_right(ui, CONTROL_PX, |ui| {
            let is_pressed = PLAIN.show(ui, button);
            let edit = TextEdit::singleline(&mut app.forms.answer).char_limit(MAX_PASSWORD_CHARS);
            if widgets::is_submitted(&widgets::rest_of_row(ui, |ui| {
                widgets::text_box(ui, label, edit)
            })) || is_pressed
            {
                let text = std::mem::take(&mut app.forms.answer);
                press(app, Deed::Submit(text));
            }
        });
    });
}

fn talk(app: &mut App, ui: &mut Ui) {
    let log = ScrollArea::vertical().id_salt("talk").max_height(72.0).min_scrolled_height(0.0);
    log.stick_to_bottom(true).show(ui, |ui| chat::log(app, ui));
    let typed = chat::text_box(app, ui);
    if widgets::is_submitted(&typed) {
        typed.request_focus();
    }
}

fn chart(ui: &mut Ui, Chart { name, top, end, lines, .. }: &Chart) {
    NOTE.label(ui, &format!("{name}, from 0 to {top}"));
    let (_, whole) = ui.allocate_space(vec2(ui.available_width(), 200.0));
    let (plot, painter) = (whole.with_max_y(whole.max.y - 18.0), ui.painter());
    painter.rect_filled(plot, 0, RAISED);
    for quarter in 0..4_u8 {
        painter.hline(
            plot.x_range(),
            plot.min.y + plot.height() * f32::from(quarter) / 4.0,
            Stroke::new(1.0, LINE),
        );
    }
    for (colour, points) in lines {
        let place = |&[x, y]: &[u16; 2]| {
            plot.lerp_inside(vec2(f32::from(x), 1_000.0 - f32::from(y)) / 1_000.0)
        };
        let colour: Color32 = player_colour(Colour::at(*colour));
        painter.add(Shape::line(points.iter().map(place).collect(), Stroke::new(2.5, colour)));
    }
    NOTE.paint(painter, whole.left_bottom(), Align2::LEFT_BOTTOM, "0:00");
    NOTE.paint(painter, whole.right_bottom(), Align2::RIGHT_BOTTOM, end);
}
