//! One visit to a room, or one solo match or one replay: from the lobby to the result.

mod encore;
mod evidence;
mod game_loop;
mod hosting;
mod maps;
mod messages;
mod online;
mod solo;
mod steward;
mod viewer;

use std::collections::VecDeque;

use ic_net::{Entrance, Guest};
use ic_protocol::{
    BotLevel, JoinCode, LobbySettings, MapChoice, MatchSetup, Secret, Transport, View,
};

use crate::debug::{Debugger, Debugging};
use crate::replays::{LoadModule, Recording};
use crate::screens::Destination;
use crate::screens::cards::Deed;
use game_loop::GameLoop;
use hosting::Hosting;
pub use messages::{Command, Failure, Health, MapListing, Playback, TickRecord, Update};
use online::Online;
use solo::Solo;
use steward::{Errand, Steward};
use viewer::Viewer;

/// A catch-up stops this often, so that views go out and commands come in.
const SLICE_US: u64 = 25_000;

/// Opens a transport to the room with this code, or to a new room.
pub type Dial<T> = Box<dyn FnMut(Option<&JoinCode>) -> T>;

/// Who is visiting a room.
#[non_exhaustive]
pub struct Visitor {
    /// Their identity and name.
    pub guest: Guest,
    /// With a level, the AI gives this player's orders.
    pub autopilot: Option<BotLevel>,
    /// What to check while the match runs.
    pub debugging: Option<Debugging>,
    /// For a room that a player hosts, whose replay no server keeps.
    pub recording: Option<Recording>,
    /// The room that they create is a party, for ranked play.
    pub gathers: bool,
}

impl Visitor {
    /// Somebody who plays for themselves.
    pub fn new(guest: Guest) -> Self {
        Self { guest, autopilot: None, debugging: None, recording: None, gathers: false }
    }

    /// The same, on their way to `destination`: to watch, to gather a party, or to the room of one key.
    pub fn bound_for(mut self, destination: &Destination) -> Self {
        destination.invite().into_iter().for_each(|invite| self.guest.expect(invite));
        self.guest.only_watches = matches!(destination, Destination::Watch(_));
        self.gathers = *destination == Destination::Ranked;
        self
    }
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
    Hosting(Box<Hosting>),
    Replay(Box<Viewer>),
    Closed,
}

/// What every venue keeps.
#[derive(Default)]
struct Shared {
    settings: LobbySettings,
    game: Option<GameLoop>,
    updates: VecDeque<Update>,
    steward: Steward,
    /// The screen may still be showing why something was turned down.
    has_rejected: bool,
}

impl Shared {
    fn set_settings(&mut self, settings: LobbySettings) {
        self.updates.push_back(maps::settings_update(&settings));
        self.settings = settings;
    }

    /// Hands on whatever has been recorded since the last call.
    fn pass_on_recordings(&mut self) {
        let Some(game) = &mut self.game else { return };
        // A guest who has come back must not replace their replay with one that has no ticks yet.
        let has_begun = game.sim().tick() > 0;
        if let Some(tape) = game.tape.as_mut().filter(|tape| has_begun || !tape.is_guests()) {
            self.updates.extend(Update::recorded(&mut tape.recorder));
        }
        self.updates
            .extend(game.debugger.iter_mut().flat_map(Debugger::take_files).map(Update::Debug));
    }

    fn notify(&mut self, text: impl Into<String>) {
        self.updates.push_back(Update::Notice(text.into()));
    }

    fn reject(&mut self, reason: &dyn std::fmt::Display) {
        self.has_rejected = true;
        self.steward.complaint = Some(reason.to_string());
        self.updates.push_back(Update::Rejected(reason.to_string()));
    }
}

impl<T: Transport> Session<T> {
    /// A lobby on this computer, with a bot already seated. `seed` seeds its match.
    pub fn solo(name: &str, seed: u64, recording: Recording) -> Self {
        Self::open(|shared| Ok(Venue::Solo(Box::new(Solo::new(name, seed, recording, shared)))))
    }

    /// Goes on with the solo match that `replay` holds so far, and that `secret` has signed.
    pub fn resume_solo(replay: Vec<u8>, secret: &Secret) -> Self {
        Self::open(|shared| Ok(Venue::Solo(Box::new(Solo::resume(replay, secret, shared)?))))
    }

    /// Plays a replay file. `load` is used if that is from another version of the game.
    pub fn replay(file: Vec<u8>, load: LoadModule) -> Self {
        Self::open(|shared| Ok(Venue::Replay(Box::new(Viewer::open(file, load, shared)?))))
    }

    /// A match between bots on this computer, watched with the whole map in sight.
    pub fn exhibition(setup: &MatchSetup) -> Self {
        Self::open(|shared| Ok(Venue::Solo(Box::new(Solo::exhibition(setup, shared)))))
    }

    /// Joins the room with this code, or with `None` creates one.
    pub fn online(code: Option<JoinCode>, visitor: Visitor, dial: Dial<T>) -> Self {
        Self::open(|_| Ok(Venue::Online(Box::new(Online::new(code, visitor, dial)))))
    }

    /// Runs a room beside the player's own game, for the guests that come by `entrance`.
    pub fn host(visitor: Visitor, entrance: Box<dyn Entrance>) -> Self {
        Self::open(|_| Ok(Venue::Hosting(Box::new(Hosting::new(visitor, entrance)))))
    }

    fn open(venue: impl FnOnce(&mut Shared) -> Result<Venue<T>, Failure>) -> Self {
        let mut shared = Shared::default();
        let venue = venue(&mut shared).unwrap_or_else(|failure| {
            shared.updates.push_back(Update::Failed(failure));
            Venue::Closed
        });
        Self { venue, shared }
    }

    /// Carries out a command from the screen.
    pub fn handle(&mut self, command: Command, now_us: u64) {
        let shared = &mut self.shared;
        let asks_lobby = matches!(
            command,
            Command::Lobby(_)
                | Command::ChooseMap(_)
                | Command::ChooseMapFile(_)
                | Command::Deed(Deed::Request(_))
        );
        if asks_lobby && std::mem::take(&mut shared.has_rejected) {
            shared.updates.push_back(Update::Retried);
        }
        let choose = |map| maps::request(&shared.settings, map).map(Command::Lobby);
        let resolved = match command {
            Command::ChooseMap(map) => choose(map),
            Command::ChooseMapFile(bytes) => {
                ic_sim::decode_map_file(&bytes).map(MapChoice::Custom).and_then(choose)
            }
            Command::Chat(text) => {
                return self.run_errand(|shared| shared.read_line(&text), now_us);
            }
            Command::Deed(deed) => return self.run_errand(|shared| shared.do_deed(deed), now_us),
            Command::Prefer { language, allows_spectators } => {
                return self
                    .run_errand(|shared| shared.prefer(language, allows_spectators), now_us);
            }
            Command::Typing(text) => return shared.complete(&text),
            Command::Order(_) if shared.game.as_ref().is_some_and(GameLoop::is_in_encore) => return,
            Command::ExportMap => {
                match maps::export(&shared.settings.map) {
                    Ok(file) => shared.updates.push_back(file),
                    Err(error) => shared.reject(&error),
                }
                return;
            }
            Command::FrameRate(rate) => {
                return shared.game.iter_mut().for_each(|it| it.workload.frames_per_second = rate);
            }
            Command::Follow(seat) if let Some(game) = &mut shared.game => {
                if !game.follow(seat) {
                    shared.reject(&"In this match a spectator stays with one team");
                }
                return;
            }
            Command::Mute(keys) => return shared.steward.mutes.replace(keys),
            Command::InjectDesync(_) if shared.is_competitive() => {
                return shared.reject(&steward::NOT_IN_COMPETITION);
            }
            Command::InjectDesync(place) => {
                return shared.game.iter_mut().for_each(|game| game.inject_desync(place));
            }
            command => Ok(command),
        };
        match resolved {
            Ok(command) => self.pass_to_venue(command, now_us),
            Err(error) => shared.reject(&format!("That map does not load: {error}")),
        }
    }

    fn pass_to_venue(&mut self, command: Command, now_us: u64) {
        let Self { venue, shared } = self;
        match venue {
            Venue::Solo(solo) => solo.handle(command, shared, now_us),
            Venue::Online(online) => online.handle(command, shared, now_us),
            Venue::Hosting(hosting) => hosting.handle(command, shared, now_us),
            Venue::Replay(viewer) => viewer.handle(&command, now_us),
            Venue::Closed => {}
        }
    }

    /// Has the steward decide, and takes what it decides on to the venue.
    fn run_errand(&mut self, decide: impl FnOnce(&mut Shared) -> Option<Errand>, now_us: u64) {
        match (decide(&mut self.shared), &mut self.venue) {
            (None, _) | (_, Venue::Replay(_)) => {}
            (Some(Errand::Command(command)), _) => self.pass_to_venue(command, now_us),
            (Some(Errand::Room(errand)), Venue::Online(online)) => {
                online.run_errand(errand, &mut self.shared)
            }
            (Some(Errand::Room(errand)), Venue::Hosting(hosting)) => {
                hosting.online.run_errand(errand, &mut self.shared)
            }
            (Some(Errand::Room(_)), _) => self.shared.reject(
                &"Pings, polls, passwords and link simulation need a room with other people in it",
            ),
        }
    }

    /// Does what is due, for a short while at most. Gives the time of the next call, if one is
    /// needed. `clock` tells microseconds.
    pub fn advance(&mut self, clock: &dyn Fn() -> u64) -> Option<u64> {
        let deadline_us = match &mut self.venue {
            Venue::Solo(solo) => solo.advance(&mut self.shared, clock),
            Venue::Online(online) => online.advance(&mut self.shared, clock),
            Venue::Hosting(hosting) => hosting.advance(&mut self.shared, clock),
            Venue::Replay(viewer) => viewer.advance(&mut self.shared, clock),
            Venue::Closed => None,
        };
        let encore_us = self.shared.game.as_mut().and_then(|game| game.run_encore(clock));
        self.shared.pass_on_recordings();
        self.shared.refresh_panels();
        deadline_us.into_iter().chain(encore_us).min()
    }

    /// The next thing that the screen should know.
    pub fn next_update(&mut self) -> Option<Update> {
        self.shared.updates.pop_front()
    }

    /// Writes the latest view, if a tick has run since the last one was taken.
    pub fn take_view(&mut self, view: &mut View) -> Option<Health> {
        match &mut self.venue {
            Venue::Replay(viewer) => viewer.take_view(view, &mut self.shared),
            _ => self.shared.game.as_mut()?.take_view(view),
        }
    }

    /// Gives the seat up, or ends a solo match or a hosted room. Last [updates](Self::next_update) follow.
    /// Dropping the session instead leaves the way back open.
    pub fn leave(&mut self, now_us: u64) {
        match std::mem::replace(&mut self.venue, Venue::Closed) {
            Venue::Online(online) => online.leave(now_us),
            Venue::Hosting(mut hosting) => hosting.close(&mut self.shared, now_us),
            _ => {}
        }
        self.shared.game.iter_mut().for_each(GameLoop::finish_recording);
        self.shared.pass_on_recordings();
    }
}
