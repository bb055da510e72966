//! UDP and WebSocket. Any failure closes the transport, and the session decides what follows.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::time::Duration;

use anyhow::{Context, Result};
use futures_util::{SinkExt, StreamExt};
use ic_client::address::{ServerAddress, refusal_of_status};
use ic_net::{Following, refusal_packet};
use ic_protocol::limits::MAX_PACKET_BYTES;
use ic_protocol::signal::MAX_SIGNAL_BYTES;
use tokio::net::{UdpSocket, lookup_host};
use tokio::time::timeout;
use tokio_tungstenite::connect_async_with_config;
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;
use tokio_tungstenite::tungstenite::{Error, Message};

use super::pipe::{FarEnd, Pipe};
use super::{Dialer, LINGER};

const NETWORK_LIMIT: Duration = Duration::from_secs(10);

pub(super) fn udp(dialer: &Dialer) -> Pipe {
    let (pipe, far) = Pipe::new(&dialer.waker, false);
    dialer.runtime.spawn(carry_datagrams(dialer.server.clone(), far));
    pipe
}

pub(super) fn websocket(dialer: &Dialer, route: &str) -> Following<Pipe> {
    let (url, dialer) = (dialer.server.socket_url(route), dialer.clone());
    Following::new(&url, move |url| {
        let (pipe, far) = Pipe::new(&dialer.waker, true);
        dialer.runtime.spawn(carry_messages(url.into(), far));
        pipe
    })
}

async fn carry_datagrams(server: ServerAddress, mut far: FarEnd) -> Result<()> {
    // A server listens on IPv4 unless it is told otherwise, and UDP cannot tell which works.
    let addresses = lookup_host((server.host(), server.port())).await?;
    let address = addresses.min_by_key(SocketAddr::is_ipv6).context("it has no address")?;
    let own: IpAddr =
        if address.is_ipv4() { Ipv4Addr::UNSPECIFIED.into() } else { Ipv6Addr::UNSPECIFIED.into() };
    let socket = UdpSocket::bind((own, 0)).await?;
    socket.connect(address).await?;
    let mut buffer = [0; MAX_PACKET_BYTES];
    // An error is a packet lost, since anybody can forge the message that causes one.
    loop {
        tokio::select! {
            packet = far.outgoing.recv() => match packet {
                Some(packet) => _ = socket.send(&packet).await,
                None => return Ok(()),
            },
            received = socket.recv(&mut buffer) => {
                _ = received.map(|length| far.incoming.try_send(buffer[..length].to_vec()));
            }
        }
    }
}

async fn carry_messages(url: String, mut far: FarEnd) -> Result<()> {
    let limit = Some(MAX_SIGNAL_BYTES);
    let config = WebSocketConfig::default().max_message_size(limit).max_frame_size(limit);
    let connecting = connect_async_with_config(url, Some(config), true);
    let connected = timeout(NETWORK_LIMIT, connecting).await?;
    if let Err(Error::Http(answer)) = &connected
        && let Some(refusal) = refusal_of_status(answer.status().as_u16())
    {
        far.incoming.send(refusal_packet(refusal)).await?;
    }
    let (mut socket, _) = connected?;
    loop {
        tokio::select! {
            packet = far.outgoing.recv() => match packet {
                Some(packet) => timeout(NETWORK_LIMIT, socket.send(Message::binary(packet))).await??,
                None => break,
            },
            message = socket.next() => match message.context("it has closed")?? {
                Message::Binary(packet) => _ = far.incoming.send(packet.into()).await,
                Message::Close(_) => break,
                _ => {}
            },
        }
    }
    drop(far);
    // Closing with unread input would reset the connection, and the last packet could be lost.
    let farewell = async {
        socket.close(None).await.ok();
        while let Some(Ok(_)) = socket.next().await {}
    };
    Ok(timeout(LINGER, farewell).await?)
}
