//! The seek bar of a replay, and its buttons.

use eframe::egui::{Align, Label, Layout, Rect, Sense, Ui, vec2};
use ic_client::screens::Icon;
use ic_client::screens::battle::{REWIND_US, marks, position_text, speed_text};
use ic_client::session::{Command, Playback};

use crate::app::App;
use crate::look::widgets::{self, PLAIN};
use crate::look::{CONTROL_PX, GLASS, SKY, SMALL};
use crate::stage::Stage;

pub(super) fn playback(app: &App, stage: &mut Stage, ui: &mut Ui, over: Rect) {
    let visit = &app.visit;
    let (Some((summary, notes)), Some(state)) = (&visit.replay, visit.health.playback) else {
        return;
    };
    let bar = over.with_min_y(over.max.y - CONTROL_PX - 12.0);
    stage.covered.push(bar);
    ui.painter().rect_filled(bar, 6, GLASS);
    let ui =
        &mut widgets::region(ui, "playback", bar.shrink(6.0), Layout::left_to_right(Align::Center));
    let mut tick = state.target_tick.unwrap_or(stage.play.view().tick);
    let (picture, label) =
        if state.is_paused { (Icon::Resume, "Play") } else { (Icon::Pause, "Pause") };
    if PLAIN.show_icon(ui, picture, label) {
        visit.command(Command::Pause(!state.is_paused));
    }
    if PLAIN.show_icon(ui, Icon::Rewind, "Back 10 seconds") {
        visit.command(Command::Seek(tick.saturating_sub(REWIND_US / summary.header.tick_us)));
    }
    ui.spacing_mut().slider_width = ui.available_width() - 210.0;
    let track = widgets::slider(ui, "Position", &mut tick, (summary.ticks.max(1), 1));
    if track.changed() {
        visit.command(Command::Seek(tick));
    }
    let span = track.rect.shrink2(vec2(8.0, 0.0));
    for (number, (place, title)) in marks(summary, notes).into_iter().enumerate() {
        let at = span.left_bottom() + vec2(span.width() * f32::from(place) / 1_000.0, 6.0);
        let mark = Rect::from_center_size(at, vec2(4.0, 8.0));
        ui.painter().rect_filled(mark, 1, SKY);
        ui.interact(mark.expand(2.0), track.id.with(number), Sense::hover()).on_hover_text(title);
    }
    ui.add_sized([112.0, CONTROL_PX], Label::new(SMALL.job(&position_text(tick, summary))));
    let speeds = Playback::SPEEDS_QUARTERS;
    let chosen = speeds.iter().position(|&it| it == state.speed_quarters).unwrap_or(0);
    if let Some(place) = widgets::choice(ui, "Speed", &speeds.map(speed_text), chosen) {
        visit.command(Command::Speed(speeds[place]));
    }
}
