//! Serves the embedded page.
//!
//! Assets lie under a folder named after their build, so they can be cached for ever and a page
//! can never meet another build's worker. Only the small HTML file is fetched each time.

use std::sync::Arc;

use axum::extract::State;
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri, header};
use axum::response::{Html, IntoResponse, Response};

use crate::Shared;

static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/page_files.rs"));

/// Code comes only from here. Connections go anywhere, since players name directories and relays.
const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'; \
    style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; connect-src http: https: ws: wss:; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'self'";
const NO_PAGE: &str =
    "This debug build of ic-server has no page in it. Start the game with `cargo xtask run`.\n";
const NOT_FOUND: &str = "<!doctype html><html lang=en><meta charset=utf-8>\
    <meta name=viewport content=\"width=device-width\"><title>Iron Curtain</title>\
    <body style=\"font:18px system-ui;background:#12161b;color:#eee;text-align:center\">\
    <p style=\"margin-top:30vh\">There is nothing at this address.\
    <p><a href=\"HOME/\" style=\"color:#f2b84b\">Go to the game</a>";

pub(super) async fn index(headers: HeaderMap) -> Response {
    file("index.html", "no-cache", &headers)
        .unwrap_or_else(|| (StatusCode::SERVICE_UNAVAILABLE, NO_PAGE).into_response())
}

pub(super) async fn asset(uri: Uri, headers: HeaderMap) -> Response {
    file(uri.path().trim_start_matches('/'), "public, max-age=31536000, immutable", &headers)
        .unwrap_or_else(|| StatusCode::NOT_FOUND.into_response())
}

pub(super) async fn not_found(State(shared): State<Arc<Shared>>) -> impl IntoResponse {
    let home =
        shared.public_url.as_ref().map(|it| it.to_string().replace('"', "%22")).unwrap_or_default();
    (StatusCode::NOT_FOUND, Html(NOT_FOUND.replace("HOME", &home)))
}

fn file(name: &str, caching: &'static str, request: &HeaderMap) -> Option<Response> {
    let find = |suffix: &str| {
        let matches = |stored: &str| stored.strip_prefix(name) == Some(suffix);
        FILES.iter().find(|(stored, _)| matches(stored)).map(|&(_, bytes)| bytes)
    };
    let plain = find("")?;
    let accepted = request.get(header::ACCEPT_ENCODING).and_then(|value| value.to_str().ok());
    let compressed = [("br", ".br"), ("gzip", ".gz")]
        .into_iter()
        .filter(|(encoding, _)| accepts(accepted.unwrap_or(""), encoding))
        .find_map(|(encoding, suffix)| Some((encoding, find(suffix)?)));

    let headers = [
        (header::CONTENT_TYPE, content_type(name)),
        (header::CACHE_CONTROL, caching),
        (header::CONTENT_SECURITY_POLICY, CONTENT_POLICY),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::VARY, "accept-encoding"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    let mut response = (headers, compressed.map_or(plain, |(_, bytes)| bytes)).into_response();
    if let Some((encoding, _)) = compressed {
        response.headers_mut().insert(header::CONTENT_ENCODING, HeaderValue::from_static(encoding));
    }
    Some(response)
}

fn accepts(header: &str, encoding: &str) -> bool {
    header.split(',').any(|offer| {
        let (name, weight) = offer.split_once(';').unwrap_or((offer, ""));
        let weight = weight.trim().strip_prefix("q=").and_then(|number| number.parse().ok());
        name.trim().eq_ignore_ascii_case(encoding) && weight.unwrap_or(1.0_f32) > 0.0
    })
}

fn content_type(name: &str) -> &'static str {
    match name.rsplit_once('.').map(|(_, extension)| extension) {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("wasm") => "application/wasm",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    }
}

#[cfg(test)]
mod tests {
    use super::accepts;

    #[test]
    fn reads_accept_encoding() {
        assert!(accepts("gzip, deflate, BR;q=0.5", "br"));
        assert!(!accepts("gzip, br; q=0", "br"));
        assert!(!accepts("brotli", "br"));
    }
}
