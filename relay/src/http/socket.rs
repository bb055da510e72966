//! Carries packets between one browser and its room: by WebSocket, and by a DataChannel while that
//! works. Text on the socket is the offer of that channel, and its answer.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::ws::{Message, WebSocket};
use axum::extract::{ConnectInfo, Path, State, WebSocketUpgrade};
use axum::response::Response;
use ic_protocol::wire::Refusal;
use tokio::time::{Instant, interval_at, timeout};

use super::Ends;
use crate::rooms::{self, RoomLink};
use crate::udp::DataChannel;
use crate::{Shared, addresses};

/// A peer that takes no bytes for this long has gone.
const WRITE_LIMIT: Duration = Duration::from_secs(15);
const FAREWELL_LIMIT: Duration = Duration::from_secs(2);
/// While the DataChannel carries everything, a proxy would take the quiet socket for dead.
const PING_INTERVAL: Duration = Duration::from_secs(20);
/// An offer is the longest message, at under 1 KB.
const MAX_MESSAGE_BYTES: usize = 8 * 1024;

pub(super) async fn create(
    State(shared): State<Arc<Shared>>,
    ConnectInfo(ends): ConnectInfo<Ends>,
    upgrade: WebSocketUpgrade,
) -> Response {
    limit(upgrade).on_upgrade(async move |socket| {
        let link = rooms::create(&shared, ends.peer.ip());
        serve(socket, link, &shared, ends).await;
    })
}

pub(super) async fn join(
    State(shared): State<Arc<Shared>>,
    ConnectInfo(ends): ConnectInfo<Ends>,
    Path(code): Path<String>,
    upgrade: WebSocketUpgrade,
) -> Response {
    limit(upgrade).on_upgrade(async move |socket| {
        let link = rooms::join(&shared, &code, ends.peer.ip()).await;
        serve(socket, link, &shared, ends).await;
    })
}

fn limit(upgrade: WebSocketUpgrade) -> WebSocketUpgrade {
    upgrade
        .max_message_size(MAX_MESSAGE_BYTES)
        .max_frame_size(MAX_MESSAGE_BYTES)
        .read_buffer_size(4 * 1024)
}

/// A refusal travels as a packet, because a browser hides the status of a failed upgrade.
async fn serve(
    mut socket: WebSocket,
    link: Result<RoomLink, Refusal>,
    shared: &Shared,
    ends: Ends,
) {
    match link {
        Ok(link) => carry(&mut socket, link, shared, ends).await,
        Err(refusal) => {
            _ = send(&mut socket, Message::binary(ic_net::refusal_packet(refusal))).await
        }
    }
    // Closing with unread input resets the connection, and the peer may lose the last packet.
    let farewell = async {
        socket.send(Message::Close(None)).await.ok();
        while let Some(Ok(_)) = socket.recv().await {}
    };
    timeout(FAREWELL_LIMIT, farewell).await.ok();
}

async fn carry(socket: &mut WebSocket, mut link: RoomLink, shared: &Shared, ends: Ends) {
    let mut channel: Option<DataChannel> = None;
    let (mut has_offered, mut prefers_channel) = (false, false);
    // The room's last word may have gone by the channel, and must not lose a race with the close.
    let mut last_by_channel = None;
    let mut pings = interval_at(Instant::now() + PING_INTERVAL, PING_INTERVAL);
    loop {
        let reply = tokio::select! {
            packet = link.next_packet() => match (packet, channel.as_mut().filter(|_| prefers_channel)) {
                (Some(packet), Some(channel)) => {
                    channel.send(last_by_channel.insert(packet));
                    None
                }
                (Some(packet), None) => Some(Message::binary(packet)),
                (None, _) => break,
            },
            Some(packet) = async { Some(channel.as_mut()?.receive().await) } => {
                prefers_channel = true;
                if !link.deliver(packet, false).await {
                    break;
                }
                None
            }
            message = socket.recv() => match message {
                Some(Ok(Message::Binary(packet))) => {
                    prefers_channel = false;
                    if !link.deliver(packet.into(), true).await {
                        break;
                    }
                    None
                }
                Some(Ok(Message::Text(offer))) if !std::mem::replace(&mut has_offered, true) => {
                    let (accepted, answer) = accept(&offer, shared, ends).unzip();
                    channel = accepted;
                    Some(Message::text(answer.unwrap_or_default()))
                }
                Some(Ok(Message::Ping(_) | Message::Pong(_))) => None,
                _ => break,
            },
            _ = pings.tick() => Some(Message::Ping(Default::default())),
        };
        if let Some(reply) = reply
            && !send(socket, reply).await
        {
            break;
        }
    }
    link.close().await;
    if let Some(packet) = last_by_channel {
        send(socket, Message::binary(packet)).await;
    }
}

fn accept(offer: &str, shared: &Shared, Ends { own, peer }: Ends) -> Option<(DataChannel, String)> {
    let own = own.map(|address: SocketAddr| address.ip());
    let addresses = addresses::for_udp(shared.public_ip, own, peer.ip(), shared.address);
    let accepted = DataChannel::accept(shared.udp.clone()?, offer, &addresses);
    accepted.inspect_err(|error| tracing::debug!(?error, "no DataChannel")).ok()
}

async fn send(socket: &mut WebSocket, message: Message) -> bool {
    matches!(timeout(WRITE_LIMIT, socket.send(message)).await, Ok(Ok(())))
}
