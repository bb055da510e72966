//! `--diagnostics`: what tests and bug reports can ask of the window.

use std::fs;
use std::path::PathBuf;

use eframe::egui::accesskit::{Node, Toggled};
use eframe::egui::{Context, FullOutput};
use serde_json::{Map, Value, json};

use crate::app::{App, Screen};

pub(crate) struct Diagnostics {
    path: PathBuf,
    frames: u64,
}

impl Diagnostics {
    pub(crate) fn new(path: PathBuf, context: &Context) -> Self {
        // The controls are listed as a screen reader would get them.
        context.enable_accesskit();
        Self { path, frames: 0 }
    }

    pub(crate) fn write(&mut self, app: &App, output: &FullOutput) {
        let Some(tree) = &output.platform_output.accesskit_update else { return };
        self.frames += 1;
        let visit = &app.visit;
        let tick = visit.stage.as_ref().map_or(0, |stage| stage.play.view().tick);
        let phase = match (&app.screen, &visit.stage) {
            (Screen::Battle, Some(stage)) => visit.health.phase(tick, stage.hud.is_over()),
            (Screen::Lobby, _) => "lobby",
            _ => "menu",
        };
        let hashes = visit.health.hashes.iter().map(|(tick, hash)| (tick.to_string(), json!(hash)));
        let scale = f64::from(output.pixels_per_point);
        let status = json!({
            "phase": phase,
            "tick": tick,
            "seat": visit.roster.seats.iter().position(|seat| seat.id == visit.seat),
            "transport": visit.transport(),
            "renderer": app.gpu.adapter.get_info().backend.to_str(),
            "hashes": hashes.collect::<Map<_, _>>(),
            "desync_tick": visit.health.diagnostics.desync_tick,
            "orders_dropped": visit.health.diagnostics.orders_dropped,
            "frames": self.frames,
            "controls": Vec::from_iter(tree.nodes.iter().filter_map(|(_, it)| control(it, scale))),
        });
        // A reader never meets half of it.
        let draft = self.path.with_extension("new");
        fs::write(&draft, status.to_string()).and_then(|()| fs::rename(draft, &self.path)).ok();
    }
}

fn control(node: &Node, scale: f64) -> Option<Value> {
    let (name, bounds) = (node.label().or(node.value())?, node.bounds()?);
    Some(json!({
        "role": format!("{:?}", node.role()),
        "name": name,
        "value": node.value(),
        "is_enabled": !node.is_disabled(),
        "is_on": node.toggled() == Some(Toggled::True),
        "box_px": ([bounds.x0, bounds.y0, bounds.width(), bounds.height()].map(|it| it * scale)),
    }))
}
