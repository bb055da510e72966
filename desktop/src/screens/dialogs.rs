//! The dialogs that lie over any screen.

use eframe::egui::{Color32, Context, Id, Modal, Ui, ViewportCommand};
use ic_client::screens::battle::Confirmation;
use ic_client::screens::cards::{Card, Deed};
use ic_client::session::Command;

use super::help::how_to_play;
use super::online::online;
use super::share::share;
use super::{battle, cards, identity, library, scrolling, settings};
use crate::app::{App, Dialog, Screen};
use crate::look::widgets::{self, DANGER, PRIMARY};
use crate::look::{BODY, FAINT, HEADING, PANEL};

pub(super) fn show(app: &mut App, context: &Context, dialog: Dialog) {
    let width = if let Dialog::Result | Dialog::Settings = dialog { 500.0 } else { 404.0 };
    let was_rebinding = app.forms.rebinding.is_some();
    let is_dismissed = modal(context, Id::unique(dialog), width, |ui| match dialog {
        Dialog::GameMenu => battle::game_menu(app, ui),
        Dialog::Result => battle::result(app, ui),
        Dialog::Settings => settings::settings(app, ui),
        Dialog::Help => how_to_play(app, ui),
        Dialog::Online => online(app, ui),
        Dialog::Share => share(app, ui),
        Dialog::Import => identity::question(app, ui),
        Dialog::DeleteReplay => confirm(app, ui, Confirmation::DELETE_REPLAY, library::delete),
        Dialog::Leave => {
            let words = price_of_leaving(app).unwrap_or(Confirmation::leave(false));
            confirm(app, ui, words, App::go_to_menu);
        }
        Dialog::Quit => {
            let words = price_of_leaving(app).unwrap_or(Confirmation::QUIT);
            confirm(app, ui, words, |app| {
                app.leave(false);
                (app.screen, app.has_parted) = (Screen::Menu, true);
                app.context.send_viewport_cmd(ViewportCommand::Close);
            });
        }
    });
    if is_dismissed && !was_rebinding {
        app.dialog = None;
    }
}

pub(super) fn sheet(app: &mut App, context: &Context, card: &Card) {
    if modal(context, Id::unique("sheet"), 500.0, |ui| cards::sheet(app, ui, card)) {
        app.visit.command(Command::Deed(Deed::Show(None)));
    }
}

/// Says whether Escape has dismissed it.
fn modal(context: &Context, id: Id, width: f32, fill: impl FnOnce(&mut Ui)) -> bool {
    let max_height = context.content_rect().height() - 70.0;
    let modal = Modal::new(id).frame(widgets::card().fill(PANEL).inner_margin(22));
    let modal = modal.backdrop_color(Color32::from_rgba_unmultiplied(6, 8, 11, 153));
    let shown = modal.show(context, |ui| scrolling(ui, width, max_height, fill));
    // A result opens while the player is still clicking on the battlefield.
    shown.should_close() && !shown.backdrop_response.clicked()
}

pub(super) fn done_button(app: &mut App, ui: &mut Ui) {
    if PRIMARY.show(ui, "Done") {
        app.dialog = None;
    }
}

fn price_of_leaving(app: &App) -> Option<Confirmation> {
    let as_host = app.visit.holds_others().then(|| Confirmation::leave(true));
    app.visit.panels.stake.map(Confirmation::leave_ranked).or(as_host)
}

fn confirm(app: &mut App, ui: &mut Ui, words: Confirmation, go_ahead: fn(&mut App)) {
    HEADING.label(ui, words.question);
    BODY.coloured(FAINT).label(ui, words.consequence);
    if PRIMARY.show_guarded(ui, words.no) {
        app.dialog = None;
    }
    if DANGER.show_guarded(ui, words.yes) {
        app.dialog = None;
        go_ahead(app);
    }
}
