//! What a listed room tells the game browser.

use ic_protocol::directory::{ENGINE, GameListing, GameStatus};
use ic_protocol::{Controller, Invite, MapChoice};

use super::{Game, Room, RoomOutput};

const CHECK_INTERVAL_US: u64 = 200_000;

#[derive(Default)]
pub(super) struct Advert {
    shown: Option<Box<GameListing>>,
    next_check_us: u64,
}

impl Room {
    pub(super) fn mind_listing(&mut self, now_us: u64) {
        if now_us < self.advert.next_check_us {
            return;
        }
        self.advert.next_check_us = now_us + CHECK_INTERVAL_US;
        let is_shown = self.lobby.roster().is_listed
            && self.members.is_anyone_here()
            && self.game.as_ref().is_none_or(Game::is_on);
        let listing = is_shown.then(|| Box::new(self.listing()));
        if listing != self.advert.shown {
            self.advert.shown.clone_from(&listing);
            self.peers.emit(RoomOutput::Listing(listing));
        }
    }

    fn listing(&self) -> GameListing {
        let (roster, settings) = (self.lobby.roster(), self.lobby.settings());
        let pin = self.config.host.map(|_| self.identity.public_key().pin());
        let mut game = GameListing::default();
        game.engine = ENGINE.into();
        game.version = self.config.sim_id.to_string();
        game.invite = Invite { code: self.config.code.clone(), pin }.to_string();
        game.host = roster.seat(roster.host).map(|it| it.player.name.clone()).unwrap_or_default();
        game.map = match &settings.map {
            MapChoice::BuiltIn(key) => key.clone(),
            MapChoice::Generated { .. } => "A generated map".into(),
            _ => "A custom map".into(),
        };
        game.rules = settings.rules.kind.name().into();
        let (people, bots): (Vec<_>, Vec<_>) = roster
            .seats
            .iter()
            .map(|seat| &seat.player)
            .partition(|it| it.controller == Controller::Human);
        game.players = people.iter().chain(&bots).map(|player| player.name.clone()).collect();
        game.bots = bots.len() as u8;
        game.seats = settings.map_seats;
        game.status = match roster.is_locked || roster.seats.len() >= game.seats.into() {
            _ if self.lobby.has_started() => GameStatus::InProgress,
            true => GameStatus::Full,
            false => GameStatus::Waiting,
        };
        game.network = settings.networking.kind;
        game.has_password = roster.has_password;
        game.allows_spectators = roster.allows_spectators() && settings.rules.spectators.most > 0;
        game
    }
}
