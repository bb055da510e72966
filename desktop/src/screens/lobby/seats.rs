//! The list of players and bots.

use eframe::egui::{
    Align, Align2, Checkbox, CornerRadius, Layout, Rect, Role, Sense, TextEdit, Ui, WidgetInfo,
    vec2,
};
use ic_client::screens::{Icon, lobby};
use ic_protocol::limits::MAX_NAME_CHARS;
use ic_protocol::{BotLevel, COLOURS, Colour, Controller, LobbyRequest, Seat};

use super::configure;
use crate::app::{App, Dialog};
use crate::look::widgets::{self, PLAIN, QUIET};
use crate::look::{BODY, CONTROL_PX, CORNER_PX, FAINT, GREEN, NOTE, SMALL, STRIPE, player_colour};

/// In a narrower panel, a seat takes two lines.
const ONE_LINE_WIDTH: f32 = 480.0;
const LINE_HEIGHT: f32 = CONTROL_PX + 5.0;

pub(super) fn seats(app: &mut App, ui: &mut Ui) {
    ui.spacing_mut().item_spacing.y = 6.0;
    widgets::card_title(ui, "Players");
    for seat in app.visit.roster.seats.clone() {
        ui.push_id(seat.id.0, |ui| row(app, ui, &seat));
    }
    let visit = &app.visit;
    let free_seats = lobby::free_seats(&visit.lobby, &visit.roster);
    if let Some(text) = lobby::vacancy(free_seats, visit.leads()) {
        widgets::row_from_right(ui, CONTROL_PX, |ui| {
            if visit.leads() && free_seats > 0 && PLAIN.show(ui, "Add bot") {
                visit.request(LobbyRequest::AddBot(BotLevel::Normal));
            }
            widgets::rest_of_row(ui, |ui| SMALL.coloured(FAINT).line(ui, &text));
        });
    }
    if visit.invite.is_some() {
        company(app, ui);
    }
}

fn row(app: &mut App, ui: &mut Ui, seat: &Seat) {
    let is_wide = ui.available_width() >= ONE_LINE_WIDTH;
    let height = LINE_HEIGHT * if is_wide { 1.0 } else { 2.0 } + 5.0;
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), height));
    ui.painter().rect_filled(rect, CORNER_PX, STRIPE);
    let corners = CornerRadius { nw: CORNER_PX, sw: CORNER_PX, ..CornerRadius::ZERO };
    let colour = player_colour(Colour::at(seat.player.colour));
    ui.painter().rect_filled(rect.with_max_x(rect.min.x + 8.0), corners, colour);
    let inside = rect.shrink(5.0).with_min_x(rect.min.x + 14.0);
    let cell = |from: f32, to: f32, line: f32| {
        let corner = inside.min + vec2(from, line * LINE_HEIGHT);
        Rect::from_min_size(corner, vec2(to - from - 5.0, CONTROL_PX))
    };
    let (width, half) = (inside.width() + 5.0, inside.width() / 2.0);
    let [who, team, colour, state] = match is_wide {
        true => [
            (0.0, width - 326.0),
            (width - 326.0, width - 214.0),
            (width - 214.0, width - 112.0),
            (width - 112.0, width),
        ]
        .map(|(from, to)| cell(from, to, 0.0)),
        false => [
            cell(0.0, half, 0.0),
            cell(0.0, half, 1.0),
            cell(half, width, 1.0),
            cell(half, width, 0.0),
        ],
    };
    let is_open = seat.id == app.visit.seat || app.visit.leads();
    let mut part = |name, rect, is_open: bool| {
        let mut part = widgets::region(ui, name, rect, Layout::left_to_right(Align::Center));
        part.spacing_mut().icon_spacing = 2.0;
        if !is_open {
            part.disable();
        }
        part
    };
    name(app, &mut part("who", who, is_open || seat.is_human()), seat);
    let (visit, id, name) = (&app.visit, seat.id, &seat.player.name);
    let place = lobby::team_place(seat);
    let teams = lobby::team_names();
    if let Some(place) =
        widgets::choice(&mut part("team", team, is_open), &format!("Team of {name}"), &teams, place)
    {
        visit.request(lobby::choose_team(id, place));
    }
    let (colours, place) = (COLOURS.map(|it| it.name.to_owned()), seat.player.colour.into());
    if let Some(place) = widgets::choice(
        &mut part("colour", colour, is_open),
        &format!("Colour of {name}"),
        &colours,
        place,
    ) {
        visit.request(LobbyRequest::SetColour { seat: id, colour: place as u8 });
    }
    self::state(app, &mut part("state", state, true), seat);
}

fn name(app: &mut App, ui: &mut Ui, seat: &Seat) {
    let name = &seat.player.name;
    if let Controller::Bot(level) = seat.player.controller {
        let levels = lobby::level_names();
        if let Some(place) =
            widgets::choice(ui, &format!("Level of {name}"), &levels, level as usize)
        {
            app.visit
                .request(LobbyRequest::SetBotLevel { seat: seat.id, level: BotLevel::ALL[place] });
        }
    } else if seat.id == app.visit.seat {
        let mut typed = app.forms.name.take().unwrap_or_else(|| name.clone());
        let edit = TextEdit::singleline(&mut typed).char_limit(MAX_NAME_CHARS);
        let edited = widgets::text_box(ui, "Your name", edit);
        if edited.lost_focus() && typed != *name {
            app.visit.request(lobby::choose_name(&typed, &mut app.profile.settings));
        }
        app.forms.name = ui.memory(|memory| memory.has_focus(edited.id)).then_some(typed);
    } else {
        ui.add_space(11.0);
        BODY.bold().line(ui, name);
    }
}

fn state(app: &App, ui: &mut Ui, seat: &Seat) {
    let (visit, at) = (&app.visit, ui.max_rect().left_center() + vec2(4.0, 0.0));
    let (ink, text) =
        (SMALL.coloured(if seat.ready { GREEN } else { FAINT }), lobby::seat_state(seat));
    let said = ui.interact(ui.max_rect(), ui.scope_id().with("state"), Sense::hover());
    said.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    if visit.roster.host == seat.id {
        ink.paint(ui.painter(), at, Align2::LEFT_BOTTOM, text);
        NOTE.sized(11.0).paint(ui.painter(), at + vec2(0.0, 2.0), Align2::LEFT_TOP, "Host");
    } else {
        ink.paint(ui.painter(), at, Align2::LEFT_CENTER, text);
    }
    widgets::row_from_right(ui, CONTROL_PX, |ui| {
        let is_removable = visit.leads() && lobby::is_removable(seat);
        if is_removable && QUIET.show_icon(ui, Icon::Close, &format!("Remove {}", seat.player.name))
        {
            visit.request(lobby::removal(seat));
        }
    });
}

/// What only a room has: spectators, and how long a lost player is waited for.
fn company(app: &mut App, ui: &mut Ui) {
    ui.add_space(4.0);
    ui.columns_const(|[left, right]| {
        left.spacing_mut().item_spacing.y = 2.0;
        let visit = &app.visit;
        let own = visit.roster.seat(visit.seat).map(|seat| seat.allows_spectators);
        let mut allows = own != Some(false);
        let switch = Checkbox::new(&mut allows, SMALL.job("Allow spectators"));
        if left.add_enabled(own.is_some(), switch).changed() {
            visit.request(LobbyRequest::AllowSpectators(allows));
        }
        let audience = lobby::audience(&visit.roster, visit.seat);
        if !audience.is_empty() {
            NOTE.line(left, &audience);
        }
        if visit.roster.allows_spectators()
            && left.vertical(|ui| QUIET.compact().show(ui, "Link for spectators")).inner
        {
            app.dialog = Some(Dialog::Share);
        }
        if !app.visit.leads() {
            right.disable();
        }
        let holds = (&lobby::SEAT_HOLDS_S[..], lobby::hold_text as fn(_) -> _);
        if let Some(hold_s) =
            widgets::field(right, "Hold a lost seat for", holds, app.visit.lobby.seat_hold_s)
        {
            configure(app, |settings| settings.seat_hold_s = hold_s);
        }
    });
}
