//! `ic-signaling`: join codes and introductions, with no page and no game traffic.

use std::convert::Infallible;
use std::io::Write;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result};
use axum::Router;
use axum::extract::{ConnectInfo, Path, State, WebSocketUpgrade};
use axum::response::Response;
use axum::routing::get;
use clap::Parser;
use ic_protocol::wire::Refusal;
use ic_signaling::{Found, IceOptions, Service, limit_socket};
use tokio::net::TcpListener;

const ABOUT: &str = "This is an Iron Curtain signaling server, which has no page. \
                     Paste the link into the desktop game.\n";

/// It has no rooms of its own.
type Shared = State<Arc<Service<Infallible>>>;

/// Gives join codes to rooms that players host, and introduces their guests. It carries no game
/// traffic.
#[derive(Parser)]
#[command(name = "ic-signaling", version)]
struct Arguments {
    /// The address to listen on
    #[arg(long, value_name = "IP", default_value_t = Ipv4Addr::UNSPECIFIED.into())]
    bind: IpAddr,
    /// The port to listen on; 0 takes any free one
    #[arg(long, value_name = "N", default_value_t = 8081)]
    port: u16,
    /// The most rooms that may be open at once
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    max_games: usize,
    #[command(flatten)]
    ice: IceOptions,
}

#[tokio::main]
async fn main() -> ExitCode {
    match serve(Arguments::parse()).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

async fn serve(arguments: Arguments) -> Result<()> {
    let service = Service::new(&arguments.ice, arguments.max_games, false)?;
    let address = SocketAddr::new(arguments.bind, arguments.port);
    let advice = || format!("cannot listen on {address}; choose another with --port or --bind");
    let listener = TcpListener::bind(address).await.with_context(advice)?;
    // Nobody may be reading, and that is no reason to stop serving.
    writeln!(std::io::stdout(), "Signaling at http://{}", listener.local_addr()?).ok();
    let router = Router::new()
        .route("/", get(ABOUT))
        .route("/host", get(host))
        .route("/rooms/{code}", get(guest))
        .route("/healthz", get("ok\n"))
        .with_state(Arc::new(service));
    let service = router.into_make_service_with_connect_info::<SocketAddr>();
    tokio::select! {
        result = axum::serve(listener, service) => result.context("the server stopped"),
        result = tokio::signal::ctrl_c() => result.context("cannot watch for Ctrl+C"),
    }
}

async fn host(
    State(service): Shared,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    upgrade: WebSocketUpgrade,
) -> Response {
    limit_socket(upgrade)
        .on_upgrade(async move |socket| service.serve_host(socket, peer.ip()).await)
}

async fn guest(
    State(service): Shared,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    Path(code): Path<String>,
    upgrade: WebSocketUpgrade,
) -> Response {
    limit_socket(upgrade).on_upgrade(async move |socket| {
        let room = match code.as_str() {
            "new" => Err(Refusal::NoOwnRooms),
            code => service.find(code, peer.ip()).map(|Found::Hosted(room)| room),
        };
        service.serve_guest(socket, room).await;
    })
}
