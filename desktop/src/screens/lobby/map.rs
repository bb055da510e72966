//! The map, and the other settings that the host chooses.

use eframe::egui::{Color32, Rect, Role, Sense, Stroke, TextureOptions, Ui, WidgetInfo, vec2};
use ic_client::screens::lobby;
use ic_client::session::Command;
use ic_protocol::{GameSpeed, MapChoice, StartingArmy};

use super::configure;
use crate::app::App;
use crate::look::widgets::{self, PLAIN, QUIET};
use crate::look::{NIGHT, RED, SMALL, pictures};

/// What the controls under the picture need.
const CONTROLS_HEIGHT: f32 = 200.0;

pub(super) fn map(app: &mut App, ui: &mut Ui) {
    widgets::card_title(ui, "Battlefield");
    preview(app, ui);
    ui.add_enabled_ui(app.visit.leads(), |ui| {
        map_choice(app, ui);
        fields(app, ui);
    });
    ui.columns_const(|[left, right]| {
        if app.visit.leads() && QUIET.show(left, "Load a map file") {
            app.pick_map();
        }
        if QUIET.show(right, "Save this map") {
            app.visit.command(Command::ExportMap);
        }
    });
}

fn preview(app: &mut App, ui: &mut Ui) {
    let map = match &app.visit.map {
        Some(Ok(map)) => map,
        Some(Err(reason)) => {
            SMALL.coloured(RED).label(ui, &format!("This map does not load: {reason}"));
            return;
        }
        None => return,
    };
    let texture = app.forms.preview.get_or_insert_with(|| {
        let image = pictures::image(&ic_render::map_preview(map));
        ui.ctx().load_texture("preview", image, TextureOptions::LINEAR)
    });
    let is_generated = matches!(app.visit.lobby.map, MapChoice::Generated { .. });
    let spared = CONTROLS_HEIGHT + if is_generated { 52.0 } else { 0.0 };
    let room = vec2(
        ui.available_width(),
        (ui.clip_rect().max.y - ui.cursor().min.y - spared).clamp(120.0, 318.0),
    );
    let shown = ui.allocate_response(room, Sense::hover());
    shown.widget_info(|| WidgetInfo::labeled(Role::Image, true, lobby::describe_map(map)));
    let cells = vec2(map.terrain.width.into(), map.terrain.height.into());
    let rect = Rect::from_center_size(shown.rect.center(), cells * (room / cells).min_elem());
    pictures::paint(ui.painter(), texture.id(), rect, Color32::WHITE);
    for start in &map.starts {
        let share = vec2(f32::from(start.x) + 0.5, f32::from(start.y) + 0.5) / cells;
        ui.painter().circle(rect.lerp_inside(share), 5.0, Color32::WHITE, Stroke::new(2.0, NIGHT));
    }
}

fn map_choice(app: &App, ui: &mut Ui) {
    let visit = &app.visit;
    let (seats, seed) = (visit.lobby.map_seats, u32::from_le_bytes(crate::random()));
    let loaded = visit.map.as_ref().and_then(|map| map.as_ref().ok());
    let (names, place) = (
        lobby::map_names(&visit.maps, &visit.lobby, loaded),
        lobby::map_place(&visit.maps, &visit.lobby),
    );
    let picked = widgets::labelled(ui, "Map", |ui| widgets::choice(ui, "Map", &names, place));
    let mut map = picked.and_then(|place| lobby::map_at(place, &visit.maps, seats, seed));
    if let MapChoice::Generated { .. } = visit.lobby.map {
        ui.columns_const(|[left, right]| {
            let place = usize::from(seats).saturating_sub(2);
            let picked = widgets::choice(left, "Seats", &lobby::seat_count_names(), place);
            let another = PLAIN.show(right, "Another one").then_some(seats);
            if let Some(seats) = picked.map(|place| place as u8 + 2).or(another) {
                map = Some(MapChoice::Generated { seed, seats });
            }
        });
    }
    map.into_iter().for_each(|map| visit.command(Command::ChooseMap(map)));
}

fn fields(app: &mut App, ui: &mut Ui) {
    ui.spacing_mut().item_spacing.x = 6.0;
    ui.spacing_mut().button_padding.x = 6.0;
    ui.spacing_mut().icon_spacing = 2.0;
    ui.columns_const(|[first, second, third]| {
        let speeds: (&[_], fn(GameSpeed) -> String) = (&GameSpeed::ALL, |it| it.name().into());
        if let Some(speed) = widgets::field(first, "Speed", speeds, app.visit.lobby.speed) {
            configure(app, |settings| settings.speed = speed);
        }
        let (sums, credits) = (
            (&lobby::CREDITS[..], lobby::credits_text as fn(_) -> _),
            app.visit.lobby.starting_credits,
        );
        if let Some(credits) = widgets::field(second, "Starting credits", sums, credits) {
            configure(app, |settings| settings.starting_credits = credits);
        }
        let armies: (&[_], fn(StartingArmy) -> String) =
            (&StartingArmy::ALL, |it| it.name().into());
        if let Some(army) =
            widgets::field(third, "Starting army", armies, app.visit.lobby.starting_army)
        {
            configure(app, |settings| settings.starting_army = army);
        }
    });
}
