//! A lobby and a match on this computer alone.

use ic_net::{Lobby, LocalNetwork};
use ic_protocol::limits::MAX_CHAT_CHARS;
use ic_protocol::{
    BotLevel, ChatLine, Controller, LobbyRequest, MatchRules, MatchSetup, NetworkModel, PlayerId,
    SeatId, Secret, clean_text,
};
use ic_replay::{Playhead, Recorder, Replay};
use ic_sim::{BuiltIn, Simulation};

use super::{Command, Failure, GameLoop, Shared, Update, maps};
use crate::replays::{Recording, can_continue};
use crate::tape::Tape;

#[derive(Default)]
pub(super) struct Solo {
    lobby: Lobby,
    seat: SeatId,
    seed: u64,
    player: PlayerId,
    recording: Option<Recording>,
    network: Option<LocalNetwork>,
}

impl Solo {
    pub(super) fn new(name: &str, seed: u64, recording: Recording, shared: &mut Shared) -> Self {
        let mut solo = Self { seed, recording: Some(recording), ..Self::default() };
        solo.seat = solo.lobby.join(name).expect("a new lobby has a free seat");
        let maps = maps::listings();
        shared.updates.push_back(Update::Seated { invite: None, seat: Some(solo.seat), maps });
        shared.set_settings(solo.lobby.settings().clone());
        solo.change_lobby(LobbyRequest::AddBot(BotLevel::Easy), shared);
        solo
    }

    /// Takes a match up again at the last tick of its replay.
    pub(super) fn resume(
        bytes: Vec<u8>,
        secret: &Secret,
        shared: &mut Shared,
    ) -> Result<Self, Failure> {
        let replay = Replay::read(bytes)?;
        if replay.summary().result.is_some() {
            return Err(Failure::AlreadyFinished);
        }
        if !can_continue(replay.summary()) {
            return Err(Failure::CannotResume);
        }
        let tape = Tape::resume(Recorder::resume(&replay, secret).ok_or(Failure::OtherIdentity)?);
        let mut playhead = Playhead::start(&replay, Box::new(BuiltIn::default()))?;
        playhead.seek(&replay, u32::MAX)?;
        let sim = Simulation::restore(&playhead.snapshot()?);
        let sim = sim.map_err(|error| Failure::BadReplay(error.to_string()))?;
        let solo = Self::default();
        let game = shared.game.insert(GameLoop::new(sim, solo.player));
        game.tape = Some(tape);
        if game.sim().outcome().is_some() {
            game.finish_recording();
        }
        shared.updates.push_back(game.load_update());
        Ok(solo)
    }

    pub(super) fn exhibition(setup: &MatchSetup, shared: &mut Shared) -> Self {
        let solo = Self { player: PlayerId::NEUTRAL, ..Self::default() };
        solo.load(setup, shared);
        solo
    }

    pub(super) fn handle(&mut self, command: Command, shared: &mut Shared, now_us: u64) {
        match (command, &mut self.network, &mut shared.game) {
            (Command::Module(module), _, Some(game)) => {
                game.tape.iter_mut().for_each(|tape| tape.recorder.add_module(&module));
            }
            (Command::Module(module), _, None) => {
                self.recording.iter_mut().for_each(|it| it.module.clone_from(&module));
            }
            (Command::Lobby(request), ..) => self.change_lobby(request, shared),
            (Command::Recreate(setup), _, None) => {
                // One from another version of the game may name a map that this one lacks.
                if let Some(lobby) = self.lobby_like(&setup) {
                    self.lobby = lobby;
                    self.change_lobby(LobbyRequest::SetReady(false), shared);
                }
            }
            (Command::Chat(text), ..) => self.echo(&text, shared),
            (Command::Loaded, None, Some(game)) => {
                let (speed, tick) = (game.sim().info().setup.speed, game.sim().tick());
                self.network = Some(LocalNetwork::new(self.player, speed, tick, now_us));
            }
            (Command::Order(order), Some(network), _) => network.submit_order(order, now_us),
            _ => {}
        }
    }

    pub(super) fn advance(&mut self, shared: &mut Shared, clock: &dyn Fn() -> u64) -> Option<u64> {
        let (game, network) = (shared.game.as_mut()?, self.network.as_mut()?);
        // Only a state from a room, or a debug check, can fail.
        let deadline_us = game.run(network, clock).ok()?;
        game.sim().outcome().is_none().then_some(deadline_us)
    }

    fn change_lobby(&mut self, request: LobbyRequest, shared: &mut Shared) {
        if let Err(error) = self.lobby.apply(self.seat, request) {
            return shared.reject(&error);
        }
        if *self.lobby.settings() != shared.settings {
            shared.set_settings(self.lobby.settings().clone());
        }
        shared.updates.push_back(Update::Roster(self.lobby.roster().clone()));
        if self.lobby.has_started() {
            self.load(
                &{
                    let mut setup = self.lobby.setup(self.seed);
                    setup.rules = MatchRules::solo();
                    setup
                },
                shared,
            );
        }
    }

    /// This lobby with the choices of `setup`, if those can be made.
    fn lobby_like(&self, setup: &MatchSetup) -> Option<Lobby> {
        let mut lobby = self.lobby.clone();
        let mut settings = lobby.settings().clone();
        settings.speed = setup.speed;
        settings.starting_credits = setup.starting_credits;
        settings.starting_army = setup.starting_army;
        for bot in self.lobby.roster().seats.iter().filter(|seat| !seat.is_human()) {
            lobby.apply(self.seat, LobbyRequest::Remove(bot.id)).ok()?;
        }
        lobby.apply(self.seat, maps::request(&settings, setup.map.clone()).ok()?).ok()?;
        for player in &setup.players {
            if let Controller::Bot(level) = player.controller {
                lobby.apply(self.seat, LobbyRequest::AddBot(level)).ok()?;
            }
            // Each gets its colour before the next is seated, so that colour is still free.
            let seat = lobby.roster().seats.last()?.id;
            lobby.apply(self.seat, LobbyRequest::SetColour { seat, colour: player.colour }).ok()?;
            lobby.apply(self.seat, LobbyRequest::SetTeam { seat, team: player.team }).ok()?;
        }
        Some(lobby)
    }

    fn load(&self, setup: &MatchSetup, shared: &mut Shared) {
        let update = match GameLoop::start(setup, self.player) {
            Ok(mut game) => {
                game.tape = self.recording.as_ref().map(|it| Tape::begin(game.sim(), it));
                shared.game.insert(game).load_update()
            }
            Err(failure) => Update::Failed(failure),
        };
        shared.updates.push_back(update);
    }

    fn echo(&self, text: &str, shared: &mut Shared) {
        let text = clean_text(text, MAX_CHAT_CHARS);
        if let Some(seat) = self.lobby.roster().seat(self.seat).filter(|_| !text.is_empty()) {
            let (name, colour) = (seat.player.name.clone(), seat.player.colour);
            shared.updates.push_back(Update::Chat(ChatLine {
                name,
                colour,
                is_spectator: false,
                is_for_team: false,
                text,
            }));
        }
    }
}
