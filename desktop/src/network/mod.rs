//! The sockets behind a session's transports.

mod discovery;
mod http;
mod lan;
mod peer;
mod pipe;
mod sockets;

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::Waker;
use std::time::Duration;

use ic_client::address::{ServerAddress, host_route, room_route};
use ic_net::{Entrance, Fallback, Knocking, Rendezvous, TwoPaths};
use ic_protocol::{JoinCode, Transport};
use tokio::runtime::{Builder, Handle, Runtime};

pub(crate) use discovery::{Discovery, LanGame};
pub(crate) use http::{browse, fetch_replay, invite_bases, ladder_entry, ping_ms};
pub(crate) use lan::LanHost;
use peer::Peer;

/// How long a connection's last packets get to leave.
pub(crate) const LINGER: Duration = Duration::from_millis(300);

pub(crate) fn runtime() -> io::Result<Runtime> {
    // Both kinds of client look for it there. It fails only when it is in place already.
    #[expect(deprecated, reason = "the other provider needs a C build, and `ic` uses this one")]
    rustls::crypto::ring::default_provider().install_default().ok();
    Builder::new_multi_thread().worker_threads(2).enable_all().build()
}

/// Opens one session's connections to one server.
#[derive(Clone)]
pub(crate) struct Dialer {
    pub(crate) runtime: Handle,
    /// Wakes the session's thread.
    pub(crate) waker: Waker,
    pub(crate) server: ServerAddress,
    /// The latest connection is on plain UDP.
    pub(crate) uses_udp: Arc<AtomicBool>,
}

impl Dialer {
    /// By UDP, or where that gets no welcome by WebSocket, and then by a DataChannel if one opens.
    pub(crate) fn join(&self, code: Option<&JoinCode>, is_ranked: bool) -> Box<dyn Transport> {
        let (dialer, route) = (self.clone(), room_route(code, is_ranked));
        self.uses_udp.store(true, Ordering::Relaxed);
        let by_socket = move || -> Box<dyn Transport> {
            dialer.uses_udp.store(false, Ordering::Relaxed);
            Box::new(TwoPaths::new(sockets::websocket(&dialer, &route), Peer::new(&dialer)))
        };
        // Only the certificate vouches for a server's room, and UDP would pass it by.
        if self.server.is_secure() {
            return by_socket();
        }
        Box::new(Fallback::new(Box::new(Knocking::new(sockets::udp(self), code)), by_socket))
    }

    /// The entrance of a room that the server gives a code to.
    pub(crate) fn rendezvous(self) -> Box<dyn Entrance> {
        let dialer = self.clone();
        let dial = move || sockets::websocket(&dialer, &host_route());
        Box::new(Rendezvous::new(dial, move || Peer::new(&self), crate::random()))
    }
}
