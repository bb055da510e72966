//! What is kept in Redis, and under which keys.

use std::sync::Mutex;
use std::time::Duration;

use ic_protocol::{JoinCode, KeyPin};
use redis::aio::MultiplexedConnection;
use redis::{AsyncConnectionConfig, Client, RedisResult, cmd};
use serde::de::DeserializeOwned;

use super::{NODE_LIFE_MS, Node, Proof};
use crate::directory::Entry;
use crate::service::CODE_HOLD;
use crate::{is_worth_logging, lock, now_unix_ms, web_client};

const EPOCH: &str = "ic:1:epoch";
/// The set of the servers' addresses. Each of the next two keys ends in one.
const NODES: &str = "ic:1:nodes";
const NODE: &str = "ic:1:node:";
const GAMES: &str = "ic:1:games:";
/// Holds a proof of 32 characters, and then its server's address.
const CODE: &str = "ic:1:code:";
const PROOF_CHARS: usize = 32;
const ANSWER_LIMIT: Duration = Duration::from_secs(1);

/// A code goes to whoever asks first, and then stays with its server or moves with its proof.
const CLAIM: &str = "
local url, seconds, by_proof, claimed = ARGV[1], ARGV[2], ARGV[3] == '1', {}
for i, key in ipairs(KEYS) do
  local old, proof = redis.call('GET', key), ARGV[i + 3]
  local may = not old or (by_proof and old:sub(1, 32) == proof) or (not by_proof and old:sub(33) == url)
  if may then redis.call('SET', key, proof .. url, 'EX', seconds) end
  claimed[i] = may and 1 or 0
end
return claimed";

pub(super) struct RedisLink {
    client: Client,
    url: String,
    life_ms: u64,
    /// Only the rounds connect, so while Redis is down no player waits for it.
    connection: Mutex<Option<MultiplexedConnection>>,
}

impl RedisLink {
    pub(super) fn new(client: Client, url: &str, listing_ttl: Duration) -> Self {
        // `rediss://` looks for it there. It fails only when one is in place already.
        (*web_client::crypto()).clone().install_default().ok();
        Self {
            client,
            url: url.into(),
            life_ms: NODE_LIFE_MS.max(listing_ttl.as_millis() as u64),
            connection: Mutex::default(),
        }
    }

    pub(super) fn is_connected(&self) -> bool {
        lock(&self.connection).is_some()
    }

    pub(super) async fn connect(&self) -> RedisResult<()> {
        if !self.is_connected() {
            let config = AsyncConnectionConfig::new()
                .set_connection_timeout(Some(2 * ANSWER_LIMIT))
                .set_response_timeout(Some(ANSWER_LIMIT));
            let connection =
                self.client.get_multiplexed_async_connection_with_config(&config).await?;
            *lock(&self.connection) = Some(connection);
        }
        Ok(())
    }

    pub(super) fn disconnect(&self) {
        *lock(&self.connection) = None;
    }

    /// Writes this server's own. Gives the epoch, and the other servers.
    pub(super) async fn exchange(
        &self,
        node: &Node,
        entries: &[Entry],
    ) -> RedisResult<(u64, Vec<Node>)> {
        let mut pipe = redis::pipe();
        for (key, json) in
            [(NODE, serde_json::to_string(node)), (GAMES, serde_json::to_string(entries))]
        {
            pipe.pset_ex(
                format!("{key}{}", self.url),
                json.expect("it has only string keys"),
                self.life_ms,
            )
            .ignore();
        }
        pipe.sadd(NODES, &self.url).ignore().set_nx(EPOCH, now_unix_ms()).ignore().get(EPOCH);
        let (epoch_unix_ms,) = pipe.query_async(&mut self.connection()?).await?;
        Ok((epoch_unix_ms, self.others(NODE).await?))
    }

    pub(super) async fn entries(&self) -> RedisResult<Vec<Entry>> {
        Ok(self.others::<Vec<Entry>>(GAMES).await?.concat())
    }

    /// The epoch, and the address of the server that has `code`.
    pub(super) async fn owner(
        &self,
        code: &JoinCode,
    ) -> RedisResult<(Option<u64>, Option<String>)> {
        let (epoch_unix_ms, value): (_, Option<String>) = cmd("MGET")
            .arg(EPOCH)
            .arg(format!("{CODE}{code}"))
            .query_async(&mut self.connection()?)
            .await?;
        Ok((epoch_unix_ms, value.and_then(|it| Some(it.get(PROOF_CHARS..)?.to_owned()))))
    }

    /// Says of each code whether it is now this server's.
    pub(super) async fn claim(
        &self,
        codes: &[(JoinCode, Proof)],
        by_proof: bool,
    ) -> RedisResult<Vec<bool>> {
        if codes.is_empty() {
            return Ok(Vec::new());
        }
        let keys: Vec<_> = codes.iter().map(|(code, _)| format!("{CODE}{code}")).collect();
        let proofs: Vec<_> = codes
            .iter()
            .map(|(_, proof)| proof.map_or("-".repeat(PROOF_CHARS), |it| KeyPin(it).to_string()))
            .collect();
        let mut script = cmd("EVAL");
        script
            .arg(CLAIM)
            .arg(keys.len())
            .arg(keys)
            .arg(&self.url)
            .arg(CODE_HOLD.as_secs())
            .arg(u8::from(by_proof))
            .arg(proofs);
        script.query_async(&mut self.connection()?).await
    }

    /// What each other server has under `prefix`. One whose keys have expired leaves the set.
    async fn others<T: DeserializeOwned>(&self, prefix: &str) -> RedisResult<Vec<T>> {
        let connection = &mut self.connection()?;
        let mut urls: Vec<String> = cmd("SMEMBERS").arg(NODES).query_async(connection).await?;
        urls.retain(|url| *url != self.url);
        if urls.is_empty() {
            return Ok(Vec::new());
        }
        let keys: Vec<_> = urls.iter().map(|url| format!("{prefix}{url}")).collect();
        let values: Vec<Option<String>> = cmd("MGET").arg(keys).query_async(connection).await?;
        for (url, _) in urls.iter().zip(&values).filter(|(_, value)| value.is_none()) {
            cmd("SREM").arg(NODES).arg(url).exec_async(connection).await?;
        }
        let mut others = Vec::new();
        for (url, json) in urls.iter().zip(&values) {
            match json.as_deref().map(serde_json::from_str) {
                Some(Ok(other)) => others.push(other),
                Some(Err(error)) if is_worth_logging(url) => {
                    tracing::error!(node = url, %error, "cannot read what another server shares");
                }
                _ => {}
            }
        }
        Ok(others)
    }

    fn connection(&self) -> RedisResult<MultiplexedConnection> {
        lock(&self.connection)
            .clone()
            .ok_or_else(|| std::io::Error::from(std::io::ErrorKind::NotConnected).into())
    }
}
