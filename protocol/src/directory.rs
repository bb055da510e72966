//! The game directory: what a listing says, and how one is published and found.

use serde::{Deserialize, Serialize};

use crate::fog::NetworkKind;
use crate::limits::{MAX_NAME_CHARS, MAX_PLAYERS};
use crate::{PublicKey, clean_text};

/// The format of a directory's JSON.
pub const VERSION: u32 = 1;
/// The most games in one answer.
pub const MAX_GAMES: usize = 500;
/// The most that a reader takes of an answer.
pub const MAX_ANSWER_BYTES: usize = 2 * 1024 * 1024;
/// This game, among those that a directory may list.
pub const ENGINE: &str = "iron-curtain";
/// The engine of the games in OpenRA's master list.
pub const OPENRA: &str = "openra";
/// The engine of the games that CnCNet's hosts announce.
pub const CNCNET: &str = "cncnet";
const MAX_LABEL_CHARS: usize = 64;
const MAX_SERVER_CHARS: usize = 200;

/// A directory of games. No game traffic goes through one.
pub trait TrackingServer {
    /// Why a call failed.
    type Error;

    /// Lists a game, until it has gone without an update for the directory's time to live.
    fn publish(&mut self, listing: &GameListing) -> Result<ListingId, Self::Error>;

    /// Replaces a listing. An unchanged one is its heartbeat.
    fn update(&mut self, id: ListingId, listing: &GameListing) -> Result<(), Self::Error>;

    /// Takes a listing down.
    fn unpublish(&mut self, id: ListingId) -> Result<(), Self::Error>;

    /// The games that pass `filter`.
    fn browse(&mut self, filter: &BrowseFilter) -> Result<Listings, Self::Error>;
}

/// The key that signs every change to one listing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ListingId(pub PublicKey);

/// What a room says of itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct GameListing {
    /// Which game it is.
    pub engine: String,
    /// Only the same version can join. For this game it is the sim's id.
    pub version: String,
    /// The address of its server's page. Empty if that is the directory's own.
    pub server: String,
    /// What leads to it there, as an [`Invite`](crate::Invite) is written.
    pub invite: String,
    /// Where its server is, in its operator's words.
    pub region: String,
    /// For another engine's game, what opens it in that engine. After [`clean`](Self::clean) it is
    /// empty or of a known scheme.
    pub link: String,
    /// The room's name, for engines whose rooms have one.
    pub title: String,
    /// Its host's name.
    pub host: String,
    /// The map's name.
    pub map: String,
    /// The name of its rules.
    pub rules: String,
    /// The names in its seats: people, and then bots.
    pub players: Vec<String>,
    /// The seats that are taken by others than those named.
    pub unnamed_players: u8,
    /// How many of its seats bots have.
    pub bots: u8,
    /// How many seats the map has.
    pub seats: u8,
    /// Whether a seat can be had.
    pub status: GameStatus,
    /// Who runs the match.
    pub network: NetworkKind,
    /// Anybody new has to give a password.
    pub has_password: bool,
    /// It may be watched.
    pub allows_spectators: bool,
}

/// How far a listed game has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum GameStatus {
    /// It has a free seat.
    #[default]
    Waiting,
    /// It has none, or is locked.
    Full,
    /// Its match has started.
    InProgress,
}

/// A directory's answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Listings {
    /// [`VERSION`].
    pub version: u32,
    /// Its own first, then each publisher's in turns, and then other engines'.
    pub games: Vec<ListedGame>,
}

/// One game in a directory.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ListedGame {
    /// Its code is one of the directory's own, or it comes from a feed that the directory's operator
    /// chose. Anybody could have published any other.
    pub is_own: bool,
    /// What it says.
    pub game: GameListing,
}

/// What a listing must match. The default lets everything pass.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct BrowseFilter {
    /// Only this status.
    pub status: Option<GameStatus>,
    /// Only this way of running a match.
    pub network: Option<NetworkKind>,
    /// Only this game.
    pub engine: Option<String>,
    /// Only regions that begin so, in any letter case.
    pub region: Option<String>,
    /// Only those with each of these words in their engine, title, map, rules, region or names, in any letter case.
    pub text: Option<String>,
}

impl BrowseFilter {
    /// Whether `game` passes.
    pub fn admits(&self, game: &GameListing) -> bool {
        let mentions = |text: &String| {
            let fields =
                [&game.engine, &game.title, &game.host, &game.map, &game.rules, &game.region];
            let fields: Vec<_> = fields.into_iter().chain(&game.players).map(searchable).collect();
            let text = searchable(text);
            text.split_whitespace().all(|word| fields.iter().any(|field| field.contains(word)))
        };
        self.status.is_none_or(|it| it == game.status)
            && self.network.is_none_or(|it| it == game.network)
            && self.engine.as_ref().is_none_or(|it| *it == game.engine)
            && self
                .region
                .as_ref()
                .is_none_or(|it| game.region.to_lowercase().starts_with(&it.to_lowercase()))
            && self.text.as_ref().is_none_or(mentions)
    }
}

/// A listing names its map by a key such as `dry_gulch`, which a player reads as "Dry Gulch".
fn searchable(text: impl AsRef<str>) -> String {
    text.as_ref().to_lowercase().replace(['_', '-'], " ")
}

impl GameListing {
    /// How many of its seats are taken.
    pub fn taken_seats(&self) -> usize {
        self.players.len() + usize::from(self.unnamed_players)
    }

    /// Cuts a stranger's listing to size, and takes out what could forge other text.
    pub fn clean(&mut self) {
        let cut = self.players.len().saturating_sub(MAX_PLAYERS).try_into().unwrap_or(u8::MAX);
        self.unnamed_players = self.unnamed_players.saturating_add(cut);
        self.players.truncate(MAX_PLAYERS);
        if !(self.engine == OPENRA && is_openra_link(&self.link)) {
            self.link.clear();
        }
        let names = self.players.iter_mut().chain([&mut self.host]).map(|it| (it, MAX_NAME_CHARS));
        let labels = [
            &mut self.engine,
            &mut self.version,
            &mut self.invite,
            &mut self.region,
            &mut self.title,
            &mut self.map,
            &mut self.rules,
        ];
        let labels = labels.into_iter().map(|it| (it, MAX_LABEL_CHARS));
        for (text, max_chars) in names.chain(labels).chain([(&mut self.server, MAX_SERVER_CHARS)]) {
            *text = clean_text(text, max_chars);
        }
    }
}

/// `openra-MOD-VERSION://HOST:PORT` and nothing more, since a program gets it as an argument.
fn is_openra_link(link: &str) -> bool {
    let is_made_of = |text: &str, marks: &[u8]| {
        text.starts_with(|it: char| it.is_ascii_alphanumeric() || it == '[')
            && text.bytes().all(|it| it.is_ascii_alphanumeric() || marks.contains(&it))
    };
    let parts = link.strip_prefix("openra-").and_then(|rest| rest.split_once("://"));
    link.len() <= MAX_SERVER_CHARS
        && parts.is_some_and(|(name, address)| {
            is_made_of(name, b"-.+") && is_made_of(address, b"-.:[]")
        })
}
