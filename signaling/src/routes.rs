//! The routes that `ic-signaling` and `ic-server` both have.

use std::sync::Arc;

use axum::extract::{DefaultBodyLimit, Query, State, WebSocketUpgrade};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Extension, Json, Router};
use ic_protocol::directory::BrowseFilter;
use ic_protocol::wire::FIRST_VERSION;
use serde::Deserialize;

use crate::directory::Envelope;
use crate::{Caller, Service, limit_socket, now_unix_ms};

/// Sixteen long names in a script that JSON escapes, twice over.
const MAX_BODY_BYTES: usize = 16 * 1024;

/// The query of a request that another server might answer better.
#[derive(Default, Deserialize)]
pub struct Hints {
    direct: Option<String>,
    ranked: Option<String>,
}

#[derive(Deserialize)]
struct HostQuery {
    /// Of the protocol.
    version: Option<u16>,
}

impl Hints {
    /// The player has been sent here, and is not to be sent on.
    pub(crate) fn is_direct(&self) -> bool {
        self.direct.is_some()
    }

    pub(crate) fn is_ranked(&self) -> bool {
        self.ranked.is_some()
    }
}

impl<Own: Clone + Send + Sync + 'static> Service<Own> {
    /// `/host`, `/games`, `/healthz` and `/readyz`. They need an [`Edge`](crate::Edge).
    pub fn routes(self: Arc<Self>) -> Router {
        Router::new()
            .route("/host", get(host))
            .route("/games", get(browse).post(publish))
            .route("/healthz", get(([(header::ACCESS_CONTROL_ALLOW_ORIGIN, "*")], "ok\n")))
            .route("/readyz", get(ready))
            .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
            .with_state(self)
    }
}

async fn host<Own: Clone + Send + Sync + 'static>(
    State(service): State<Arc<Service<Own>>>,
    Extension(caller): Extension<Caller>,
    Query(query): Query<HostQuery>,
    upgrade: WebSocketUpgrade,
) -> Response {
    let version = query.version.unwrap_or(FIRST_VERSION);
    limit_socket(upgrade).on_upgrade(move |socket| async move {
        service.serve_host(socket, caller.address, version).await
    })
}

async fn ready<Own: Clone>(State(service): State<Arc<Service<Own>>>) -> impl IntoResponse {
    if service.is_ready() {
        (StatusCode::OK, "ready\n")
    } else {
        (StatusCode::SERVICE_UNAVAILABLE, "draining\n")
    }
}

async fn browse<Own: Clone>(
    State(service): State<Arc<Service<Own>>>,
    Extension(caller): Extension<Caller>,
    Query(filter): Query<BrowseFilter>,
) -> impl IntoResponse {
    let headers = [(header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"), (header::CACHE_CONTROL, "no-store")];
    match service.directory.may_browse(caller.address) {
        true => (headers, Json(service.browse(&filter).await).into_response()),
        false => (
            headers,
            (StatusCode::TOO_MANY_REQUESTS, "Too many requests have come from this address.\n")
                .into_response(),
        ),
    }
}

async fn publish<Own: Clone>(
    State(service): State<Arc<Service<Own>>>,
    Extension(caller): Extension<Caller>,
    Json(envelope): Json<Envelope>,
) -> Response {
    match service.directory.take(&envelope, caller.address, now_unix_ms()) {
        Ok(receipt) => Json(receipt).into_response(),
        Err(rejection) => (rejection.status(), format!("{rejection}\n")).into_response(),
    }
}
