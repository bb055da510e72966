//! How to play.

use eframe::egui::{Grid, Label, Ui};
use ic_client::screens::help;

use super::dialogs::done_button;
use crate::app::App;
use crate::look::{AMBER, BODY, FAINT, HEADING, SMALL};

pub(super) fn how_to_play(app: &mut App, ui: &mut Ui) {
    HEADING.label(ui, "How to play");
    BODY.coloured(FAINT).label(ui, help::AIM);
    Grid::new("controls").spacing([16.0, 8.0]).max_col_width(266.0).show(ui, |ui| {
        for (what, how) in help::controls(&app.profile.settings, false) {
            ui.add(Label::new(SMALL.bold().coloured(AMBER).job(what)).extend());
            ui.add(Label::new(SMALL.job(&how)).wrap());
            ui.end_row();
        }
    });
    done_button(app, ui);
}
