//! The room's chat.

use eframe::egui::text::{CCursor, CCursorRange, LayoutJob};
use eframe::egui::{Align2, Area, Frame, Key, Order, Response, TextEdit, Ui, vec2};
use ic_client::session::Command;
use ic_protocol::limits::MAX_CHAT_CHARS;
use ic_protocol::{ChatLine, Colour};

use crate::app::App;
use crate::look::{BODY, CORNER_PX, GREEN, NIGHT, NOTE, SMALL, widgets};

pub(super) fn line(line: &ChatLine) -> LayoutJob {
    if line.name.is_empty() {
        return BODY.job(&line.text);
    }
    let mut job = widgets::speaker(BODY, &line.name, Colour::at(line.colour));
    NOTE.coloured(GREEN).append(&mut job, if line.is_for_team { " (team)" } else { "" });
    NOTE.append(&mut job, if line.is_spectator { " (spectator) " } else { " " });
    BODY.append(&mut job, &line.text);
    job
}

pub(super) fn log(app: &App, ui: &mut Ui) {
    ui.vertical(|ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        app.visit.chat.iter().for_each(|(_, said)| _ = ui.label(line(said)));
    });
}

pub(super) fn text_box(app: &mut App, ui: &mut Ui) -> Response {
    let completions = app.visit.panels.completions.clone();
    // While there is something to complete, Tab does that and leaves the focus alone.
    let completes =
        !completions.is_empty() && ui.input_mut(|it| it.consume_key(Default::default(), Key::Tab));
    let edit = TextEdit::singleline(&mut app.forms.chat)
        .char_limit(MAX_CHAT_CHARS)
        .lock_focus(!completions.is_empty());
    let typed = widgets::text_box(ui, "Chat", edit.hint_text("Say something, then Enter"));
    if let Some((line, mut state)) =
        completions.first().filter(|_| completes).zip(TextEdit::load_state(ui.ctx(), typed.id))
    {
        app.forms.chat.clone_from(line);
        state.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(line.chars().count()))));
        state.store(ui.ctx(), typed.id);
    }
    if widgets::is_submitted(&typed) && !app.visit.is_reconnecting {
        app.visit.command(Command::Chat(std::mem::take(&mut app.forms.chat)));
    } else if typed.changed() || completes {
        app.visit.command(Command::Typing(app.forms.chat.clone()));
    }
    if typed.has_focus() && !completions.is_empty() {
        let area =
            Area::new(typed.id.with("completions")).order(Order::Tooltip).interactable(false);
        area.pivot(Align2::LEFT_BOTTOM).fixed_pos(typed.rect.left_top() - vec2(0.0, 4.0)).show(
            ui.ctx(),
            |ui| {
                Frame::new().fill(NIGHT).corner_radius(CORNER_PX).inner_margin(8).show(ui, |ui| {
                    ui.set_width(typed.rect.width() - 16.0);
                    ui.spacing_mut().item_spacing.y = 3.0;
                    completions.iter().for_each(|line| _ = SMALL.line(ui, line));
                })
            },
        );
    }
    typed
}
