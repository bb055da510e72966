//! What a service has in common with other servers: listings, and the choice of a relay.

use std::convert::Infallible;
use std::net::IpAddr;
use std::sync::LazyLock;
use std::time::Duration;

use ic_protocol::directory::{BrowseFilter, ENGINE, GameListing, Listings};
use ic_protocol::wire::Refusal;
use ic_protocol::{Invite, JoinCode};
use tokio::sync::Semaphore;
use tokio::task::JoinSet;

use super::{Entry, Service};
use crate::directory::{select, start_publisher};
use crate::fleet::{Fleet, Holdings, NODE_LIFE_MS, Node, proof_of};
use crate::{Exposition, Hints, ServiceError, is_worth_logging, now_unix_ms, web_client};

static ASKERS: Semaphore = Semaphore::const_new(128);
static AGENT: LazyLock<ureq::Agent> = LazyLock::new(|| web_client::agent(Duration::from_secs(2)));

/// A room on the server at `url`, which is not to send the player on again.
pub(super) fn socket_url(url: &str, room: &str) -> String {
    format!("ws{}/rooms/{room}?direct", url.trim_start_matches("http"))
}

impl<Own: Clone> Service<Own> {
    pub(super) fn start_sharing(&self, bind: IpAddr) -> Result<(), ServiceError> {
        let options = &self.options;
        if options.ranked_relay.is_some() && self.fleet.is_none() {
            return Err(ServiceError::NoFleet);
        }
        if self.fleet.is_some() && options.node_url.is_none() {
            tracing::warn!(
                guess = self.node_url,
                "other servers will send players here; name the address with --node-url"
            );
        }
        for target in &options.publish_to {
            target
                .is_safe()
                .then_some(())
                .ok_or(ServiceError::UnsafeDirectory("--publish-to", target.clone()))?;
            let server = options
                .public_url
                .as_ref()
                .filter(|it| it.is_safe())
                .ok_or(ServiceError::NoPublicUrl)?;
            start_publisher(&self.directory, target.clone(), server.to_string());
        }
        options.feeds.start(&self.directory, bind, options.public_url.as_ref())
    }

    /// Shares its codes and listings with its fleet, if it has one, until the future is dropped.
    pub async fn run(&self) -> Infallible {
        match &self.fleet {
            Some(fleet) => fleet.run(|| self.holdings()).await,
            None => std::future::pending().await,
        }
    }

    /// Shows the room with `code` in the game browser, or with `None` no longer.
    pub fn list(&self, code: &JoinCode, game: Option<GameListing>) {
        let game = game.filter(|_| self.is_ready()).map(|mut game| {
            // A player's own listing must not lead anywhere else.
            let pin = game.invite.parse().ok().and_then(|it: Invite| it.pin);
            game.invite = Invite { code: code.clone(), pin }.to_string();
            game.server = self.fleet.as_ref().map(|_| self.node_url.clone()).unwrap_or_default();
            (game.engine, game.title, game.region) = (ENGINE.into(), String::new(), self.region());
            game.clean();
            game
        });
        self.directory.set_own(code, game);
        self.note_change();
    }

    pub(crate) async fn browse(&self, filter: &BrowseFilter) -> Listings {
        let others = match &self.fleet {
            Some(fleet) => fleet.entries().await,
            None => Default::default(),
        };
        let now_unix_ms = now_unix_ms();
        select(
            self.directory.entries(now_unix_ms, NODE_LIFE_MS).iter().chain(&*others),
            filter,
            now_unix_ms,
        )
    }

    /// The address of the relay that runs ranked play, unless that is this one.
    pub fn ranked_relay(&self) -> Option<String> {
        self.options
            .ranked_relay
            .as_ref()
            .map(ToString::to_string)
            .filter(|it| *it != self.node_url)
    }

    /// The WebSocket at which to open a new room, unless that is best done here.
    ///
    /// A player has come to a server near them, so the relay whose region's name begins most like
    /// this one's is taken for the nearest. Of several, it is the one with most space.
    pub fn relay_for_new_room(&self, hints: &Hints) -> Option<String> {
        let ranked = self.ranked_relay().filter(|_| hints.is_ranked());
        let has_space = self.carries_packets && self.codes().free_rooms() > 0;
        // A party would find no ladder elsewhere, so it is better told that this one is full.
        let stays = has_space || self.carries_packets && hints.is_ranked();
        if hints.is_direct() || stays && ranked.is_none() {
            return None;
        }
        let region = self.region();
        let nearness = |node: &Node| {
            (
                node.region == region,
                node.region.split('-').zip(region.split('-')).take_while(|(a, b)| a == b).count(),
            )
        };
        let relays =
            self.fleet.as_ref()?.others().into_iter().filter(|it| it.is_relay && it.free_rooms > 0);
        let url =
            ranked.or(relays.max_by_key(|it| (nearness(it), it.free_rooms)).map(|it| it.url))?;
        Some(socket_url(&url, "new"))
    }

    /// Why a service with no rooms of its own has no relay to name for a new one.
    pub fn why_no_relay(&self) -> Refusal {
        match &self.fleet {
            Some(fleet) if fleet.others().iter().any(|it| it.is_relay) => Refusal::ServerFull,
            _ => Refusal::NoOwnRooms,
        }
    }

    /// The address of `route` on whichever other relay knows it.
    pub async fn relay_with(&self, route: &str, peer: IpAddr, hints: &Hints) -> Option<String> {
        let fleet = self
            .fleet
            .as_ref()
            .filter(|_| !hints.is_direct() && self.codes().searches.spend(peer))?;
        let mut asking = JoinSet::new();
        for node in fleet.others().into_iter().filter(|it| it.is_relay) {
            let url = format!("{}{route}?direct", node.url);
            // These threads also read replays from the disk.
            let Ok(turn) = ASKERS.try_acquire() else { break };
            asking.spawn_blocking(move || {
                let _turn = turn;
                match AGENT.head(&url).call() {
                    Ok(answer) => matches!(answer.status().as_u16(), 200 | 403).then_some(url),
                    Err(error) => {
                        if is_worth_logging(&node.url) {
                            tracing::warn!(node = node.url, %error, "cannot ask a relay for a replay");
                        }
                        None
                    }
                }
            });
        }
        while let Some(answer) = asking.join_next().await {
            if let Ok(Some(url)) = answer {
                return Some(url);
            }
        }
        None
    }

    /// Adds its figures.
    pub fn report(&self, metrics: &mut Exposition) {
        let (open, most, closed) = {
            let codes = self.codes();
            (codes.open.len(), codes.max_rooms, codes.idle.closed_count)
        };
        metrics.add("ic_rooms", "Rooms that are open.", open);
        metrics.add("ic_max_rooms", "The limit on rooms.", most);
        metrics.add("ic_idle_rooms_closed_total", "Those that gave way on a full server.", closed);
        metrics.add("ic_ready", "0 once the server is draining.", u8::from(self.is_ready()));
        self.directory.report(metrics);
        if let Some(fleet) = &self.fleet {
            metrics.add("ic_store_up", "1 while Redis answers.", u8::from(fleet.is_connected()));
            metrics.add(
                "ic_fleet_nodes",
                "Servers that share the store, this one included.",
                fleet.others().len() + 1,
            );
        }
    }

    pub(super) fn note_change(&self) {
        self.fleet.iter().for_each(Fleet::note_change);
    }

    fn region(&self) -> String {
        self.options.region.clone().unwrap_or_default()
    }

    fn holdings(&self) -> Holdings {
        let (codes, now_unix_ms) = (self.codes(), now_unix_ms());
        let proof = |entry: &Entry<Own>| {
            if let Entry::Hosted(_, token) = entry { proof_of(token) } else { None }
        };
        Holdings {
            node: Node {
                url: self.node_url.clone(),
                region: self.region(),
                is_relay: self.carries_packets,
                codes: codes.open.len() + codes.held.len(),
                free_rooms: codes.free_rooms().max(codes.has_space().into()),
                written_unix_ms: now_unix_ms,
            },
            codes: codes.open.iter().map(|(code, entry)| (code.clone(), proof(entry))).collect(),
            entries: self.directory.entries(now_unix_ms, NODE_LIFE_MS),
        }
    }
}
