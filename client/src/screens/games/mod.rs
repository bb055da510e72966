//! The game browser: several directories' answers as one list.
//!
//! A front end fetches what [`GameBrowser::take_due`] names, each on its own, and hands the answers
//! back. So a directory that is dead or slow holds up no other.

use ic_protocol::Invite;
use ic_protocol::directory::{
    BrowseFilter, ENGINE, GameListing, GameStatus, Listings, MAX_GAMES, VERSION,
};
use ic_protocol::fog::NetworkKind;

use super::Destination;
use crate::address::{AddressError, ServerAddress};

/// The most directories, the player's own server included. Each one more is somebody to be fooled by.
pub const MAX_DIRECTORIES: usize = 10;
/// What to say when no game is shown.
pub const NO_GAMES: &str = "No game is listed. Create a room and choose Public, and it shows here.";
const REFRESH_S: f64 = 4.0;
/// A directory's games stay through this many answers that do not come.
const MAX_MISSES: u8 = 3;
const MAX_ROWS: usize = 200;
/// A directory could otherwise have every visitor call hundreds of hosts.
const MAX_PINGED: usize = 12;

/// Something for a front end to fetch.
#[derive(Clone, Debug, PartialEq)]
pub enum Errand {
    /// The route `games`, for [`GameBrowser::take_answer`].
    Browse(ServerAddress),
    /// The route `healthz`, timed for [`GameBrowser::take_ping`].
    Ping(ServerAddress),
}

/// One game in the list. All of its text is to be shown as text.
#[derive(Clone, Debug, PartialEq)]
pub struct GameRow {
    /// Whose game it is.
    pub title: String,
    /// Its map, seats, network and so on.
    pub detail: String,
    /// Who vouches for it, its region and its ping.
    pub origin: String,
    /// Nobody whom the player has named vouches for it.
    pub is_unverified: bool,
    /// The server to go to.
    pub server: ServerAddress,
    /// Each button's label, and where it leads there.
    pub ways: Vec<(&'static str, Destination)>,
}

/// One directory.
#[derive(Clone, Debug, PartialEq)]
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
            let vouched = source.games.iter().flatten().filter(|(_, is_own, _)| *is_own);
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
            (listed.game.engine == ENGINE).then_some((listed.game, listed.is_own, server))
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

    /// The games that pass the filter, the most trusted first.
    pub fn rows(&self) -> Vec<GameRow> {
        let mut rows = Vec::new();
        let mut shown: Vec<(&GameListing, &ServerAddress, bool)> = Vec::new();
        for is_vouched in [true, false] {
            for source in &self.sources {
                let games =
                    source.games.iter().flatten().filter(|(game, is_own, _)| {
                        *is_own == is_vouched && self.filter.admits(game)
                    });
                let mut places = MAX_ROWS / self.sources.len();
                for (game, _, relay) in games {
                    let server = if is_vouched { &source.address } else { relay };
                    // A stranger's false copy must not stand in for the true listing.
                    let is_twin = |&(other, at, was_vouched): &(&GameListing, _, bool)| {
                        at == server
                            && other.invite == game.invite
                            && (was_vouched || other == game)
                    };
                    if places > 0
                        && !shown.iter().any(is_twin)
                        && let Ok(invite) = game.invite.parse()
                    {
                        shown.push((game, server, is_vouched));
                        rows.push(self.row(game, invite, (source, is_vouched, relay)));
                        places -= 1;
                    }
                }
            }
        }
        rows
    }

    fn row(
        &self,
        game: &GameListing,
        invite: Invite,
        (source, is_vouched, relay): (&Source, bool, &ServerAddress),
    ) -> GameRow {
        let is_same_version = game.version == ic_sim::SIM_ID.to_string();
        let map = ic_sim::built_in_maps()
            .iter()
            .find(|map| map.key == game.map)
            .map_or(&*game.map, |map| map.name);
        let seats = match game.status {
            _ if !is_same_version => "Another version".into(),
            GameStatus::InProgress => "Playing".into(),
            GameStatus::Full => "Full".into(),
            GameStatus::Waiting => format!("{} of {} seats", game.players.len(), game.seats),
        };
        let hosting = if invite.pin.is_some() { "Hosted by a player" } else { "" };
        let password = if game.has_password { "Password" } else { "" };
        let trust = match (is_vouched, source.is_added) {
            (true, false) => "This server".into(),
            (true, true) => format!("Community: {}", source.address.host()),
            (false, _) => format!("Unverified: unknown relay {}", relay.host()),
        };
        let ping_ms = self.pings_ms.iter().find(|(it, _)| it == relay).and_then(|(_, it)| *it);
        let ways = [
            (game.status == GameStatus::Waiting, ("Join", Destination::Room(Some(invite.clone())))),
            (game.allows_spectators, ("Watch", Destination::Watch(invite))),
        ];
        GameRow {
            title: format!("{}'s game", game.host),
            detail: joined(&[map, &seats, &game.rules, game.network.name(), hosting, password]),
            origin: joined(&[
                &trust,
                &game.region,
                &ping_ms.map(|it| format!("{it} ms")).unwrap_or_default(),
            ]),
            is_unverified: !is_vouched,
            server: if is_vouched { &source.address } else { relay }.clone(),
            ways: ways
                .into_iter()
                .filter(|(is_open, _)| *is_open && is_same_version)
                .map(|(_, way)| way)
                .collect(),
        }
    }
}

impl Source {
    fn new(address: ServerAddress, is_added: bool) -> Self {
        Self { address, is_added, due_s: Some(0.0), misses: 0, pinged: 0, games: Err("Asking…") }
    }
}

/// Reads the body of a directory's answer.
pub fn read_answer(body: &[u8]) -> Option<Listings> {
    serde_json::from_slice(body).ok()
}

fn joined(parts: &[&str]) -> String {
    parts.iter().filter(|it| !it.is_empty()).copied().collect::<Vec<_>>().join(" · ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answer(games: &[(bool, &str, &str)]) -> Option<Listings> {
        let game = |&(is_own, server, invite): &(bool, &str, &str)| {
            let game = serde_json::json!({ "engine": ENGINE, "version": ic_sim::SIM_ID, "server": server, "invite": invite, "host": "A\n<b>", "new": 1 });
            serde_json::json!({ "is_own": is_own, "game": game })
        };
        read_answer(
            serde_json::json!({ "version": 1, "games": Vec::from_iter(games.iter().map(game)) })
                .to_string()
                .as_bytes(),
        )
    }

    #[test]
    fn directories_are_merged_by_trust_and_a_stranger_is_never_called() {
        let [home, clan] = ["http://den:8080", "https://clan.example"]
            .map(|it| it.parse::<ServerAddress>().unwrap());
        let mut browser = GameBrowser::new(
            Some(home.clone()),
            &[clan.to_string(), "https://dead.example".into()],
        );
        assert_eq!(browser.take_due(0.0).len(), 3);
        let strangers = [
            (false, "https://clan.example", "3333"),
            (false, "https://x.example", "4444"),
            (false, "http://x.example", "5555"),
            (false, "javascript:x", "6666"),
            (true, "", "2222"),
        ];
        browser.take_answer(&home, answer(&strangers), 0.0);
        browser.take_answer(&clan, answer(&[(true, "", "3333"), (true, "", "no code")]), 0.0);
        assert_eq!(browser.take_due(1.0), [home.clone(), clan].map(Errand::Ping));
        browser.take_ping(&home, 12);
        let rows = browser.rows();
        assert_eq!(
            Vec::from_iter(rows.iter().map(|it| &it.origin)),
            [
                "This server · 12 ms",
                "Community: clan.example",
                "Unverified: unknown relay x.example"
            ]
        );
        assert_eq!((rows[0].title.as_str(), rows[0].ways[0].0), ("A <b>'s game", "Join"));
        assert_eq!(
            browser.take_due(5.0).len(),
            2,
            "the one that has not answered is not asked twice"
        );
    }

    #[test]
    fn only_ten_directories_and_only_safe_ones() {
        let (mut browser, stored) = (GameBrowser::default(), &mut Vec::new());
        for text in ["http://example.org", "192.168.1.4:8080", "http://localhost.example.org"] {
            assert_eq!(browser.add(text, stored), Err(DirectoryError::NotSecure));
        }
        let added: Vec<_> =
            (1..=11).map(|port| browser.add(&format!("localhost:{port}"), stored)).collect();
        assert_eq!((added[10], stored.len()), (Err(DirectoryError::TooMany), 10));
    }
}
