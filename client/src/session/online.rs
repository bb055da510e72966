//! A visit to a room, which outlives any one connection to it.

use ic_net::{
    Authenticated, Connecting, Connection, ConnectionError, InGame, InLobby, Progress,
    RelayLockstepNetwork, RoomNews,
};
use ic_protocol::limits::SEAT_HOLD_US;
use ic_protocol::wire::Refusal;
use ic_protocol::{JoinCode, LobbyRequest, NetworkDiagnostics, NetworkModel, Transport};

use super::{Command, Dial, Failure, GameLoop, Shared, Update, Visitor, maps};

const FIRST_RETRY_US: u64 = 250_000;
const SLOWEST_RETRY_US: u64 = 4_000_000;

pub(super) struct Online<T> {
    code: Option<JoinCode>,
    visitor: Visitor,
    dial: Dial<T>,
    stage: Stage<T>,
    was_seated: bool,
    is_loaded: bool,
    is_reliable: bool,
    outage: Option<Outage>,
}

enum Stage<T> {
    Waiting { until_us: u64 },
    Connecting(Connecting<T>),
    Authenticated(Connection<Authenticated, T>),
    InLobby(Connection<InLobby, T>),
    InGame(Box<RelayLockstepNetwork<T>>),
    Ended,
}

struct Outage {
    /// Time spent waiting to retry. A device that slept has not used its tries up.
    waited_us: u64,
    pause_us: u64,
}

/// A stage, and when to look at it again: `None` for at once.
type Polled<T> = Result<(Stage<T>, Option<u64>), Stop>;

enum Stop {
    Connection(ConnectionError),
    Failure(Failure),
}

impl From<ConnectionError> for Stop {
    fn from(error: ConnectionError) -> Self {
        Self::Connection(error)
    }
}

impl<T: Transport> Online<T> {
    pub(super) fn new(code: Option<JoinCode>, visitor: Visitor, dial: Dial<T>) -> Self {
        let stage = Stage::Waiting { until_us: 0 };
        Self {
            code,
            visitor,
            dial,
            stage,
            was_seated: false,
            is_loaded: false,
            is_reliable: true,
            outage: None,
        }
    }

    pub(super) fn handle(&mut self, command: Command, shared: &mut Shared, now_us: u64) {
        if let Command::Lobby(LobbyRequest::SetName(name)) = &command {
            self.visitor.guest.name.clone_from(name);
        }
        match (command, &mut self.stage) {
            (Command::Lobby(request), Stage::InLobby(connection)) => connection.request(request),
            (Command::Chat(text), Stage::InLobby(connection)) => connection.chat(text),
            (Command::Chat(text), Stage::InGame(network)) => network.chat(text),
            (Command::Order(order), Stage::InGame(network)) => network.submit_order(order, now_us),
            (Command::Loaded, stage) => {
                if let (false, Stage::InGame(network)) = (self.is_loaded, stage) {
                    network.announce_loaded();
                }
                self.is_loaded = true;
            }
            (_, Stage::InLobby(_) | Stage::InGame(_)) => {}
            _ => shared.reject(&"That was not sent, because there is no connection just now."),
        }
    }

    pub(super) fn advance(&mut self, shared: &mut Shared, clock: &dyn Fn() -> u64) -> Option<u64> {
        loop {
            let polled = match std::mem::replace(&mut self.stage, Stage::Ended) {
                Stage::Ended => return None,
                stage => self.poll(stage, shared, clock),
            };
            let deadline_us;
            (self.stage, deadline_us) =
                polled.unwrap_or_else(|stop| (self.recover(stop, shared, clock()), None));
            if deadline_us.is_some() {
                return deadline_us;
            }
        }
    }

    pub(super) fn leave(self, now_us: u64) {
        match self.stage {
            Stage::InLobby(connection) => connection.leave(now_us),
            Stage::InGame(network) => network.leave(now_us),
            _ => {}
        }
    }

    fn poll(&mut self, stage: Stage<T>, shared: &mut Shared, clock: &dyn Fn() -> u64) -> Polled<T> {
        let now_us = clock();
        let guest = &mut self.visitor.guest;
        Ok(match stage {
            Stage::Waiting { until_us } if now_us < until_us => (stage, Some(until_us)),
            Stage::Waiting { .. } | Stage::Ended => {
                let transport = (self.dial)(self.code.as_ref());
                (Stage::Connecting(Connecting::new(transport, ic_sim::SIM_ID, guest, now_us)), None)
            }
            Stage::Connecting(connection) => match connection.authenticate(guest, now_us)? {
                Progress::Waiting(same, due_us) => (Stage::Connecting(same), Some(due_us)),
                Progress::Advanced(next) => (Stage::Authenticated(next), None),
            },
            Stage::Authenticated(connection) => match connection.join_lobby(now_us)? {
                Progress::Waiting(same, due_us) => (Stage::Authenticated(same), Some(due_us)),
                Progress::Advanced(next) => (self.take_seat(next, shared), None),
            },
            Stage::InLobby(connection) => match connection.start_game(guest, now_us)? {
                Progress::Waiting(mut same, due_us) => {
                    pass_on(|| same.next_news(), shared);
                    self.note_path(same.is_reliable(), shared);
                    (Stage::InLobby(same), Some(due_us))
                }
                Progress::Advanced(next) => (self.enter_game(next, shared)?, None),
            },
            Stage::InGame(mut network) => {
                let dropped_before = network.diagnostics().orders_dropped;
                network.receive(now_us);
                pass_on(|| network.next_news(), shared);
                self.note_path(network.connection().is_reliable(), shared);
                let game = shared.game.as_mut().ok_or(ConnectionError::Garbled)?;
                let due_us = game.run(&mut *network, clock);
                let NetworkDiagnostics { ticks_behind, orders_dropped, .. } = network.diagnostics();
                // The ticks that came before the end are played first.
                let is_behind = ticks_behind > 0 && game.sim().outcome().is_none();
                if orders_dropped > dropped_before {
                    shared.reject(&"An order was dropped, because it came too late or too fast");
                }
                if let Some(error) = network.error().filter(|_| !is_behind) {
                    if network.has_orders_in_flight() {
                        shared.reject(&"Your last orders may not have arrived");
                    }
                    return Err(error.into());
                }
                (Stage::InGame(network), Some(due_us))
            }
        })
    }

    fn note_path(&mut self, is_reliable: bool, shared: &mut Shared) {
        if std::mem::replace(&mut self.is_reliable, is_reliable) != is_reliable {
            shared.updates.push_back(Update::Path { is_reliable });
        }
    }

    fn take_seat(&mut self, connection: Connection<InLobby, T>, shared: &mut Shared) -> Stage<T> {
        self.code = Some(connection.code().clone());
        self.was_seated = true;
        self.outage = None;
        let (code, seat) = (self.code.clone(), connection.seat());
        shared.updates.push_back(Update::Seated { code, seat, maps: maps::listings() });
        Stage::InLobby(connection)
    }

    fn enter_game(
        &mut self,
        connection: Connection<InGame, T>,
        shared: &mut Shared,
    ) -> Result<Stage<T>, Stop> {
        let game = match &mut shared.game {
            Some(game) if game.sim().info().setup == *connection.setup() => game,
            Some(_) => return Err(ConnectionError::Garbled.into()),
            None => {
                let loaded =
                    GameLoop::new(connection.setup(), connection.player(), self.visitor.autopilot);
                let game = shared.game.insert(loaded.map_err(Stop::Failure)?);
                shared.updates.push_back(game.load_update());
                game
            }
        };
        let tick = game.sim().tick();
        if tick == 0 && connection.was_left_out_of_draw() {
            shared.reject(&"The host drew this match's random seed without you");
        }
        let mut network = RelayLockstepNetwork::new(connection, tick);
        if self.is_loaded {
            network.announce_loaded();
        }
        Ok(Stage::InGame(Box::new(network)))
    }

    fn recover(&mut self, stop: Stop, shared: &mut Shared, now_us: u64) -> Stage<T> {
        // Whatever becomes of the room, the result stays on the screen.
        if shared.game.as_ref().is_some_and(|game| game.sim().outcome().is_some()) {
            return Stage::Ended;
        }
        let failure = match stop {
            // Somebody else behind the same address can cause too many guesses.
            Stop::Connection(
                ConnectionError::Lost | ConnectionError::Refused(Refusal::TooManyGuesses),
            ) if self.was_seated => {
                let outage = self.outage.get_or_insert_with(|| {
                    shared.updates.push_back(Update::Reconnecting);
                    Outage { waited_us: 0, pause_us: FIRST_RETRY_US }
                });
                if outage.waited_us < SEAT_HOLD_US {
                    let until_us = now_us + outage.pause_us;
                    outage.waited_us += outage.pause_us;
                    outage.pause_us = (outage.pause_us * 2).min(SLOWEST_RETRY_US);
                    return Stage::Waiting { until_us };
                }
                Failure::Lost
            }
            Stop::Connection(ConnectionError::Lost) => Failure::Unreachable,
            Stop::Connection(ConnectionError::Refused(Refusal::UnknownCode)) if self.was_seated => {
                Failure::Refused(Refusal::RoomClosed)
            }
            Stop::Connection(ConnectionError::Refused(Refusal::MatchStarted))
                if shared.game.is_some() =>
            {
                Failure::SeatGivenUp
            }
            Stop::Connection(ConnectionError::Refused(refusal)) => Failure::Refused(refusal),
            Stop::Connection(error) => Failure::Broken(error.to_string()),
            Stop::Failure(failure) => failure,
        };
        shared.updates.push_back(Update::Failed(failure));
        Stage::Ended
    }
}

fn pass_on(next_news: impl FnMut() -> Option<RoomNews>, shared: &mut Shared) {
    for news in std::iter::from_fn(next_news) {
        match news {
            RoomNews::Settings(settings) => shared.set_settings(settings),
            RoomNews::Roster(roster) => shared.updates.push_back(Update::Roster(roster)),
            RoomNews::Chat(line) => shared.updates.push_back(Update::Chat(line)),
            RoomNews::Rejected(error) => shared.reject(&error),
        }
    }
}
