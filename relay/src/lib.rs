//! The Iron Curtain server: it serves the game's page and runs rooms over WebSocket.

mod addresses;
mod http;
mod metrics;
mod rooms;

use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::sync::Arc;

use axum::serve::ListenerExt;
use tokio::net::TcpListener;

pub use addresses::{PublicUrl, PublicUrlError};
use metrics::Metrics;
use rooms::Directory;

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
    /// The most rooms that may be open at once
    #[arg(long, value_name = "N", default_value_t = Self::default().max_games)]
    pub max_games: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { bind: Ipv4Addr::UNSPECIFIED.into(), port: 8080, public_url: None, max_games: 500 }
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
    directory: Directory,
    metrics: Metrics,
}

impl Server {
    /// Opens the port.
    pub async fn bind(options: Options) -> io::Result<Self> {
        let listener = TcpListener::bind((options.bind, options.port)).await?;
        let shared = Shared {
            address: listener.local_addr()?,
            public_url: options.public_url,
            directory: Directory::new(options.max_games),
            metrics: Metrics::default(),
        };
        Ok(Self { listener, shared: Arc::new(shared) })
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

    /// Answers requests until the future is dropped.
    pub async fn run(self) -> io::Result<()> {
        // A tick is a few bytes, and must not wait to be joined with the next.
        let listener = self.listener.tap_io(|stream| {
            stream.set_nodelay(true).ok();
        });
        let service = http::router(self.shared).into_make_service_with_connect_info::<SocketAddr>();
        axum::serve(listener, service).await
    }
}
