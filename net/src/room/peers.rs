//! A room's connections, and what is bound for its driver.

use std::collections::{BTreeMap, VecDeque};

use ic_protocol::wire::{Lane, Refusal, ServerMessage};
use ic_protocol::{People, PublicKey, SeatId};

use super::peer::{Pass, Peer, Session};
use super::{LinkId, Lobby, RoomEvent, RoomOutput};

/// A connection with more than this of the lobby's state unacknowledged gets the latest state
/// later, and not every step on the way. So no flood of changes can swamp it.
const LOBBY_BACKLOG_BYTES: usize = 4 * 1024;
const CHAT_BACKLOG_BYTES: usize = 32 * 1024;

#[derive(Default)]
pub(super) struct Peers {
    peers: BTreeMap<LinkId, Peer>,
    outputs: VecDeque<RoomOutput>,
}

impl Peers {
    pub(super) fn open(&mut self, link: LinkId, now_us: u64) {
        self.peers.insert(link, Peer::new(now_us));
    }

    /// Closes a link, with its reason if it has one. Gives the seat that it held.
    pub(super) fn close(&mut self, link: LinkId, refusal: Option<Refusal>) -> Option<SeatId> {
        let peer = self.peers.remove(&link)?;
        let seat = peer.session.as_ref().and_then(|session| session.seat());
        for packet in refusal.map(|refusal| peer.farewell(refusal)).unwrap_or_default() {
            self.send_packet(link, packet);
        }
        self.outputs.push_back(RoomOutput::Close(link));
        seat
    }

    pub(super) fn len(&self) -> usize {
        self.peers.len()
    }

    pub(super) fn ids(&self) -> Vec<LinkId> {
        self.peers.keys().copied().collect()
    }

    pub(super) fn peer(&mut self, link: LinkId) -> Option<&mut Peer> {
        self.peers.get_mut(&link)
    }

    pub(super) fn session(&mut self, link: LinkId) -> Option<&mut Session> {
        self.peer(link)?.session.as_deref_mut()
    }

    pub(super) fn seated(&mut self) -> impl Iterator<Item = (LinkId, SeatId, &mut Session)> {
        self.peers.iter_mut().filter_map(|(&link, peer)| {
            let session = peer.session.as_deref_mut()?;
            Some((link, session.seat()?, session))
        })
    }

    /// Players and spectators.
    pub(super) fn admitted(&mut self) -> impl Iterator<Item = (LinkId, &mut Session)> {
        let sessions = self.peers.iter_mut();
        let sessions =
            sessions.filter_map(|(&link, peer)| Some((link, peer.session.as_deref_mut()?)));
        sessions.filter(|(_, session)| session.pass.is_some())
    }

    pub(super) fn spectators(&mut self) -> impl Iterator<Item = (LinkId, &mut Session)> {
        self.admitted().filter(|(_, session)| matches!(session.pass, Some(Pass::Spectator(_))))
    }

    /// Each identity that is watching, once however many tabs it has open.
    pub(super) fn spectator_names(&mut self) -> Vec<(PublicKey, String)> {
        let mut names: Vec<(PublicKey, String)> = Vec::new();
        for spectator in self.admitted().filter_map(|(_, session)| session.spectator()) {
            let (key, _) = spectator.visitor;
            if names.iter().all(|(other, _)| *other != key) {
                names.push((key, spectator.name.clone()));
            }
        }
        names
    }

    pub(super) fn in_seat(&mut self, seat: SeatId) -> Option<&mut Session> {
        self.seated().find(|&(_, holder, _)| holder == seat).map(|(.., session)| session)
    }

    pub(super) fn send_packet(&mut self, link: LinkId, packet: Vec<u8>) {
        self.outputs.push_back(RoomOutput::Send { link, packet });
    }

    pub(super) fn oldest_stranger(&self) -> Option<LinkId> {
        let is_stranger = |peer: &Peer| peer.session.as_ref().is_none_or(|it| it.pass.is_none());
        let strangers = self.peers.iter().filter(|(_, peer)| is_stranger(peer));
        strangers.min_by_key(|(_, peer)| peer.expires_us).map(|(&link, _)| link)
    }

    /// Talks to each connection whose seat, or lack of one, `hears`. One that is far behind misses
    /// it, or a flood of chat could swamp it.
    pub(super) fn tell(&mut self, hears: impl Fn(Option<SeatId>) -> bool, message: &ServerMessage) {
        for (_, session) in self.admitted() {
            if hears(session.seat()) && session.link.backlog_bytes(Lane::Chat) < CHAT_BACKLOG_BYTES
            {
                session.send(message);
            }
        }
    }

    pub(super) fn link_of(&mut self, seat: SeatId) -> Option<LinkId> {
        self.seated().find(|&(_, holder, _)| holder == seat).map(|(link, ..)| link)
    }

    /// Tells each connection that can take it what has changed in the lobby.
    pub(super) fn send_lobby(&mut self, lobby: &Lobby, people: &People) {
        for (_, session) in self.admitted() {
            let is_owed = session.owes_settings || session.owes_roster || session.owes_people;
            if !is_owed || session.link.backlog_bytes(Lane::Bulk) > LOBBY_BACKLOG_BYTES {
                continue;
            }
            if std::mem::take(&mut session.owes_settings) {
                session.send(&ServerMessage::Settings(lobby.settings().clone()));
            }
            if std::mem::take(&mut session.owes_roster) {
                session.send(&ServerMessage::Roster(lobby.roster().clone()));
            }
            if std::mem::take(&mut session.owes_people) {
                let mut people = people.clone();
                if session.seat() != Some(lobby.roster().host) {
                    people.kicked.clear();
                }
                session.send(&ServerMessage::People(people));
            }
        }
    }

    pub(super) fn flush(&mut self, now_us: u64) {
        for (&link, peer) in &mut self.peers {
            while let Some(packet) = peer.poll_packet(now_us) {
                self.outputs.push_back(RoomOutput::Send { link, packet });
            }
        }
    }

    /// A link that has fallen silent, or too far behind.
    pub(super) fn first_dead(&self, now_us: u64) -> Option<LinkId> {
        let is_swamped = |peer: &Peer| peer.session.as_ref().is_some_and(|it| it.is_swamped);
        let mut peers = self.peers.iter();
        peers.find(|(_, peer)| peer.expires_us <= now_us || is_swamped(peer)).map(|(&link, _)| link)
    }

    pub(super) fn next_deadline_us(&self) -> Option<u64> {
        self.peers.values().map(Peer::deadline_us).min()
    }

    pub(super) fn announce(&mut self, event: RoomEvent) {
        self.emit(RoomOutput::Event(event));
    }

    pub(super) fn emit(&mut self, output: RoomOutput) {
        self.outputs.push_back(output);
    }

    pub(super) fn poll_output(&mut self) -> Option<RoomOutput> {
        self.outputs.pop_front()
    }
}
