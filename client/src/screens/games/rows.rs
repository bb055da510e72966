//! The list's rows: this game's rooms by trust, and then other engines'.

use ic_protocol::Invite;
use ic_protocol::directory::{CNCNET, ENGINE, GameListing, GameStatus, OPENRA};

use super::{GameBrowser, Source};
use crate::address::ServerAddress;
use crate::screens::Destination;

/// Of this game, and again of the others.
const MAX_ROWS: usize = 200;

/// One game in the list. All of its text is to be shown as text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GameRow {
    /// Which game it is.
    pub engine: &'static str,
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
    /// A label, and a link of a known scheme that opens it in another program.
    pub link: Option<(&'static str, String)>,
}

impl GameBrowser {
    /// The games that pass the filter, the most trusted first.
    pub fn rows(&self) -> Vec<GameRow> {
        let mut rows = Vec::new();
        let mut shown: Vec<(&GameListing, &ServerAddress, bool)> = Vec::new();
        for is_vouched in [true, false] {
            for source in &self.sources {
                let games = source.games.iter().flatten().filter(|(game, is_own, _)| {
                    *is_own == is_vouched && game.engine == ENGINE && self.filter.admits(game)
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
        self.add_other_engines(&mut rows);
        rows
    }

    fn add_other_engines(&self, rows: &mut Vec<GameRow>) {
        let mut shown: Vec<&GameListing> = Vec::new();
        for source in &self.sources {
            let earlier = shown.len();
            for (game, ..) in
                source.games.iter().flatten().filter(|(game, ..)| self.filter.admits(game))
            {
                // Two directories may read one feed at different times.
                let is_twin = |it: &&GameListing| {
                    (&it.link, &it.title, &it.host) == (&game.link, &game.title, &game.host)
                };
                if let Some(engine) = other_engine(game)
                    .filter(|_| shown.len() < MAX_ROWS && !shown[..earlier].iter().any(is_twin))
                {
                    shown.push(game);
                    rows.push(other_row(game, engine, source));
                }
            }
        }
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
        let seats = if is_same_version { seats(game) } else { "Another version".into() };
        let hosting = if invite.pin.is_some() { "Hosted by a player" } else { "" };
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
            engine: "Iron Curtain",
            title: format!("{}'s game", game.host),
            detail: joined(&[
                map,
                &seats,
                &game.rules,
                game.network.name(),
                hosting,
                password(game),
            ]),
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
            link: None,
        }
    }
}

/// The name of its engine, if that is another and a known one.
pub(super) fn other_engine(game: &GameListing) -> Option<&'static str> {
    match game.engine.as_str() {
        OPENRA => Some("OpenRA"),
        CNCNET => Some("CnCNet"),
        _ => None,
    }
}

fn other_row(game: &GameListing, engine: &'static str, source: &Source) -> GameRow {
    let is_open = game.status == GameStatus::Waiting && !game.link.is_empty();
    let directory = if source.is_added { source.address.host() } else { "this server" };
    GameRow {
        engine,
        title: if game.title.is_empty() {
            format!("{}'s game", game.host)
        } else {
            game.title.clone()
        },
        detail: joined(&[&game.rules, &game.map, &seats(game), password(game), &game.version]),
        origin: joined(&[&format!("Played in {engine}, listed by {directory}"), &game.region]),
        is_unverified: false,
        server: source.address.clone(),
        ways: Vec::new(),
        link: is_open.then(|| ("Open in OpenRA", game.link.clone())),
    }
}

fn seats(game: &GameListing) -> String {
    match game.status {
        GameStatus::InProgress => "Playing".into(),
        GameStatus::Full if game.taken_seats() < game.seats.into() => "Locked".into(),
        GameStatus::Full => "Full".into(),
        GameStatus::Waiting => format!("{} of {} seats", game.taken_seats(), game.seats),
        _ => String::new(),
    }
}

fn password(game: &GameListing) -> &'static str {
    if game.has_password { "Password" } else { "" }
}

fn joined(parts: &[&str]) -> String {
    parts.iter().filter(|it| !it.is_empty()).copied().collect::<Vec<_>>().join(" · ")
}
