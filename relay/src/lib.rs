//! The Iron Curtain server: it serves the game's page and runs rooms over WebSocket, WebRTC and UDP.
//!
//! ```
//! let data_dir = tempfile::tempdir()?;
//! let mut options = ic_server::Options::default();
//! (options.bind, options.port) = ([127, 0, 0, 1].into(), 0);
//! (options.no_udp, options.data_dir) = (true, Some(data_dir.path().into()));
//!
//! let runtime = tokio::runtime::Runtime::new()?;
//! let server = runtime.block_on(ic_server::Server::bind(options))?;
//! assert_eq!(server.local_url(), format!("http://127.0.0.1:{}", server.port()));
//! runtime.spawn(server.run());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod addresses;
mod admin;
mod config;
mod database;
mod http;
mod ladder;
mod metrics;
mod options;
mod rooms;
mod storage;
mod udp;

use std::io;
use std::net::{IpAddr, SocketAddr};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use ic_net::{Door, Presets};
use ic_protocol::JoinCode;
pub use ic_signaling::{DirectoryError, PublicUrl, PublicUrlError, RemoteDirectory};
use ic_signaling::{Edge, Service, ServiceError, TlsError};
use tokio::net::TcpListener;
use tokio::time::{sleep, timeout};

pub use addresses::lan_urls;
pub use admin::Admin;
use config::{Config, FogConfig};
pub use config::{ConfigError, with_file};
use ladder::Ladder;
use metrics::Metrics;
pub use options::Options;
pub use rooms::LanEntrance;
use rooms::{Referee, RoomHandle};
pub use storage::StorageError;
use storage::{Retention, Storage};

/// The least time for which a draining server says so, and how often it looks for matches.
const DRAIN_STEP: Duration = Duration::from_secs(1);

/// Why a server cannot start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StartError {
    /// A port could not be opened.
    #[error(transparent)]
    Bind(#[from] BindError),
    /// The data folder that the operator named cannot be used.
    #[error(transparent)]
    Storage(#[from] StorageError),
    /// The options for codes and listings do not fit together.
    #[error(transparent)]
    Service(#[from] ServiceError),
    /// The certificate cannot be used.
    #[error(transparent)]
    Tls(#[from] TlsError),
    /// A configuration file cannot be used.
    #[error(transparent)]
    Config(#[from] ConfigError),
}

/// A port could not be opened.
#[derive(Debug, thiserror::Error)]
#[error("cannot listen on {address} for {protocol}: {}", self.advice())]
pub struct BindError {
    protocol: &'static str,
    flag: &'static str,
    address: SocketAddr,
    error: io::Error,
}

impl BindError {
    /// What the system said.
    pub fn cause(&self) -> &io::Error {
        &self.error
    }

    fn advice(&self) -> String {
        let flag = self.flag;
        match self.error.kind() {
            io::ErrorKind::AddrInUse => {
                format!("another program is using it. Choose another with {flag}")
            }
            io::ErrorKind::PermissionDenied => {
                format!("this user may not. Choose a port above 1023 with {flag}")
            }
            io::ErrorKind::AddrNotAvailable => {
                "this computer has no such address. Check --bind".into()
            }
            _ => self.error.to_string(),
        }
    }
}

/// A server that is listening, but not yet answering.
pub struct Server {
    listener: TcpListener,
    shared: Arc<Shared>,
}

/// What every request can reach.
struct Shared {
    address: SocketAddr,
    public_url: Option<PublicUrl>,
    public_ip: Option<IpAddr>,
    udp: Option<Arc<udp::Port>>,
    edge: Arc<Edge>,
    directory: Arc<Service<RoomHandle>>,
    /// The game that it is there for, if a desktop runs it.
    lan_code: Option<JoinCode>,
    referee: Referee,
    /// `None` when the default data folder cannot be used.
    storage: Option<Storage>,
    /// It has one whenever it has storage, unless another relay runs ranked play.
    ladder: Option<Ladder>,
    presets: Presets,
    fog: FogConfig,
    metrics: Metrics,
    /// Rooms look at it before each input, so it takes no lock.
    is_draining: AtomicBool,
}

impl Server {
    /// Opens the ports and the data folder, and takes up the matches that were running there.
    pub async fn bind(options: Options) -> Result<Self, StartError> {
        let server = Self::listen(options, None).await?;
        rooms::recover(&server.shared);
        Ok(server)
    }

    /// Opens the ports for one game with this code, whose room the caller runs. Such a server opens
    /// no rooms of its own, and stores nothing.
    pub async fn bind_for_lan(
        options: Options,
        code: JoinCode,
    ) -> Result<(Self, LanEntrance), StartError> {
        let server = Self::listen(options, Some(code.clone())).await?;
        let entrance = LanEntrance::new(code, &server.shared);
        Ok((server, entrance))
    }

    async fn listen(options: Options, lan_code: Option<JoinCode>) -> Result<Self, StartError> {
        let wanted = SocketAddr::new(options.bind, options.port);
        let failure = |error| BindError { protocol: "TCP", flag: "--port", address: wanted, error };
        let listener = ic_signaling::listen(wanted).map_err(failure)?;
        let address = listener.local_addr().map_err(failure)?;
        let mut udp = None;
        if !options.no_udp {
            let address = SocketAddr::new(options.bind, options.udp_port.unwrap_or(address.port()));
            let failure = |error| BindError { protocol: "UDP", flag: "--udp-port", address, error };
            udp = Some(Arc::new(udp::Port::bind(address).await.map_err(failure)?));
        }
        let edge = Edge::new(&options.edge)?;
        let own_url = addresses::urls(edge.scheme(), address)
            .into_iter()
            .next()
            .unwrap_or(local_url(&edge, address));
        let directory =
            Service::new(&options.service, options.max_games, true, (options.bind, &own_url))?;
        let retention = Retention {
            max_bytes: options.max_replay_mb.saturating_mul(1_000_000),
            max_age: options.replay_retention,
        };
        let storage =
            if lan_code.is_some() { None } else { open_storage(options.data_dir, retention)? };
        let files = [options.config.as_deref(), options.vote_config.as_deref()];
        let Config { presets, fog } = config::load(files, storage.as_ref().map(Storage::dir))?;
        let shared = Arc::new(Shared {
            presets,
            fog,
            ladder: storage
                .as_ref()
                .filter(|_| directory.ranked_relay().is_none())
                .map(Storage::open_ladder)
                .transpose()?,
            address,
            public_ip: options.public_ip,
            udp,
            edge,
            public_url: options.service.public_url,
            directory: Arc::new(directory),
            referee: Referee::new(),
            storage,
            lan_code,
            metrics: Metrics::default(),
            is_draining: AtomicBool::new(false),
        });
        shared.edge.close_idle_rooms_when_full(&shared.directory);
        Ok(Self { listener, shared })
    }

    /// Where it keeps its data, unless it has nowhere to.
    pub fn data_dir(&self) -> Option<&Path> {
        self.shared.storage.as_ref().map(Storage::dir)
    }

    /// The page's address on this computer.
    pub fn local_url(&self) -> String {
        local_url(&self.shared.edge, self.shared.address)
    }

    /// The page's addresses for other devices, likeliest first. Empty when there is no network.
    pub fn invite_urls(&self) -> Vec<String> {
        match &self.shared.public_url {
            Some(url) => vec![url.to_string()],
            None => addresses::urls(self.shared.edge.scheme(), self.shared.address),
        }
    }

    /// The TCP port.
    pub fn port(&self) -> u16 {
        self.shared.address.port()
    }

    /// The UDP port, if one is open.
    pub fn udp_port(&self) -> Option<u16> {
        self.shared.udp.as_ref().map(|port| port.number())
    }

    /// Once it is awaited, the server says that it is not ready, and opens no room and starts no match.
    /// It ends when no match is running, or after `limit`. The next start takes up whatever is left.
    pub fn drain(&self, limit: Duration) -> impl Future<Output = ()> + use<> {
        let shared = self.shared.clone();
        async move {
            let matches = || shared.metrics.matches.get();
            shared.is_draining.store(true, Ordering::Relaxed);
            shared.directory.drain();
            tracing::info!(matches = matches(), "draining");
            let ended = async {
                while matches() > 0 {
                    sleep(DRAIN_STEP).await;
                }
                // The last replay has yet to reach the disk.
                sleep(DRAIN_STEP).await;
            };
            timeout(limit, ended).await.ok();
            tracing::info!(matches_left = matches(), "stopping");
        }
    }

    /// Answers requests until the future is dropped.
    pub async fn run(self) -> io::Result<()> {
        let mut secret = [0; 32];
        getrandom::fill(&mut secret).map_err(io::Error::other)?;
        let datagrams = async {
            match self.shared.udp.clone() {
                Some(port) => port.run(Door::new(secret), self.shared.clone()).await,
                None => std::future::pending().await,
            }
        };
        let ladder = async {
            match &self.shared.ladder {
                Some(ladder) => ladder::run(&self.shared, ladder).await,
                None => std::future::pending().await,
            }
        };
        let router = http::router(self.shared.clone());
        tokio::select! {
            never = self.shared.edge.clone().serve(self.listener, router) => match never {},
            never = self.shared.directory.run() => match never {},
            () = datagrams => Ok(()),
            () = ladder => Ok(()),
        }
    }
}

fn local_url(edge: &Edge, address: SocketAddr) -> String {
    match address.ip().is_unspecified() {
        true => format!("{}://localhost:{}", edge.scheme(), address.port()),
        false => format!("{}://{address}", edge.scheme()),
    }
}

/// A server needs no flag, so it runs even where its default folder cannot be had.
fn open_storage(
    named_dir: Option<PathBuf>,
    retention: Retention,
) -> Result<Option<Storage>, StorageError> {
    if ic_sim_module::PACKED.is_empty() {
        tracing::warn!(
            "this debug build has no sim module, so its replays play only on this version"
        );
    }
    if let Some(dir) = named_dir {
        return Storage::open(&dir, retention).map(Some);
    }
    match Storage::open(&usual_data_dir(), retention) {
        Err(error) if !error.concerns_key() => {
            tracing::warn!(%error, "nothing will be saved; see --data-dir");
            Ok(None)
        }
        opened => opened.map(Some),
    }
}

fn usual_data_dir() -> PathBuf {
    dirs::data_local_dir().unwrap_or_default().join("iron-curtain").join("server")
}
