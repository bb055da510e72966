//! The ways to play through a server.

use eframe::egui::{TextEdit, Ui};
use ic_client::address::ServerAddress;
use ic_client::screens::{Destination, Place};

use crate::app::App;
use crate::look::widgets::{self, PLAIN, PRIMARY};
use crate::look::{BODY, FAINT, HEADING, NOTE, RED, SMALL};

pub(super) fn online(app: &mut App, ui: &mut Ui) {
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
