//! The network overlay.

use eframe::egui::{Color32, Rect, Stroke, Ui, vec2};
use ic_client::netgraph::Bar;
use ic_protocol::{Controller, PlayerId};

use super::glass;
use crate::app::App;
use crate::look::{ALARM, BODY, CONTROL_PX, GREEN, RED, SKY, STRIPE, TEXT, widgets};
use crate::stage::Stage;

pub(super) fn network(app: &App, stage: &Stage, ui: &mut Ui, over: Rect) {
    if !stage.hud.shows_network {
        return;
    }
    let (graph, setup, ink) = (&app.visit.netgraph, &stage.play.info().setup, BODY.sized(11.5));
    let room = over.with_max_x(over.min.x + 264.0).with_min_y(over.min.y + CONTROL_PX + 6.0);
    let ui = &mut widgets::region(ui, "network", room, widgets::stacked());
    ui.shrink_clip_rect(room);
    glass().show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ink.label(ui, &graph.link_text(app.visit.transport()));
        let (is_in_sync, sync) = graph.sync();
        ink.coloured(if is_in_sync { TEXT } else { RED }).label(ui, &sync);
        ink.label(ui, &graph.cost_text());
        chart(ui, &graph.cost_bars(setup), 22.0, GREEN);
        let seats = (0..).map(PlayerId).zip(&setup.players);
        for (seat, player) in seats.filter(|(_, it)| it.controller == Controller::Human) {
            let mut job = widgets::speaker(ink, &player.name, setup.colour(seat));
            let is_online = !graph.round_trips_ms.is_empty();
            if is_online {
                ink.append(&mut job, &format!(" {}", graph.describe(seat)));
            }
            ui.vertical(|ui| ui.label(job));
            if is_online {
                chart(ui, &graph.latency_bars(seat), 22.0, SKY);
            }
            chart(ui, &graph.order_bars(setup, seat), 7.0, Color32::WHITE);
        }
    });
}

fn chart(ui: &mut Ui, bars: &[Bar], height: f32, colour: Color32) {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), height));
    ui.painter().rect_filled(rect, 0, STRIPE);
    for bar in bars {
        let span = rect.max.y - (bar.height * height).max(1.0)..=rect.max.y;
        let stroke = Stroke::new(2.0, if bar.is_bad { ALARM } else { colour });
        ui.painter_at(rect).vline(rect.min.x + bar.place * rect.width() + 1.0, span, stroke);
    }
}
