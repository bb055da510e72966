//! The listed games that one server knows at first hand: its own, those published to it, and
//! its feeds'.

mod notice;
mod publisher;
mod remote;

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::Mutex;
use std::time::Duration;

use ic_protocol::JoinCode;
use ic_protocol::directory::{
    BrowseFilter, CNCNET, ENGINE, GameListing, ListedGame, Listings, MAX_GAMES, OPENRA, VERSION,
};
use serde::{Deserialize, Serialize};

use crate::quota::{Quota, household};
use crate::{Exposition, ServiceOptions, lock, now_unix_ms};
pub(crate) use notice::{Envelope, Receipt, Rejection};
use notice::{MAX_SKEW_MS, Notice};
pub(crate) use publisher::start_publisher;
pub use remote::{DirectoryError, RemoteDirectory};

const MAX_LISTINGS_PER_ADDRESS: usize = 100;
/// Each answer is held until it has been read.
const ANSWER_BYTES: usize = 256 * 1024;
/// A listing that has ended is remembered until none of its notices could be sent again.
const MEMORY_MS: u64 = 2 * MAX_SKEW_MS;

pub(crate) struct Directory {
    ttl_ms: u64,
    max_listings: usize,
    state: Mutex<State>,
}

struct State {
    own: HashMap<JoinCode, GameListing>,
    /// By key, each with the address that first published it.
    published: HashMap<[u8; 32], (Entry, IpAddr)>,
    /// By engine.
    fed: HashMap<&'static str, Vec<Entry>>,
    adverts: usize,
    swept_unix_ms: u64,
    new_listings: Quota,
    notices: Quota,
    browses: Quota,
    notices_taken: u64,
}

/// A listing as the servers of a fleet share it.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Entry {
    /// The code of an own room, a published listing's key, or what tells a feed's games apart.
    id: String,
    is_own: bool,
    /// How many its publisher had listed before it. Everybody's first comes before anybody's second.
    turn: usize,
    /// Of two entries with one id, the later counts.
    signed_unix_ms: u64,
    expires_unix_ms: u64,
    /// `None` once it has been taken down.
    game: Option<GameListing>,
}

impl Entry {
    fn is_shown(&self, now_unix_ms: u64) -> bool {
        self.game.is_some() && now_unix_ms < self.expires_unix_ms
    }
}

impl Directory {
    pub(crate) fn new(options: &ServiceOptions) -> Self {
        let state = State {
            own: HashMap::new(),
            published: HashMap::new(),
            fed: HashMap::new(),
            adverts: 0,
            swept_unix_ms: 0,
            new_listings: Quota::new(MAX_LISTINGS_PER_ADDRESS as u32, (1, 6)),
            notices: Quota::new(400, (50, 1)),
            browses: Quota::new(50, (10, 1)),
            notices_taken: 0,
        };
        Self {
            ttl_ms: options.heartbeat_ttl.as_millis() as u64,
            max_listings: options.max_listings,
            state: Mutex::new(state),
        }
    }

    pub(crate) fn set_own(&self, code: &JoinCode, game: Option<GameListing>) {
        let own = &mut lock(&self.state).own;
        match game {
            Some(game) => own.insert(code.clone(), game),
            None => own.remove(code),
        };
    }

    pub(crate) fn own(&self) -> HashMap<JoinCode, GameListing> {
        lock(&self.state).own.clone()
    }

    /// Replaces the games of one feed, which are shown for `life`.
    pub(crate) fn set_fed(&self, engine: &'static str, games: Vec<GameListing>, life: Duration) {
        let now_unix_ms = now_unix_ms();
        // The same in every node that reads this feed, and different for games that look alike.
        let mut seen = HashMap::new();
        let mut id = |game: &GameListing| {
            let name = [engine, &game.link, &game.host, &game.title, &game.rules].join("\n");
            format!("{name}\n{}", seen.entry(name.clone()).and_modify(|it| *it += 1).or_insert(0))
        };
        let entry = |(turn, game): (usize, GameListing)| Entry {
            id: id(&game),
            is_own: true,
            turn,
            signed_unix_ms: now_unix_ms,
            expires_unix_ms: now_unix_ms + life.as_millis() as u64,
            game: Some(game),
        };
        let entries = games.into_iter().take(MAX_GAMES).enumerate().map(entry).collect();
        lock(&self.state).fed.insert(engine, entries);
    }

    pub(crate) fn note_adverts(&self, count: usize) {
        lock(&self.state).adverts = count;
    }

    pub(crate) fn may_browse(&self, peer: IpAddr) -> bool {
        lock(&self.state).browses.spend(peer)
    }

    /// Publishes, updates or takes down another server's listing.
    pub(crate) fn take(
        &self,
        envelope: &Envelope,
        peer: IpAddr,
        now_unix_ms: u64,
    ) -> Result<Receipt, Rejection> {
        lock(&self.state).notices.spend(peer).then_some(()).ok_or(Rejection::TooFast)?;
        let Notice { signed_unix_ms, game, .. } = envelope.open(now_unix_ms)?;
        let state = &mut *lock(&self.state);
        if now_unix_ms.abs_diff(state.swept_unix_ms) > 1_000 {
            state.swept_unix_ms = now_unix_ms;
            state.published.retain(|_, (it, _)| now_unix_ms < it.expires_unix_ms + MEMORY_MS);
        }
        let known = state.published.get(&envelope.key.0);
        if known.is_some_and(|(it, _)| it.signed_unix_ms >= signed_unix_ms) {
            return Err(Rejection::Repeated);
        }
        let (publisher, turn) = match known {
            Some((it, publisher)) if it.is_shown(now_unix_ms) => (*publisher, it.turn),
            _ => (household(peer), self.admit(state, household(peer), now_unix_ms)?),
        };
        let entry = Entry {
            id: envelope.key.to_string(),
            is_own: false,
            turn,
            signed_unix_ms,
            expires_unix_ms: now_unix_ms + self.ttl_ms,
            game,
        };
        state.published.insert(envelope.key.0, (entry, publisher));
        state.notices_taken += 1;
        Ok(Receipt { ttl_s: self.ttl_ms / 1_000 })
    }

    /// Gives the new listing's turn.
    fn admit(
        &self,
        state: &mut State,
        publisher: IpAddr,
        now_unix_ms: u64,
    ) -> Result<usize, Rejection> {
        let shown = || state.published.values().filter(|(it, _)| it.is_shown(now_unix_ms));
        let is_full = shown().count() >= self.max_listings
            || state.published.len() >= self.max_listings.saturating_mul(8);
        let turn = shown().filter(|(_, it)| *it == publisher).count();
        if is_full || turn >= MAX_LISTINGS_PER_ADDRESS {
            return Err(Rejection::Full);
        }
        state.new_listings.spend(publisher).then_some(turn).ok_or(Rejection::TooFast)
    }

    /// Its own rooms stay listed for `own_ms`, which is how long they outlast this server.
    pub(crate) fn entries(&self, now_unix_ms: u64, own_ms: u64) -> Vec<Entry> {
        let state = lock(&self.state);
        let own = state.own.iter().map(|(code, game)| Entry {
            id: code.to_string(),
            is_own: true,
            turn: 0,
            signed_unix_ms: now_unix_ms,
            expires_unix_ms: now_unix_ms + own_ms,
            game: Some(game.clone()),
        });
        let fed = state.fed.values().flatten().filter(|it| it.is_shown(now_unix_ms));
        own.chain(state.published.values().map(|(it, _)| it).chain(fed).cloned()).collect()
    }

    pub(crate) fn report(&self, metrics: &mut Exposition) {
        let (state, now_unix_ms) = (lock(&self.state), now_unix_ms());
        let published = state.published.values().filter(|(it, _)| it.is_shown(now_unix_ms));
        metrics.add(
            "ic_listings",
            "Listed games that this server holds.",
            state.own.len() + published.count(),
        );
        metrics.add(
            "ic_listing_notices_total",
            "Heartbeats and changes from other servers.",
            state.notices_taken,
        );
        let fed = |engine| {
            state
                .fed
                .get(engine)
                .into_iter()
                .flatten()
                .filter(|it| it.is_shown(now_unix_ms))
                .count()
        };
        metrics.add("ic_openra_games", "Games from OpenRA's list.", fed(OPENRA));
        metrics.add("ic_cncnet_games", "Games from CnCNet's channels.", fed(CNCNET));
        metrics.add("ic_openra_adverts", "Rooms that OpenRA's master lists.", state.adverts);
    }
}

/// What a browser is shown of these entries.
pub(crate) fn select<'a>(
    entries: impl Iterator<Item = &'a Entry>,
    filter: &BrowseFilter,
    now_unix_ms: u64,
) -> Listings {
    let mut entries: Vec<_> = entries.collect();
    entries.sort_unstable_by_key(|it| (&it.id, std::cmp::Reverse(it.signed_unix_ms)));
    entries.dedup_by_key(|it| &it.id);
    let shown = entries.into_iter().filter(|it| it.is_shown(now_unix_ms));
    let mut games: Vec<_> = shown
        .filter_map(|it| Some((it, it.game.as_ref().filter(|it| filter.admits(it))?)))
        .collect();
    games.sort_by_key(|(entry, game)| {
        (game.engine != ENGINE, !entry.is_own, entry.turn, game.status)
    });
    let mut bytes = 0;
    let games = games.into_iter().take(MAX_GAMES).take_while(|(_, game)| {
        bytes += serde_json::to_vec(game).map_or(0, |json| json.len());
        bytes <= ANSWER_BYTES
    });
    let games = games.map(|(entry, game)| ListedGame { is_own: entry.is_own, game: game.clone() });
    Listings { version: VERSION, games: games.collect() }
}

#[cfg(test)]
mod tests;
