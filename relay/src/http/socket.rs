//! Carries packets between one WebSocket and its room.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::ws::{Message, WebSocket};
use axum::extract::{ConnectInfo, Path, State, WebSocketUpgrade};
use axum::response::Response;
use ic_protocol::limits::MAX_CLIENT_PACKET_BYTES;
use ic_protocol::wire::{self, Refusal, ServerMessage};
use tokio::time::timeout;

use crate::Shared;
use crate::rooms::{self, RoomLink};

/// A peer that takes no bytes for this long has gone.
const WRITE_LIMIT: Duration = Duration::from_secs(15);
const FAREWELL_LIMIT: Duration = Duration::from_secs(2);

pub(super) async fn create(
    State(shared): State<Arc<Shared>>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    upgrade: WebSocketUpgrade,
) -> Response {
    limit(upgrade).on_upgrade(async move |socket| {
        serve(socket, rooms::create(&shared, peer.ip())).await;
    })
}

pub(super) async fn join(
    State(shared): State<Arc<Shared>>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    Path(code): Path<String>,
    upgrade: WebSocketUpgrade,
) -> Response {
    limit(upgrade).on_upgrade(async move |socket| {
        serve(socket, rooms::join(&shared, &code, peer.ip()).await).await;
    })
}

fn limit(upgrade: WebSocketUpgrade) -> WebSocketUpgrade {
    upgrade
        .max_message_size(MAX_CLIENT_PACKET_BYTES)
        .max_frame_size(MAX_CLIENT_PACKET_BYTES)
        .read_buffer_size(4 * 1024)
}

/// A refusal travels as a packet, because a browser hides the status of a failed upgrade.
async fn serve(mut socket: WebSocket, link: Result<RoomLink, Refusal>) {
    match link {
        Ok(link) => carry(&mut socket, link).await,
        Err(refusal) => {
            send(&mut socket, wire::encode(&ServerMessage::Refused(refusal)).into()).await;
        }
    }
    // Closing with unread input resets the connection, and the peer may lose the last packet.
    let farewell = async {
        socket.send(Message::Close(None)).await.ok();
        while let Some(Ok(_)) = socket.recv().await {}
    };
    timeout(FAREWELL_LIMIT, farewell).await.ok();
}

async fn carry(socket: &mut WebSocket, mut link: RoomLink) {
    loop {
        tokio::select! {
            packet = link.next_packet() => match packet {
                Some(packet) if send(socket, Bytes::from_owner(packet.clone())).await => {}
                _ => break,
            },
            message = socket.recv() => match message {
                Some(Ok(Message::Binary(packet))) => link.deliver(packet).await,
                Some(Ok(Message::Ping(_) | Message::Pong(_))) => {}
                _ => break,
            },
        }
    }
    link.close().await;
}

async fn send(socket: &mut WebSocket, packet: Bytes) -> bool {
    matches!(timeout(WRITE_LIMIT, socket.send(Message::Binary(packet))).await, Ok(Ok(())))
}
