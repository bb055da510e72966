//! The game menu, and the result.

use eframe::egui::text::LayoutJob;
use eframe::egui::{Align, Align2, Label, Layout, Stroke, Ui, UiBuilder, vec2};
use ic_client::profile::Action;
use ic_client::screens::Destination;
use ic_client::screens::battle::{SCORE_HEADINGS, length_text, menu_text, result_heading, scores};
use ic_protocol::PlayerId;

use crate::app::{App, Dialog};
use crate::look::widgets::{self, PLAIN, PRIMARY};
use crate::look::{AMBER, BODY, FAINT, HEADING, Ink, LINE, NOTE, RED};
use crate::screens::cards;
use crate::stage::Stage;

const FIGURE_WIDTH: f32 = 62.0;

pub(in crate::screens) fn game_menu(app: &mut App, ui: &mut Ui) {
    let (now_s, is_replay) = (app.now_s(), app.visit.replay.is_some());
    let is_playing = app.visit.stage.as_ref().is_some_and(|stage| stage.play.is_playing());
    let has_audience = app.visit.invite.is_some() && app.visit.roster.allows_spectators();
    HEADING.label(ui, "Menu");
    if let Some(stage) = app.visit.stage.as_ref().filter(|_| !is_replay) {
        BODY.coloured(FAINT).label(ui, menu_text(&stage.hud));
    }
    if PRIMARY.show(ui, "Back to the match") {
        app.dialog = None;
    }
    let go = |app: &mut App, ui: &mut Ui, label, dialog| {
        if PLAIN.show(ui, label) {
            app.dialog = Some(dialog);
        }
    };
    ui.columns_const(|[left, right]| {
        go(app, left, "Settings", Dialog::Settings);
        go(app, right, "How to play", Dialog::Help);
        if PLAIN.show(left, "Full screen") {
            app.set_full_screen(!app.profile.settings.full_screen);
            app.dialog = None;
        }
        if !is_replay && PLAIN.show(right, "Network overlay") {
            app.visit.stage.iter_mut().for_each(|stage| stage.play.act(Action::Network, now_s));
            app.dialog = None;
        }
    });
    if has_audience {
        go(app, ui, "Link for spectators", Dialog::Share);
    }
    cards::offers(app, ui, &app.visit.panels.menu.clone(), 2);
    if is_playing {
        go(app, ui, "Leave the match", Dialog::Leave);
    } else if PLAIN.show(ui, "Back to menu") {
        app.go_to_menu_politely();
    }
}

pub(in crate::screens) fn result(app: &mut App, ui: &mut Ui) {
    let Some(stage) = &app.visit.stage else { return };
    let (heading, is_good) = result_heading(stage.hud.verdict, &app.visit.panels);
    ui.vertical_centered(|ui| {
        let mut job = BODY
            .sized(44.0)
            .bold()
            .coloured(if is_good { AMBER } else { RED })
            .job(&heading.to_uppercase());
        job.sections.iter_mut().for_each(|section| section.format.extra_letter_spacing = 5.0);
        ui.label(job);
        BODY.coloured(FAINT).label(ui, &length_text(&stage.hud));
    });
    if stage.hud.is_over() {
        ui.scope(|ui| table(stage, app.visit.panels.is_void, ui));
    }
    let is_solo = app.visit.invite.is_none() && stage.player != PlayerId::NEUTRAL;
    cards::blocks(app, ui, &app.visit.panels.result.clone());
    ui.columns_const(|[left, right]| {
        if PLAIN.show_guarded(left, "View the battlefield") {
            app.dialog = None;
        }
        if PRIMARY.show_guarded(right, "Back to menu") {
            app.go_to_menu_politely();
        }
        if let Some((id, true)) = app.visit.recording {
            if PLAIN.show_guarded(left, "Watch the replay") {
                app.open_beside(Destination::Replay(id, 0));
            }
            if PLAIN.show(right, "Save the replay") {
                app.save_replay(id);
            }
        }
    });
    if is_solo && PLAIN.show_guarded(ui, "Play again") {
        app.play_again();
    }
}

fn table(stage: &Stage, is_void: bool, ui: &mut Ui) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let [player_heading, headings @ ..] = SCORE_HEADINGS;
    row(ui, NOTE.job(player_heading), NOTE, headings.map(str::to_owned));
    let (setup, ink) = (&stage.play.info().setup, BODY.sized(14.5));
    for ((seat, player), totals) in
        (0..).map(PlayerId).zip(&setup.players).zip(&stage.hud.standings)
    {
        let mut name = widgets::speaker(ink, &player.name, setup.colour(seat));
        if stage.hud.winners.contains(&seat) && !is_void {
            NOTE.bold().coloured(AMBER).append(&mut name, "  Winner");
        }
        row(ui, name, ink, scores(totals).map(|figure| figure.to_string()));
    }
}

fn row(ui: &mut Ui, name: LayoutJob, ink: Ink, figures: [String; 4]) {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), 34.0));
    ui.painter().hline(rect.x_range(), rect.max.y, Stroke::new(1.0, LINE));
    for (place, figure) in (0..4_u8).rev().zip(figures) {
        let at = rect.right_center() - vec2(4.0 + f32::from(place) * FIGURE_WIDTH, 0.0);
        ink.paint(ui.painter(), at, Align2::RIGHT_CENTER, &figure);
    }
    let room = rect.with_max_x(rect.max.x - 4.0 * FIGURE_WIDTH);
    let layout = Layout::left_to_right(Align::Center);
    ui.new_child(UiBuilder::new().max_rect(room).layout(layout)).add(Label::new(name).truncate());
}
