//! One host's socket, which all of its guests share.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::time::Duration;

use axum::extract::ws::{Message, WebSocket, close_code};
use ic_protocol::directory::GameListing;
use ic_protocol::fog::NetworkKind;
use ic_protocol::signal::{GuestId, HostMessage, ServiceMessage, Signal};
use ic_protocol::wire::{self, Refusal};
use ic_protocol::{Invite, JoinCode, TokenBucket};
use tokio::sync::mpsc::{self, Receiver, Sender};
use tokio::sync::oneshot;
use tokio::time::{Instant, sleep_until, timeout};

use crate::guest::{Allowance, Passage};
use crate::service::{CODE_HOLD, ROOM_LIFETIME};
use crate::{HostedRoom, IdleRoom, Service, hang_up, send};

/// A host pings every 5 s.
const SILENCE_LIMIT: Duration = Duration::from_secs(30);
const REGISTER_LIMIT: Duration = Duration::from_secs(10);
/// A browser says that it is going away when its tab closes, but so does a proxy that reloads.
const GOING_AWAY_GRACE: Duration = Duration::from_secs(4);
const WAITING_EVENTS: usize = 256;
/// More than a room lets in.
const MAX_GUESTS: usize = 96;
/// Each may cost the host a WebRTC connection.
const ARRIVAL_LIMIT: TokenBucket = TokenBucket::new(128, 2);
/// A full room with no direct path at all sends about 3,000 a second.
const MESSAGE_LIMIT: TokenBucket = TokenBucket::new(32_768, 8_192);

pub(crate) enum Event {
    /// A guest, with the way back to them, wants a name.
    Arrived(Sender<Vec<u8>>, oneshot::Sender<GuestId>),
    Packet(GuestId, Vec<u8>),
    Left(GuestId),
    /// The host has connected anew.
    Replaced,
    /// The server is full, and this room has been idle the longest.
    GiveWay,
}

struct Desk {
    code: JoinCode,
    room: HostedRoom,
    guests: BTreeMap<GuestId, (Sender<Vec<u8>>, Allowance)>,
    guests_seen: u32,
    arrivals: TokenBucket,
    messages: TokenBucket,
    opened: Instant,
}

impl<Own: Clone> Service<Own> {
    /// Serves the socket of a player who hosts a room, until it closes.
    pub(crate) async fn serve_host(&self, mut socket: WebSocket, peer: IpAddr, version: u16) {
        let (sender, events) = mpsc::channel(WAITING_EVENTS);
        let room = HostedRoom(sender);
        let registered = match timeout(REGISTER_LIMIT, socket.recv()).await {
            Ok(Some(Ok(Message::Binary(bytes))))
                if let Ok(HostMessage::Register { code, token }) = wire::decode(&bytes) =>
            {
                self.register((code, token), room.clone(), peer).await
            }
            _ => Err(Refusal::Malformed),
        };
        match registered {
            Ok(code) => {
                tell(&mut socket, &ServiceMessage::Registered(code.clone())).await;
                if version > wire::FIRST_VERSION {
                    tell(&mut socket, &ServiceMessage::WantsIdleTime).await;
                }
                let mut desk = Desk {
                    code: code.clone(),
                    room: room.clone(),
                    guests: BTreeMap::new(),
                    guests_seen: 0,
                    arrivals: ARRIVAL_LIMIT,
                    messages: MESSAGE_LIMIT,
                    opened: Instant::now(),
                };
                let grace = self.attend(&mut socket, events, &mut desk, version).await;
                self.hold(code, &room, grace);
                // Where the host may only be cut off from here, direct paths go on.
                for (guest, _) in desk.guests.values().filter(|_| grace.is_zero()) {
                    guest.try_send(Signal::Refused(Refusal::HostLeft).to_packet()).ok();
                }
            }
            Err(refusal) => {
                tell(&mut socket, &ServiceMessage::Refused(refusal.for_version(version))).await;
            }
        }
        hang_up(socket).await;
    }

    /// Gives how long the host has to come back, before they count as having left.
    async fn attend(
        &self,
        socket: &mut WebSocket,
        mut events: Receiver<Event>,
        desk: &mut Desk,
        version: u16,
    ) -> Duration {
        let mut heard = Instant::now();
        loop {
            let replies = tokio::select! {
                Some(event) = events.recv() => {
                    if let Event::GiveWay = event {
                        tell(socket, &ServiceMessage::Refused(Refusal::GaveWay.for_version(version))).await;
                    }
                    self.handle_event(event, desk)
                }
                message = socket.recv() => {
                    heard = Instant::now();
                    self.handle_message(message.and_then(Result::ok), desk)
                }
                () = sleep_until((heard + SILENCE_LIMIT).min(desk.opened + ROOM_LIFETIME)) => {
                    Err(CODE_HOLD)
                }
            };
            match replies {
                Ok(replies) => {
                    for reply in replies {
                        if !tell(socket, &reply).await {
                            return CODE_HOLD;
                        }
                    }
                }
                Err(grace) => return grace,
            }
        }
    }

    fn handle_event(&self, event: Event, desk: &mut Desk) -> Result<Vec<ServiceMessage>, Duration> {
        Ok(match event {
            Event::Arrived(guest, name) => {
                let (id, now_us) = (GuestId(desk.guests_seen), desk.now_us());
                let has_space = desk.guests.len() < MAX_GUESTS && desk.arrivals.take(1, now_us);
                if !has_space || name.send(id).is_err() {
                    return Ok(Vec::new());
                }
                desk.guests_seen += 1;
                desk.guests.insert(id, (guest, Allowance::new(self.carries_packets)));
                let introduction = Signal::Introduction(self.introduction(false)).to_packet();
                vec![ServiceMessage::Arrived(id), ServiceMessage::Packet(id, introduction)]
            }
            Event::Packet(id, packet) => vec![ServiceMessage::Packet(id, packet)],
            Event::Left(id) => {
                Vec::from_iter(desk.guests.remove(&id).map(|_| ServiceMessage::Left(id)))
            }
            Event::Replaced | Event::GiveWay => return Err(CODE_HOLD),
        })
    }

    fn handle_message(
        &self,
        message: Option<Message>,
        desk: &mut Desk,
    ) -> Result<Vec<ServiceMessage>, Duration> {
        let now_us = desk.now_us();
        let message = match message {
            _ if !desk.messages.take(1, now_us) => None,
            Some(Message::Binary(bytes)) => wire::decode(&bytes).ok(),
            Some(Message::Ping(_) | Message::Pong(_)) => return Ok(Vec::new()),
            Some(Message::Close(Some(frame))) if frame.code == close_code::AWAY => {
                return Err(GOING_AWAY_GRACE);
            }
            _ => None,
        };
        match message {
            Some(HostMessage::Packet(id, packet)) => {
                let Some((guest, allowance)) = desk.guests.get_mut(&id) else {
                    return Ok(Vec::new());
                };
                let is_sound = match allowance.judge(&packet) {
                    Passage::Pass => guest.try_send(packet).is_ok(),
                    Passage::Drop => true,
                    Passage::Close => false,
                };
                if !is_sound {
                    return self.handle_event(Event::Left(id), desk);
                }
            }
            Some(HostMessage::Dismiss(id)) => _ = desk.guests.remove(&id),
            Some(HostMessage::List(game)) => {
                self.list(&desk.code, game.and_then(|it| as_hosted(*it)))
            }
            Some(HostMessage::IdleTime(idle_s)) => {
                self.set_idle(&desk.code, idle_s.map(|idle_s| desk.as_idle(idle_s)))
            }
            Some(HostMessage::Ping) => return Ok(vec![ServiceMessage::Pong]),
            Some(HostMessage::Leave) => return Err(Duration::ZERO),
            _ => return Err(CODE_HOLD),
        }
        Ok(Vec::new())
    }
}

impl Desk {
    fn as_idle(&self, idle_s: u32) -> IdleRoom {
        let (now, HostedRoom(events)) = (Instant::now(), self.room.clone());
        let since = now.checked_sub(Duration::from_secs(idle_s.into())).unwrap_or(now);
        IdleRoom::new(since, true, move || {
            tokio::spawn(async move { events.send(Event::GiveWay).await.ok() });
        })
    }

    fn now_us(&self) -> u64 {
        self.opened.elapsed().as_micros() as u64
    }
}

async fn tell(socket: &mut WebSocket, message: &ServiceMessage) -> bool {
    send(socket, Message::binary(wire::encode(message))).await
}

/// The pin is how a browser knows a player's room, and only a server can hide the map.
fn as_hosted(mut game: GameListing) -> Option<GameListing> {
    game.network = NetworkKind::Lockstep;
    game.invite.parse().is_ok_and(|it: Invite| it.pin.is_some()).then_some(game)
}
