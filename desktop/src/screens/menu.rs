//! The menu, and the screens between it and a lobby.

use eframe::egui::{Align, Frame, Layout, TextEdit, Ui, ViewportCommand, vec2};
use ic_client::address::ServerAddress;
use ic_client::screens::{Destination, Place, Problem, Remedy, TAGLINE};

use super::centred;
use crate::app::{App, Dialog};
use crate::look::widgets::{self, PLAIN, PRIMARY, QUIET};
use crate::look::{
    BODY, CONTROL_PX, CORNER_PX, FAINT, HEADING, NOTE, RED, SMALL, STRIPE, pictures,
};
use crate::network::LanGame;

const MENU_WIDTH: f32 = 780.0;
const MESSAGE_WIDTH: f32 = 420.0;
const MAX_TYPED_CHARS: usize = 1_000;

pub(super) fn menu(app: &mut App, ui: &Ui) {
    centred(ui, "menu", MENU_WIDTH, |ui| {
        ui.with_layout(Layout::top_down(Align::Center), |ui| {
            pictures::wordmark(ui, 640.0);
            BODY.sized(17.0).label(ui, TAGLINE);
        });
        ui.add_space(14.0);
        ui.columns_const(|[own, others]| {
            widgets::card().show(own, |ui| own_games(app, ui));
            widgets::card().show(others, |ui| {
                lan_games(app, ui);
                join_form(app, ui);
            });
        });
        if !app.warnings.is_empty() {
            widgets::card().inner_margin(10).show(ui, |ui| {
                app.warnings.iter().for_each(|text| _ = SMALL.coloured(RED).label(ui, text));
            });
        }
        ui.add_space(50.0);
    });
}

fn own_games(app: &mut App, ui: &mut Ui) {
    let ways_back = app.profile.ways_back.places();
    let host_style = if ways_back.is_empty() { PRIMARY } else { PLAIN };
    for (number, place) in ways_back.into_iter().enumerate() {
        let style = if number == 0 { PRIMARY.large() } else { PLAIN };
        if style.show(ui, place.destination.way_back_text(number > 0)) {
            app.open(place);
        }
    }
    if host_style.large().show(ui, "Host LAN game") {
        app.open(Place::here(Destination::Host));
    }
    if PLAIN.large().show(ui, "Play solo") {
        app.open(Place::here(Destination::Solo));
    }
    ui.columns_const(|[left, right]| {
        if PLAIN.show(left, "Play online") {
            app.dialog = Some(Dialog::Online);
        }
        if PLAIN.show(right, "Browse games") {
            super::games::open(app);
        }
    });
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        if QUIET.show(ui, "Replays") {
            app.go_to_library();
        }
        if QUIET.show(ui, "How to play") {
            app.dialog = Some(Dialog::Help);
        }
        if QUIET.show(ui, "Settings") {
            app.dialog = Some(Dialog::Settings);
        }
        if QUIET.show(ui, "Quit") {
            ui.ctx().send_viewport_cmd(ViewportCommand::Close);
        }
    });
}

fn lan_games(app: &mut App, ui: &mut Ui) {
    widgets::card_title(ui, "Games on this network");
    let games = app.discovery.games();
    ui.scope(|ui| {
        ui.set_min_height(122.0);
        if games.is_empty() {
            SMALL
                .coloured(FAINT)
                .label(ui, "None yet. A game shows here as soon as somebody hosts one.");
        }
        for (game, server) in games {
            Frame::new().fill(STRIPE).corner_radius(CORNER_PX).inner_margin(7).show(ui, |ui| {
                widgets::row_from_right(ui, CONTROL_PX, |ui| lan_game(app, ui, game, server));
            });
        }
    });
}

fn lan_game(app: &mut App, ui: &mut Ui, game: LanGame, server: ServerAddress) {
    let (action, state) = match game {
        LanGame { is_same_version: false, .. } => ("Join", "Another version".into()),
        LanGame { has_started: true, .. } => ("Watch", "Playing".into()),
        LanGame { players, seats, .. } => ("Join", format!("{players} of {seats} seats")),
    };
    let name = format!("{action} {}", game.host_name);
    let button = PRIMARY.show_as(ui, action, None).accessible_name(name);
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 36.0), widgets::stacked(), |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        BODY.bold().line(ui, &game.host_name);
        NOTE.line(ui, &format!("{} · {state}", game.code));
    });
    if button.clicked() {
        let invite = game.code.into();
        let destination = match action {
            "Watch" => Destination::Watch(invite),
            _ => Destination::Room(Some(invite)),
        };
        app.open(Place { server: Some(server), destination });
    }
}

fn join_form(app: &mut App, ui: &mut Ui) {
    let mut is_sent = false;
    widgets::labelled(ui, "Join code", |ui| {
        widgets::row_from_right(ui, CONTROL_PX, |ui| {
            is_sent = PLAIN.show(ui, "Join");
            let edit = TextEdit::singleline(&mut app.forms.join).char_limit(MAX_TYPED_CHARS);
            let edit = edit.hint_text("A code, a link or an address");
            let typed = widgets::rest_of_row(ui, |ui| widgets::text_box(ui, "Join code", edit));
            is_sent |= widgets::is_submitted(&typed);
            app.forms.join_complaint.take_if(|_| typed.changed());
        });
    });
    match is_sent.then(|| app.forms.join.parse::<Place>()) {
        Some(Ok(place)) => app.open(place),
        Some(Err(complaint)) => app.forms.join_complaint = Some(complaint.to_string()),
        None => {}
    }
    app.forms.join_complaint.iter().for_each(|text| _ = SMALL.coloured(RED).label(ui, text));
}

pub(super) fn waiting(app: &mut App, ui: &Ui, text: &str) {
    message(app, ui, ("One moment", text), |_, _| {});
}

pub(super) fn problem(app: &mut App, ui: &Ui, problem: &Problem) {
    let place = app.visit.place.clone();
    let retry = |app: &mut App, ui: &mut Ui, label| {
        place.clone().filter(|_| PRIMARY.show(ui, label)).into_iter().for_each(|it| app.open(it));
    };
    message(app, ui, (problem.title, &problem.text), |app, ui| match problem.remedy {
        Remedy::Reload => retry(app, ui, "Try again"),
        Remedy::Retry(label) => {
            retry(app, ui, label);
            let way_back =
                place.as_ref().filter(|&place| app.profile.ways_back.places().contains(place));
            if let Some(place) = way_back.filter(|_| PLAIN.show_guarded(ui, "Forget this match")) {
                app.profile.ways_back.forget(place);
                app.go_to_menu();
            }
        }
        Remedy::Play if PRIMARY.show_guarded(ui, "Play here") => {
            let invite = place.as_ref().and_then(|place| place.destination.invite());
            app.open_beside(Destination::Room(invite.cloned()));
        }
        Remedy::Code => join_form(app, ui),
        Remedy::Watch(label) => {
            label.into_iter().for_each(|label| retry(app, ui, label));
            let instead = place.as_ref().and_then(|place| place.destination.for_watching());
            if let Some(destination) = instead.filter(|_| PLAIN.show(ui, "Watch instead")) {
                app.open_beside(destination);
            }
        }
        Remedy::Replay(id) if PRIMARY.show(ui, "Watch the replay") => {
            app.open_beside(Destination::Replay(id, 0));
        }
        _ => {}
    });
}

fn message(
    app: &mut App,
    ui: &Ui,
    (title, text): (&str, &str),
    offer: impl FnOnce(&mut App, &mut Ui),
) {
    centred(ui, title, MESSAGE_WIDTH, |ui| {
        widgets::card().inner_margin(22).show(ui, |ui| {
            HEADING.label(ui, title);
            BODY.coloured(FAINT).label(ui, text);
            offer(app, ui);
            if PLAIN.show(ui, "Back to menu") {
                app.go_to_menu();
            }
        });
    });
}
