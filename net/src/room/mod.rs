//! One room, from its first visitor to the end of its match.

mod announcements;
mod chat;
mod chat_history;
mod doorkeeper;
mod draining;
mod game;
mod idle;
mod journal;
mod listing;
mod lobby;
mod members;
mod names;
mod peer;
mod peers;
mod presets;
mod ranked;
mod recovery;
mod rematch;
mod requests;
mod seating;
mod team_talk;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use ic_protocol::directory::GameListing;
use ic_protocol::ladder::LadderNews;
use ic_protocol::limits::{MAX_PLAYERS, MAX_SPECTATORS, SEAT_HOLD_S};
use ic_protocol::record::{Entry, MatchResult, Opening};
use ic_protocol::referee::{Case, Ruling};
use ic_protocol::wire::{self, ClientMessage, Lane, Refusal, ServerMessage};
use ic_protocol::{JoinCode, LobbyError, MatchType, Mode, PublicKey, Purpose, SimId};

use crate::{Entropy, FogHosting, FogPlace, Identity};
use announcements::Announced;
use chat_history::ChatHistory;
use game::Game;
pub use journal::JournalError;
pub use lobby::Lobby;
use members::Members;
use peer::Effect;
use peers::Peers;
pub use presets::Presets;
pub use ranked::{Contender, Gathering, LadderCall, Paired, Participant, Settlement};
use ranked::{Party, VetoState};
pub use recovery::Recovery;
use team_talk::OpenPoll;

/// Every seat, each with a newer connection on its way in, and the spectators.
const MAX_LINKS: usize = 2 * MAX_PLAYERS + MAX_SPECTATORS;
/// About ten bad seconds with little good play between them.
const RANKED_STRIKE_LIMIT: u8 = 10;

/// The driver's name for one connection. It must not be used twice in a room.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LinkId(pub u64);

/// What a room needs from its host.
#[non_exhaustive]
pub struct RoomConfig {
    /// The code that leads here.
    pub code: JoinCode,
    /// The only sim that may play here.
    pub sim_id: SimId,
    /// Random bytes that no player knows: the source of the room's identity and of its keys.
    pub secret: [u8; 32],
    /// Too many strikes cost a player their seat. In any other room they are only shown.
    pub is_ranked: bool,
    /// The host is a dedicated server, and answers every [`RoomOutput::Case`]. Without a referee,
    /// disputes go by majority.
    pub has_referee: bool,
    /// The player on whose computer it runs, unless that is a server.
    pub host: Option<PublicKey>,
    /// What its match is about.
    pub mode: Mode,
    /// The date at which its clock stands at 0, in seconds since 1970.
    pub opened_unix_s: u64,
    /// The rules on offer.
    pub presets: Presets,
    /// The host answers every [`RoomOutput::Ladder`].
    pub has_ladder: bool,
    /// The host passes every [`RoomOutput::Listing`] to a game browser.
    pub has_directory: bool,
    /// Set if it can run a fog-authoritative match.
    pub fog: Option<FogHosting>,
    /// Whom it holds seats for from the start, if the ladder has opened it.
    pub gathering: Option<Gathering>,
    /// Says whether the operator has banned an identity. It must not block.
    pub is_banned: Arc<dyn Fn(PublicKey) -> bool + Send + Sync>,
}

impl RoomConfig {
    /// A casual room with no referee.
    pub fn new(code: JoinCode, sim_id: SimId, secret: [u8; 32]) -> Self {
        let (is_ranked, has_referee) = (false, false);
        Self {
            code,
            sim_id,
            secret,
            is_ranked,
            has_referee,
            host: None,
            mode: Mode::Conquest,
            opened_unix_s: 0,
            presets: Presets::default(),
            has_ladder: false,
            has_directory: false,
            fog: None,
            gathering: None,
            is_banned: Arc::new(|_| false),
        }
    }
}

/// What a room asks of its driver.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RoomOutput {
    /// Send a packet.
    Send {
        /// Where to.
        link: LinkId,
        /// What to send.
        packet: Vec<u8>,
    },
    /// Close a link, once what was sent to it has gone.
    Close(LinkId),
    /// Something for the log.
    Event(RoomEvent),
    /// A match begins, and with it a replay and a journal.
    Begin(Box<Opening>),
    /// Append this to the journal before sending any later packet. It holds a secret of the room's.
    Journal(Vec<u8>),
    /// Add this to the replay.
    Record(Entry),
    /// Run this on a sim, off the room's thread, and answer with [`Room::handle_ruling`].
    Case(Box<Case>),
    /// Pass this to the ladder, without waiting for it.
    Ladder(Box<LadderCall>),
    /// Show the room so in the game browser, or no longer.
    Listing(Option<Box<GameListing>>),
}

/// A milestone of a room.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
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
    /// The match is over.
    MatchEnded(MatchResult),
    /// It is a lobby again, so its journal is of no more use.
    Reopened,
    /// After a restart, the match has gone back to before where it had been.
    Rewound {
        /// The tick that it goes on from.
        tick: u32,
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
    entropy: Entropy,
    identity_secret: [u8; 32],
    identity: Identity,
    peers: Peers,
    members: Members,
    lobby: Lobby,
    chat: ChatHistory,
    announced: Announced,
    game: Option<Game>,
    polls: Vec<OpenPoll>,
    party: Party,
    /// What the match did to each rating, also for those who have lost their seats.
    rated: Vec<(PublicKey, LadderNews)>,
    veto: Option<VetoState>,
    place: Option<FogPlace>,
    advert: listing::Advert,
    lobby_backup: recovery::LobbyBackup,
    /// When a person last did something here.
    used_us: u64,
    draining: Option<draining::Draining>,
}

impl Room {
    /// An empty room. Unless it holds seats, it has no deadline until its first link connects.
    pub fn new(mut config: RoomConfig) -> Self {
        let mut entropy = Entropy::new(config.secret);
        let identity_secret = entropy.draw();
        let kind = if config.is_ranked { MatchType::Ranked } else { MatchType::Casual };
        let networkings = config.fog.as_ref().and_then(|fog| fog.usual);
        let mut lobby =
            Lobby::new(std::mem::take(&mut config.presets), networkings, kind, config.has_ladder);
        lobby.set_has_directory(config.has_directory);
        let gathering = config.gathering.take();
        let mut room = Self {
            config,
            identity_secret,
            identity: Identity::from_secret(&identity_secret),
            entropy,
            peers: Peers::default(),
            members: Members::default(),
            lobby,
            chat: ChatHistory::default(),
            announced: Announced::default(),
            game: None,
            polls: Vec::new(),
            party: Party::default(),
            rated: Vec::new(),
            veto: None,
            place: None,
            advert: listing::Advert::default(),
            lobby_backup: recovery::LobbyBackup::default(),
            used_us: 0,
            draining: None,
        };
        gathering.into_iter().for_each(|gathering| room.gather(gathering));
        room
    }

    /// The code that leads here.
    pub fn code(&self) -> &JoinCode {
        &self.config.code
    }

    /// Takes one of the server's places if its match will need one. False when none is free.
    pub fn reserve_place(&mut self) -> bool {
        let fog = self.config.fog.as_ref().filter(|_| self.lobby.settings().networking.is_fog());
        self.place = self.place.take().or_else(|| (fog?.reserve)());
        fog.is_none() || self.place.is_some()
    }

    /// The last tick that has closed, once it has a match.
    pub fn tick(&self) -> Option<u32> {
        self.game.as_ref().map(Game::last_tick)
    }

    /// When its next tick closes, while its match is running.
    pub fn next_tick_us(&self) -> Option<u64> {
        self.game.as_ref()?.next_tick_us()
    }

    /// Whether it has a sim to run, so that a call may take milliseconds.
    pub fn runs_sim(&self) -> bool {
        self.game.as_ref().is_some_and(Game::is_veiled)
    }

    /// A new connection has opened.
    pub fn connect(&mut self, link: LinkId, now_us: u64) {
        // Idle strangers must not be able to keep a player from coming back.
        if let Some(idler) = self.peers.oldest_stranger().filter(|_| self.peers.len() >= MAX_LINKS)
        {
            self.close(idler, None, now_us);
        }
        self.peers.open(link, now_us);
    }

    /// A connection has closed. Its seat is held for a while.
    pub fn disconnect(&mut self, link: LinkId, now_us: u64) {
        self.close(link, None, now_us);
    }

    /// A packet has arrived, by a path that `is_reliable` or not. One that is damaged, forged or
    /// replayed changes nothing. One that breaks the protocol closes its link and harms nobody else.
    pub fn handle_packet(&mut self, link: LinkId, packet: &[u8], is_reliable: bool, now_us: u64) {
        let Some(peer) = self.peers.peer(link) else { return };
        let host = (self.config.sim_id, &self.identity);
        let effect = peer.receive((packet, is_reliable), host, &mut self.entropy, now_us);
        match effect.and_then(|effect| self.read_messages(link, now_us).map(|()| effect)) {
            Ok(Effect::None) => {}
            Ok(Effect::Greeted(welcome)) => self.peers.send_packet(link, welcome),
            Ok(Effect::Left) => self.expel(link, None),
            Err(refusal) => self.close(link, Some(refusal), now_us),
        }
    }

    /// The referee has answered the last [`RoomOutput::Case`]; with `None`, it could not.
    pub fn handle_ruling(&mut self, ruling: Option<Ruling>, now_us: u64) {
        if let Some(game) = &mut self.game {
            game.handle_ruling(ruling, &mut self.peers, now_us);
        }
    }

    /// The journal or the replay cannot be written. The players are told, and play on.
    pub fn handle_storage_failure(&mut self) {
        if let Some(game) = &mut self.game {
            game.warn_unsaved(&mut self.peers);
        }
    }

    /// Does whatever is due.
    pub fn handle_time(&mut self, now_us: u64) {
        while let Some(link) = self.peers.first_dead(now_us) {
            self.close(link, None, now_us);
        }
        while let Some((due_us, seat)) = self.members.next_release(self.match_hold_us())
            && due_us <= now_us
        {
            if !self.members.is_anyone_here() {
                self.game.iter_mut().for_each(Game::desert);
                self.call_off(None);
            }
            self.release(seat);
        }
        self.mind_idleness(now_us);
        self.mind_draining();
        self.advance_veto(now_us);
        self.advance_game(now_us);
        if !self.runs_sim() && self.veto.as_ref().is_none_or(VetoState::is_called_off) {
            self.place = None;
        }
        self.mind_party();
        self.mind_rematch(now_us);
        self.close_polls(now_us);
        self.mind_spectators();
        self.mind_listing(now_us);
        self.back_lobby_up(now_us);
        self.mind_announcements();
        self.peers.send_lobby(&self.lobby, &self.announced.people);
        self.peers.flush(now_us);
    }

    /// The next thing for the driver to do.
    pub fn poll_output(&mut self) -> Option<RoomOutput> {
        self.peers.poll_output()
    }

    /// When [`handle_time`](Self::handle_time) is next needed; `None` once nobody is left.
    pub fn next_deadline_us(&self) -> Option<u64> {
        let release_us = self.members.next_release(self.match_hold_us()).map(|(due_us, _)| due_us);
        let game = self
            .game
            .as_ref()
            .filter(|game| game.is_on() || !self.members.is_empty() || self.peers.len() > 0);
        let deadlines =
            [self.peers.next_deadline_us(), release_us, game.map(Game::next_deadline_us)];
        deadlines.into_iter().flatten().min()
    }

    /// Whether anybody has ever had a seat.
    pub(crate) fn has_seated(&self) -> bool {
        self.lobby.has_seated()
    }

    /// The host is leaving, so the match ends and every link is told why.
    pub(crate) fn shut_down(&mut self, now_us: u64) {
        if let Some(game) = &mut self.game {
            game.end_with_host(&mut self.peers, now_us);
        }
        self.peers.flush(now_us);
        for link in self.peers.ids() {
            self.peers.close(link, Some(Refusal::HostLeft));
        }
    }

    fn match_hold_us(&self) -> Option<u64> {
        let veto_us = self.veto.as_ref().map(|_| u64::from(*SEAT_HOLD_S.start()) * 1_000_000);
        self.game.as_ref().map(Game::seat_hold_us).or(veto_us)
    }

    fn advance_game(&mut self, now_us: u64) {
        if self.game.as_mut().is_some_and(|game| game.advance_draw(&mut self.peers, now_us)) {
            self.begin_journal();
        }
        let Some(game) = &mut self.game else { return };
        game.handle_time(&mut self.peers, &mut self.entropy, now_us);
        if let Purpose::Ranked(queue) = self.lobby.roster().purpose
            && let Some(settlement) = game.take_settlement(queue)
        {
            self.call(LadderCall::Settle(settlement));
        } else if game.has_expired(now_us) {
            self.close_for_good(Refusal::RoomClosed);
        } else if let Some(link) = game.first_stranded(&mut self.peers) {
            self.close(link, Some(Refusal::TooFarBehind), now_us);
        } else if let Some(seat) = game.take_incurable() {
            self.unseat(seat, Refusal::Desynced);
        } else if let Some(seat) = game.first_voted_out() {
            self.unseat(seat, Refusal::VotedOut);
        } else if self.config.is_ranked
            && let Some(link) =
                game.first_with_strikes(RANKED_STRIKE_LIMIT, &mut self.peers, now_us)
        {
            self.expel(link, Some(Refusal::TooManyStrikes));
        }
    }

    fn read_messages(&mut self, link: LinkId, now_us: u64) -> Result<(), Refusal> {
        while let Some(session) = self.peers.session(link)
            && let Some((lane, bytes)) = session.next_message(now_us)?
        {
            match (lane, &mut self.game) {
                (Lane::Voice | Lane::State, _) => {}
                (Lane::Orders, Some(game)) => game.handle_orders(session, &bytes, now_us)?,
                (Lane::Orders, None) => return Err(Refusal::Malformed),
                _ => match wire::decode::<ClientMessage>(&bytes) {
                    Ok(message) if message.lane() == lane => {
                        let is_use = idle::is_use(&message);
                        self.handle_message(link, message, now_us)?;
                        if is_use {
                            self.used_us = now_us;
                        }
                    }
                    _ => return Err(Refusal::Malformed),
                },
            }
        }
        Ok(())
    }

    fn handle_message(
        &mut self,
        link: LinkId,
        message: ClientMessage,
        now_us: u64,
    ) -> Result<(), Refusal> {
        let session = self.peers.session(link).filter(|session| session.pass.is_some());
        let answer = match (message, session.map(|session| session.seat())) {
            (ClientMessage::Authenticate { credential, entrant }, None) => {
                return self.admit(link, &credential, &entrant, now_us);
            }
            (ClientMessage::Authenticate { .. }, _) | (_, None) => return Err(Refusal::Malformed),
            (ClientMessage::Lobby(request), Some(Some(seat))) => {
                self.lobby_backup.is_due = true;
                self.check_draining(&request)
                    .and_then(|()| self.handle_request(seat, request, now_us))
            }
            (ClientMessage::Talk(talk), Some(Some(seat))) => self.talk(seat, talk, now_us),
            (ClientMessage::Lobby(_) | ClientMessage::Talk(_), Some(None)) => {
                Err(LobbyError::OnlyWatching)
            }
            (ClientMessage::Chat(text), Some(_)) => self.say(link, &text, now_us),
            (message, Some(_)) => {
                let game = self.game.as_mut().ok_or(Refusal::Malformed)?;
                return game.handle_message(link, message, &mut self.peers, now_us);
            }
        };
        if let (Err(error), Some(session)) = (answer, self.peers.session(link)) {
            session.send(&ServerMessage::Rejected(error));
        }
        Ok(())
    }
}
