//! One visit to a room, or one solo match: from the lobby to the result.

mod game_loop;
mod maps;
mod messages;
mod online;
mod solo;

use std::collections::VecDeque;

use ic_net::Guest;
use ic_protocol::{BotLevel, JoinCode, LobbySettings, MapChoice, MatchSetup, Transport, View};

use game_loop::GameLoop;
pub use messages::{Command, Failure, Health, MapListing, TickRecord, Update};
use online::Online;
use solo::Solo;

/// Opens a transport to the room with this code, or to a new room.
pub type Dial<T> = Box<dyn FnMut(Option<&JoinCode>) -> T>;

/// Who is visiting a room.
pub struct Visitor {
    /// Their identity and name.
    pub guest: Guest,
    /// With a level, the AI gives this player's orders.
    pub autopilot: Option<BotLevel>,
}

/// Runs a lobby and its match for one player.
///
/// After each [`handle`](Self::handle), whenever the transport has packets, and at the deadline
/// that the last call gave, call [`advance`](Self::advance). Then take the
/// [updates](Self::next_update), and after them the [view](Self::take_view).
pub struct Session<T> {
    venue: Venue<T>,
    shared: Shared,
}

enum Venue<T> {
    Solo(Box<Solo>),
    Online(Box<Online<T>>),
}

/// What both venues keep.
#[derive(Default)]
struct Shared {
    settings: LobbySettings,
    game: Option<GameLoop>,
    updates: VecDeque<Update>,
}

impl Shared {
    fn set_settings(&mut self, settings: LobbySettings) {
        self.updates.push_back(maps::settings_update(&settings));
        self.settings = settings;
    }

    fn reject(&mut self, reason: &dyn std::fmt::Display) {
        self.updates.push_back(Update::Rejected(reason.to_string()));
    }
}

impl<T: Transport> Session<T> {
    /// A lobby on this computer, with a bot already seated. `seed` seeds its match.
    pub fn solo(name: &str, seed: u64) -> Self {
        let mut shared = Shared::default();
        Self { venue: Venue::Solo(Box::new(Solo::new(name, seed, &mut shared))), shared }
    }

    /// A match between bots on this computer, watched with the whole map in sight.
    pub fn exhibition(setup: &MatchSetup) -> Self {
        let mut shared = Shared::default();
        Self { venue: Venue::Solo(Box::new(Solo::exhibition(setup, &mut shared))), shared }
    }

    /// Joins the room with this code, or with `None` creates one.
    pub fn online(code: Option<JoinCode>, visitor: Visitor, dial: Dial<T>) -> Self {
        let venue = Venue::Online(Box::new(Online::new(code, visitor, dial)));
        Self { venue, shared: Shared::default() }
    }

    /// Carries out a command from the screen.
    pub fn handle(&mut self, command: Command, now_us: u64) {
        let Self { venue, shared } = self;
        let choose = |map| maps::request(&shared.settings, map).map(Command::Lobby);
        let resolved = match command {
            Command::ChooseMap(map) => choose(map),
            Command::ChooseMapFile(bytes) => {
                ic_sim::decode_map_file(&bytes).map(MapChoice::Custom).and_then(choose)
            }
            Command::ExportMap => {
                match ic_sim::map_text(&shared.settings.map) {
                    Ok(text) => shared.updates.push_back(Update::MapText(text)),
                    Err(error) => shared.reject(&error),
                }
                return;
            }
            Command::FrameRate(rate) => {
                return shared.game.iter_mut().for_each(|it| it.workload.frames_per_second = rate);
            }
            command => Ok(command),
        };
        match (resolved, venue) {
            (Err(error), _) => shared.reject(&format!("That map does not load: {error}")),
            (Ok(command), Venue::Solo(solo)) => solo.handle(command, shared, now_us),
            (Ok(command), Venue::Online(online)) => online.handle(command, shared, now_us),
        }
    }

    /// Does what is due, for a short while at most. Gives the time of the next call, if one is
    /// needed. `clock` tells microseconds.
    pub fn advance(&mut self, clock: &dyn Fn() -> u64) -> Option<u64> {
        match &mut self.venue {
            Venue::Solo(solo) => solo.advance(&mut self.shared, clock),
            Venue::Online(online) => online.advance(&mut self.shared, clock),
        }
    }

    /// The next thing that the screen should know.
    pub fn next_update(&mut self) -> Option<Update> {
        self.shared.updates.pop_front()
    }

    /// Writes the latest view, if a tick has run since the last one was taken.
    pub fn take_view(&mut self, view: &mut View) -> Option<Health> {
        self.shared.game.as_mut()?.take_view(view)
    }

    /// Gives the seat up. Dropping the session instead lets the room hold it for a while.
    pub fn leave(self, now_us: u64) {
        if let Venue::Online(online) = self.venue {
            online.leave(now_us);
        }
    }
}
