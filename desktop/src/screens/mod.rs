//! One function for each screen.

mod battle;
mod cards;
mod chat;
mod dialogs;
mod games;
mod help;
mod identity;
mod library;
mod lobby;
mod menu;
mod online;
mod settings;
mod share;

use eframe::egui::{
    Align2, Area, Color32, CursorGrab, Frame, Id, Order, ScrollArea, TextureHandle, Ui, Vec2,
    ViewportCommand,
};
use ic_client::play::Cursor;
use ic_client::profile::{Action, IdentityImport};
use ic_client::screens::reconnecting_text;

use crate::app::{App, Dialog, Screen};
use crate::look::widgets::{self, PLAIN};
use crate::look::{BODY, CONTROL_PX, pictures};
use crate::storage::Item;

/// What is being typed or chosen, and lasts no longer than a visit.
#[derive(Default)]
pub(crate) struct Forms {
    /// `None` until the folder has been read.
    pub(crate) replays: Option<Vec<Item>>,
    /// Of the lobby's map.
    pub(crate) preview: Option<TextureHandle>,
    games: games::Form,
    join: String,
    join_complaint: Option<String>,
    server_complaint: Option<String>,
    chat: String,
    /// In a sheet's text box.
    answer: String,
    /// The identity that the player is being asked whether to import.
    pub(crate) import: Option<IdentityImport>,
    /// What became of the last import of an identity.
    pub(crate) identity_news: Option<String>,
    /// The player has asked to write in a match's chat.
    is_chatting: bool,
    /// The player's name, while they edit it.
    name: Option<String>,
    /// Which of this computer's addresses the invite holds.
    address: usize,
    /// The replay that the player is being asked whether to delete.
    to_delete: Option<Item>,
    /// The action whose hotkey is the next key pressed.
    rebinding: Option<Action>,
}

pub(crate) fn show(app: &mut App, ui: &mut Ui) {
    if app.screen != Screen::Battle {
        pictures::show_cursor(ui.ctx(), Cursor::Point);
        pictures::backdrop(ui);
    }
    // The key that opens a dialog must not close it again.
    let dialog = app.dialog;
    match app.screen.clone() {
        Screen::Waiting(text) => menu::waiting(app, ui, text),
        Screen::Problem(problem) => menu::problem(app, ui, &problem),
        Screen::Library => library::library(app, ui),
        Screen::Games => games::games(app, ui),
        Screen::Lobby => lobby::lobby(app, ui),
        Screen::Battle => battle::battle(app, ui),
        _ => menu::menu(app, ui),
    }
    if app.visit.is_reconnecting {
        banner(app, ui);
    }
    app.forms.rebinding.take_if(|_| app.dialog != Some(Dialog::Settings));
    if let Some(dialog) = app.dialog.filter(|_| dialog == app.dialog) {
        dialogs::show(app, ui.ctx(), dialog);
    }
    if let Some(card) = app.visit.panels.sheet.clone() {
        dialogs::sheet(app, ui.ctx(), &card);
    }
    confine_mouse(app, ui);
}

/// A column in the middle of the window, which scrolls if the window is too low for it.
fn centred(ui: &Ui, name: &str, width: f32, fill: impl FnOnce(&mut Ui)) {
    let height = ui.max_rect().height() - 24.0;
    let area = Area::new(Id::unique(name)).anchor(Align2::CENTER_CENTER, Vec2::ZERO).fade_in(false);
    area.show(ui.ctx(), |ui| scrolling(ui, width, height, fill));
}

fn scrolling(ui: &mut Ui, width: f32, max_height: f32, fill: impl FnOnce(&mut Ui)) {
    ui.set_width(width);
    let scroll = ScrollArea::vertical().max_height(max_height).min_scrolled_height(max_height);
    scroll.show(ui, |ui| ui.with_layout(widgets::stacked(), fill));
}

fn banner(app: &mut App, ui: &Ui) {
    let width = ui.max_rect().width() - 16.0;
    Area::new(Id::unique("banner")).order(Order::Foreground).fixed_pos([0.0; 2]).show(
        ui.ctx(),
        |ui| {
            Frame::new().fill(Color32::from_rgb(0x8f, 0x2a, 0x17)).inner_margin(8).show(ui, |ui| {
                ui.set_width(width);
                widgets::row_from_right(ui, CONTROL_PX, |ui| {
                    if PLAIN.show(ui, "Back to menu") {
                        app.go_to_menu();
                    }
                    BODY.line(ui, &reconnecting_text(app.visit.is_player_hosted()));
                });
            });
        },
    );
}

fn confine_mouse(app: &App, ui: &Ui) {
    let is_playing = app.screen == Screen::Battle && !app.has_dialog();
    let is_wanted = is_playing && app.profile.settings.confine_mouse && ui.input(|it| it.focused);
    let was_wanted = ui.data_mut(|data| {
        std::mem::replace(data.get_temp_mut_or_default(Id::unique("confined")), is_wanted)
    });
    if was_wanted != is_wanted {
        let grab = if is_wanted { CursorGrab::Confined } else { CursorGrab::None };
        ui.ctx().send_viewport_cmd(ViewportCommand::CursorGrab(grab));
    }
}
