//! Controls that several screens use.

use eframe::egui::text::LayoutJob;
use eframe::egui::{
    Align, Align2, Color32, ComboBox, FontId, Frame, Id, Key, Layout, Margin, Painter, Rect,
    Response, Role, Sense, Slider, Stroke, StrokeKind, TextEdit, Ui, UiBuilder, Vec2, WidgetInfo,
    remap_clamp, vec2,
};
use ic_client::screens::Icon;
use ic_client::screens::cards::GUARD_S;
use ic_protocol::Colour;

use super::{
    AMBER, BODY, CONTROL_PX, CORNER_PX, FAINT, GLASS, GREEN, Ink, LINE, NOTE, RAISED, SMALL, TEXT,
    pictures, player_colour,
};

/// How a button looks.
#[derive(Clone, Copy)]
pub(crate) struct Button {
    pub(crate) fill: Color32,
    pub(crate) edge: Color32,
    pub(crate) ink: Ink,
    height_px: f32,
}

pub(crate) const PLAIN: Button =
    Button { fill: RAISED, edge: LINE, ink: BODY.bold(), height_px: CONTROL_PX };
pub(crate) const PRIMARY: Button = Button {
    ink: BODY.bold().coloured(Color32::from_rgb(0x20, 0x15, 0x03)),
    ..PLAIN.painted(AMBER, Color32::from_rgb(0xff, 0xd6, 0x84))
};
pub(crate) const DANGER: Button =
    PLAIN.painted(Color32::from_rgb(0xa5, 0x30, 0x1b), Color32::from_rgb(0xc9, 0x50, 0x3a));
pub(crate) const QUIET: Button = Button {
    ink: BODY.sized(14.0).coloured(FAINT),
    ..PLAIN.painted(Color32::TRANSPARENT, Color32::TRANSPARENT)
};
pub(crate) const ON_GLASS: Button = PLAIN.painted(GLASS, LINE);

impl Button {
    pub(crate) const fn painted(self, fill: Color32, edge: Color32) -> Self {
        Self { fill, edge, ..self }
    }

    pub(crate) const fn large(self) -> Self {
        Self { ink: self.ink.sized(17.0), height_px: 52.0, ..self }
    }

    pub(crate) const fn compact(self) -> Self {
        Self { ink: self.ink.sized(12.5), height_px: 30.0, ..self }
    }

    /// Shows it, and says whether it was pressed.
    pub(crate) fn show(self, ui: &mut Ui, label: &str) -> bool {
        self.show_as(ui, label, None).clicked()
    }

    /// The same, for one that may have just appeared under the pointer.
    pub(crate) fn show_guarded(self, ui: &mut Ui, label: &str) -> bool {
        guarded(ui, label, |ui| self.show(ui, label))
    }

    /// With `is_on`, it is one that stays down.
    pub(crate) fn show_as(self, ui: &mut Ui, label: &str, is_on: Option<bool>) -> Response {
        let width = self.ink.width(ui.painter(), label) + self.height_px * 0.55;
        let is_justified = ui.layout().cross_justify() && ui.layout().is_vertical();
        let width = if is_justified { ui.available_width() } else { width };
        let response = self.blank(ui, vec2(width, self.height_px), label, is_on);
        self.ink.paint(ui.painter(), response.rect.center(), Align2::CENTER_CENTER, label);
        response
    }

    /// A square one with a picture.
    pub(crate) fn show_icon(self, ui: &mut Ui, icon: Icon, name: &str) -> bool {
        let response = self.blank(ui, Vec2::splat(self.height_px), name, None);
        pictures::icon(ui.painter(), icon, response.rect.center(), 21.0, self.ink.colour);
        response.clicked()
    }

    /// One for the caller to paint on. `name` is for screen readers.
    pub(crate) fn blank(
        self,
        ui: &mut Ui,
        size: Vec2,
        name: &str,
        is_on: Option<bool>,
    ) -> Response {
        let response = ui.allocate_response(size, Sense::click());
        response.widget_info(|| match is_on {
            Some(is_on) => WidgetInfo::selected(Role::Button, ui.is_enabled(), is_on, name),
            None => WidgetInfo::labeled(Role::Button, ui.is_enabled(), name),
        });
        let (painter, rect) = (ui.painter(), response.rect);
        painter.rect(rect, CORNER_PX, self.fill, Stroke::new(1.0, self.edge), StrokeKind::Inside);
        if response.hovered() {
            painter.rect_filled(rect, CORNER_PX, Color32::from_white_alpha(18));
        }
        if response.has_focus() {
            painter.rect_stroke(
                rect.expand(2.0),
                CORNER_PX,
                Stroke::new(2.0, AMBER),
                StrokeKind::Outside,
            );
        }
        response
    }
}

/// Disables what `fill` adds for the first moments after it appears, so that the second half of a
/// double-click cannot press it. `name` tells it from whatever else is guarded.
pub(crate) fn guarded<T>(ui: &mut Ui, name: &str, fill: impl FnOnce(&mut Ui) -> T) -> T {
    let (id, frame) = (Id::unique(("guard", name)), ui.ctx().cumulative_frame_nr());
    let now_s = ui.input(|input| input.time);
    let shown = ui.data(|data| data.get_temp::<(f64, u64)>(id));
    let since_s = shown.filter(|&(_, last_frame)| last_frame + 1 >= frame).map_or(now_s, |it| it.0);
    ui.data_mut(|data| _ = data.insert_temp(id, (since_s, frame)));
    let left_s = since_s + GUARD_S - now_s;
    if left_s > 0.0 {
        ui.ctx().request_repaint_after_secs(left_s as f32);
    }
    ui.add_enabled_ui(left_s <= 0.0, fill).inner
}

/// Things one under another, each as wide as there is room for.
pub(crate) fn stacked() -> Layout {
    Layout::top_down_justified(Align::LEFT)
}

/// A part of `ui` at a fixed place.
pub(crate) fn region(ui: &mut Ui, name: &str, rect: Rect, layout: Layout) -> Ui {
    ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect).layout(layout))
}

/// One row of this height, filled from the right.
pub(crate) fn row_from_right(ui: &mut Ui, height_px: f32, fill: impl FnOnce(&mut Ui)) {
    let size = vec2(ui.available_width(), height_px);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), fill);
}

/// What is left of such a row, filled from the left.
pub(crate) fn rest_of_row<T>(ui: &mut Ui, fill: impl FnOnce(&mut Ui) -> T) -> T {
    ui.with_layout(Layout::left_to_right(Align::Center), fill).inner
}

pub(crate) fn card() -> Frame {
    let fill = Color32::from_rgba_unmultiplied(22, 27, 34, 240);
    Frame::new().fill(fill).stroke(Stroke::new(1.0, LINE)).corner_radius(8).inner_margin(17)
}

pub(crate) fn card_title(ui: &mut Ui, title: &str) {
    let mut job = NOTE.bold().job(&title.to_uppercase());
    job.sections.iter_mut().for_each(|section| section.format.extra_letter_spacing = 1.7);
    ui.label(job);
}

/// The page's text boxes. The response says that it has changed, or lost the focus.
pub(crate) fn text_box(ui: &mut Ui, name: &str, edit: TextEdit<'_>) -> Response {
    let edit = edit.id_salt(name).margin(Margin::symmetric(11, 0)).align(Align2::LEFT_CENTER);
    let edit = edit.desired_width(f32::INFINITY).min_size(vec2(0.0, CONTROL_PX));
    ui.add(edit).accessible_name(name)
}

pub(crate) fn is_submitted(text_box: &Response) -> bool {
    text_box.lost_focus() && text_box.ctx.input(|input| input.key_pressed(Key::Enter))
}

/// A link to pass on, and the button that copies it.
pub(crate) fn link_box(ui: &mut Ui, name: &str, mut link: &str) {
    let (id, now_s) = (ui.scope_id().with(name), ui.input(|input| input.time));
    text_box(ui, name, TextEdit::singleline(&mut link).font(FontId::proportional(13.0)));
    let is_copied = ui.data(|data| data.get_temp::<f64>(id)).is_some_and(|at_s| now_s < at_s + 3.0);
    if PRIMARY.show(ui, if is_copied { "Copied" } else { "Copy link" }) {
        ui.ctx().copy_text(link.into());
        ui.data_mut(|data| _ = data.insert_temp(id, now_s));
    }
    if is_copied {
        ui.ctx().request_repaint_after_secs(0.5);
    }
}

/// A drop-down list. It gives the place of another option, once that is chosen.
pub(crate) fn choice(ui: &mut Ui, name: &str, options: &[String], chosen: usize) -> Option<usize> {
    let ink = SMALL.sized(14.0);
    let shown = options.get(chosen).map_or("", String::as_str);
    let list = ComboBox::from_id_salt(name).width(ui.available_width()).truncate();
    let mut picked = None;
    let listed = list.selected_text(ink.job(shown)).show_ui(ui, |ui| {
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().button_padding.y) = (0.0, 4.0);
        for (place, option) in options.iter().enumerate() {
            if ui.selectable_label(place == chosen, ink.job(option)).clicked() {
                picked = Some(place);
            }
        }
    });
    listed.response.accessible_name(name);
    picked.filter(|&place| place != chosen)
}

/// A labelled drop-down list of fixed `values`.
pub(crate) fn field<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    (values, name): (&[T], fn(T) -> String),
    current: T,
) -> Option<T> {
    let options: Vec<_> = values.iter().map(|&value| name(value)).collect();
    let chosen = values.iter().position(|&value| value == current).unwrap_or(0);
    labelled(ui, label, |ui| choice(ui, label, &options, chosen)).map(|place| values[place])
}

pub(crate) fn labelled<T>(ui: &mut Ui, label: &str, control: impl FnOnce(&mut Ui) -> T) -> T {
    let shown = ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        NOTE.sized(12.0).line(ui, label);
        control(ui)
    });
    shown.inner
}

/// A dark player colour would be unreadable as text, so it is a dot beside the name.
pub(crate) fn speaker(ink: Ink, name: &str, colour: Colour) -> LayoutJob {
    let mut job = ink.coloured(player_colour(colour)).job("● ");
    ink.bold().coloured(TEXT).append(&mut job, name);
    job
}

/// A bar along the lower edge of `rect`, filled up to `share`.
pub(crate) fn underline(painter: &Painter, rect: Rect, share: f32, [done, rest]: [Color32; 2]) {
    let bar = rect.with_min_y(rect.max.y - 3.0);
    painter.rect_filled(bar, 0, rest);
    painter.rect_filled(bar.with_max_x(bar.min.x + bar.width() * share.clamp(0.0, 1.0)), 0, done);
}

/// The green of something that is ready, swelling and fading.
pub(crate) fn pulse(ui: &Ui) -> Color32 {
    GREEN.gamma_multiply(0.8 + 0.2 * (ui.input(|input| input.time) * 4.5).sin() as f32)
}

/// A slider from 0 to `max`, in whole steps.
pub(crate) fn slider(
    ui: &mut Ui,
    name: &str,
    value: &mut u32,
    (max, step): (u32, u32),
) -> Response {
    let slider = Slider::new(value, 0..=max).step_by(step.into()).show_value(false);
    let mut track = ui.add(slider.smart_aim(false)).accessible_name(name);
    // egui's own sees only a drag, and a tap on a touchpad is over within one frame.
    let tap = ui.input(|input| {
        let pointer = &input.pointer;
        pointer.interact_pos().filter(|_| pointer.primary_pressed() && pointer.primary_released())
    });
    if let Some(at) = tap.filter(|_| track.contains_pointer()) {
        let rail = track.rect.x_range().shrink(track.rect.height() / 5.0);
        let steps = remap_clamp(at.x, rail, 0.0..=(max / step) as f32);
        *value = steps.round() as u32 * step;
        track.mark_changed();
    }
    track
}
