//! The server's routes.

mod ladder;
mod page;
mod replays;
mod socket;

use std::sync::Arc;

use axum::extract::State;
use axum::http::{HeaderMap, HeaderValue, header};
use axum::middleware::map_response;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Extension, Json, Router};
use ic_protocol::InviteAddresses;
use ic_signaling::{Caller, Exposition, Telemetry};

use crate::{Shared, addresses};

pub(crate) fn router(shared: Arc<Shared>) -> Router {
    Router::new()
        .route("/replays/{name}", get(replays::download))
        .route("/ladder", get(ladder::leaders))
        .route("/ladder/{key}", get(ladder::player))
        .route("/key", get(replays::key))
        .route("/sim-module/{sim_id}", get(replays::module))
        .route("/sim-id", get(format!("{}\n", ic_sim::SIM_ID)))
        .layer(map_response(open_to_other_pages))
        .route("/", get(page::index))
        .route("/assets/{*name}", get(page::asset))
        .route("/rooms/{code}", get(socket::enter))
        .route("/addresses", get(invite_addresses))
        .route("/metrics", get(metrics))
        .fallback(page::not_found)
        .with_state(shared.clone())
        .merge(shared.directory.clone().routes())
}

/// A page stays on its own origin while it plays here.
async fn open_to_other_pages(mut response: Response) -> Response {
    response
        .headers_mut()
        .insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
    response
}

async fn invite_addresses(
    State(shared): State<Arc<Shared>>,
    Extension(caller): Extension<Caller>,
    headers: HeaderMap,
) -> impl IntoResponse {
    // Only a player at this very computer needs its LAN addresses, so nobody else is told them.
    let is_proxied = headers.contains_key("x-forwarded-for") || headers.contains_key("forwarded");
    let is_local = caller.address.is_loopback() && !is_proxied;
    let mut addresses = InviteAddresses::default();
    addresses.public = shared.public_url.as_ref().map(ToString::to_string);
    addresses.lan =
        if is_local { addresses::urls(shared.edge.scheme(), shared.address) } else { Vec::new() };
    addresses.room = shared.lan_code.clone();
    ([(header::CACHE_CONTROL, "no-store")], Json(addresses))
}

async fn metrics(State(shared): State<Arc<Shared>>) -> Exposition {
    let mut metrics = Exposition::default();
    shared.directory.report(&mut metrics);
    shared.edge.report(&mut metrics);
    shared.metrics.report(&mut metrics);
    let failures = shared.ladder.as_ref().map_or(0, |ladder| ladder.failures.get());
    metrics.add("ic_database_failures_total", "Queries that failed or got no answer.", failures);
    Telemetry::report(&mut metrics);
    metrics
}
