//! A visit to a room, which outlives any one connection to it.

mod news;
mod retry;

use ic_net::{
    Authenticated, Conditions, Connecting, Connection, ConnectionError, Entropy, Impaired, InGame,
    InLobby, Progress, RelayLockstepNetwork,
};
use ic_protocol::ladder::RankedRequest;
use ic_protocol::{
    Invite, JoinCode, LobbyRequest, MatchId, NetworkDiagnostics, NetworkModel, Transport,
};
use ic_replay::RecordedBy;

use super::steward::RoomErrand;
use super::{Command, Dial, Failure, GameLoop, Shared, Update, Visitor, maps};
use crate::replays::Recording;
use crate::tape::Tape;
use retry::{Outage, Stop};

const NOT_SENT: &str = "That was not sent, because there is no connection just now.";

pub(super) struct Online<T> {
    code: Option<JoinCode>,
    visitor: Visitor,
    dial: Dial<T>,
    stage: Stage<T>,
    was_seated: bool,
    is_loaded: bool,
    is_concluded: bool,
    is_reliable: bool,
    is_player_hosted: bool,
    /// When the date in the visitor's recording was true.
    opened_us: Option<u64>,
    outage: Option<Outage>,
    /// The room's, when it last let them in.
    round: u32,
    /// What the console has asked the link to be like.
    conditions: Conditions,
}

#[expect(clippy::large_enum_variant, reason = "a session has one")]
enum Stage<T> {
    Waiting { until_us: u64 },
    Connecting(Connecting<Impaired<T>>),
    Authenticated(Connection<Authenticated, Impaired<T>>),
    InLobby(Connection<InLobby, Impaired<T>>),
    InGame(Box<RelayLockstepNetwork<Impaired<T>>>),
    Ended,
}

/// A stage, and when to look at it again: `None` for at once.
type Polled<T> = Result<(Stage<T>, Option<u64>), Stop>;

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
            is_concluded: false,
            is_reliable: true,
            is_player_hosted: false,
            opened_us: None,
            outage: None,
            round: 0,
            conditions: Conditions::default(),
        }
    }

    pub(super) fn handle(&mut self, command: Command, shared: &mut Shared, now_us: u64) {
        if let Command::Lobby(LobbyRequest::SetName(name)) = &command {
            self.visitor.guest.name.clone_from(name);
        }
        match (command, &mut self.stage) {
            (Command::Lobby(request), Stage::InLobby(connection)) => connection.request(request),
            (Command::Lobby(request), Stage::InGame(network)) => network.request(request),
            (Command::Chat(text), Stage::InLobby(connection)) => connection.chat(text),
            (Command::Chat(text), Stage::InGame(network)) => network.chat(text),
            (Command::Order(order), Stage::InGame(network)) => network.submit_order(order, now_us),
            (Command::Module(module), _) => {
                let tape = shared.game.as_mut().and_then(|game| game.tape.as_mut());
                tape.into_iter().for_each(|tape| tape.recorder.add_module(&module));
                self.visitor.recording.iter_mut().for_each(|it| it.module.clone_from(&module));
            }
            (Command::Loaded, stage) => {
                if let (false, Stage::InGame(network)) = (self.is_loaded, stage) {
                    network.announce_loaded();
                }
                self.is_loaded = true;
            }
            (Command::Probe, Stage::InLobby(connection)) => connection.probe(now_us),
            (Command::Probe, Stage::InGame(network)) => network.connection().probe(now_us),
            // An attempt that is under way may be on the network that has gone.
            (Command::Probe, stage @ (Stage::Waiting { .. } | Stage::Connecting(_))) => {
                if let Some(outage) = &mut self.outage {
                    outage.hurry();
                    *stage = Stage::Waiting { until_us: 0 };
                }
            }
            // On its way back into a match, a connection passes through the lobby.
            (Command::Order(_), Stage::InLobby(_)) => shared.reject(&NOT_SENT),
            (Command::Probe, _) | (_, Stage::InLobby(_) | Stage::InGame(_)) => {}
            _ => shared.reject(&NOT_SENT),
        }
    }

    pub(super) fn run_errand(&mut self, errand: RoomErrand, shared: &mut Shared) {
        match (errand, &mut self.stage) {
            (RoomErrand::Talk(talk), Stage::InGame(network)) => network.talk(talk),
            (RoomErrand::Talk(_), _) => shared.reject(&ic_protocol::LobbyError::NoTeam),
            (RoomErrand::Password(password), stage) => {
                self.visitor.guest.password = password;
                if let Stage::Waiting { until_us } = stage {
                    *until_us = 0;
                }
            }
            (RoomErrand::Simulate(conditions), stage) => {
                self.conditions = conditions;
                match stage {
                    Stage::InLobby(connection) => connection.transport().set_conditions(conditions),
                    Stage::InGame(network) => {
                        network.connection().transport().set_conditions(conditions)
                    }
                    _ => {}
                }
            }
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
        self.opened_us.get_or_insert(now_us);
        let guest = &mut self.visitor.guest;
        Ok(match stage {
            Stage::Waiting { until_us } if now_us < until_us => (stage, Some(until_us)),
            Stage::Waiting { .. } | Stage::Ended => {
                let transport =
                    Impaired::new((self.dial)(self.code.as_ref()), self.conditions, now_us);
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
                    self.pass_on(|| same.next_news(), shared)?;
                    self.note_path(same.is_reliable(), shared);
                    (Stage::InLobby(same), Some(due_us))
                }
                Progress::Advanced(next) => (self.enter_game(next, shared, now_us)?, None),
            },
            Stage::InGame(mut network) => {
                let dropped_before = network.diagnostics().orders_dropped;
                network.receive(now_us);
                self.note_path(network.connection().is_reliable(), shared);
                let game = shared.game.as_mut().ok_or(ConnectionError::Garbled)?;
                let due_us = game.run(&mut *network, clock).map_err(Stop::Failure)?;
                let NetworkDiagnostics { ticks_behind, orders_dropped, .. } = network.diagnostics();
                // The ticks that came before the end are played first, unless the seat's hold could
                // run out meanwhile.
                let is_urgent =
                    network.error() == Some(ConnectionError::Lost) && game.is_catching_up();
                let is_behind = ticks_behind > 0 && game.sim().outcome().is_none() && !is_urgent;
                self.pass_on(|| network.next_news(), shared)?;
                if orders_dropped > dropped_before {
                    shared.reject(&"An order was dropped, because it came too late or too fast");
                }
                if let Some(error) = network.error().filter(|_| !is_behind) {
                    if network.orders_in_flight() > 0 {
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

    fn take_seat(
        &mut self,
        mut connection: Connection<InLobby, Impaired<T>>,
        shared: &mut Shared,
    ) -> Stage<T> {
        if std::mem::replace(&mut self.round, connection.round()) != self.round
            && shared.game.is_some()
        {
            (self.is_loaded, self.is_concluded) = (false, false);
            shared.forget_match();
        }
        if self.visitor.gathers {
            connection.request(LobbyRequest::Ranked(RankedRequest::Gather));
        }
        if connection.seat().is_some() && shared.steward.shuns_spectators {
            connection.request(LobbyRequest::AllowSpectators(false));
        }
        let key = self.visitor.guest.public_key();
        shared.steward.take_seat(connection.seat(), key, self.visitor.gathers);
        self.code = Some(connection.code().clone());
        self.was_seated = true;
        self.outage = None;
        self.is_player_hosted = connection.is_player_hosted() || !self.visitor.guest.trusts_room;
        let pin = self.visitor.guest.pin.filter(|_| self.is_player_hosted);
        let (invite, seat) = (Invite { code: connection.code().clone(), pin }, connection.seat());
        shared.updates.push_back(Update::Seated {
            invite: Some(invite),
            seat,
            maps: maps::listings(),
        });
        Stage::InLobby(connection)
    }

    fn enter_game(
        &mut self,
        connection: Connection<InGame, Impaired<T>>,
        shared: &mut Shared,
        now_us: u64,
    ) -> Result<Stage<T>, Stop> {
        // A fog-authoritative match may have ended while this client was away.
        if let Some(game) =
            shared.game.as_mut().filter(|it| it.is_veiled() && connection.veil().is_none())
        {
            game.disclose(connection.setup().seed).map_err(Stop::Failure)?;
        }
        let game = match &mut shared.game {
            Some(game) if game.sim().info().setup == *connection.setup() => game,
            Some(_) => return Err(ConnectionError::Garbled.into()),
            None => {
                let (setup, player) = (connection.setup(), connection.player());
                let loaded = match connection.veil() {
                    Some(homes) => GameLoop::start_veiled(setup, homes, player),
                    None => GameLoop::start(setup, player),
                };
                let Visitor { autopilot, debugging, .. } = &self.visitor;
                let game = loaded.map_err(Stop::Failure)?.online(*autopilot, debugging.as_ref());
                let game = shared.game.insert(game);
                game.assign_side(self.visitor.guest.public_key());
                match self.is_player_hosted {
                    true => game.tape = self.begin_tape(&connection, game, now_us),
                    false => shared.updates.push_back(Update::HostedReplay(connection.match_id())),
                }
                shared.updates.push_back(game.load_update());
                game
            }
        };
        let tick = game.sim().tick();
        let was_left_out = tick == 0 && connection.was_left_out_of_draw();
        let mut network = RelayLockstepNetwork::new(connection, tick);
        game.report_end(&mut network);
        if was_left_out {
            shared.reject(&"The host drew this match's random seed without you");
        }
        if self.is_loaded {
            network.announce_loaded();
        }
        Ok(Stage::InGame(Box::new(network)))
    }

    fn begin_tape(
        &self,
        connection: &Connection<InGame, Impaired<T>>,
        game: &GameLoop,
        now_us: u64,
    ) -> Option<Tape> {
        let recording = self.visitor.recording.clone()?;
        let played_us =
            u64::from(connection.tick()) * u64::from(connection.setup().speed.tick_us());
        let now_unix_s = recording.started_unix_s + (now_us - self.opened_us?) / 1_000_000;
        let started_unix_s = now_unix_s.saturating_sub(played_us / 1_000_000);
        // A library files it by this name, and a host must not be able to replace an earlier match.
        let names = [connection.match_id().0, self.visitor.guest.pin?.0];
        let match_id = MatchId(Entropy::new(names.as_flattened().try_into().ok()?).draw());
        let recording = Recording { match_id, started_unix_s, ..recording };
        Some(Tape::begin_as(RecordedBy::Guest, game.sim(), &recording))
    }
}
