//! `ic-signaling`: join codes, introductions and the game directory, with no page and no game traffic.

use std::convert::Infallible;
use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use axum::extract::{Path, Query, State, WebSocketUpgrade};
use axum::response::Response;
use axum::routing::get;
use axum::{Extension, Router};
use clap::{CommandFactory, FromArgMatches, Parser};
use ic_signaling::{
    Caller, Edge, EdgeOptions, Exposition, Found, Hints, LogOptions, Service, ServiceOptions,
    StopSignals, Telemetry, limit_socket, listen, print_unless_stuck, raise_file_limit,
    with_environment,
};

/// Long enough for a load balancer to see that it is no longer ready.
const DRAIN: Duration = Duration::from_secs(2);
const ABOUT: &str = "This is an Iron Curtain signaling server, which has no page. \
                     Paste the link into the desktop game.\n";

/// It has no rooms of its own.
type Shared = State<Arc<Service<Infallible>>>;

/// Gives join codes to rooms that players host, introduces their guests and lists public games. It
/// carries no game traffic.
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
    #[arg(long, value_name = "N", default_value_t = 3_000)]
    max_games: usize,
    #[command(flatten)]
    service: ServiceOptions,
    #[command(flatten)]
    edge: EdgeOptions,
    #[command(flatten)]
    log: LogOptions,
}

#[tokio::main]
async fn main() -> ExitCode {
    let matches = with_environment(Arguments::command()).get_matches();
    match serve(Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            print_unless_stuck(io::stderr(), format!("error: {error:#}\n"));
            ExitCode::FAILURE
        }
    }
}

async fn serve(arguments: Arguments) -> Result<()> {
    let _telemetry = Telemetry::start("ic-signaling", &arguments.log)?;
    raise_file_limit(arguments.edge.max_connections as usize + 512);
    let (edge, signals) = (Edge::new(&arguments.edge)?, StopSignals::watch()?);
    let address = SocketAddr::new(arguments.bind, arguments.port);
    let advice = || format!("cannot listen on {address}; choose another with --port or --bind");
    let listener = listen(address).with_context(advice)?;
    let url = format!("{}://{}", edge.scheme(), listener.local_addr()?);
    let own_url = format!("{}://{}", edge.scheme(), reachable(listener.local_addr()?));
    let service = Arc::new(Service::new(
        &arguments.service,
        arguments.max_games,
        false,
        (arguments.bind, &own_url),
    )?);
    edge.close_idle_rooms_when_full(&service);
    print_unless_stuck(io::stdout(), format!("Signaling at {url}\n"));
    let router = Router::new()
        .route("/", get(ABOUT))
        .route("/rooms/{code}", get(guest))
        .route("/metrics", get(metrics).layer(Extension(edge.clone())))
        .with_state(service.clone())
        .merge(service.clone().routes());
    let drain = async {
        service.drain();
        tokio::time::sleep(DRAIN).await;
    };
    tokio::select! {
        never = edge.serve(listener, router) => match never {},
        never = service.run() => match never {},
        () = signals.stop(drain) => Ok(()),
    }
}

/// Replicas that all listen on every address must still tell each other apart.
fn reachable(mut address: SocketAddr) -> SocketAddr {
    if address.ip().is_unspecified() {
        let own = if_addrs::get_if_addrs()
            .unwrap_or_default()
            .into_iter()
            .find(|it| !it.is_loopback() && it.ip().is_ipv4());
        address.set_ip(own.map_or(Ipv4Addr::LOCALHOST.into(), |it| it.ip()));
    }
    address
}

async fn metrics(State(service): Shared, Extension(edge): Extension<Arc<Edge>>) -> Exposition {
    let mut metrics = Exposition::default();
    service.report(&mut metrics);
    edge.report(&mut metrics);
    Telemetry::report(&mut metrics);
    metrics
}

async fn guest(
    State(service): Shared,
    Extension(caller): Extension<Caller>,
    Path(code): Path<String>,
    Query(hints): Query<Hints>,
    upgrade: WebSocketUpgrade,
) -> Response {
    limit_socket(upgrade).on_upgrade(async move |socket| {
        let found = match code.as_str() {
            "new" => service
                .relay_for_new_room(&hints)
                .map(Found::Elsewhere)
                .ok_or_else(|| service.why_no_relay()),
            code => service.find(code, caller.address, &hints).await,
        };
        match found {
            Ok(Found::Elsewhere(url)) => service.send_elsewhere(socket, url).await,
            Ok(Found::Hosted(room)) => service.serve_guest(socket, Ok(room)).await,
            Err(refusal) => service.serve_guest(socket, Err(refusal)).await,
        }
    })
}
