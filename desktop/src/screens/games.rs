//! The game browser.

use std::time::Duration;

use eframe::egui::{Frame, OpenUrl, ScrollArea, TextEdit, Ui, vec2};
use ic_client::screens::Place;
use ic_client::screens::games::{DirectoryRow, Errand, GameBrowser, GameRow, NARROWINGS};

use super::centred;
use crate::app::{App, Screen};
use crate::look::widgets::{self, PLAIN, PRIMARY, QUIET};
use crate::look::{AMBER, BODY, CONTROL_PX, CORNER_PX, FAINT, HEADING, NOTE, RED, SMALL, STRIPE};
use crate::network::{browse, ping_ms};

const NO_DIRECTORY: &str = "Add a directory below: the address of any server that you know.";

#[derive(Default)]
pub(super) struct Form {
    browser: GameBrowser,
    address: String,
    complaint: Option<String>,
}

pub(super) fn open(app: &mut App) {
    let settings = &app.profile.settings;
    let home = settings.server.parse().ok().filter(ic_client::address::ServerAddress::is_safe);
    app.forms.games.browser = GameBrowser::new(home, &settings.directories);
    app.screen = Screen::Games;
}

pub(super) fn games(app: &mut App, ui: &Ui) {
    run_errands(app);
    let directories = app.forms.games.browser.directories();
    let list_height = (ui.max_rect().height() - 420.0).max(150.0);
    centred(ui, "games", 860.0, |ui| {
        widgets::card().inner_margin(22).show(ui, |ui| {
            HEADING.label(ui, "Games");
            filters(app, ui);
            let rows = app.forms.games.browser.rows();
            if rows.is_empty() {
                let text = app.forms.games.browser.empty_text();
                BODY.coloured(FAINT)
                    .label(ui, if directories.is_empty() { NO_DIRECTORY } else { &text });
            }
            let list =
                ScrollArea::vertical().max_height(list_height).min_scrolled_height(list_height);
            list.show(ui, |ui| rows.into_iter().for_each(|game| row(app, ui, game)));
            widgets::card_title(ui, "Directories");
            directories.iter().for_each(|it| directory(app, ui, it));
            add_form(app, ui);
            if PLAIN.show(ui, "Back to menu") {
                app.go_to_menu();
            }
        });
    });
}

fn run_errands(app: &mut App) {
    let now_s = app.now_s();
    for errand in app.forms.games.browser.take_due(now_s) {
        match errand {
            Errand::Browse(address) => app.in_background(
                move || (browse(&address), address),
                |app, (answer, address)| {
                    let now_s = app.now_s();
                    app.forms.games.browser.take_answer(&address, answer, now_s);
                },
            ),
            Errand::Ping(server) => app.in_background(
                move || (ping_ms(&server), server),
                |app, (ping_ms, server)| {
                    ping_ms
                        .into_iter()
                        .for_each(|it| app.forms.games.browser.take_ping(&server, it));
                },
            ),
            _ => {}
        }
    }
    app.context.request_repaint_after(Duration::from_secs(1));
}

fn filters(app: &mut App, ui: &mut Ui) {
    let filter = &mut app.forms.games.browser.filter;
    widgets::row_from_right(ui, CONTROL_PX, |ui| {
        for (label, get, set) in NARROWINGS.into_iter().rev() {
            let mut is_on = get(filter);
            ui.checkbox(&mut is_on, label);
            set(filter, is_on);
        }
        let edit = TextEdit::singleline(filter.text.get_or_insert_default())
            .char_limit(64)
            .hint_text("A player, a map or a region");
        widgets::rest_of_row(ui, |ui| widgets::text_box(ui, "Search", edit));
    });
}

fn row(app: &mut App, ui: &mut Ui, game: GameRow) {
    Frame::new().fill(STRIPE).corner_radius(CORNER_PX).inner_margin(8).show(ui, |ui| {
        widgets::row_from_right(ui, 54.0, |ui| {
            for (label, destination) in game.ways.into_iter().rev() {
                let style = if label == "Join" { PRIMARY } else { PLAIN };
                if style
                    .show_as(ui, label, None)
                    .accessible_name(format!("{label} {}", game.title))
                    .clicked()
                {
                    app.open(Place { server: Some(game.server.clone()), destination });
                }
            }
            if let Some((label, link)) = &game.link
                && PLAIN
                    .show_as(ui, label, None)
                    .accessible_name(format!("{label}: {}", game.title))
                    .clicked()
            {
                ui.ctx().open_url(OpenUrl::new_tab(link));
            }
            ui.allocate_ui_with_layout(
                vec2(ui.available_width(), 54.0),
                widgets::stacked(),
                |ui| {
                    ui.spacing_mut().item_spacing.y = 2.0;
                    BODY.bold().line(ui, &format!("{} · {}", game.engine, game.title));
                    NOTE.line(ui, &game.detail);
                    if game.is_unverified { NOTE.coloured(AMBER) } else { NOTE }
                        .line(ui, &game.origin);
                },
            );
        });
    });
}

fn directory(
    app: &mut App,
    ui: &mut Ui,
    DirectoryRow { address, state, is_added, .. }: &DirectoryRow,
) {
    widgets::row_from_right(ui, CONTROL_PX, |ui| {
        if *is_added
            && QUIET
                .show_as(ui, "Remove", None)
                .accessible_name(format!("Remove {address}"))
                .clicked()
        {
            app.forms.games.browser.remove(address, &mut app.profile.settings.directories);
        }
        NOTE.line(ui, state);
        widgets::rest_of_row(ui, |ui| SMALL.line(ui, &address.to_string()));
    });
}

fn add_form(app: &mut App, ui: &mut Ui) {
    let Form { browser, address, complaint } = &mut app.forms.games;
    widgets::row_from_right(ui, CONTROL_PX, |ui| {
        let is_pressed = PLAIN.show(ui, "Add");
        let edit =
            TextEdit::singleline(address).char_limit(500).hint_text("https://play.example.org");
        let typed = widgets::rest_of_row(ui, |ui| widgets::text_box(ui, "Directory", edit));
        complaint.take_if(|_| typed.changed());
        if is_pressed || widgets::is_submitted(&typed) {
            match browser.add(address, &mut app.profile.settings.directories) {
                Ok(()) => address.clear(),
                Err(error) => *complaint = Some(error.to_string()),
            }
        }
    });
    complaint.iter().for_each(|text| _ = SMALL.coloured(RED).label(ui, text));
}
