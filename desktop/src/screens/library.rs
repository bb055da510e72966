//! The list of replays.

use eframe::egui::{Frame, ScrollArea, Ui, vec2};
use ic_client::replays::{can_continue, describe_state};
use ic_client::screens::{Destination, Place};
use ic_replay::Summary;
use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::centred;
use crate::app::{App, Dialog};
use crate::look::widgets::{self, PLAIN, PRIMARY, QUIET};
use crate::look::{BODY, CONTROL_PX, CORNER_PX, FAINT, HEADING, NOTE, RED, STRIPE};
use crate::storage::Item;

pub(super) fn library(app: &mut App, ui: &Ui) {
    let list_height = ui.max_rect().height() - 260.0;
    centred(ui, "library", 860.0, |ui| {
        widgets::card().inner_margin(22).show(ui, |ui| {
            HEADING.label(ui, "Replays");
            let items = app.forms.replays.clone();
            match items.as_deref() {
                None => _ = BODY.coloured(FAINT).label(ui, "Reading the folder…"),
                Some([]) => {
                    _ = BODY
                        .coloured(FAINT)
                        .label(ui, "Every match that you play or watch is kept here.")
                }
                Some(items) => {
                    let list = ScrollArea::vertical()
                        .max_height(list_height)
                        .min_scrolled_height(list_height);
                    list.show(ui, |ui| items.iter().for_each(|item| row(app, ui, item)));
                }
            }
            app.visit.rejection.iter().for_each(|text| _ = BODY.coloured(RED).label(ui, text));
            let dir = app.profile.library.dir.display();
            NOTE.label(ui, &format!("They are in {dir}. You can also drop a file on this window."));
            ui.columns_const(|[left, right]| {
                if PRIMARY.show(left, "Open a file") {
                    app.pick_replay();
                }
                if PLAIN.show(right, "Back to menu") {
                    app.go_to_menu();
                }
            });
        });
    });
}

fn row(app: &mut App, ui: &mut Ui, item: &Item) {
    let file_name = item.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let (title, facts) =
        item.summary.as_ref().map_or_else(|reason| (file_name.clone(), reason.clone()), describe);
    Frame::new().fill(STRIPE).corner_radius(CORNER_PX).inner_margin(8).show(ui, |ui| {
        widgets::row_from_right(ui, CONTROL_PX, |ui| {
            if QUIET.show(ui, "Delete") {
                app.forms.to_delete = Some(item.clone());
                app.dialog = Some(Dialog::DeleteReplay);
            }
            if let Ok(summary) = &item.summary {
                if QUIET.show(ui, "Save a copy") {
                    let (library, path) = (app.profile.library.clone(), item.path.clone());
                    app.save_as(file_name, move || library.read(&path));
                }
                if PLAIN.show(ui, "Watch") {
                    app.open_file(item.path.clone());
                }
                let id = summary.header.match_id;
                let is_own = item.path == app.profile.library.path(id);
                if is_own && can_continue(summary) && PRIMARY.show(ui, "Continue") {
                    app.open(Place::here(Destination::Resume(id)));
                }
            }
            ui.allocate_ui_with_layout(
                vec2(ui.available_width(), 36.0),
                widgets::stacked(),
                |ui| {
                    ui.spacing_mut().item_spacing.y = 2.0;
                    BODY.bold().line(ui, &title);
                    NOTE.line(ui, &facts);
                },
            );
        });
    });
}

fn describe(summary: &Summary) -> (String, String) {
    let header = &summary.header;
    let players: Vec<_> = header.players.iter().map(|player| player.name.as_str()).collect();
    let started = Timestamp::from_second(header.started_unix_s.cast_signed()).unwrap_or_default();
    let date = started.to_zoned_datetime(TimeZone::system()).strftime("%-d %b %Y, %H:%M");
    (players.join(", "), format!("{date} · {} · {}", header.map, describe_state(summary)))
}

pub(super) fn delete(app: &mut App) {
    let Some(item) = app.forms.to_delete.take() else { return };
    app.visit.rejection = item.delete().err();
    if app.visit.rejection.is_some() {
        return;
    }
    if let Ok(summary) = &item.summary {
        app.profile.ways_back.forget(&Place::here(Destination::Resume(summary.header.match_id)));
    }
    app.forms.replays.iter_mut().for_each(|items| items.retain(|it| it.path != item.path));
}
