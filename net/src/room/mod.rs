//! One room, from its first visitor to the end of its match.

mod game;
mod links;
mod lobby;
mod log;
mod members;

use std::collections::VecDeque;
use std::sync::Arc;

use ic_protocol::limits::{MAX_CHAT_CHARS, MAX_PLAYERS};
use ic_protocol::wire::{self, ClientMessage, Hello, Refusal, ServerMessage};
use ic_protocol::{
    ChatLine, JoinCode, LobbyError, LobbyRequest, Outcome, SeatId, SimId, clean_text,
};
use sha2::{Digest, Sha256};

use crate::identity::ProvenKey;
use game::Game;
use links::{Links, Stage};
pub use lobby::Lobby;
use members::{Members, Presence};

/// Every seat, each with a newer connection on its way in.
const MAX_LINKS: usize = 2 * MAX_PLAYERS;
/// Lines that a newcomer to the lobby sees.
const CHAT_HISTORY_LINES: usize = 20;

/// The driver's name for one connection. It must not be used twice in a room.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LinkId(pub u64);

/// What a room needs from its host.
pub struct RoomConfig {
    /// The code that leads here.
    pub code: JoinCode,
    /// The only sim that may play here.
    pub sim_id: SimId,
    /// Random bytes that no player knows: the source of challenges and of the match's seed.
    pub secret: [u8; 32],
}

/// What a room asks of its driver.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RoomOutput {
    /// Send a packet.
    Send {
        /// Where to.
        link: LinkId,
        /// Shared between the links that get the same one.
        packet: Arc<[u8]>,
    },
    /// Close a link, once what was sent to it has gone.
    Close(LinkId),
    /// Something for the log.
    Event(RoomEvent),
}

/// A milestone of a room.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RoomEvent {
    /// The host started the match.
    MatchStarted {
        /// Bots included.
        seats: usize,
    },
    /// Players reported different hashes.
    Desync {
        /// The first tick that was seen to differ.
        tick: u32,
    },
    /// Every player reported the end.
    MatchEnded {
        /// `None` when their reports differ.
        outcome: Option<Outcome>,
    },
}

/// A lobby and then its match.
///
/// Tell it of links with [`connect`](Self::connect), [`handle_packet`](Self::handle_packet) and
/// [`disconnect`](Self::disconnect). After any of them, and at each
/// [`next_deadline_us`](Self::next_deadline_us), call [`handle_time`](Self::handle_time), and then
/// [`poll_output`](Self::poll_output) until it gives `None`. Drop the room when it has no deadline.
pub struct Room {
    config: RoomConfig,
    draws: u64,
    links: Links,
    members: Members,
    lobby: Lobby,
    chat: VecDeque<ChatLine>,
    game: Option<Game>,
}

impl Room {
    /// An empty room. It has no deadline until its first link connects.
    pub fn new(config: RoomConfig) -> Self {
        Self {
            config,
            draws: 0,
            links: Links::default(),
            members: Members::default(),
            lobby: Lobby::default(),
            chat: VecDeque::new(),
            game: None,
        }
    }

    /// A new connection has opened.
    pub fn connect(&mut self, link: LinkId, now_us: u64) {
        self.links.open(link, now_us);
        if self.links.len() > MAX_LINKS {
            self.close(link, Some(Refusal::RoomFull), now_us);
        }
    }

    /// A connection has closed. Its seat is held for a while.
    pub fn disconnect(&mut self, link: LinkId, now_us: u64) {
        self.close(link, None, now_us);
    }

    /// A packet has arrived. One that breaks the protocol closes its link and harms nobody else.
    pub fn handle_packet(&mut self, id: LinkId, packet: &[u8], now_us: u64) {
        let Some(link) = self.links.get_mut(id) else { return };
        let decoded = || wire::decode(packet).map_err(|_| Refusal::Malformed);
        let handled = match (link.admits(packet, now_us), link.stage) {
            (false, _) => Err(Refusal::Flooding),
            (true, Stage::Opened) => self.greet(id, packet),
            (true, Stage::Challenged(challenge)) => {
                decoded().and_then(|message| self.admit(id, message, &challenge, now_us))
            }
            (true, Stage::Seated(seat)) => {
                decoded().and_then(|message| self.handle_message(id, seat, message, now_us))
            }
        };
        if let Err(refusal) = handled {
            self.close(id, Some(refusal), now_us);
        }
    }

    /// Does whatever is due.
    pub fn handle_time(&mut self, now_us: u64) {
        while let Some(link) = self.links.first_expired(now_us) {
            self.close(link, None, now_us);
        }
        while let Some((due_us, seat)) = self.members.next_release(self.game.is_some())
            && due_us <= now_us
        {
            self.release(seat, now_us);
        }
        self.links.send_due_pings(now_us);
        let Some(game) = &mut self.game else { return };
        game.handle_time(&mut self.links, now_us);
        if game.has_expired(now_us) {
            self.shut_down();
        } else if let Some(link) = game.first_stranded(&self.links) {
            self.close(link, Some(Refusal::TooFarBehind), now_us);
        }
    }

    /// The next thing for the driver to do.
    pub fn poll_output(&mut self) -> Option<RoomOutput> {
        self.links.poll_output()
    }

    /// When [`handle_time`](Self::handle_time) is next needed; `None` once nobody is left.
    pub fn next_deadline_us(&self) -> Option<u64> {
        let release_us = self.members.next_release(self.game.is_some()).map(|(due_us, _)| due_us);
        let game = self.game.as_ref().filter(|_| !self.members.is_empty());
        let deadlines =
            [self.links.next_deadline_us(), release_us, game.map(Game::next_deadline_us)];
        deadlines.into_iter().flatten().min()
    }

    fn shut_down(&mut self) {
        for link in self.links.ids() {
            self.links.close(link, Some(Refusal::RoomClosed));
        }
        self.members = Members::default();
    }

    fn draw(&mut self) -> [u8; 32] {
        self.draws += 1;
        let hasher = Sha256::new().chain_update(self.config.secret);
        hasher.chain_update(self.draws.to_le_bytes()).finalize().into()
    }

    fn set_stage(&mut self, id: LinkId, stage: Stage) {
        if let Some(link) = self.links.get_mut(id) {
            link.stage = stage;
        }
    }

    fn greet(&mut self, link: LinkId, packet: &[u8]) -> Result<(), Refusal> {
        let hello = Hello::decode(packet).map_err(|_| Refusal::Malformed)?;
        if hello.sim_id != Some(self.config.sim_id) {
            return Err(Refusal::OtherVersion);
        }
        let challenge = self.draw();
        self.set_stage(link, Stage::Challenged(challenge));
        self.links.send(link, &ServerMessage::Challenge(challenge));
        Ok(())
    }

    fn admit(
        &mut self,
        link: LinkId,
        message: ClientMessage,
        challenge: &[u8; 32],
        now_us: u64,
    ) -> Result<(), Refusal> {
        let ClientMessage::Authenticate { credential, name } = message else {
            return Err(Refusal::Malformed);
        };
        let key = ProvenKey::verify(&credential, challenge).ok_or(Refusal::BadCredential)?;
        let seat = self.find_seat(key, &name, link)?;
        self.set_stage(link, Stage::Seated(seat));
        self.lobby.set_connected(seat, true);

        self.links.send(link, &ServerMessage::Welcome { code: self.config.code.clone(), seat });
        self.links.send_due_pings(now_us);
        self.links.send(link, &ServerMessage::Settings(self.lobby.settings().clone()));
        self.broadcast_roster();
        for line in &self.chat {
            self.links.send(link, &ServerMessage::Chat(line.clone()));
        }
        if let Some(game) = &self.game {
            game.invite(link, seat, &mut self.links);
        }
        Ok(())
    }

    /// The seat that this identity holds, taken from any older link of theirs, or else a new one.
    fn find_seat(&mut self, key: ProvenKey, name: &str, link: LinkId) -> Result<SeatId, Refusal> {
        if let Some(member) = self.members.with_key(key) {
            if let Presence::Here(older) = member.presence {
                self.links.close(older, Some(Refusal::Replaced));
            }
            member.presence = Presence::Here(link);
            return Ok(member.seat);
        }
        let seat = self.lobby.join(name).map_err(|error| match error {
            LobbyError::Started => Refusal::MatchStarted,
            _ => Refusal::RoomFull,
        })?;
        self.members.add(key, seat, link);
        Ok(seat)
    }

    fn handle_message(
        &mut self,
        link: LinkId,
        seat: SeatId,
        message: ClientMessage,
        now_us: u64,
    ) -> Result<(), Refusal> {
        let mut answer = Ok(());
        match message {
            ClientMessage::Authenticate { .. } => return Err(Refusal::Malformed),
            ClientMessage::Pong { sent_us } => {
                self.links.get_mut(link).ok_or(Refusal::Malformed)?.measure(sent_us, now_us);
            }
            ClientMessage::Lobby(request) => answer = self.change_lobby(seat, request, now_us),
            ClientMessage::Chat(text) => answer = self.say(seat, &text, now_us),
            ClientMessage::Leave => {
                self.links.close(link, None);
                self.release(seat, now_us);
            }
            message => {
                let game = self.game.as_mut().ok_or(Refusal::Malformed)?;
                game.handle_message((link, seat), message, &mut self.links, now_us)?;
            }
        }
        if let Err(error) = answer {
            self.links.send(link, &ServerMessage::Rejected(error));
        }
        Ok(())
    }

    fn change_lobby(
        &mut self,
        seat: SeatId,
        request: LobbyRequest,
        now_us: u64,
    ) -> Result<(), LobbyError> {
        let changes_settings = matches!(request, LobbyRequest::Configure(_));
        let removed = if let LobbyRequest::Remove(seat) = request { Some(seat) } else { None };
        self.lobby.apply(seat, request)?;
        if let Some(seat) = removed {
            self.members.remove(seat);
        }
        if changes_settings {
            self.links.broadcast(&ServerMessage::Settings(self.lobby.settings().clone()));
        }
        self.broadcast_roster();
        if self.lobby.has_started() {
            self.start_match(now_us);
        }
        Ok(())
    }

    fn start_match(&mut self, now_us: u64) {
        let seed = self.draw().iter().take(8).fold(0, |seed, &byte| seed << 8 | u64::from(byte));
        let seats = &self.lobby.roster().seats;
        let game = Game::new(self.lobby.setup(seed), seats, now_us);
        let seated: Vec<_> = self.links.seated().map(|(link, seat, _)| (link, seat)).collect();
        for (link, seat) in seated {
            game.invite(link, seat, &mut self.links);
        }
        self.links.announce(RoomEvent::MatchStarted { seats: seats.len() });
        self.game = Some(game);
    }

    fn say(&mut self, seat: SeatId, text: &str, now_us: u64) -> Result<(), LobbyError> {
        let speaker = &self.lobby.roster().seat(seat).ok_or(LobbyError::WrongSeat)?.player;
        let text = clean_text(text, MAX_CHAT_CHARS);
        if text.is_empty() {
            return Ok(());
        }
        if !self.members.in_seat(seat).is_some_and(|member| member.chat.take(1, now_us)) {
            return Err(LobbyError::ChatTooFast);
        }
        let line = ChatLine { name: speaker.name.clone(), colour: speaker.colour, text };
        self.links.broadcast(&ServerMessage::Chat(line.clone()));
        if self.chat.len() == CHAT_HISTORY_LINES {
            self.chat.pop_front();
        }
        self.chat.push_back(line);
        Ok(())
    }

    fn close(&mut self, link: LinkId, refusal: Option<Refusal>, now_us: u64) {
        let Some(seat) = self.links.close(link, refusal) else { return };
        if let Some(member) = self.members.in_seat(seat) {
            member.presence = Presence::AwaySince(now_us);
        }
        self.lobby.set_connected(seat, false);
        self.broadcast_roster();
    }

    /// Takes a seat from its holder for good.
    fn release(&mut self, seat: SeatId, now_us: u64) {
        self.members.remove(seat);
        self.lobby.set_connected(seat, false);
        match &mut self.game {
            Some(game) => game.forfeit(seat, now_us),
            None => self.lobby.leave(seat),
        }
        self.broadcast_roster();
    }

    fn broadcast_roster(&mut self) {
        self.links.broadcast(&ServerMessage::Roster(self.lobby.roster().clone()));
    }
}
