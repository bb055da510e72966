//! A WebSocket as a transport.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::ErrorKind;
use std::net::{TcpStream, ToSocketAddrs};
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use ic_protocol::limits::MAX_SERVER_PACKET_BYTES;
use ic_protocol::{Transport, TransportClosed};
use tungstenite::client::IntoClientRequest;
use tungstenite::protocol::WebSocketConfig;
use tungstenite::stream::MaybeTlsStream;
use tungstenite::{Error, Message, WebSocket};

const NETWORK_LIMIT: Duration = Duration::from_secs(8);

/// The session holds one handle, and the loop that waits for packets holds another.
#[derive(Clone, Default)]
pub(crate) struct Socket(Rc<RefCell<State>>);

#[derive(Default)]
struct State {
    /// With a second handle to its stream, for the time-outs. `None` once closed.
    open: Option<(WebSocket<MaybeTlsStream<TcpStream>>, TcpStream)>,
    /// What `wait` has read: one packet at most.
    arrived: VecDeque<Vec<u8>>,
}

impl Socket {
    /// Replaces whatever connection there was. After an error it stays closed.
    pub(crate) fn connect(&self, url: &str) -> Result<()> {
        self.0.take();
        let request = url.into_client_request()?;
        let host = request.uri().host().context("the link names no host")?.trim_matches(['[', ']']);
        let port =
            request.uri().port_u16().unwrap_or(if url.starts_with("wss") { 443 } else { 80 });
        let mut stream = Err(anyhow!("{host} has no address"));
        for address in (host, port).to_socket_addrs()? {
            stream = stream.or_else(|_| Ok(TcpStream::connect_timeout(&address, NETWORK_LIMIT)?));
        }
        let stream = stream?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(NETWORK_LIMIT))?;
        stream.set_write_timeout(Some(NETWORK_LIMIT))?;
        let handle = stream.try_clone()?;
        let config = WebSocketConfig::default().max_message_size(Some(MAX_SERVER_PACKET_BYTES));
        let (socket, _) = tungstenite::client_tls_with_config(request, stream, Some(config), None)
            .map_err(|error| anyhow!("{error}"))?;
        self.0.borrow_mut().open = Some((socket, handle));
        Ok(())
    }

    /// Returns when a packet has come, the socket has closed or `limit` has passed.
    pub(crate) fn wait(&self, limit: Duration) {
        let state = &mut *self.0.borrow_mut();
        let Some((socket, stream)) = &mut state.open else { return std::thread::sleep(limit) };
        // A time-out of zero would mean none at all.
        stream.set_read_timeout(Some(limit.max(Duration::from_millis(1)))).ok();
        match socket.read() {
            Ok(Message::Binary(packet)) => state.arrived.push_back(packet.into()),
            Ok(Message::Ping(_) | Message::Pong(_)) => {}
            Err(Error::Io(error))
                if matches!(
                    error.kind(),
                    ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted
                ) => {}
            _ => state.open = None,
        }
    }

    /// Closes politely, so that the last packets are not lost to a reset.
    pub(crate) fn close(&self) {
        if let Some((mut socket, stream)) = self.0.take().open {
            stream.set_read_timeout(Some(Duration::from_secs(1))).ok();
            socket.close(None).ok();
            std::iter::from_fn(|| socket.read().ok()).take(1_000).for_each(drop);
        }
    }
}

impl Transport for Socket {
    fn send(&mut self, packet: &[u8]) -> Result<(), TransportClosed> {
        let open = &mut self.0.borrow_mut().open;
        let (socket, _) = open.as_mut().ok_or(TransportClosed)?;
        socket.send(Message::binary(packet.to_vec())).map_err(|_| {
            *open = None;
            TransportClosed
        })
    }

    fn receive(&mut self) -> Result<Option<Vec<u8>>, TransportClosed> {
        let state = &mut *self.0.borrow_mut();
        match state.arrived.pop_front() {
            None if state.open.is_none() => Err(TransportClosed),
            packet => Ok(packet),
        }
    }
}
