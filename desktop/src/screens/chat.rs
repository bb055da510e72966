//! The room's chat.

use eframe::egui::text::LayoutJob;
use eframe::egui::{Response, TextEdit, Ui};
use ic_client::session::Command;
use ic_protocol::limits::MAX_CHAT_CHARS;
use ic_protocol::{ChatLine, Colour};

use crate::app::App;
use crate::look::{BODY, NOTE, widgets};

pub(super) fn line(line: &ChatLine) -> LayoutJob {
    let mut job = widgets::speaker(BODY, &line.name, Colour::at(line.colour));
    NOTE.append(&mut job, if line.is_spectator { " (spectator) " } else { " " });
    BODY.append(&mut job, &line.text);
    job
}

pub(super) fn text_box(app: &mut App, ui: &mut Ui) -> Response {
    let edit = TextEdit::singleline(&mut app.forms.chat).char_limit(MAX_CHAT_CHARS);
    let typed = widgets::text_box(ui, "Chat", edit.hint_text("Say something, then Enter"));
    if widgets::is_submitted(&typed) && !app.visit.is_reconnecting {
        app.visit.command(Command::Chat(std::mem::take(&mut app.forms.chat)));
    }
    typed
}
