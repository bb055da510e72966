//! The server's routes.

mod ladder;
mod page;
mod replays;
mod socket;

use std::net::SocketAddr;
use std::sync::Arc;

use axum::extract::connect_info::Connected;
use axum::extract::{ConnectInfo, State};
use axum::http::{HeaderMap, header};
use axum::response::IntoResponse;
use axum::routing::get;
use axum::serve::IncomingStream;
use axum::{Json, Router};
use ic_protocol::InviteAddresses;
use tokio::net::TcpListener;

use crate::{Shared, addresses};

/// The two addresses of a connection.
#[derive(Clone, Copy)]
pub(crate) struct Ends {
    own: Option<SocketAddr>,
    peer: SocketAddr,
}

impl Connected<IncomingStream<'_, TcpListener>> for Ends {
    fn connect_info(stream: IncomingStream<'_, TcpListener>) -> Self {
        // A tick is a few bytes, and must not wait to be joined with the next.
        stream.io().set_nodelay(true).ok();
        Self { own: stream.io().local_addr().ok(), peer: *stream.remote_addr() }
    }
}

pub(crate) fn router(shared: Arc<Shared>) -> Router {
    Router::new()
        .route("/", get(page::index))
        .route("/assets/{*name}", get(page::asset))
        .route("/rooms/{code}", get(socket::enter))
        .route("/host", get(socket::host))
        .route("/replays/{name}", get(replays::download))
        .route("/ladder", get(ladder::leaders))
        .route("/ladder/{key}", get(ladder::player))
        .route("/key", get(replays::key))
        .route("/sim-module/{sim_id}", get(replays::module))
        .route("/addresses", get(invite_addresses))
        .route("/sim-id", get(format!("{}\n", ic_sim::SIM_ID)))
        .route("/healthz", get("ok\n"))
        .route("/readyz", get("ready\n"))
        .route("/metrics", get(metrics))
        .fallback(page::not_found)
        .with_state(shared)
}

async fn invite_addresses(
    State(shared): State<Arc<Shared>>,
    ConnectInfo(Ends { peer, .. }): ConnectInfo<Ends>,
    headers: HeaderMap,
) -> impl IntoResponse {
    // Only a player at this very computer needs its LAN addresses, so nobody else is told them.
    let is_proxied = headers.contains_key("x-forwarded-for") || headers.contains_key("forwarded");
    let is_local = peer.ip().to_canonical().is_loopback() && !is_proxied;
    let addresses = InviteAddresses {
        public: shared.public_url.as_ref().map(ToString::to_string),
        lan: if is_local { addresses::lan_urls(shared.address) } else { Vec::new() },
        room: shared.lan_code.clone(),
    };
    ([(header::CACHE_CONTROL, "no-store")], Json(addresses))
}

async fn metrics(State(shared): State<Arc<Shared>>) -> impl IntoResponse {
    let text = shared.metrics.render(shared.directory.open_rooms());
    ([(header::CONTENT_TYPE, "text/plain; version=0.0.4")], text)
}
