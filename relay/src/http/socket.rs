//! Carries packets between one browser and its room: by WebSocket, and by a DataChannel while that
//! works. Signals on the socket open that channel.

use std::sync::Arc;

use axum::Extension;
use axum::extract::ws::{Message, WebSocket};
use axum::extract::{Path, Query, State, WebSocketUpgrade};
use axum::response::Response;
use ic_protocol::signal::{Introduction, Signal};
use ic_signaling::{Caller, Hints, Shortcut, hang_up, limit_socket, ping_timer, send};

use crate::rooms::{self, RoomLink, Way};
use crate::udp::DataChannel;
use crate::{Shared, addresses};

/// A browser trickles a few candidates for each of its networks.
const MAX_SIGNALS: u32 = 200;

pub(super) async fn enter(
    State(shared): State<Arc<Shared>>,
    Extension(caller): Extension<Caller>,
    Extension(shortcut): Extension<Option<Shortcut>>,
    Query(hints): Query<Hints>,
    Path(code): Path<String>,
    upgrade: WebSocketUpgrade,
) -> Response {
    limit_socket(upgrade).on_upgrade(async move |socket| {
        let code = Some(code.as_str()).filter(|&code| code != "new");
        // Boxes keep this task small for the hours that it lasts.
        let (directory, mut socket) = (&shared.directory, Box::new(socket));
        match Box::pin(rooms::enter(&shared, code, caller.address, &hints)).await {
            Ok(Way::Own(link)) => {
                carry(&mut socket, link, &shared, (caller, shortcut)).await;
                Box::pin(hang_up(*socket)).await;
            }
            Ok(Way::Hosted(room)) => Box::pin(directory.serve_guest(*socket, Ok(room))).await,
            Ok(Way::Elsewhere(url)) => Box::pin(directory.send_elsewhere(*socket, url)).await,
            Err(refusal) => Box::pin(directory.serve_guest(*socket, Err(refusal))).await,
        }
    })
}

async fn carry(
    socket: &mut WebSocket,
    mut link: RoomLink,
    shared: &Shared,
    (caller, shortcut): (Caller, Option<Shortcut>),
) {
    link.offer(shortcut.clone()).await;
    let mut channel: Option<DataChannel> = None;
    let (mut signals, mut prefers_channel) = (0, false);
    // The room's last word may have gone by the channel, and must not lose a race with the close.
    let mut last_by_channel = None;
    let mut pings = ping_timer();
    if shared.udp.is_some() {
        let mut introduction = Introduction::default();
        introduction.makes_offer = true;
        introduction.carries_packets = true;
        send(socket, Message::binary(Signal::Introduction(introduction).to_packet())).await;
    }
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
            Some(packet) = async { Some(Box::pin(channel.as_mut()?.receive()).await) } => {
                prefers_channel = true;
                if !link.deliver(packet, false).await {
                    break;
                }
                None
            }
            message = socket.recv() => match message {
                Some(Ok(Message::Binary(packet))) if let Some(signal) = Signal::from_packet(&packet) => {
                    signals += 1;
                    match signal {
                        Signal::Offer(offer) if signals == 1 => {
                            let (accepted, answer) = accept(&offer, shared, caller).unzip();
                            channel = accepted;
                            answer.map(|answer| Message::binary(Signal::Answer(answer).to_packet()))
                        }
                        Signal::Candidate(_) if signals <= MAX_SIGNALS => None,
                        _ => break,
                    }
                }
                Some(Ok(Message::Binary(packet))) => {
                    prefers_channel = false;
                    if !link.deliver(packet.into(), true).await {
                        break;
                    }
                    None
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
        shortcut.iter().for_each(|it| it.set_open(!prefers_channel && link.is_drained()));
    }
    link.close().await;
    if let Some(packet) = last_by_channel {
        send(socket, Message::binary(packet)).await;
    }
}

fn accept(offer: &str, shared: &Shared, caller: Caller) -> Option<(DataChannel, String)> {
    let addresses =
        addresses::for_udp(shared.public_ip, caller.own_address, caller.address, shared.address);
    let accepted = DataChannel::accept(shared.udp.clone()?, offer, &addresses);
    accepted.inspect_err(|error| tracing::debug!(?error, "no DataChannel")).ok()
}
