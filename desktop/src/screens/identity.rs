//! Takes a player's identity, and with it their ratings, to another device.

use std::io;

use eframe::egui::Ui;
use ic_client::screens::help::IDENTITY;

use crate::app::{App, Dialog, Screen};
use crate::look::widgets::{self, DANGER, PLAIN, PRIMARY};
use crate::look::{AMBER, BODY, FAINT, HEADING, SMALL};

/// The part of the settings.
pub(super) fn identity(app: &mut App, ui: &mut Ui) {
    SMALL.label(ui, IDENTITY);
    // A seat belongs to the identity that took it.
    let is_free = app.screen == Screen::Menu;
    ui.columns_const(|[left, right]| {
        if PLAIN.show(left, "Export") {
            if is_free {
                app.profile.follow_other_windows();
            }
            app.export_identity();
        }
        if is_free && PLAIN.show(right, "Import") {
            app.profile.follow_other_windows();
            app.pick_identity();
        }
    });
    if let Some(text) = app.forms.identity_news.as_ref().or(app.visit.rejection.as_ref()) {
        SMALL.coloured(AMBER).label(ui, text);
    }
    if let Some(text) = app.profile.imports.describe().filter(|_| is_free) {
        SMALL.label(ui, &text);
        let undo = |ui: &mut Ui| PLAIN.show(ui, "Undo the import");
        if widgets::guarded(ui, &text, undo) {
            let undone = app.profile.undo_import();
            report(app, undone);
        }
    }
}

pub(super) fn question(app: &mut App, ui: &mut Ui) {
    let Some(import) = app.forms.import.clone() else { return };
    HEADING.label(ui, &import.question());
    for fact in import.facts(!app.profile.ways_back.places().is_empty()) {
        BODY.coloured(FAINT).label(ui, &fact);
    }
    if PRIMARY.show_guarded(ui, "Cancel") {
        app.dialog = Some(Dialog::Settings);
    }
    if DANGER.show_guarded(ui, "Yes, import") {
        let imported = app.profile.import(import.identity());
        report(app, imported);
        app.dialog = Some(Dialog::Settings);
    }
}

fn report(app: &mut App, change: io::Result<()>) {
    app.forms.identity_news = Some(match change {
        Ok(()) => format!("You now play as {}.", app.profile.settings.name),
        Err(error) => format!("That did not work: {error}."),
    });
}
