//! The three ways to bring a friend in: link, QR code and short code.

use eframe::egui::{Color32, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};
use ic_client::screens::{Destination, lobby};

use crate::app::App;
use crate::look::{AMBER, BODY, NOTE, RED, SMALL, TEXT, pictures, widgets};

/// What the controls under the QR code need.
const CONTROLS_HEIGHT: f32 = 250.0;

/// The link to `destination`, at the address that the player has chosen.
pub(in crate::screens) fn link(app: &App, destination: &Destination) -> String {
    let visit = &app.visit;
    let own = match (&visit.lan, visit.place.as_ref().and_then(|place| place.server.as_ref())) {
        (Some(lan), _) => format!("http://localhost:{}", lan.port),
        (None, server) => server.map(ToString::to_string).unwrap_or_default(),
    };
    destination.link(visit.invite_bases.get(app.forms.address).unwrap_or(&own))
}

pub(super) fn invite(app: &mut App, ui: &mut Ui) {
    let Some(invite) = app.visit.invite.clone() else { return };
    ui.spacing_mut().item_spacing.y = 8.0;
    widgets::card_title(ui, "Invite a friend");
    let link = link(app, &Destination::Room(Some(invite.clone())));
    let (visit, complaint) = (&app.visit, SMALL.coloured(RED));
    if let Some(lan) = visit.lan.as_ref().filter(|lan| lan.port != app.lan_port && app.lan_port > 0)
    {
        let text = format!("Port {} is in use, so this game is on {}.", app.lan_port, lan.port);
        SMALL.coloured(AMBER).label(ui, &text);
    }
    if visit.is_unreachable {
        complaint.label(ui, lobby::UNREACHABLE);
    }
    let has_picker = visit.invite_bases.len() + usize::from(visit.lan.is_some()) > 1;
    if visit.invite_bases.is_empty() {
        complaint.label(
            ui,
            "The link works only on this computer, which has no network address to offer.",
        );
    } else {
        qr_code(ui, &link, CONTROLS_HEIGHT + if has_picker { 64.0 } else { 0.0 });
    }
    widgets::link_box(ui, "Invite link", &link);
    if has_picker {
        let name = "This computer's address";
        let short = |url: &String| url.trim_start_matches("http://").to_owned();
        let options: Vec<_> = visit.invite_bases.iter().map(short).collect();
        let picked = widgets::labelled(ui, name, |ui| {
            widgets::choice(ui, name, &options, app.forms.address)
        });
        app.forms.address = picked.unwrap_or(app.forms.address);
    }
    ui.vertical_centered(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        NOTE.label(ui, "Code");
        BODY.sized(26.0).bold().coloured(AMBER).label(ui, &invite.code.to_string());
    });
    let (host, meaning) = lobby::trust(invite.pin.is_some(), visit.is_hosting);
    let mut job = NOTE.bold().coloured(TEXT).job(host);
    NOTE.append(&mut job, &format!(" {meaning}"));
    ui.vertical(|ui| ui.label(job));
}

fn qr_code(ui: &mut Ui, link: &str, spared_height: f32) {
    let Some(texture) = pictures::qr_code(ui.ctx(), link) else { return };
    let side = ui
        .available_width()
        .min((ui.clip_rect().max.y - ui.cursor().min.y - spared_height + 20.0).max(165.0));
    let shown = ui.allocate_response(vec2(ui.available_width(), side), Sense::hover());
    shown.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Invite QR code"));
    let square = Rect::from_center_size(shown.rect.center(), Vec2::splat(side));
    pictures::paint(ui.painter(), texture, square, Color32::WHITE);
}
