//! A WebSocket as a transport.

use std::io::ErrorKind;
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

use anyhow::{Result, anyhow};
use ic_client::address::refusal_of_status;
use ic_net::refusal_packet;
use ic_protocol::TransportClosed;
use ic_protocol::signal::MAX_SIGNAL_BYTES;
use ic_protocol::wire::Refusal;
use tungstenite::error::ProtocolError;
use tungstenite::handshake::HandshakeRole;
use tungstenite::protocol::WebSocketConfig;
use tungstenite::stream::MaybeTlsStream;
use tungstenite::{Error, HandshakeError, Message};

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
                .map_err(explain)?;
        Ok(Self { socket, stream })
    }
}

fn explain<Role: HandshakeRole>(error: HandshakeError<Role>) -> anyhow::Error {
    let limit_s = NETWORK_LIMIT.as_secs();
    let silence = anyhow!("the server took the connection, but did not answer within {limit_s} s");
    match error {
        // On a blocking socket, only the time-out interrupts it.
        HandshakeError::Interrupted(_) => silence,
        HandshakeError::Failure(Error::Io(error)) if error.kind() == ErrorKind::TimedOut => silence,
        HandshakeError::Failure(Error::Http(answer)) => {
            match refusal_of_status(answer.status().as_u16()) {
                Some(refusal) => refusal.into(),
                None => anyhow!(
                    "it answers {}, so no game seems to be at that address",
                    answer.status()
                ),
            }
        }
        HandshakeError::Failure(Error::Protocol(ProtocolError::HandshakeIncomplete)) => {
            anyhow!("the server closed the connection without an answer")
        }
        HandshakeError::Failure(error) => anyhow!("{error}"),
    }
}

/// Stands in for a connection that the server has turned down, so that the session learns why.
pub(crate) struct Refused(pub(crate) Option<Refusal>);

impl Endpoint for Refused {
    fn send(&mut self, _: &[u8]) -> Result<(), TransportClosed> {
        Ok(())
    }

    fn wait(&mut self, _: Duration) -> Result<Option<Vec<u8>>, TransportClosed> {
        self.0.take().map(|refusal| Some(refusal_packet(refusal))).ok_or(TransportClosed)
    }

    fn is_reliable(&self) -> bool {
        true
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
