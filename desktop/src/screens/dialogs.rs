//! The dialogs that lie over any screen.

use eframe::egui::{Color32, Context, Grid, Id, Label, Modal, TextEdit, Ui, ViewportCommand};
use ic_client::address::ServerAddress;
use ic_client::screens::battle::{Confirmation, SPECTATOR_LINK};
use ic_client::screens::cards::{Card, Deed};
use ic_client::screens::{Destination, help};
use ic_client::session::Command;
use ic_replay::RecordedBy;

use super::{battle, cards, lobby, scrolling, settings};
use crate::app::{App, Dialog};
use crate::look::widgets::{self, DANGER, PLAIN, PRIMARY};
use crate::look::{AMBER, BODY, FAINT, HEADING, NOTE, PANEL, RED, SMALL};
use crate::place::Place;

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
        Dialog::Leave => {
            confirm(app, ui, Confirmation::leave(app.visit.holds_others()), App::go_to_menu);
        }
        Dialog::Quit => confirm(app, ui, Confirmation::leave(true), |app| {
            app.go_to_menu();
            app.context.send_viewport_cmd(ViewportCommand::Close);
        }),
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

fn confirm(app: &mut App, ui: &mut Ui, words: Confirmation, go_ahead: fn(&mut App)) {
    HEADING.label(ui, words.question);
    BODY.coloured(FAINT).label(ui, words.consequence);
    if PRIMARY.show(ui, words.no) {
        app.dialog = None;
    }
    if DANGER.show(ui, words.yes) {
        app.dialog = None;
        go_ahead(app);
    }
}

fn how_to_play(app: &mut App, ui: &mut Ui) {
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

fn online(app: &mut App, ui: &mut Ui) {
    HEADING.label(ui, "Play online");
    let about = "Friends on other networks find you through a server that one of you runs. Codes \
                 that you type are looked for there too.";
    BODY.coloured(FAINT).label(ui, about);
    let edit = TextEdit::singleline(&mut app.profile.settings.server).char_limit(500);
    let edit = edit.hint_text("https://play.example.org");
    let typed = widgets::labelled(ui, "Server", |ui| widgets::text_box(ui, "Server", edit));
    app.forms.server_complaint.take_if(|_| typed.changed());
    app.forms.server_complaint.iter().for_each(|text| _ = SMALL.coloured(RED).label(ui, text));
    let ways = [
        (PRIMARY, "Host by code", "The room runs on this computer.", Destination::Host),
        (
            PLAIN,
            "Create room",
            "The room runs on the server, and outlasts you.",
            Destination::Room(None),
        ),
        (PLAIN, "Play ranked", "The server finds opponents of your rating.", Destination::Ranked),
    ];
    for (style, label, meaning, destination) in ways {
        match style.show(ui, label).then(|| app.profile.settings.server.parse::<ServerAddress>()) {
            Some(Ok(server)) => app.open(Place { server: Some(server), destination }),
            Some(Err(error)) => app.forms.server_complaint = Some(error.to_string()),
            None => {}
        }
        NOTE.label(ui, meaning);
    }
    if PLAIN.show(ui, "Back to menu") {
        app.dialog = None;
    }
}

fn share(app: &mut App, ui: &mut Ui) {
    let visit = &app.visit;
    if let Some(invite) = visit.invite.clone() {
        HEADING.label(ui, "Link for spectators");
        BODY.coloured(FAINT).label(ui, SPECTATOR_LINK);
        widgets::link_box(ui, "Link to share", &lobby::link(app, &Destination::Watch(invite)));
    } else if let (Some((summary, _)), Some(stage)) = (&visit.replay, &visit.stage) {
        HEADING.label(ui, "Share this replay");
        let (id, tick) = (summary.header.match_id, stage.play.view().tick);
        let is_hosted = summary.header.recorded_by == RecordedBy::Server;
        match visit.place.as_ref().filter(|place| is_hosted && place.server.is_some()) {
            Some(place) => {
                BODY.coloured(FAINT).label(ui, "The link opens it at this moment.");
                widgets::link_box(
                    ui,
                    "Link to share",
                    &place.with(Destination::Replay(id, tick)).link(),
                );
            }
            None => {
                BODY.coloured(FAINT)
                    .label(ui, "Send the file. Your friend opens that under Replays.");
                if app.profile.library.path(id).exists() && PLAIN.show(ui, "Save a copy") {
                    app.save_replay(id);
                }
            }
        }
    }
    done_button(app, ui);
}
