//! The one UDP port, which native clients and browsers' DataChannels share.

mod native;
mod webrtc;

use std::collections::HashMap;
use std::io;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use ic_net::{Door, Knock};
use tokio::net::UdpSocket;
use tokio::sync::mpsc::{self, Receiver, Sender};

use crate::Shared;
pub(crate) use webrtc::DataChannel;

/// More than any path's MTU.
const MAX_DATAGRAM_BYTES: usize = 2_048;
/// What a connection has not taken past this is dropped, as a network would drop it.
const INBOX_DATAGRAMS: usize = 128;
/// A browser tries one for each of its network interfaces.
const MAX_ADDRESSES_PER_BROWSER: usize = 16;

type Datagram = (SocketAddr, Vec<u8>);

pub(crate) struct Port {
    socket: UdpSocket,
    routes: Mutex<Routes>,
}

#[derive(Default)]
struct Routes {
    by_address: HashMap<SocketAddr, Sender<Datagram>>,
    /// A browser's checks carry the name that the server's answer gave it.
    by_name: HashMap<String, (Sender<Datagram>, Vec<SocketAddr>)>,
}

impl Port {
    pub(crate) async fn bind(address: SocketAddr) -> io::Result<Self> {
        Ok(Self { socket: UdpSocket::bind(address).await?, routes: Mutex::default() })
    }

    pub(crate) fn number(&self) -> u16 {
        self.socket.local_addr().map_or(0, |address| address.port())
    }

    /// Sends without waiting. If the system's buffer is full, the datagram is lost.
    fn send(&self, datagram: &[u8], address: SocketAddr) {
        if let Err(error) = self.socket.try_send_to(datagram, address) {
            log_failure(&error);
        }
    }

    fn routes(&self) -> MutexGuard<'_, Routes> {
        // A route that a panic left behind leads to a closed inbox, which does no harm.
        self.routes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn open_name(&self, name: &str) -> Receiver<Datagram> {
        let (sender, inbox) = mpsc::channel(INBOX_DATAGRAMS);
        self.routes().by_name.insert(name.to_owned(), (sender, Vec::new()));
        inbox
    }

    fn close_name(&self, name: &str) {
        let mut routes = self.routes();
        for address in
            routes.by_name.remove(name).map(|(_, addresses)| addresses).unwrap_or_default()
        {
            routes.by_address.remove(&address);
        }
    }

    /// Hands each datagram to its connection, until the future is dropped.
    pub(crate) async fn run(self: Arc<Self>, door: Door, shared: Arc<Shared>) {
        let (opened, mut buffer) = (Instant::now(), [0; MAX_DATAGRAM_BYTES]);
        loop {
            let (length, address) = match self.socket.recv_from(&mut buffer).await {
                Ok(received) => received,
                Err(error) => {
                    log_failure(&error);
                    continue;
                }
            };
            let mut datagram = &buffer[..length];
            match door.answer(datagram, address, opened.elapsed().as_micros() as u64) {
                Knock::Unproven(cookie) => {
                    self.send(&cookie, address);
                    continue;
                }
                Knock::Proven { code, hello } => {
                    self.routes().by_address.entry(address).or_insert_with(|| {
                        let (sender, inbox) = mpsc::channel(INBOX_DATAGRAMS);
                        tokio::spawn(native::serve(
                            self.clone(),
                            shared.clone(),
                            (address, code.to_owned()),
                            inbox,
                        ));
                        sender
                    });
                    datagram = hello;
                }
                _ => {}
            }
            if let Some(inbox) = self.routes().find(address, datagram) {
                inbox.try_send((address, datagram.to_vec())).ok();
            }
        }
    }
}

fn log_failure(error: &io::Error) {
    // A full buffer is a lost datagram, and Windows reports a send to a closed port as a reset.
    let is_usual =
        matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::ConnectionReset);
    if !is_usual && ic_signaling::is_worth_logging(&error.to_string()) {
        tracing::warn!(%error, "the UDP port has lost a datagram");
    }
}

impl Routes {
    fn find(&mut self, address: SocketAddr, datagram: &[u8]) -> Option<&Sender<Datagram>> {
        if !self.by_address.contains_key(&address) {
            let (inbox, addresses) = self.by_name.get_mut(&webrtc::addressee(datagram)?)?;
            if addresses.len() < MAX_ADDRESSES_PER_BROWSER {
                addresses.push(address);
                self.by_address.insert(address, inbox.clone());
            }
        }
        self.by_address.get(&address)
    }
}
