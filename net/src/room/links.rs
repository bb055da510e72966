//! A room's connections: their rates, their liveness, and the packets bound for them.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use ic_protocol::SeatId;
use ic_protocol::limits::MAX_CLIENT_PACKET_BYTES;
use ic_protocol::wire::{self, Refusal, ServerMessage};

use super::{LinkId, RoomEvent, RoomOutput};
use crate::TokenBucket;

const PING_INTERVAL_US: u64 = 1_000_000;
/// A new link is measured quickly, so that its clock is right before its first order.
const FIRST_PINGS: u32 = 4;
const FIRST_PING_INTERVAL_US: u64 = 100_000;
const SILENCE_LIMIT_US: u64 = 15_000_000;
const HANDSHAKE_LIMIT_US: u64 = 10_000_000;
/// A fast player sends about ten packets and 2 KB a second.
const PACKET_LIMIT: TokenBucket = TokenBucket::new(1_024, 128);
const BYTE_LIMIT: TokenBucket = TokenBucket::new(512 * 1024, 32 * 1024);

/// How far a connection has come. Only a seated one can reach the lobby or the match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Opened,
    Challenged([u8; 32]),
    Seated(SeatId),
}

pub(super) struct Link {
    pub(super) stage: Stage,
    pub(super) round_trip_us: Option<u32>,
    /// The last tick that it has; `None` until its sim is loaded.
    pub(super) last_tick: Option<u32>,
    expires_us: u64,
    next_ping_us: u64,
    pings_sent: u32,
    packets: TokenBucket,
    bytes: TokenBucket,
}

impl Link {
    /// Whether the packet is within this link's limits.
    pub(super) fn admits(&mut self, packet: &[u8], now_us: u64) -> bool {
        if matches!(self.stage, Stage::Seated(_)) {
            self.expires_us = now_us + SILENCE_LIMIT_US;
        }
        packet.len() <= MAX_CLIENT_PACKET_BYTES
            && self.packets.take(1, now_us)
            && self.bytes.take(packet.len() as u32, now_us)
    }

    pub(super) fn measure(&mut self, ping_sent_us: u64, now_us: u64) {
        let sample_us = now_us.saturating_sub(ping_sent_us).min(SILENCE_LIMIT_US) as u32;
        // Queues only ever add delay, so the estimate falls quickly and rises slowly.
        self.round_trip_us = Some(match self.round_trip_us {
            Some(known_us) if sample_us > known_us => {
                known_us + (sample_us - known_us).min(known_us + 20_000) / 8
            }
            Some(known_us) => known_us.midpoint(sample_us),
            None => sample_us,
        });
    }

    fn deadline_us(&self) -> u64 {
        match self.stage {
            Stage::Seated(_) => self.expires_us.min(self.next_ping_us),
            _ => self.expires_us,
        }
    }
}

#[derive(Default)]
pub(super) struct Links {
    links: BTreeMap<LinkId, Link>,
    outputs: VecDeque<RoomOutput>,
}

impl Links {
    pub(super) fn open(&mut self, id: LinkId, now_us: u64) {
        let link = Link {
            stage: Stage::Opened,
            round_trip_us: None,
            last_tick: None,
            expires_us: now_us + HANDSHAKE_LIMIT_US,
            next_ping_us: now_us,
            pings_sent: 0,
            packets: PACKET_LIMIT,
            bytes: BYTE_LIMIT,
        };
        self.links.insert(id, link);
    }

    /// Closes a link, with its reason if it has one. Gives the seat that it held.
    pub(super) fn close(&mut self, id: LinkId, refusal: Option<Refusal>) -> Option<SeatId> {
        let link = self.links.remove(&id)?;
        if let Some(refusal) = refusal {
            self.send(id, &ServerMessage::Refused(refusal));
        }
        self.outputs.push_back(RoomOutput::Close(id));
        match link.stage {
            Stage::Seated(seat) => Some(seat),
            _ => None,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.links.len()
    }

    pub(super) fn ids(&self) -> Vec<LinkId> {
        self.links.keys().copied().collect()
    }

    pub(super) fn get_mut(&mut self, id: LinkId) -> Option<&mut Link> {
        self.links.get_mut(&id)
    }

    pub(super) fn seated(&self) -> impl Iterator<Item = (LinkId, SeatId, &Link)> {
        self.links.iter().filter_map(|(&id, link)| match link.stage {
            Stage::Seated(seat) => Some((id, seat, link)),
            _ => None,
        })
    }

    pub(super) fn send(&mut self, link: LinkId, message: &ServerMessage) {
        self.outputs.push_back(RoomOutput::Send { link, packet: wire::encode(message).into() });
    }

    pub(super) fn broadcast(&mut self, message: &ServerMessage) {
        let packet: Arc<[u8]> = wire::encode(message).into();
        self.send_each(|link| matches!(link.stage, Stage::Seated(_)).then(|| packet.clone()));
    }

    /// Sends each link the packet that `packet_for` makes for it, if any.
    pub(super) fn send_each(&mut self, mut packet_for: impl FnMut(&mut Link) -> Option<Arc<[u8]>>) {
        for (&id, link) in &mut self.links {
            if let Some(packet) = packet_for(link) {
                self.outputs.push_back(RoomOutput::Send { link: id, packet });
            }
        }
    }

    pub(super) fn send_due_pings(&mut self, now_us: u64) {
        self.send_each(|link| {
            if !matches!(link.stage, Stage::Seated(_)) || now_us < link.next_ping_us {
                return None;
            }
            link.pings_sent += 1;
            let is_new = link.pings_sent < FIRST_PINGS;
            link.next_ping_us =
                now_us + if is_new { FIRST_PING_INTERVAL_US } else { PING_INTERVAL_US };
            let round_trip_us = link.round_trip_us.unwrap_or(0);
            Some(wire::encode(&ServerMessage::Ping { sent_us: now_us, round_trip_us }).into())
        });
    }

    pub(super) fn first_expired(&self, now_us: u64) -> Option<LinkId> {
        self.links.iter().find(|(_, link)| link.expires_us <= now_us).map(|(&id, _)| id)
    }

    pub(super) fn next_deadline_us(&self) -> Option<u64> {
        self.links.values().map(Link::deadline_us).min()
    }

    pub(super) fn announce(&mut self, event: RoomEvent) {
        self.outputs.push_back(RoomOutput::Event(event));
    }

    pub(super) fn poll_output(&mut self) -> Option<RoomOutput> {
        self.outputs.pop_front()
    }
}
