//! Gets pictures that Rust has painted onto the page.

use ic_render::Picture;
use qrcode::{Color, QrCode};
use wasm_bindgen::{Clamped, JsCast};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

const QR_MODULE_PX: usize = 8;
const QR_MARGIN_MODULES: usize = 4;

/// Makes `canvas` the size of `picture`, and shows it there.
pub(in crate::page) fn paint(canvas: &HtmlCanvasElement, picture: &Picture) -> Option<()> {
    if (canvas.width(), canvas.height()) != (picture.width, picture.height) {
        canvas.set_width(picture.width);
        canvas.set_height(picture.height);
    }
    // This keeps the canvas in memory: a trip to the GPU and back would wait for the frame.
    let options = js_sys::JSON::parse(r#"{"willReadFrequently":true}"#).ok()?;
    let context = canvas.get_context_with_context_options("2d", &options).ok()??;
    let data = ImageData::new_with_u8_clamped_array(Clamped(&picture.rgba), picture.width).ok()?;
    context.unchecked_into::<CanvasRenderingContext2d>().put_image_data(&data, 0.0, 0.0).ok()
}

/// The picture as the address of an image.
pub(in crate::page) fn url(picture: &Picture) -> String {
    let canvas = super::new_canvas();
    paint(&canvas, picture).and_then(|()| canvas.to_data_url().ok()).unwrap_or_default()
}

/// The address of an image of `text` as a QR code; `None` if it is too long for one.
///
/// It is an SVG, since browsers that resist fingerprinting scramble what is read from a canvas.
pub(in crate::page) fn qr_code_url(text: &str) -> Option<String> {
    let code = QrCode::new(text).ok()?;
    let (width, margin) = (code.width(), QR_MARGIN_MODULES);
    let dark = code.into_colors().into_iter().enumerate().filter(|(_, it)| *it == Color::Dark);
    let squares =
        dark.map(|(at, _)| format!("M{} {}h1v1h-1z", at % width + margin, at / width + margin));
    let (path, side) = (squares.collect::<String>(), width + 2 * margin);
    let side_px = side * QR_MODULE_PX;
    let svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{side_px}' height='{side_px}' \
         viewBox='0 0 {side} {side}' shape-rendering='crispEdges'>\
         <path fill='white' d='M0 0H{side}V{side}H0z'/><path d='{path}'/></svg>"
    );
    Some(format!("data:image/svg+xml,{}", js_sys::encode_uri_component(&svg)))
}
