//! The page's look, in egui. The colours are those of `static/base.css`.

pub(crate) mod pictures;
mod text;
pub(crate) mod widgets;

use eframe::egui::style::ScrollStyle;
use eframe::egui::{Color32, Context, FontId, Shadow, Stroke, TextStyle, Theme, vec2};
use ic_protocol::Colour;

pub(crate) use text::{BODY, HEADING, Ink, NOTE, SMALL};

pub(crate) const NIGHT: Color32 = Color32::from_rgb(0x10, 0x14, 0x18);
pub(crate) const PANEL: Color32 = Color32::from_rgb(0x1a, 0x20, 0x28);
pub(crate) const RAISED: Color32 = Color32::from_rgb(0x28, 0x31, 0x3d);
pub(crate) const HOVER: Color32 = Color32::from_rgb(0x34, 0x40, 0x51);
pub(crate) const LINE: Color32 = Color32::from_rgb(0x3c, 0x48, 0x58);
pub(crate) const TEXT: Color32 = Color32::from_rgb(0xee, 0xf1, 0xf5);
pub(crate) const FAINT: Color32 = Color32::from_rgb(0xaa, 0xb5, 0xc3);
pub(crate) const AMBER: Color32 = Color32::from_rgb(0xf2, 0xb8, 0x4b);
pub(crate) const GREEN: Color32 = Color32::from_rgb(0x7f, 0xdc, 0x8a);
pub(crate) const RED: Color32 = Color32::from_rgb(0xff, 0x8a, 0x73);
pub(crate) const ALARM: Color32 = Color32::from_rgb(0xff, 0x5a, 0x3c);
pub(crate) const SKY: Color32 = Color32::from_rgb(0x76, 0xde, 0xff);
pub(crate) const PRESSED: Color32 = Color32::from_rgb(0x4a, 0x37, 0x12);
pub(crate) const GLASS: Color32 = Color32::from_rgba_premultiplied(14, 18, 21, 224);
pub(crate) const STRIPE: Color32 = Color32::from_rgba_premultiplied(13, 13, 13, 13);

/// The height of a button, a list or a text box.
pub(crate) const CONTROL_PX: f32 = 42.0;
pub(crate) const CORNER_PX: u8 = 5;

pub(crate) fn player_colour(colour: Colour) -> Color32 {
    let [red, green, blue] = colour.rgb;
    Color32::from_rgb(red, green, blue)
}

pub(crate) fn install(context: &Context) {
    context.set_fonts(text::fonts());
    // Those keys move the camera, and the screens need all of the smallest window.
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.set_theme(Theme::Dark);
    context.all_styles_mut(|style| {
        for role in [TextStyle::Body, TextStyle::Button] {
            style.text_styles.insert(role, FontId::proportional(15.0));
        }
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.2;
        let spacing = &mut style.spacing;
        (spacing.item_spacing, spacing.button_padding) = (vec2(8.0, 10.0), vec2(10.0, 10.0));
        (spacing.icon_width, spacing.icon_width_inner, spacing.icon_spacing) = (18.0, 11.0, 9.0);
        // A list that goes on below its edge has to show it.
        (spacing.combo_height, spacing.scroll) =
            (420.0, ScrollStyle { foreground_color: true, ..ScrollStyle::thin() });
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (PANEL, PANEL, NIGHT);
        (visuals.window_stroke, visuals.popup_shadow) = (Stroke::new(1.0, LINE), Shadow::NONE);
        (visuals.selection.bg_fill, visuals.selection.stroke) = (PRESSED, Stroke::new(1.5, AMBER));
        (visuals.slider_trailing_fill, visuals.disabled_alpha) = (true, 0.7);
        let widgets = &mut visuals.widgets;
        let states = [
            (&mut widgets.noninteractive, PANEL, LINE),
            (&mut widgets.inactive, RAISED, LINE),
            (&mut widgets.hovered, HOVER, LINE),
            (&mut widgets.active, HOVER, AMBER),
            (&mut widgets.open, HOVER, AMBER),
        ];
        for (state, fill, edge) in states {
            (state.bg_fill, state.weak_bg_fill, state.expansion) = (fill, fill, 0.0);
            (state.bg_stroke, state.fg_stroke) = (Stroke::new(1.0, edge), Stroke::new(1.5, TEXT));
            state.corner_radius = CORNER_PX.into();
        }
    });
}
