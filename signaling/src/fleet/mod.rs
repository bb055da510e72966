//! Several servers as one, through Redis.
//!
//! Each server is the authority on its own codes and listings, and keeps copying them there. So Redis
//! needs no disk, and a second after it returns it knows everything again.

mod redis_link;
mod store;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ic_protocol::JoinCode;
use ic_protocol::wire::Refusal;
use redis::{RedisError, RedisResult};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tokio::sync::Notify;
use tokio::time::{Instant, timeout};

use crate::directory::Entry;
use crate::{is_worth_logging, lock, now_unix_ms};
use redis_link::RedisLink;
pub use store::Store;
pub(crate) use store::StoreParser;

const ROUND_INTERVAL: Duration = Duration::from_secs(1);
const ROUND_PAUSE: Duration = Duration::from_millis(50);
/// A server that has not written for this long gets no new rooms, and its own are not listed.
pub(crate) const NODE_LIFE_MS: u64 = 5_000;
/// For this long after Redis has come up empty, a code that it lacks may yet be written.
const REFILL_MS: u64 = 3_000;
const RENEWAL_INTERVAL: Duration = Duration::from_secs(60);
const LISTINGS_LIFE: Duration = Duration::from_millis(500);
const SPARE_CODES: usize = 32;
const MAX_REMEMBERED: usize = 65_536;

/// Shows who may move a code to another server: a digest of its host's token, or nobody.
pub(crate) type Proof = Option<[u8; 16]>;

pub(crate) fn proof_of(token: &[u8; 16]) -> Proof {
    Sha256::digest(token).first_chunk().copied()
}

/// What one server tells the others of itself.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Node {
    pub(crate) url: String,
    pub(crate) region: String,
    pub(crate) is_relay: bool,
    pub(crate) codes: usize,
    pub(crate) free_rooms: usize,
    pub(crate) written_unix_ms: u64,
}

/// Everything that a server shares.
pub(crate) struct Holdings {
    pub(crate) node: Node,
    pub(crate) codes: HashMap<JoinCode, Proof>,
    pub(crate) entries: Vec<Entry>,
}

pub(crate) struct Fleet {
    url: String,
    redis: RedisLink,
    changed: Notify,
    known: Mutex<Known>,
    /// The others' listings, and when they were read.
    listings: tokio::sync::Mutex<Option<(Arc<Vec<Entry>>, Instant)>>,
}

#[derive(Default)]
struct Known {
    others: Vec<Node>,
    /// Codes that are this server's already, so that a new room need not wait for Redis.
    spare_codes: Vec<JoinCode>,
    /// Where codes have led, for when Redis cannot say.
    owners: HashMap<JoinCode, String>,
}

/// What Redis is known to hold of this server's.
struct Written {
    /// When it came up empty, which is how a restart shows.
    epoch_unix_ms: u64,
    since: Instant,
    codes: HashMap<JoinCode, Proof>,
}

impl Fleet {
    pub(crate) fn new(store: &Store, url: &str, listing_ttl: Duration) -> Option<Self> {
        let redis = RedisLink::new(store.client()?, url, listing_ttl);
        Some(Self {
            url: url.into(),
            redis,
            changed: Notify::new(),
            known: Mutex::default(),
            listings: Default::default(),
        })
    }

    pub(crate) fn is_connected(&self) -> bool {
        self.redis.is_connected()
    }

    pub(crate) fn others(&self) -> Vec<Node> {
        let is_alive = |it: &&Node| now_unix_ms().saturating_sub(it.written_unix_ms) < NODE_LIFE_MS;
        lock(&self.known).others.iter().filter(is_alive).cloned().collect()
    }

    pub(crate) fn note_change(&self) {
        self.changed.notify_one();
    }

    pub(crate) fn take_spare_code(&self) -> Option<JoinCode> {
        self.note_change();
        lock(&self.known).spare_codes.pop()
    }

    /// The other server that has `code`, if one does.
    pub(crate) async fn owner(&self, code: &JoinCode) -> Result<Option<String>, Refusal> {
        let answer = self.redis.owner(code).await.inspect_err(|it| self.log_failure(it));
        let owners = &mut lock(&self.known).owners;
        match answer {
            Ok((_, Some(owner))) if owner != self.url => {
                if owners.len() >= MAX_REMEMBERED {
                    owners.clear();
                }
                owners.insert(code.clone(), owner.clone());
                Ok(Some(owner))
            }
            Ok((_, Some(_))) => Ok(None),
            Ok((Some(epoch_unix_ms), None))
                if now_unix_ms() > epoch_unix_ms.saturating_add(REFILL_MS) =>
            {
                Ok(None)
            }
            _ => owners.get(code).cloned().map(Some).ok_or(Refusal::Unavailable),
        }
    }

    /// Brings a host's code to this server. False if it is known to be somebody else's.
    pub(crate) async fn take_over(&self, code: &JoinCode, proof: Proof) -> bool {
        let claimed = self.redis.claim(&[(code.clone(), proof)], true).await;
        !claimed.inspect_err(|it| self.log_failure(it)).is_ok_and(|it| it == [false])
    }

    /// The other servers' listings; none while Redis is down.
    pub(crate) async fn entries(&self) -> Arc<Vec<Entry>> {
        let mut listings = self.listings.lock().await;
        if let Some((entries, _)) =
            listings.as_ref().filter(|(_, read)| read.elapsed() < LISTINGS_LIFE)
        {
            return entries.clone();
        }
        let entries = self.redis.entries().await.inspect_err(|it| self.log_failure(it));
        let entries = Arc::new(entries.unwrap_or_default());
        listings.insert((entries, Instant::now())).0.clone()
    }

    /// Shares `holdings` until the future is dropped.
    pub(crate) async fn run(&self, holdings: impl Fn() -> Holdings) -> std::convert::Infallible {
        let (mut written, mut was_up) = (None, None);
        loop {
            let round = self.round(holdings(), &mut written).await;
            match (&round, was_up.replace(round.is_ok())) {
                (Ok(()), None | Some(false)) => {
                    tracing::info!(node = self.url, "sharing codes and listings through Redis")
                }
                (Err(error), None | Some(true)) => {
                    tracing::error!(%error, "Redis is out of reach, so this server is on its own")
                }
                _ => {}
            }
            if round.is_err() {
                self.redis.disconnect();
            }
            tokio::time::sleep(ROUND_PAUSE).await;
            timeout(ROUND_INTERVAL, self.changed.notified()).await.ok();
        }
    }

    /// The rounds log a lost connection, so this is for a request that fails on a sound one.
    fn log_failure(&self, error: &RedisError) {
        if self.is_connected() && is_worth_logging(&error.to_string()) {
            tracing::error!(%error, "a request to Redis has failed");
        }
    }

    async fn round(
        &self,
        Holdings { node, mut codes, entries }: Holdings,
        written: &mut Option<Written>,
    ) -> RedisResult<()> {
        self.redis.connect().await?;
        let (epoch_unix_ms, others) = self.redis.exchange(&node, &entries).await?;

        let all_codes =
            others.iter().chain([&node]).fold(SPARE_CODES, |sum, it| sum.saturating_add(it.codes));
        let spares = lock(&self.known).spare_codes.clone();
        let random = (spares.len()..SPARE_CODES).filter_map(|_| getrandom::u64().ok());
        let mut fresh: Vec<_> = random
            .map(|it| JoinCode::generate(it, all_codes))
            .filter(|it| !codes.contains_key(it))
            .collect();
        for code in spares.iter().chain(&fresh) {
            codes.entry(code.clone()).or_default();
        }

        written.take_if(|it| {
            it.epoch_unix_ms != epoch_unix_ms || it.since.elapsed() > RENEWAL_INTERVAL
        });
        let written = written.get_or_insert_with(|| Written {
            epoch_unix_ms,
            since: Instant::now(),
            codes: HashMap::new(),
        });
        let due = codes.iter().filter(|(code, proof)| written.codes.get(code) != Some(proof));
        let due: Vec<_> = due.map(|(code, proof)| (code.clone(), *proof)).collect();
        let claimed = self.redis.claim(&due, false).await?;
        written.codes = codes;

        let known = &mut *lock(&self.known);
        known.others = others;
        known.spare_codes.append(&mut fresh);
        for ((taken, _), _) in due.iter().zip(claimed).filter(|(_, is_claimed)| !is_claimed) {
            known.spare_codes.retain(|code| code != taken);
        }
        Ok(())
    }
}
