//! A lobby and a match on this computer alone.

use ic_net::{Lobby, LocalNetwork};
use ic_protocol::limits::MAX_CHAT_CHARS;
use ic_protocol::{
    BotLevel, ChatLine, LobbyRequest, MatchSetup, NetworkModel, PlayerId, SeatId, clean_text,
};

use super::{Command, GameLoop, Shared, Update, maps};

#[derive(Default)]
pub(super) struct Solo {
    lobby: Lobby,
    seat: SeatId,
    seed: u64,
    player: PlayerId,
    network: Option<LocalNetwork>,
}

impl Solo {
    pub(super) fn new(name: &str, seed: u64, shared: &mut Shared) -> Self {
        let mut solo = Self { seed, ..Self::default() };
        solo.seat = solo.lobby.join(name).expect("a new lobby has a free seat");
        let maps = maps::listings();
        shared.updates.push_back(Update::Seated { code: None, seat: solo.seat, maps });
        shared.set_settings(solo.lobby.settings().clone());
        solo.change_lobby(LobbyRequest::AddBot(BotLevel::Easy), shared);
        solo
    }

    pub(super) fn exhibition(setup: &MatchSetup, shared: &mut Shared) -> Self {
        let solo = Self { player: PlayerId::NEUTRAL, ..Self::default() };
        solo.load(setup, shared);
        solo
    }

    pub(super) fn handle(&mut self, command: Command, shared: &mut Shared, now_us: u64) {
        match (command, &mut self.network, &shared.game) {
            (Command::Lobby(request), ..) => self.change_lobby(request, shared),
            (Command::Chat(text), ..) => self.echo(&text, shared),
            (Command::Loaded, None, Some(game)) => {
                let speed = game.sim().info().setup.speed;
                self.network = Some(LocalNetwork::new(self.player, speed, now_us));
            }
            (Command::Order(order), Some(network), _) => network.submit_order(order, now_us),
            _ => {}
        }
    }

    pub(super) fn advance(&mut self, shared: &mut Shared, clock: &dyn Fn() -> u64) -> Option<u64> {
        let (game, network) = (shared.game.as_mut()?, self.network.as_mut()?);
        let deadline_us = game.run(network, clock);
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
            self.load(&self.lobby.setup(self.seed), shared);
        }
    }

    fn load(&self, setup: &MatchSetup, shared: &mut Shared) {
        let update = match GameLoop::new(setup, self.player, None) {
            Ok(game) => shared.game.insert(game).load_update(),
            Err(failure) => Update::Failed(failure),
        };
        shared.updates.push_back(update);
    }

    fn echo(&self, text: &str, shared: &mut Shared) {
        let text = clean_text(text, MAX_CHAT_CHARS);
        if let Some(seat) = self.lobby.roster().seat(self.seat).filter(|_| !text.is_empty()) {
            let (name, colour) = (seat.player.name.clone(), seat.player.colour);
            shared.updates.push_back(Update::Chat(ChatLine { name, colour, text }));
        }
    }
}
