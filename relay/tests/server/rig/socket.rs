//! A WebSocket as a transport that never blocks.

use std::io::ErrorKind;
use std::net::TcpStream;
use std::time::Duration;

use ic_protocol::{Transport, TransportClosed};
use tungstenite::client::IntoClientRequest;
use tungstenite::protocol::WebSocketConfig;
use tungstenite::{Error, HandshakeError, Message, WebSocket};

pub(crate) struct Socket(pub(crate) WebSocket<TcpStream>);

impl Socket {
    /// It says that it is a proxy's, for `client`. A refusal gives its status.
    pub(crate) fn open(url: &str, client: &str) -> Result<Self, u16> {
        let mut request = url.into_client_request().unwrap();
        request.headers_mut().insert("x-forwarded-for", client.parse().unwrap());
        let stream = TcpStream::connect(request.uri().authority().unwrap().as_str()).unwrap();
        stream
            .set_nodelay(true)
            .and_then(|()| stream.set_read_timeout(Some(Duration::from_secs(60))))
            .unwrap();
        let config = WebSocketConfig::default().read_buffer_size(1_024);
        match tungstenite::client::client_with_config(request, stream, Some(config)) {
            Ok((socket, _)) => {
                socket.get_ref().set_nonblocking(true).unwrap();
                Ok(Self(socket))
            }
            Err(HandshakeError::Failure(Error::Http(answer))) => Err(answer.status().as_u16()),
            Err(error) => panic!("{error}"),
        }
    }
}

impl Transport for Socket {
    fn send(&mut self, packet: &[u8], _: u64) -> Result<(), TransportClosed> {
        self.0.send(Message::binary(packet.to_vec())).or(Err(TransportClosed))
    }

    fn receive(&mut self, _: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        loop {
            return match self.0.read() {
                Ok(Message::Binary(packet)) => Ok(Some(packet.into())),
                Ok(Message::Ping(_)) => continue,
                Err(Error::Io(error)) if error.kind() == ErrorKind::WouldBlock => Ok(None),
                _ => Err(TransportClosed),
            };
        }
    }

    fn is_reliable(&self) -> bool {
        true
    }
}
