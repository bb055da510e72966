//! What every WebSocket of a server needs.

use std::time::Duration;

use axum::extract::WebSocketUpgrade;
use axum::extract::ws::{Message, WebSocket};
use ic_protocol::signal::MAX_SIGNAL_BYTES;
use tokio::time::{Instant, Interval, interval_at, timeout};

/// A peer that takes no bytes for this long has gone.
const WRITE_LIMIT: Duration = Duration::from_secs(15);
const FAREWELL_LIMIT: Duration = Duration::from_secs(2);
const PING_INTERVAL: Duration = Duration::from_secs(20);

/// Bounds the size of a socket's messages.
pub fn limit_socket(upgrade: WebSocketUpgrade) -> WebSocketUpgrade {
    upgrade
        .max_message_size(MAX_SIGNAL_BYTES)
        .max_frame_size(MAX_SIGNAL_BYTES)
        .read_buffer_size(512)
}

/// When to ping. While a DataChannel carries everything, a proxy would take the socket for dead.
pub fn ping_timer() -> Interval {
    interval_at(Instant::now() + PING_INTERVAL, PING_INTERVAL)
}

/// False when the peer has gone.
pub async fn send(socket: &mut WebSocket, message: Message) -> bool {
    matches!(timeout(WRITE_LIMIT, socket.send(message)).await, Ok(Ok(())))
}

/// Closing with unread input would reset the connection, and the peer could lose the last packet.
pub async fn hang_up(mut socket: WebSocket) {
    let farewell = async {
        socket.send(Message::Close(None)).await.ok();
        while let Some(Ok(_)) = socket.recv().await {}
    };
    timeout(FAREWELL_LIMIT, farewell).await.ok();
}
