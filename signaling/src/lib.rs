//! Hands out join codes, brings guests to the rooms that players host, and lists public games.
//!
//! A [`Service`] passes offers, answers and candidates between a host and each guest. Inside
//! `ic-server` it also carries the encrypted packets of a guest who gets no direct path, and its
//! codes name that server's own rooms too. With Redis, any number of them act as one.
//!
//! Both programs take their connections through an [`Edge`].
//!
//! ```
//! use std::sync::Arc;
//!
//! use ic_protocol::directory::{BrowseFilter, TrackingServer};
//! use ic_signaling::{Edge, EdgeOptions, RemoteDirectory, Service, ServiceOptions, listen};
//!
//! let runtime = tokio::runtime::Runtime::new()?;
//! let listener = runtime.block_on(async { listen(([127, 0, 0, 1], 0).into()) })?;
//! let address = listener.local_addr()?;
//! let url = format!("http://{address}");
//! let service = Service::<()>::new(&ServiceOptions::default(), 100, false, (address.ip(), &url))?;
//! runtime.spawn(Edge::new(&EdgeOptions::default())?.serve(listener, Arc::new(service).routes()));
//!
//! let listings = RemoteDirectory::new(&url.parse()?).browse(&BrowseFilter::default())?;
//! assert!(listings.games.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod directory;
mod edge;
mod feeds;
mod fleet;
mod guest;
mod host;
mod ice;
mod metrics;
mod options;
mod output;
mod process;
mod quota;
mod routes;
mod service;
mod socket;
mod telemetry;
mod throttle;
mod url;
mod web_client;

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::UNIX_EPOCH;

pub use directory::{DirectoryError, RemoteDirectory};
pub use edge::{Caller, Edge, EdgeOptions, Place, Shortcut, TlsError, listen};
pub use feeds::FeedOptions;
pub use fleet::Store;
pub use ice::{IceError, IceOptions, IceUrl, IceUrlError};
pub use metrics::Exposition;
pub use options::{ServiceError, ServiceOptions, with_environment};
pub use output::print_unless_stuck;
pub use process::{StopSignals, raise_file_limit};
pub use routes::Hints;
pub use service::{Found, HostedRoom, IdleRoom, Service};
pub use socket::{hang_up, limit_socket, ping_timer, send};
pub use telemetry::{LogFormat, LogOptions, Telemetry};
pub use throttle::is_worth_logging;
pub use url::{PublicUrl, PublicUrlError};

/// A panic between two changes leaves at worst a code that leads nowhere, or a count one too high.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn now_unix_ms() -> u64 {
    UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u64
}
