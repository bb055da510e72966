//! The game browser: several directories' answers as one list.
//!
//! A front end fetches what [`GameBrowser::take_due`] names, each on its own, and hands the answers
//! back. So a directory that is dead or slow holds up no other.

mod rows;

use ic_protocol::directory::{
    BrowseFilter, ENGINE, GameListing, GameStatus, Listings, MAX_GAMES, VERSION,
};
use ic_protocol::fog::NetworkKind;

use crate::address::{AddressError, ServerAddress};
pub use rows::GameRow;

/// The most directories, the player's own server included. Each one more is somebody to be fooled by.
const MAX_DIRECTORIES: usize = 10;
/// What to say when the directories have no game.
pub const NO_GAMES: &str = "No game is listed. Create a room and choose Public, and it shows here.";
const ASKING: &str = "Asking…";
const REFRESH_S: f64 = 4.0;
/// A directory's games stay through this many answers that do not come.
const MAX_MISSES: u8 = 3;
/// A directory could otherwise have every visitor call hundreds of hosts.
const MAX_PINGED: usize = 12;

/// Something for a front end to fetch.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Errand {
    /// The route `games`, for [`GameBrowser::take_answer`].
    Browse(ServerAddress),
    /// The route `healthz`, timed for [`GameBrowser::take_ping`].
    Ping(ServerAddress),
}

/// One directory.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DirectoryRow {
    /// Where it is.
    pub address: ServerAddress,
    /// How it has answered.
    pub state: String,
    /// The player has added it, and may remove it.
    pub is_added: bool,
}

/// Why a directory cannot be added. The message is for the player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum DirectoryError {
    #[error(transparent)]
    Address(#[from] AddressError),
    #[error("A directory needs an https address, or anybody on the way could forge its games.")]
    NotSecure,
    #[error("That directory is in the list already.")]
    Known,
    #[error("Ten directories are the most. Remove one first.")]
    TooMany,
}

/// The state of the screen.
#[derive(Default)]
pub struct GameBrowser {
    /// What the player is looking for.
    pub filter: BrowseFilter,
    sources: Vec<Source>,
    /// `None` until it has answered.
    pings_ms: Vec<(ServerAddress, Option<u32>)>,
}

struct Source {
    address: ServerAddress,
    is_added: bool,
    /// `None` while it is being asked.
    due_s: Option<f64>,
    misses: u8,
    pinged: usize,
    /// Each game, with whether the directory vouches for it, and its server.
    games: Result<Vec<(GameListing, bool, ServerAddress)>, &'static str>,
}

/// A switch that narrows the list: its label, whether it is on, and how to set it.
pub type Narrowing = (&'static str, fn(&BrowseFilter) -> bool, fn(&mut BrowseFilter, bool));

/// The switches above the list.
pub const NARROWINGS: [Narrowing; 2] = [
    (
        "Free seats",
        |it| it.status.is_some(),
        |it, is_on| it.status = is_on.then_some(GameStatus::Waiting),
    ),
    (
        "Maphack-proof",
        |it| it.network.is_some(),
        |it, is_on| it.network = is_on.then_some(NetworkKind::FogAuthoritative),
    ),
];

impl GameBrowser {
    /// `home` is the server that the player is on already. Unsound `directories` are left out.
    pub fn new(home: Option<ServerAddress>, directories: &[String]) -> Self {
        let mut browser = Self {
            sources: Vec::from_iter(home.map(|it| Source::new(it, false))),
            ..Self::default()
        };
        directories.iter().for_each(|text| _ = browser.add(text, &mut Vec::new()));
        browser
    }

    /// Adds a directory, here and to the `stored` ones.
    ///
    /// # Errors
    /// When it is not one that may be added.
    pub fn add(&mut self, text: &str, stored: &mut Vec<String>) -> Result<(), DirectoryError> {
        let address: ServerAddress = text.parse()?;
        match () {
            () if self.sources.iter().any(|it| it.address == address) => {
                return Err(DirectoryError::Known);
            }
            () if !address.is_safe() => return Err(DirectoryError::NotSecure),
            () if self.sources.len() >= MAX_DIRECTORIES => return Err(DirectoryError::TooMany),
            () => stored.push(address.to_string()),
        }
        self.sources.push(Source::new(address, true));
        Ok(())
    }

    /// Removes one from both.
    pub fn remove(&mut self, address: &ServerAddress, stored: &mut Vec<String>) {
        self.sources.retain(|it| it.address != *address);
        stored.retain(|text| text.parse().as_ref() != Ok(address));
    }

    /// What to fetch now.
    pub fn take_due(&mut self, now_s: f64) -> Vec<Errand> {
        let mut errands = Vec::new();
        for source in &mut self.sources {
            errands.extend(
                source
                    .due_s
                    .take_if(|due_s| *due_s <= now_s)
                    .map(|_| Errand::Browse(source.address.clone())),
            );
            // A stranger's server is not contacted until the player chooses its game.
            let vouched = source
                .games
                .iter()
                .flatten()
                .filter(|(game, is_own, _)| *is_own && game.engine == ENGINE);
            for (.., server) in vouched {
                if source.pinged < MAX_PINGED && self.pings_ms.iter().all(|(it, _)| it != server) {
                    source.pinged += 1;
                    self.pings_ms.push((server.clone(), None));
                    errands.push(Errand::Ping(server.clone()));
                }
            }
        }
        errands
    }

    /// Takes a directory's answer, or with `None` that it gave none that can be read.
    pub fn take_answer(&mut self, address: &ServerAddress, answer: Option<Listings>, now_s: f64) {
        let Some(source) = self.sources.iter_mut().find(|it| it.address == *address) else {
            return;
        };
        source.due_s = Some(now_s + REFRESH_S);
        source.misses = if answer.is_some() { 0 } else { source.misses.saturating_add(1) };
        let games = match answer {
            Some(Listings { version: VERSION, games }) => games.into_iter().take(MAX_GAMES),
            Some(_) => return source.games = Err("Needs a later version of the game"),
            None if source.games.is_ok() && source.misses <= MAX_MISSES => return,
            None => return source.games = Err("Does not answer"),
        };
        let is_home = !source.is_added;
        let sound = games.filter_map(|mut listed| {
            listed.game.clean();
            let named = listed.game.server.parse::<ServerAddress>().ok();
            // A directory's own games are reached through it, whichever of its relays has them.
            let server = if listed.is_own {
                named.filter(|it| is_home || it.is_secure()).unwrap_or(address.clone())
            } else {
                named.filter(ServerAddress::is_safe)?
            };
            // Only a feed can speak for another engine.
            let is_known = listed.game.engine == ENGINE
                || listed.is_own && rows::other_engine(&listed.game).is_some();
            is_known.then_some((listed.game, listed.is_own, server))
        });
        source.games = Ok(sound.collect());
    }

    /// Takes the time of a round trip.
    pub fn take_ping(&mut self, server: &ServerAddress, ping_ms: u32) {
        self.pings_ms
            .iter_mut()
            .filter(|(it, _)| it == server)
            .for_each(|(_, it)| *it = Some(ping_ms));
    }

    /// What to say when [`rows`](Self::rows) gives none.
    pub fn empty_text(&self) -> String {
        let answers = || self.sources.iter().filter_map(|source| source.games.as_ref().ok());
        let is_asking = self.sources.iter().any(|it| it.games == Err(ASKING));
        match answers().map(Vec::len).sum() {
            0 if is_asking => "Looking for games…".into(),
            0 if answers().next().is_none() => "No directory answers just now.".into(),
            0 => NO_GAMES.into(),
            1 => "1 game is listed, but your search or filters hide it.".into(),
            count => format!("{count} games are listed, but your search or filters hide them."),
        }
    }

    /// The directories.
    pub fn directories(&self) -> Vec<DirectoryRow> {
        let row = |source: &Source| {
            let state = match source.games.as_ref().map(Vec::len) {
                Ok(1) => "1 game".into(),
                Ok(count) => format!("{count} games"),
                Err(state) => (*state).into(),
            };
            DirectoryRow { address: source.address.clone(), state, is_added: source.is_added }
        };
        self.sources.iter().map(row).collect()
    }
}

impl Source {
    fn new(address: ServerAddress, is_added: bool) -> Self {
        Self { address, is_added, due_s: Some(0.0), misses: 0, pinged: 0, games: Err(ASKING) }
    }
}

/// Reads the body of a directory's answer.
pub fn read_answer(body: &[u8]) -> Option<Listings> {
    serde_json::from_slice(body).ok()
}

#[cfg(test)]
mod tests;
