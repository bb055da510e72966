//! The sidebar of a spectator or a replay: whose view to show, and what that seat has.

use eframe::egui::{Align2, ScrollArea, Ui, vec2};
use ic_client::session::Command;
use ic_protocol::PlayerId;

use super::commands::TILE_HEIGHT;
use super::sidebar::economy;
use crate::app::{App, Dialog};
use crate::look::widgets::{self, PLAIN};
use crate::look::{
    AMBER, BODY, CONTROL_PX, CORNER_PX, FAINT, LINE, PRESSED, RAISED, SMALL, TEXT, player_colour,
};
use crate::stage::Stage;

pub(super) fn watching(app: &mut App, stage: &Stage, ui: &mut Ui) {
    let (is_replay, hud, info) = (app.visit.replay.is_some(), &stage.hud, stage.play.info());
    ui.spacing_mut().item_spacing.y = 4.0;
    widgets::card_title(ui, if is_replay { "Replay" } else { "Spectating" });
    let height = ui.available_height() - CONTROL_PX - 4.0;
    ScrollArea::vertical().auto_shrink(false).max_height(height).show(ui, |ui| {
        let players =
            (0..).map(PlayerId).zip(&info.setup.players).map(|(seat, it)| (seat, &*it.name));
        for (seat, name) in std::iter::once((PlayerId::NEUTRAL, "Everything")).chain(players) {
            let style = if hud.seat == seat { PLAIN.painted(PRESSED, AMBER) } else { PLAIN };
            let button = style.blank(
                ui,
                vec2(ui.available_width(), CONTROL_PX),
                name,
                Some(hud.seat == seat),
            );
            let (painter, at) = (ui.painter_at(button.rect.shrink(4.0)), button.rect.left_center());
            painter.circle_filled(
                at + vec2(18.0, 0.0),
                5.5,
                player_colour(info.setup.colour(seat)),
            );
            let is_out = hud.standings.get(seat.index()).is_some_and(|it| it.defeated);
            let ink = BODY.coloured(if is_out { FAINT.gamma_multiply(0.7) } else { TEXT });
            ink.paint(&painter, at + vec2(31.0, 0.0), Align2::LEFT_CENTER, name);
            if button.clicked() {
                app.visit.command(Command::Follow(seat));
            }
        }
        if hud.seat != PlayerId::NEUTRAL {
            widgets::row_from_right(ui, TILE_HEIGHT, |ui| economy(ui, hud.economy));
            for making in &hud.making {
                let (_, rect) = ui.allocate_space(vec2(ui.available_width(), 28.0));
                ui.painter().rect_filled(rect, CORNER_PX, RAISED);
                let name = info.catalogue.get(making.kind).map_or("", |it| &it.name);
                SMALL.paint(
                    ui.painter(),
                    rect.left_center() + vec2(8.0, -1.0),
                    Align2::LEFT_CENTER,
                    name,
                );
                widgets::underline(
                    ui.painter(),
                    rect,
                    f32::from(making.percent) / 100.0,
                    [AMBER, LINE],
                );
            }
        }
    });
    if PLAIN.show(ui, if is_replay { "Share" } else { "Link for spectators" }) {
        app.dialog = Some(Dialog::Share);
    }
}
