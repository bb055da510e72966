//! The page's own pictures, as textures at the display's resolution.

use eframe::egui::load::SizeHint;
use eframe::egui::{
    Color32, ColorImage, Context, CursorIcon, CustomCursorImage, IconData, Id, Painter, Pos2, Rect,
    TextureHandle, TextureId, TextureOptions, Ui, Vec2, pos2, vec2,
};
use ic_client::play::Cursor;
use ic_client::screens::Icon;
use ic_render::Picture;
use qrcode::{Color, QrCode};

const EMBLEM: &str = include_str!("../../../static/emblem.svg");
const HORIZON: &str = include_str!("../../../static/horizon.svg");
const WORDMARK: &str = include_str!("../../../static/wordmark.svg");
const CURSORS: &str = include_str!("../../../static/cursors.css");
const HORIZON_SIZE: Vec2 = vec2(1_600.0, 900.0);
const WORDMARK_SIZE: Vec2 = vec2(682.0, 80.0);
/// The backdrop is drawn anew only when the window has grown or shrunk by about this much.
const HORIZON_STEP_PX: f32 = 640.0;
const QR_MARGIN_MODULES: usize = 4;

pub(crate) fn image(picture: &Picture) -> ColorImage {
    ColorImage::from_rgba_unmultiplied(
        [picture.width as usize, picture.height as usize],
        &picture.rgba,
    )
}

pub(crate) fn paint(painter: &Painter, texture: TextureId, rect: Rect, tint: Color32) {
    painter.image(texture, rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), tint);
}

pub(crate) fn window_icon() -> IconData {
    let image = draw_svg(EMBLEM, 128);
    IconData {
        rgba: straight_alpha(&image),
        width: image.width() as u32,
        height: image.height() as u32,
    }
}

/// Covers the window, standing on its lower edge.
pub(crate) fn backdrop(ui: &Ui) {
    let window = ui.max_rect();
    let size = HORIZON_SIZE * (window.size() / HORIZON_SIZE).max_elem();
    let steps = (size.x * ui.pixels_per_point() / HORIZON_STEP_PX).ceil().min(6.0);
    let texture = svg(ui.ctx(), Id::unique("horizon"), steps * HORIZON_STEP_PX, || HORIZON.into());
    let corner = window.center_bottom() - vec2(size.x / 2.0, size.y);
    paint(ui.painter(), texture, Rect::from_min_size(corner, size), Color32::WHITE);
}

pub(crate) fn wordmark(ui: &mut Ui, width: f32) {
    let (_, rect) = ui.allocate_space(WORDMARK_SIZE * width / WORDMARK_SIZE.x);
    let texture =
        svg(ui.ctx(), Id::unique("wordmark"), width * ui.pixels_per_point(), || WORDMARK.into());
    paint(ui.painter(), texture, rect, Color32::WHITE);
}

pub(crate) fn icon(painter: &Painter, icon: Icon, centre: Pos2, side: f32, colour: Color32) {
    let text = || {
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 24 24' fill='none' stroke='white' \
             stroke-width='1.8' stroke-linecap='round' stroke-linejoin='round'><path d='{}'/></svg>",
            icon.path()
        )
    };
    let id = Id::unique(("icon", icon as u8, side as u32));
    let texture = svg(painter.ctx(), id, side * painter.pixels_per_point(), text);
    paint(painter, texture, Rect::from_center_size(centre, Vec2::splat(side)), colour);
}

/// `None` if the text is too long for one.
pub(crate) fn qr_code(context: &Context, text: &str) -> Option<TextureId> {
    let texture = cached(context, Id::unique("qr"), Id::unique(text), || {
        let code = QrCode::new(text).ok()?;
        let (width, side) = (code.width(), code.width() + 2 * QR_MARGIN_MODULES);
        let mut image = ColorImage::filled([side, side], Color32::WHITE);
        for (at, _) in code.into_colors().iter().enumerate().filter(|(_, it)| **it == Color::Dark) {
            image[(at % width + QR_MARGIN_MODULES, at / width + QR_MARGIN_MODULES)] =
                Color32::BLACK;
        }
        Some(context.load_texture("qr", image, TextureOptions::NEAREST))
    });
    texture.as_ref().map(TextureHandle::id)
}

/// Makes the pointer say what a click would do.
pub(crate) fn show_cursor(context: &Context, cursor: Cursor) {
    context.set_cursor_icon(match cursor {
        Cursor::Point => CursorIcon::Default,
        Cursor::Refuse => CursorIcon::NotAllowed,
        Cursor::Drag => CursorIcon::Grabbing,
        _ => CursorIcon::Crosshair,
    });
    let side_px = (32.0 * context.pixels_per_point()) as u16;
    let image = cached(context, Id::unique(("cursor", cursor as u8)), Id::unique(side_px), || {
        let image = draw_svg(&cursor_svg(cursor)?, side_px.into());
        let (rgba, size) =
            (straight_alpha(&image).into(), image.resolution().map(|side| side as u16));
        Some(CustomCursorImage { rgba, size, hotspot: [side_px / 2; 2] })
    });
    context.set_cursor_image(image);
}

fn cursor_svg(cursor: Cursor) -> Option<String> {
    let selector = format!("data-cursor=\"{cursor:?}\"").to_lowercase();
    let rule = CURSORS.split_once(&selector)?.1.split_once('}')?.0;
    let url = rule.split_once("svg+xml,")?.1.split_once('"')?.0;
    Some(url.replace("%3C", "<").replace("%3E", ">").replace("%23", "#"))
}

fn svg(context: &Context, id: Id, width_px: f32, text: impl FnOnce() -> String) -> TextureId {
    let limit_px = context.input(|input| input.max_texture_side) as u32;
    let width_px = (width_px.round() as u32).clamp(1, limit_px);
    let draw = || context.load_texture("svg", draw_svg(&text(), width_px), TextureOptions::LINEAR);
    cached(context, id, Id::unique(width_px), draw).id()
}

/// Keeps one value under `id`, for as long as it is asked for in the same `version`.
fn cached<T>(context: &Context, id: Id, version: Id, make: impl FnOnce() -> T) -> T
where
    T: Clone + Send + Sync + 'static,
{
    match context.data(|data| data.get_temp::<(Id, T)>(id)) {
        Some((kept_version, value)) if kept_version == version => value,
        _ => {
            let value = make();
            context.data_mut(|data| _ = data.insert_temp(id, (version, value.clone())));
            value
        }
    }
}

fn draw_svg(text: &str, width_px: u32) -> ColorImage {
    let size = SizeHint::Width(width_px);
    egui_extras::image::load_svg_bytes_with_size(text.as_bytes(), size, &Default::default())
        .unwrap_or_else(|_| ColorImage::filled([1, 1], Color32::TRANSPARENT))
}

fn straight_alpha(image: &ColorImage) -> Vec<u8> {
    image.pixels().iter().flat_map(Color32::to_srgba_unmultiplied).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pages_cursors_can_be_drawn() {
        use Cursor::{Attack, Deploy, Enter, Guard, Move, Repair, Sell};
        for cursor in [Move, Attack, Enter, Deploy, Guard, Sell, Repair] {
            assert_eq!(
                draw_svg(&cursor_svg(cursor).unwrap(), 32).resolution(),
                [32, 32],
                "{cursor:?}"
            );
        }
        assert_eq!([Cursor::Point, Cursor::Drag].map(cursor_svg), [None, None]);
    }
}
