//! Where connections come in: TLS, proxies, and the limits on what one may take.

mod gate;
mod proxies;
mod shortcut;
mod stream;
mod tls;

use std::convert::Infallible;
use std::io;
use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;
use std::pin::pin;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use axum::http::{Request, StatusCode, header};
use axum::response::{IntoResponse, Response};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use ic_protocol::wire::Refusal;
use ipnet::IpNet;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::time::{sleep, timeout};
use tower_service::Service as _;
use tracing::Instrument;

use crate::options::some_seconds;
use crate::{Exposition, Service, is_worth_logging, lock};
pub use gate::Place;
use gate::{Denial, Gate};
pub use shortcut::Shortcut;
use stream::Stream;
use tls::Tls;
pub use tls::TlsError;

/// Cookies that other sites on the same host have set come along too.
const MAX_HEAD_BYTES: usize = 32 * 1024;
/// What the system may hold for one connection. It allows a download of 2.5 MB a second at 100 ms.
const SEND_BUFFER_BYTES: u32 = 256 * 1024;
const RECEIVE_BUFFER_BYTES: u32 = 64 * 1024;
const BACKLOG: u32 = 1_024;
/// How long a connection gets that is only there to be told no.
const REFUSAL_LIMIT: Duration = Duration::from_secs(3);
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);
/// A full server is still alive, and its operator most wants its figures then.
const PROBES: [&str; 3] = ["/healthz", "/readyz", "/metrics"];

/// How to take connections.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Connections")]
#[non_exhaustive]
pub struct EdgeOptions {
    /// Speak https with this PEM certificate chain, which is read again when it changes
    #[arg(long, value_name = "F")]
    pub tls_cert: Option<PathBuf>,
    /// Its PEM key
    #[arg(long, value_name = "F")]
    pub tls_key: Option<PathBuf>,
    /// Believe X-Forwarded-For from this address or range; may be repeated
    #[arg(long, value_name = "IP[/BITS]", value_delimiter = ',', value_parser = proxies::parse)]
    pub trusted_proxy: Vec<IpNet>,
    /// The most connections at once
    #[arg(long, value_name = "N", default_value_t = Self::default().max_connections, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub max_connections: u32,
    /// The most players at once from one public address
    #[arg(long, value_name = "N", default_value_t = Self::default().max_connections_per_address, value_parser = clap::value_parser!(u16).range(1..))]
    pub max_connections_per_address: u16,
    /// The most new connections each second from one public address, after a burst of 25 seconds' worth
    #[arg(long, value_name = "N", default_value_t = Self::default().connections_per_second, value_parser = clap::value_parser!(u16).range(1..))]
    pub connections_per_second: u16,
    /// How long a connection may take to ask for something, or go without reading its answer
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = some_seconds)]
    pub idle_timeout: Duration,
}

impl Default for EdgeOptions {
    fn default() -> Self {
        Self {
            tls_cert: None,
            tls_key: None,
            trusted_proxy: Vec::new(),
            max_connections: 4_096,
            max_connections_per_address: 32,
            connections_per_second: 10,
            idle_timeout: Duration::from_secs(30),
        }
    }
}

/// Who has sent a request. It is among the extensions of each.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Caller {
    /// Theirs, or what a trusted proxy says is theirs.
    pub address: IpAddr,
    /// The one that the connection came to.
    pub own_address: Option<IpAddr>,
}

/// Takes a server's connections.
pub struct Edge {
    gate: Arc<Gate>,
    tls: Option<Tls>,
    idle_limit: Duration,
    /// Has an idle room close its connections, and says whether there was one.
    make_space: Mutex<Box<dyn Fn() -> bool + Send>>,
}

/// Opens a TCP port whose connections have bounded buffers.
///
/// # Errors
/// When the system refuses.
pub fn listen(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    // On Windows this would let two programs share the port.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.set_send_buffer_size(SEND_BUFFER_BYTES)?;
    socket.set_recv_buffer_size(RECEIVE_BUFFER_BYTES)?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

impl Edge {
    /// Reads the certificate, if there is one.
    ///
    /// # Errors
    /// When it or its key cannot be used.
    pub fn new(options: &EdgeOptions) -> Result<Arc<Self>, TlsError> {
        Ok(Arc::new(Self {
            gate: Arc::new(Gate::new(options)),
            tls: Tls::new(options)?,
            idle_limit: options.idle_timeout,
            make_space: Mutex::new(Box::new(|| false)),
        }))
    }

    /// `https` or `http`.
    pub fn scheme(&self) -> &'static str {
        if self.tls.is_some() { "https" } else { "http" }
    }

    /// From now on, when there is no place for a connection, an idle room of `service` gives way.
    pub fn close_idle_rooms_when_full<Own: Clone + Send + 'static>(
        &self,
        service: &Arc<Service<Own>>,
    ) {
        let service = Arc::downgrade(service);
        *lock(&self.make_space) =
            Box::new(move || service.upgrade().is_some_and(|it| it.free_a_connection()));
    }

    /// A place for a player who comes by UDP, unless that would be one too many.
    pub fn admit_player(&self, address: IpAddr) -> Option<Place> {
        self.place_for_player(address, false).ok()
    }

    /// The same, for a player who `has_code` or wants a new room.
    ///
    /// # Errors
    /// When the server or that address has too many connections.
    pub fn place_for_player(&self, address: IpAddr, has_code: bool) -> Result<Place, Refusal> {
        let mut place = self.gate.enter(address, false).ok_or(Refusal::ServerFull)?;
        if has_code {
            place.use_reserve();
        }
        match self.ask(&mut place, address, true) {
            Ok(()) => Ok(place),
            Err(Denial::Full) => Err(Refusal::ServerFull),
            Err(Denial::TooMany | Denial::TooFast) => Err(Refusal::TooManyConnections),
        }
    }

    fn ask(&self, place: &mut Place, address: IpAddr, is_player: bool) -> Result<(), Denial> {
        place.displace(address, is_player, || lock(&self.make_space)());
        place.ask(address, is_player)
    }

    /// Adds its figures.
    pub fn report(&self, metrics: &mut Exposition) {
        self.gate.report(metrics);
    }

    /// Answers requests until the future is dropped.
    pub async fn serve(self: Arc<Self>, listener: TcpListener, router: Router) -> Infallible {
        loop {
            match listener.accept().await {
                Ok((socket, peer)) => {
                    let peer = peer.ip().to_canonical();
                    if let Some(place) = self.gate.enter(peer, self.gate.proxies.has(peer)) {
                        tokio::spawn(self.clone().attend(socket, peer, place, router.clone()));
                    }
                }
                Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => {}
                Err(error) => {
                    if is_worth_logging(&error.to_string()) {
                        tracing::error!(%error, "cannot take a connection");
                    }
                    sleep(ACCEPT_PAUSE).await;
                }
            }
        }
    }

    async fn attend(
        self: Arc<Self>,
        socket: TcpStream,
        peer: IpAddr,
        place: Place,
        router: Router,
    ) {
        // A tick is a few bytes, and must not wait to be joined with the next.
        socket.set_nodelay(true).ok();
        let caller =
            Caller { address: peer, own_address: socket.local_addr().ok().map(|it| it.ip()) };
        let is_denied = place.denial().is_some();
        let place = Arc::new(Mutex::new(place));
        let stream = Stream::new(socket, place.clone(), self.idle_limit);
        let shortcut = self.tls.is_none().then(|| stream.sending.clone());
        let answer = |mut request: Request<Incoming>| {
            request.extensions_mut().insert(shortcut.clone());
            self.answer(request, caller, &place, router.clone())
        };
        let served = async {
            match &self.tls {
                None => self.speak_http(stream, answer).await,
                Some(tls) => {
                    if let Ok(Some(stream)) = timeout(self.idle_limit, tls.accept(stream)).await {
                        self.speak_http(stream, answer).await;
                    }
                }
            }
        };
        let mut served = pin!(served);
        if is_denied {
            let has_ended = timeout(REFUSAL_LIMIT, &mut served).await.is_ok();
            // Its request may have got it a place after all.
            if has_ended || lock(&place).denial().is_some() {
                return;
            }
        }
        served.await;
    }

    async fn speak_http<F: Future<Output = Result<Response, Infallible>>>(
        &self,
        stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
        answer: impl Fn(Request<Incoming>) -> F,
    ) {
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new())
            .header_read_timeout(self.idle_limit)
            .max_buf_size(MAX_HEAD_BYTES);
        http.serve_connection(TokioIo::new(stream), service_fn(answer)).with_upgrades().await.ok();
    }

    async fn answer(
        &self,
        mut request: Request<Incoming>,
        mut caller: Caller,
        place: &Mutex<Place>,
        mut router: Router,
    ) -> Result<Response, Infallible> {
        if head_bytes(&request) > MAX_HEAD_BYTES {
            let status = StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE;
            let text = "The request's headers are over 32 KiB. Clear this site's cookies.\n";
            return Ok((status, [(header::CONNECTION, "close")], text).into_response());
        }
        caller.address = self.gate.proxies.client(caller.address, request.headers());
        let is_player = request.headers().contains_key(header::UPGRADE);
        if is_player
            && request.uri().path().strip_prefix("/rooms/").is_some_and(|code| code != "new")
        {
            lock(place).use_reserve();
        }
        // A page asks this way why its WebSocket failed, often on a connection that has a place already.
        if !is_player
            && request.uri().path() == "/rooms/new"
            && let Err(denial) = self.gate.check_space(caller.address)
        {
            return Ok(refusal(denial));
        }
        if !PROBES.contains(&request.uri().path())
            && let Err(denial) = self.ask(&mut lock(place), caller.address, is_player)
        {
            return Ok(refusal(denial));
        }
        request.extensions_mut().insert(caller);
        // The rest of a path can be a code or a replay's name, which lets its reader in.
        let route = request.uri().path().split('/').nth(1).unwrap_or_default();
        let span = tracing::debug_span!("request", method = %request.method(), route, status = tracing::field::Empty);
        let response =
            timeout(self.idle_limit, router.call(request)).instrument(span.clone()).await;
        let response =
            response.unwrap_or_else(|_| Ok(StatusCode::REQUEST_TIMEOUT.into_response()))?;
        span.record("status", response.status().as_u16());
        Ok(response)
    }
}

/// hyper applies its own limit only to a head that is still incomplete after a read.
fn head_bytes(request: &Request<Incoming>) -> usize {
    let first_line = format!("{} {} HTTP/1.1\r\n", request.method(), request.uri());
    let headers = request.headers().iter();
    let headers = headers.map(|(name, value)| name.as_str().len() + ": \r\n".len() + value.len());
    first_line.len() + headers.sum::<usize>() + "\r\n".len()
}

fn refusal(denial: Denial) -> Response {
    let (status, text) = match denial {
        Denial::Full => (
            StatusCode::SERVICE_UNAVAILABLE,
            "The server is full. Its matches go on, and a place is free when somebody leaves.",
        ),
        Denial::TooMany => {
            (StatusCode::TOO_MANY_REQUESTS, "Too many connections are open from your address.")
        }
        Denial::TooFast => {
            (StatusCode::TOO_MANY_REQUESTS, "Too many new connections have come from your address.")
        }
    };
    let page = format!(
        "<!doctype html><html lang=en><meta charset=utf-8><meta http-equiv=refresh content=15>\
         <meta name=viewport content=\"width=device-width\"><title>Iron Curtain</title>\
         <body style=\"font:18px system-ui;background:#12161b;color:#eee;text-align:center\">\
         <p style=\"margin-top:30vh\">{text}<p>This page tries again every 15 seconds."
    );
    let headers = [
        (header::CONTENT_TYPE, "text/html; charset=utf-8"),
        (header::RETRY_AFTER, "15"),
        (header::CONNECTION, "close"),
        (header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"),
    ];
    (status, headers, page).into_response()
}
