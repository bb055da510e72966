//! The Iron Curtain server: it serves the game's page and runs rooms over WebSocket, WebRTC and UDP.

mod addresses;
mod admin;
mod config;
mod database;
mod http;
mod ladder;
mod metrics;
mod rooms;
mod storage;
mod udp;

use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ic_net::{Door, Presets};
use ic_protocol::JoinCode;
use ic_signaling::{IceError, IceOptions, Service};
use tokio::net::TcpListener;

pub use addresses::{PublicUrl, PublicUrlError, lan_urls};
pub use admin::Admin;
pub use config::ConfigError;
use config::{Config, FogConfig};
use ladder::Ladder;
use metrics::Metrics;
pub use rooms::LanEntrance;
use rooms::{Referee, RoomHandle};
use storage::Storage;
pub use storage::StorageError;

/// How to run a server.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct Options {
    /// The address to listen on
    #[arg(long, value_name = "IP", default_value_t = Self::default().bind)]
    pub bind: IpAddr,
    /// The port to listen on; 0 takes any free one
    #[arg(long, value_name = "N", default_value_t = Self::default().port)]
    pub port: u16,
    /// The address that players use, for invite links [default: the one in the host's browser]
    #[arg(long, value_name = "URL")]
    pub public_url: Option<PublicUrl>,
    /// The UDP port, for native players and browsers' DataChannels [default: as --port]
    #[arg(long, value_name = "N")]
    pub udp_port: Option<u16>,
    /// Open no UDP port, so that everybody plays over WebSocket
    #[arg(long, conflicts_with_all = ["udp_port", "public_ip"])]
    pub no_udp: bool,
    /// The address at which browsers reach the UDP port, if it lies behind NAT
    #[arg(long, value_name = "IP")]
    pub public_ip: Option<IpAddr>,
    /// The most rooms that may be open at once
    #[arg(long, value_name = "N", default_value_t = Self::default().max_games)]
    pub max_games: usize,
    /// Where to keep the server's key, database, replays and running matches [default: in the user's data folder]
    #[arg(long, value_name = "D", global = true)]
    pub data_dir: Option<PathBuf>,
    /// The rules of each type of match, and who runs its sim [default: server_config.toml in the data folder, if it is there]
    #[arg(long, value_name = "F")]
    pub config: Option<PathBuf>,
    /// The votes [default: vote_config.yaml in the data folder, if it is there]
    #[arg(long, value_name = "F")]
    pub vote_config: Option<PathBuf>,
    /// For rooms that players host.
    #[command(flatten)]
    pub ice: IceOptions,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            bind: Ipv4Addr::UNSPECIFIED.into(),
            port: 8080,
            public_url: None,
            udp_port: None,
            no_udp: false,
            public_ip: None,
            max_games: 500,
            data_dir: None,
            config: None,
            vote_config: None,
            ice: IceOptions::default(),
        }
    }
}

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
    /// The STUN and TURN settings cannot be used.
    #[error(transparent)]
    Ice(#[from] IceError),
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
    directory: Service<RoomHandle>,
    /// The game that it is there for, if a desktop runs it.
    lan_code: Option<JoinCode>,
    referee: Referee,
    /// `None` when the default data folder cannot be used.
    storage: Option<Storage>,
    /// It has one whenever it has storage.
    ladder: Option<Ladder>,
    presets: Presets,
    fog: FogConfig,
    metrics: Metrics,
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
        let listener = TcpListener::bind(wanted).await.map_err(failure)?;
        let address = listener.local_addr().map_err(failure)?;
        let mut udp = None;
        if !options.no_udp {
            let address = SocketAddr::new(options.bind, options.udp_port.unwrap_or(address.port()));
            let failure = |error| BindError { protocol: "UDP", flag: "--udp-port", address, error };
            udp = Some(Arc::new(udp::Port::bind(address).await.map_err(failure)?));
        }
        let storage = if lan_code.is_some() { None } else { open_storage(options.data_dir)? };
        let files = [options.config.as_deref(), options.vote_config.as_deref()];
        let Config { presets, fog } = config::load(files, storage.as_ref().map(Storage::dir))?;
        let shared = Arc::new(Shared {
            presets,
            fog,
            ladder: storage.as_ref().map(Storage::open_ladder).transpose()?,
            address,
            public_ip: options.public_ip,
            udp,
            public_url: options.public_url,
            directory: Service::new(&options.ice, options.max_games, true)?,
            referee: Referee::new(),
            storage,
            lan_code,
            metrics: Metrics::default(),
        });
        Ok(Self { listener, shared })
    }

    /// Where it keeps its data, unless it has nowhere to.
    pub fn data_dir(&self) -> Option<&Path> {
        self.shared.storage.as_ref().map(Storage::dir)
    }

    /// The page's address on this computer.
    pub fn local_url(&self) -> String {
        match self.shared.address {
            address if address.ip().is_unspecified() => {
                format!("http://localhost:{}", address.port())
            }
            address => format!("http://{address}"),
        }
    }

    /// The page's addresses for other devices, likeliest first. Empty when there is no network.
    pub fn invite_urls(&self) -> Vec<String> {
        match &self.shared.public_url {
            Some(url) => vec![url.to_string()],
            None => addresses::lan_urls(self.shared.address),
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
        let service = router.into_make_service_with_connect_info::<http::Ends>();
        tokio::select! {
            result = axum::serve(self.listener, service) => result,
            () = datagrams => Ok(()),
            () = ladder => Ok(()),
        }
    }
}

/// A server needs no flag, so it runs even where its default folder cannot be had.
fn open_storage(named_dir: Option<PathBuf>) -> Result<Option<Storage>, StorageError> {
    if ic_sim_module::PACKED.is_empty() {
        tracing::warn!(
            "this debug build has no sim module, so its replays play only on this version"
        );
    }
    if let Some(dir) = named_dir {
        return Storage::open(&dir).map(Some);
    }
    let warn =
        |error: &StorageError| tracing::warn!(%error, "nothing will be saved; see --data-dir");
    Ok(Storage::open(&usual_data_dir()).inspect_err(warn).ok())
}

fn usual_data_dir() -> PathBuf {
    dirs::data_local_dir().unwrap_or_default().join("iron-curtain").join("server")
}
