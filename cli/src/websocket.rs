//! A WebSocket as a transport.

use std::io::ErrorKind;
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

use anyhow::{Result, anyhow};
use ic_protocol::TransportClosed;
use ic_protocol::signal::MAX_SIGNAL_BYTES;
use tungstenite::protocol::WebSocketConfig;
use tungstenite::stream::MaybeTlsStream;
use tungstenite::{Error, Message};

use crate::socket::Endpoint;

const NETWORK_LIMIT: Duration = Duration::from_secs(8);

pub(crate) struct WebSocket {
    socket: tungstenite::WebSocket<MaybeTlsStream<TcpStream>>,
    /// A second handle to its stream, for the time-outs.
    stream: TcpStream,
}

impl WebSocket {
    pub(crate) fn connect(url: &str, host: &str, port: u16) -> Result<Self> {
        let mut stream = Err(anyhow!("{host} has no address"));
        for address in (host, port).to_socket_addrs()? {
            stream = stream.or_else(|_| Ok(TcpStream::connect_timeout(&address, NETWORK_LIMIT)?));
        }
        let stream = stream?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(NETWORK_LIMIT))?;
        stream.set_write_timeout(Some(NETWORK_LIMIT))?;
        let config = WebSocketConfig::default().max_message_size(Some(MAX_SIGNAL_BYTES));
        let (socket, _) =
            tungstenite::client_tls_with_config(url, stream.try_clone()?, Some(config), None)
                .map_err(|error| anyhow!("{error}"))?;
        Ok(Self { socket, stream })
    }
}

impl Endpoint for WebSocket {
    fn send(&mut self, packet: &[u8]) -> Result<(), TransportClosed> {
        self.socket.send(Message::binary(packet.to_vec())).map_err(|_| TransportClosed)
    }

    fn wait(&mut self, limit: Duration) -> Result<Option<Vec<u8>>, TransportClosed> {
        use ErrorKind::{Interrupted, TimedOut, WouldBlock};
        self.stream.set_read_timeout(Some(limit)).ok();
        match self.socket.read() {
            Ok(Message::Binary(packet)) => Ok(Some(packet.into())),
            Ok(Message::Ping(_) | Message::Pong(_)) => Ok(None),
            Err(Error::Io(error))
                if matches!(error.kind(), WouldBlock | TimedOut | Interrupted) =>
            {
                Ok(None)
            }
            _ => Err(TransportClosed),
        }
    }

    fn is_reliable(&self) -> bool {
        true
    }
}
