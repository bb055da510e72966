//! A directory on another server.

use std::collections::HashMap;
use std::time::Duration;

use ed25519_dalek::SigningKey;
use ic_protocol::directory::{
    BrowseFilter, GameListing, ListingId, Listings, MAX_ANSWER_BYTES, TrackingServer,
};
use ic_protocol::{PublicKey, clean_text};
use serde::de::DeserializeOwned;
use ureq::http::Response;
use ureq::{Agent, Body};

use super::{Envelope, Receipt};
use crate::{PublicUrl, now_unix_ms, web_client};

const ANSWER_LIMIT: Duration = Duration::from_secs(5);
const MAX_REASON_CHARS: usize = 120;

/// A [`TrackingServer`] that is reached over HTTP. Each call blocks, for five seconds at most.
pub struct RemoteDirectory {
    url: String,
    agent: Agent,
    keys: HashMap<[u8; 32], SigningKey>,
    signed_unix_ms: u64,
    /// What it last said of how long a listing lasts.
    pub(super) ttl: Duration,
}

/// Why a directory did not do as it was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DirectoryError {
    /// There was no whole answer.
    #[error("it does not answer: {0}")]
    Unreachable(String),
    /// With the HTTP status, and the reason that it gave.
    #[error("it refused with {0}: {1}")]
    Refused(u16, String),
    /// The answer is not a directory's.
    #[error("it is not a game directory")]
    Garbled,
    /// This client has not published that listing, or has taken it down.
    #[error("there is no such listing")]
    UnknownListing,
}

impl RemoteDirectory {
    /// The directory of the server whose page is at `server`.
    pub fn new(server: &PublicUrl) -> Self {
        Self {
            url: format!("{server}/games"),
            agent: web_client::agent(ANSWER_LIMIT),
            keys: HashMap::new(),
            signed_unix_ms: 0,
            ttl: Duration::ZERO,
        }
    }

    fn post(&mut self, key: &SigningKey, game: Option<&GameListing>) -> Result<(), DirectoryError> {
        self.signed_unix_ms = now_unix_ms().max(self.signed_unix_ms + 1);
        let envelope = serde_json::to_vec(&Envelope::seal(key, game.cloned(), self.signed_unix_ms))
            .expect("it has only string keys");
        let receipt: Receipt =
            read(self.agent.post(&self.url).content_type("application/json").send(envelope))?;
        self.ttl = Duration::from_secs(receipt.ttl_s);
        Ok(())
    }
}

impl TrackingServer for RemoteDirectory {
    type Error = DirectoryError;

    fn publish(&mut self, listing: &GameListing) -> Result<ListingId, DirectoryError> {
        let mut secret = [0; 32];
        getrandom::fill(&mut secret)
            .map_err(|error| DirectoryError::Unreachable(error.to_string()))?;
        let key = SigningKey::from_bytes(&secret);
        self.post(&key, Some(listing))?;
        let id = key.verifying_key().to_bytes();
        self.keys.insert(id, key);
        Ok(ListingId(PublicKey(id)))
    }

    fn update(&mut self, id: ListingId, listing: &GameListing) -> Result<(), DirectoryError> {
        let key = self.keys.get(&id.0.0).ok_or(DirectoryError::UnknownListing)?.clone();
        self.post(&key, Some(listing))
    }

    fn unpublish(&mut self, id: ListingId) -> Result<(), DirectoryError> {
        let key = self.keys.remove(&id.0.0).ok_or(DirectoryError::UnknownListing)?;
        self.post(&key, None)
    }

    fn browse(&mut self, filter: &BrowseFilter) -> Result<Listings, DirectoryError> {
        let fields = serde_json::to_value(filter).expect("it has only string keys");
        let pairs = fields
            .as_object()
            .into_iter()
            .flatten()
            .filter_map(|(key, value)| Some((key, value.as_str()?)));
        read(self.agent.get(&self.url).query_pairs(pairs).call())
    }
}

fn read<T: DeserializeOwned>(
    answer: Result<Response<Body>, ureq::Error>,
) -> Result<T, DirectoryError> {
    let unreachable = |error: ureq::Error| DirectoryError::Unreachable(error.to_string());
    let mut answer = answer.map_err(unreachable)?;
    let body = answer
        .body_mut()
        .with_config()
        .limit(MAX_ANSWER_BYTES as u64)
        .read_to_vec()
        .map_err(unreachable)?;
    match answer.status().as_u16() {
        200 => serde_json::from_slice(&body).or(Err(DirectoryError::Garbled)),
        status => Err(DirectoryError::Refused(
            status,
            clean_text(&String::from_utf8_lossy(&body), MAX_REASON_CHARS),
        )),
    }
}
