//! One guest's socket to a room that a player hosts.

use std::time::Duration;

use axum::extract::ws::{Message, WebSocket};
use ic_protocol::TokenBucket;
use ic_protocol::limits::MAX_PACKET_BYTES;
use ic_protocol::signal::{GuestId, MAX_PASSED_BYTES, Signal};
use ic_protocol::wire::{self, Refusal};
use tokio::sync::mpsc::{self, Receiver};
use tokio::sync::oneshot;
use tokio::time::{Instant, sleep, timeout};

use crate::host::Event;
use crate::service::ROOM_LIFETIME;
use crate::{HostedRoom, Service, hang_up, ping_timer, send};

/// Over twenty seconds of ticks. A guest that reads no faster is cut off, and can come back.
const WAITING_PACKETS: usize = 1_024;
/// A description, and a few candidates for each network.
const MAX_SIGNALS: u32 = 100;
/// Twice what a room allows.
const PACKET_LIMIT: TokenBucket = TokenBucket::new(4_096, 1_024);
/// A socket that carries only signals has done its work long before this.
const SIGNALING_LIFETIME: Duration = Duration::from_secs(60);
/// A client sends its hello as soon as its socket opens.
const HELLO_LIMIT: Duration = Duration::from_secs(3);

/// What one end may still send to the other.
pub(crate) struct Allowance {
    carries_packets: bool,
    signals: u32,
    packets: TokenBucket,
    opened: Instant,
}

pub(crate) enum Passage {
    Pass,
    Drop,
    Close,
}

impl Allowance {
    pub(crate) fn new(carries_packets: bool) -> Self {
        Self { carries_packets, signals: 0, packets: PACKET_LIMIT, opened: Instant::now() }
    }

    pub(crate) fn judge(&mut self, packet: &[u8]) -> Passage {
        let is_in_rate = self.packets.take(1, self.opened.elapsed().as_micros() as u64);
        match Signal::from_packet(packet) {
            _ if !is_in_rate => Passage::Close,
            // Nobody may speak as the server.
            Some(signal) if !signal.is_from_peer() => Passage::Close,
            Some(_) if packet.len() > MAX_PASSED_BYTES => Passage::Close,
            Some(_) if self.signals >= MAX_SIGNALS => Passage::Drop,
            Some(_) => {
                self.signals += 1;
                Passage::Pass
            }
            None if packet.len() > MAX_PACKET_BYTES => Passage::Close,
            None if self.carries_packets => Passage::Pass,
            None => Passage::Drop,
        }
    }
}

impl<Own: Clone> Service<Own> {
    /// Serves the socket of a guest, until it closes. With an error in place of a room, it passes
    /// that on as a packet, because a browser hides the status of a failed upgrade.
    pub async fn serve_guest(&self, mut socket: WebSocket, room: Result<HostedRoom, Refusal>) {
        let (way_back, packets) = mpsc::channel(WAITING_PACKETS);
        let admitted = async {
            let (room, (name, id)) = (room?, oneshot::channel());
            room.0.send(Event::Arrived(way_back, name)).await.or(Err(Refusal::HostAway))?;
            let refusal =
                |_| if room.0.is_closed() { Refusal::HostAway } else { Refusal::RoomCrowded };
            Ok((id.await.map_err(refusal)?, room))
        };
        match admitted.await {
            Ok((id, room)) => {
                self.carry(&mut socket, (id, &room), packets).await;
                room.0.send(Event::Left(id)).await.ok();
            }
            Err(refusal) => {
                let refusal = known_to_client(refusal, &mut socket).await;
                send(&mut socket, Message::binary(Signal::Refused(refusal).to_packet())).await;
            }
        }
        hang_up(socket).await;
    }

    /// Tells a guest which other server has the room.
    pub async fn send_elsewhere(&self, mut socket: WebSocket, url: String) {
        send(&mut socket, Message::binary(Signal::Elsewhere(url).to_packet())).await;
        hang_up(socket).await;
    }

    async fn carry(
        &self,
        socket: &mut WebSocket,
        (id, room): (GuestId, &HostedRoom),
        mut packets: Receiver<Vec<u8>>,
    ) {
        let (mut allowance, mut pings) = (Allowance::new(self.carries_packets), ping_timer());
        let lifetime = if self.carries_packets { ROOM_LIFETIME } else { SIGNALING_LIFETIME };
        let mut end = std::pin::pin!(sleep(lifetime));
        let introduction = Signal::Introduction(self.introduction(true)).to_packet();
        let mut is_open = send(socket, Message::binary(introduction)).await;
        while is_open {
            is_open = tokio::select! {
                packet = packets.recv() => match packet {
                    Some(packet) => send(socket, Message::binary(packet)).await,
                    None => false,
                },
                message = socket.recv() => match message {
                    Some(Ok(Message::Binary(packet))) => match allowance.judge(&packet) {
                        // A host that has gone may have left last words, which are still to be read.
                        Passage::Pass => {
                            room.0.send(Event::Packet(id, packet.into())).await.ok();
                            true
                        }
                        Passage::Drop => true,
                        Passage::Close => false,
                    },
                    Some(Ok(Message::Ping(_) | Message::Pong(_))) => true,
                    _ => false,
                },
                _ = pings.tick() => send(socket, Message::Ping(Default::default())).await,
                () = &mut end => false,
            };
        }
    }
}

/// The nearest reason that the client can decode. Only its hello says which version it is.
async fn known_to_client(refusal: Refusal, socket: &mut WebSocket) -> Refusal {
    if refusal.for_version(wire::FIRST_VERSION) == refusal {
        return refusal;
    }
    let version = match timeout(HELLO_LIMIT, socket.recv()).await {
        Ok(Some(Ok(Message::Binary(packet)))) => wire::version_of_hello(&packet),
        _ => None,
    };
    refusal.for_version(version.unwrap_or(wire::FIRST_VERSION))
}
