//! A connection's life as a type state: each step consumes one type and gives the next.

use ic_protocol::signal::Signal;
use ic_protocol::wire::{ClientMessage, Entrant, Refusal, ServerMessage};
use ic_protocol::{
    CellPos, Invite, JoinCode, KeyPin, LobbyRequest, MatchId, MatchSetup, PlayerId, PublicKey,
    SeatId, SimId, Transport,
};

use super::channel::{Channel, Received, SILENCE_LIMIT_US};
use super::{ConnectionError, RoomNews};
use crate::link::{Link, Role};
use crate::secure::{self, Initiator, Purpose};
use crate::seed::Share;
use crate::{Entropy, Identity};

const HELLO_INTERVAL_US: u64 = 300_000;

/// Who a client is, and what it remembers of a room from one connection to the next.
pub struct Guest {
    /// The name to be seated under.
    pub name: String,
    /// Wants to watch, even where there is a seat to be had.
    pub only_watches: bool,
    /// The only room that may answer. Without one, the first that answers sets it.
    pub pin: Option<KeyPin>,
    /// Cleared by any sign that an opponent may be the host. Until then, a state that the room
    /// computed can be trusted.
    pub trusts_room: bool,
    /// For a room that has one.
    pub password: String,
    tab: [u8; 8],
    /// The room's, when it last let them in.
    round: u32,
    was_admitted: bool,
    identity: Identity,
    entropy: Entropy,
    share: Option<Share>,
}

impl Guest {
    /// A visitor to one room.
    pub fn new(identity: Identity, name: String, mut entropy: Entropy) -> Self {
        Self {
            name,
            only_watches: false,
            pin: None,
            trusts_room: true,
            password: String::new(),
            round: 0,
            tab: entropy.draw(),
            was_admitted: false,
            identity,
            entropy,
            share: None,
        }
    }

    /// Expects the room that `invite` leads to. A pin says that a player hosts it.
    pub fn expect(&mut self, invite: &Invite) {
        (self.pin, self.trusts_room) = (invite.pin, invite.pin.is_none());
    }

    /// The key that the room will know them by.
    pub fn public_key(&self) -> PublicKey {
        self.identity.public_key()
    }

    /// Random bytes that tell nothing of this guest's keys.
    pub fn draw<const N: usize>(&mut self) -> [u8; N] {
        self.entropy.draw()
    }
}

/// A connection whose hello has not been answered. It becomes a [`Connection`].
pub struct Connecting<T> {
    transport: T,
    sim_id: SimId,
    initiator: Box<Initiator>,
    hello_sent_us: Option<u64>,
    /// What silence will mean, by what the server has said of the room.
    timeout: ConnectionError,
    until_us: u64,
}

/// An encrypted connection to a room. What it can send depends on its `State`:
/// [`Authenticated`], [`InLobby`], then [`InGame`].
///
/// A lobby connection can ask for changes:
///
/// ```
/// # use ic_net::{Connection, InLobby, MemoryTransport};
/// fn ready(connection: &mut Connection<InLobby, MemoryTransport>) {
///     connection.request(ic_protocol::LobbyRequest::SetReady(true));
/// }
/// ```
///
/// But it cannot become a network model and give orders:
///
/// ```compile_fail,E0308
/// # use ic_net::{Connection, InLobby, MemoryTransport, RelayLockstepNetwork};
/// fn play(connection: Connection<InLobby, MemoryTransport>) {
///     RelayLockstepNetwork::new(connection, 0);
/// }
/// ```
pub struct Connection<State, T> {
    pub(super) channel: Box<Channel<T>>,
    pub(super) state: State,
}

/// Both identities are proven, and a seat is awaited.
pub struct Authenticated;

/// Seated or watching, before the match.
pub struct InLobby {
    code: JoinCode,
    seat: Option<SeatId>,
    is_player_hosted: bool,
    round: u32,
}

/// Seated or watching, in the match.
pub struct InGame {
    match_id: MatchId,
    /// How far the match had come.
    pub(super) tick: u32,
    pub(super) trusts_room: bool,
    setup: MatchSetup,
    player: PlayerId,
    pub(super) identity: Box<Identity>,
    was_left_out: bool,
    veil: Option<Vec<Option<CellPos>>>,
    /// To check the seed with, once a fog-authoritative match has disclosed it.
    pub(super) share: Option<Share>,
}

/// The result of polling a connection that has not failed.
pub enum Progress<Same, Next> {
    /// Nothing has moved it on yet. Poll it again at this time, or when a packet comes.
    Waiting(Same, u64),
    /// It has reached its next state. Poll that at once.
    Advanced(Next),
}

type Step<Same, Next, T> = Result<Progress<Same, Connection<Next, T>>, ConnectionError>;

impl<T: Transport> Connecting<T> {
    /// A connection to the room at the other end of `transport`.
    pub fn new(transport: T, sim_id: SimId, guest: &mut Guest, now_us: u64) -> Self {
        let initiator = Box::new(Initiator::new(sim_id, &mut guest.entropy));
        Self {
            transport,
            sim_id,
            initiator,
            hello_sent_us: None,
            timeout: ConnectionError::Lost,
            until_us: now_us + SILENCE_LIMIT_US,
        }
    }

    /// Greets the room until it answers, and then proves the guest's identity. A room that is not
    /// the one which this guest met before is refused.
    pub fn authenticate(mut self, guest: &mut Guest, now_us: u64) -> Step<Self, Authenticated, T> {
        while let Some(packet) = self.transport.receive(now_us)? {
            if let Some(refusal) = secure::read_refusal(&packet) {
                return Err(ConnectionError::Refused(refusal));
            }
            match Signal::from_packet(&packet) {
                Some(Signal::Refused(refusal)) => return Err(ConnectionError::Refused(refusal)),
                Some(Signal::Introduction(introduction)) => {
                    guest.trusts_room &= !introduction.is_player_hosted;
                    self.timeout =
                        match (introduction.carries_packets, introduction.is_player_hosted) {
                            (false, _) => ConnectionError::NoPath,
                            (true, true) => ConnectionError::Refused(Refusal::HostAway),
                            (true, false) => ConnectionError::Lost,
                        };
                }
                _ => {}
            }
            if Initiator::is_welcome(&packet) {
                return self.finish(&packet, guest, now_us).map(Progress::Advanced);
            }
        }
        if now_us >= self.until_us {
            return Err(self.timeout);
        }
        if now_us >= self.next_hello_us() {
            self.transport.send(&self.initiator.hello, now_us).ok();
            self.hello_sent_us = Some(now_us);
        }
        let transport_us = self.transport.next_deadline_us().unwrap_or(u64::MAX);
        let due_us = self.next_hello_us().min(transport_us);
        Ok(Progress::Waiting(self, due_us))
    }

    fn next_hello_us(&self) -> u64 {
        match self.hello_sent_us {
            None => 0,
            Some(_) if self.transport.is_reliable() => self.until_us,
            Some(sent_us) => sent_us + HELLO_INTERVAL_US,
        }
    }

    fn finish(
        self,
        welcome: &[u8],
        guest: &mut Guest,
        now_us: u64,
    ) -> Result<Connection<Authenticated, T>, ConnectionError> {
        let (keys, room) = self.initiator.finish(welcome).map_err(|_| ConnectionError::Impostor)?;
        let pin = room.public().pin();
        if *guest.pin.get_or_insert(pin) != pin {
            return Err(ConnectionError::Impostor);
        }
        let link = Link::new(keys.cipher, Role::Client, now_us);
        let mut channel =
            Box::new(Channel::new(self.transport, link, (keys.hash, self.sim_id), now_us));
        let credential = guest.identity.sign(Purpose::Client, &keys.hash);
        let mut entrant = Entrant::default();
        entrant.name = guest.name.clone();
        entrant.only_watches = guest.only_watches;
        entrant.tab = guest.tab;
        entrant.is_returning = guest.was_admitted;
        entrant.password = guest.password.clone();
        channel.send(&ClientMessage::Authenticate { credential, entrant });
        Ok(Connection { channel, state: Authenticated })
    }
}

impl<State, T: Transport> Connection<State, T> {
    fn wait<Next>(mut self, now_us: u64) -> Step<Self, Next, T> {
        let due_us = self.channel.flush(now_us);
        Ok(Progress::Waiting(self, due_us))
    }

    /// Whether its transport now delivers every packet.
    pub fn is_reliable(&self) -> bool {
        self.channel.is_reliable()
    }

    /// Ends the connection unless the room is heard from very soon. Call it after a sleep or a
    /// change of network, when a socket can look open and carry nothing.
    pub fn probe(&mut self, now_us: u64) {
        self.channel.probe(now_us);
    }

    /// What it runs on.
    pub fn transport(&mut self) -> &mut T {
        &mut self.channel.transport
    }

    /// Gives the seat up.
    pub fn leave(self, now_us: u64) {
        self.channel.leave(now_us);
    }
}

impl<T: Transport> Connection<Authenticated, T> {
    /// Takes the seat once the room has given one.
    pub fn join_lobby(mut self, now_us: u64) -> Step<Self, InLobby, T> {
        match self.channel.receive(now_us)? {
            Some(Received::Message(ServerMessage::Welcome {
                code,
                seat,
                is_player_hosted,
                round,
            })) => {
                let state = InLobby { code, seat, is_player_hosted, round };
                Ok(Progress::Advanced(Connection { channel: self.channel, state }))
            }
            Some(_) => Err(ConnectionError::Garbled),
            None => self.wait(now_us),
        }
    }
}

impl<T: Transport> Connection<InLobby, T> {
    /// The room's code.
    pub fn code(&self) -> &JoinCode {
        &self.state.code
    }

    /// This client's seat; `None` for a spectator.
    pub fn seat(&self) -> Option<SeatId> {
        self.state.seat
    }

    /// Whether the room says that it runs on a player's computer.
    pub fn is_player_hosted(&self) -> bool {
        self.state.is_player_hosted
    }

    /// How many matches the room has been through before.
    pub fn round(&self) -> u32 {
        self.state.round
    }

    /// Asks for a change to the lobby, at the next poll.
    pub fn request(&mut self, request: LobbyRequest) {
        self.channel.send(&ClientMessage::Lobby(request));
    }

    /// Says something to the room, at the next poll.
    pub fn chat(&mut self, text: String) {
        self.channel.send(&ClientMessage::Chat(text));
    }

    /// The next piece of news that polling has brought in.
    pub fn next_news(&mut self) -> Option<RoomNews> {
        self.channel.news.pop_front()
    }

    /// Reads what has arrived, takes part in drawing the seed, and moves on once the match has
    /// begun with a seed that was fairly drawn.
    pub fn start_game(mut self, guest: &mut Guest, now_us: u64) -> Step<Self, InGame, T> {
        (guest.was_admitted, guest.only_watches) = (true, self.state.seat.is_none());
        guest.trusts_room &= !self.state.is_player_hosted;
        if std::mem::replace(&mut guest.round, self.state.round) != self.state.round {
            guest.share = None;
        }
        while let Some(received) = self.channel.receive(now_us)? {
            let Received::Message(message) = received else { return Err(ConnectionError::Garbled) };
            match (message, &mut guest.share) {
                // A room that asks again after a reveal is fishing for a seed that it likes.
                (ServerMessage::SeedWanted { .. }, Some(Share { commitments: Some(_), .. })) => {
                    return Err(ConnectionError::UnfairSeed);
                }
                (ServerMessage::SeedWanted { match_id, player }, share) => {
                    let secret = guest.entropy.draw();
                    let share =
                        share.get_or_insert(Share { match_id, player, secret, commitments: None });
                    self.channel.send(&ClientMessage::Commit(share.commitment()));
                }
                (ServerMessage::Commitments(all), Some(share)) => {
                    if all.get(share.player.index()) == Some(&Some(share.commitment())) {
                        share.commitments.get_or_insert(all);
                        self.channel.send(&ClientMessage::Reveal(share.secret));
                    }
                }
                (ServerMessage::Commitments(_), None) => {}
                (ServerMessage::Load { match_id, setup, player, shares, tick, veil }, share)
                    if player.index() < setup.players.len() || player == PlayerId::NEUTRAL =>
                {
                    // Only a server may keep the state to itself.
                    if veil.is_some() && !guest.trusts_room {
                        return Err(ConnectionError::Garbled);
                    }
                    let drawn = share.as_ref().filter(|_| veil.is_none());
                    if drawn.is_some_and(|share| !share.bears_out(setup.seed, &shares)) {
                        return Err(ConnectionError::UnfairSeed);
                    }
                    let was_left_out = drawn.is_some_and(|share| !share.is_among(&shares));
                    let state = InGame {
                        match_id,
                        tick,
                        // A spectator has nothing to lose, and no word of its own to go by.
                        trusts_room: guest.trusts_room || player == PlayerId::NEUTRAL,
                        setup,
                        player,
                        identity: Box::new(guest.identity.clone()),
                        was_left_out,
                        veil,
                        share: share.clone(),
                    };
                    return Ok(Progress::Advanced(Connection { channel: self.channel, state }));
                }
                _ => return Err(ConnectionError::Garbled),
            }
        }
        self.wait(now_us)
    }
}

impl<T: Transport> Connection<InGame, T> {
    /// The match to load.
    pub fn setup(&self) -> &MatchSetup {
        &self.state.setup
    }

    /// Set if the server alone runs the match: the first bases that this client may know of. The
    /// set-up then has no seed.
    pub fn veil(&self) -> Option<&[Option<CellPos>]> {
        self.state.veil.as_deref()
    }

    /// How far the match had come when this client came in.
    pub fn tick(&self) -> u32 {
        self.state.tick
    }

    /// The match's name, which is also its replay's.
    pub fn match_id(&self) -> MatchId {
        self.state.match_id
    }

    /// The seat that this client plays; [`PlayerId::NEUTRAL`] for a spectator.
    pub fn player(&self) -> PlayerId {
        self.state.player
    }

    /// Whether this client gave a share of the seed that did not count, so that it cannot tell that
    /// nobody chose the seed.
    pub fn was_left_out_of_draw(&self) -> bool {
        self.state.was_left_out
    }

    /// The next piece of news that has come in.
    pub(super) fn next_news(&mut self) -> Option<RoomNews> {
        self.channel.news.pop_front()
    }
}
