//! The settings dialog. Each change takes effect and is stored at once.

use eframe::egui::{Align2, CollapsingHeader, Event, Ui, vec2};
use ic_client::profile::{Action, Graphics, Key, Keys, SWITCHES};
use ic_client::screens::Language;
use ic_client::sound::Sound;

use super::battle::key_code;
use super::dialogs::done_button;
use super::identity::identity;
use crate::app::App;
use crate::look::widgets::{self, PLAIN, QUIET};
use crate::look::{AMBER, BODY, HEADING, SMALL};

pub(super) fn settings(app: &mut App, ui: &mut Ui) {
    HEADING.label(ui, "Settings");
    let settings = &mut app.profile.settings;
    ui.columns_const(|[left, right, third]| {
        left.spacing_mut().slider_width = left.available_width();
        left.spacing_mut().interact_size.y = 22.0;
        let mut volume = settings.volume.into();
        let slid = widgets::labelled(left, "Volume", |ui| {
            widgets::slider(ui, "Volume", &mut volume, (100, 5))
        });
        settings.volume = volume as u8;
        if slid.drag_stopped() || slid.changed() && !slid.dragged() {
            app.speaker.play(Sound::UnitReady.into(), settings.volume);
        }
        let choices: (&[_], fn(Graphics) -> String) = (&Graphics::ALL, |it| it.name().into());
        settings.graphics = widgets::field(right, "Graphics", choices, settings.graphics)
            .unwrap_or(settings.graphics);
        let choices: (&[_], fn(Language) -> String) = (&Language::ALL, |it| it.name().into());
        settings.language = widgets::field(third, "Phrases", choices, settings.language)
            .unwrap_or(settings.language);
    });
    for (label, flag) in SWITCHES {
        // macOS cannot confine a pointer.
        if !(cfg!(target_os = "macos") && std::ptr::eq(flag(settings), &settings.confine_mouse)) {
            ui.checkbox(flag(settings), label);
        }
    }
    let mut is_full_screen = settings.full_screen;
    if ui.checkbox(&mut is_full_screen, "Full screen (F11)").changed() {
        app.set_full_screen(is_full_screen);
    }
    rebind(app, ui);
    CollapsingHeader::new(BODY.bold().job("Hotkeys")).show_unindented(ui, |ui| {
        ui.spacing_mut().item_spacing = vec2(5.0, 5.0);
        ui.columns_const(|columns: &mut [Ui; 2]| {
            Action::all()
                .enumerate()
                .for_each(|(place, it)| hotkey(app, &mut columns[place % 2], it));
        });
        if QUIET.show(ui, "Reset hotkeys") {
            app.profile.settings.keys = Keys::default();
        }
    });
    CollapsingHeader::new(BODY.bold().job("Identity")).show_unindented(ui, |ui| identity(app, ui));
    done_button(app, ui);
}

fn hotkey(app: &mut App, ui: &mut Ui, action: Action) {
    let button = PLAIN.blank(ui, vec2(ui.available_width(), 34.0), action.name(), None);
    let label = match app.forms.rebinding == Some(action) {
        true => "Press a key".into(),
        false => app.profile.settings.keys.key(action).label,
    };
    let inside = button.rect.shrink(10.0);
    SMALL.paint(ui.painter(), inside.left_center(), Align2::LEFT_CENTER, action.name());
    SMALL.coloured(AMBER).paint(ui.painter(), inside.right_center(), Align2::RIGHT_CENTER, &label);
    if button.clicked() {
        app.forms.rebinding = Some(action);
        // Or Space would press it again.
        button.surrender_focus();
    }
}

fn rebind(app: &mut App, ui: &Ui) {
    let pressed = ui.input(|input| {
        input.events.iter().find_map(|event| match *event {
            Event::Key { key, physical_key, pressed: true, .. } => {
                Some(Key::new(&key_code(physical_key.unwrap_or(key)), key.symbol_or_name()))
            }
            _ => None,
        })
    });
    if let Some(key) = pressed
        && let Some(action) = app.forms.rebinding.take().filter(|_| Keys::is_bindable(&key.code))
    {
        app.profile.settings.keys.bind(action, key);
    }
}
