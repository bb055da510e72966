//! A connection's life as a type state: each step consumes one type and gives the next.

use ic_protocol::wire::{ClientMessage, Hello, ServerMessage};
use ic_protocol::{JoinCode, LobbyRequest, MatchSetup, PlayerId, SeatId, SimId, Transport};

use super::channel::Channel;
use super::{ConnectionError, RoomNews};
use crate::Identity;

/// A connection to a room. What it can send depends on its `State`:
/// [`Connecting`], [`Authenticated`], [`InLobby`], then [`InGame`].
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
    state: State,
}

/// The hello is sent, and the challenge is awaited.
pub struct Connecting;

/// The identity is proven, and a seat is awaited.
pub struct Authenticated;

/// Seated, before the match.
pub struct InLobby {
    code: JoinCode,
    seat: SeatId,
}

/// Seated, in the match.
pub struct InGame {
    setup: MatchSetup,
    player: PlayerId,
}

/// The result of polling a connection that has not failed.
pub enum Progress<Same, Next> {
    /// Nothing has moved it on yet.
    Waiting(Same),
    /// It has reached its next state.
    Advanced(Next),
}

type Step<Same, Next, T> =
    Result<Progress<Connection<Same, T>, Connection<Next, T>>, ConnectionError>;

impl<State, T: Transport> Connection<State, T> {
    /// Advances with the state that `next` makes of the next message; any other is an error.
    fn step<Next>(
        mut self,
        now_us: u64,
        next: impl FnOnce(ServerMessage, &mut Channel<T>) -> Option<Next>,
    ) -> Step<State, Next, T> {
        let Some(message) = self.channel.receive(now_us)? else {
            return Ok(Progress::Waiting(self));
        };
        let state = next(message, &mut self.channel).ok_or(ConnectionError::Garbled)?;
        Ok(Progress::Advanced(Connection { channel: self.channel, state }))
    }
}

impl<T: Transport> Connection<Connecting, T> {
    /// Greets the room at the other end of `transport`.
    pub fn open(transport: T, sim_id: SimId, now_us: u64) -> Self {
        let mut channel = Box::new(Channel::new(transport, now_us));
        channel.send_packet(&Hello::packet(sim_id));
        Self { channel, state: Connecting }
    }

    /// Answers the challenge once it has come.
    pub fn authenticate(
        self,
        identity: &Identity,
        name: &str,
        now_us: u64,
    ) -> Step<Connecting, Authenticated, T> {
        self.step(now_us, |message, channel| {
            let ServerMessage::Challenge(challenge) = message else { return None };
            let credential = identity.answer(&challenge);
            channel.send(&ClientMessage::Authenticate { credential, name: name.to_owned() });
            Some(Authenticated)
        })
    }
}

impl<T: Transport> Connection<Authenticated, T> {
    /// Takes the seat once the room has given one.
    pub fn join_lobby(self, now_us: u64) -> Step<Authenticated, InLobby, T> {
        self.step(now_us, |message, _| match message {
            ServerMessage::Welcome { code, seat } => Some(InLobby { code, seat }),
            _ => None,
        })
    }
}

impl<T: Transport> Connection<InLobby, T> {
    /// The room's code.
    pub fn code(&self) -> &JoinCode {
        &self.state.code
    }

    /// This client's seat.
    pub fn seat(&self) -> SeatId {
        self.state.seat
    }

    /// Asks for a change to the lobby.
    pub fn request(&mut self, request: LobbyRequest) {
        self.channel.send(&ClientMessage::Lobby(request));
    }

    /// Says something to the room.
    pub fn chat(&mut self, text: String) {
        self.channel.send(&ClientMessage::Chat(text));
    }

    /// The next piece of news that polling has brought in.
    pub fn next_news(&mut self) -> Option<RoomNews> {
        self.channel.news.pop_front()
    }

    /// Gives the seat up.
    pub fn leave(mut self) {
        self.channel.send(&ClientMessage::Leave);
    }

    /// Reads what has arrived, and moves on once the match has begun.
    pub fn start_game(self, now_us: u64) -> Step<InLobby, InGame, T> {
        self.step(now_us, |message, _| match message {
            ServerMessage::Load { setup, player } if player.index() < setup.players.len() => {
                Some(InGame { setup, player })
            }
            _ => None,
        })
    }
}

impl<T: Transport> Connection<InGame, T> {
    /// The match to load.
    pub fn setup(&self) -> &MatchSetup {
        &self.state.setup
    }

    /// The seat that this client plays.
    pub fn player(&self) -> PlayerId {
        self.state.player
    }
}
