//! Ranked play: the queue, ratings, reports and bans. Rooms leave their calls here and never wait.

mod desk;
mod matchmaker;
mod settle;
mod verdict;

use std::collections::BTreeSet;
use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

use anyhow::Result;
use ic_net::{Identity, LadderCall};
use ic_protocol::ladder::LadderNews;
use ic_protocol::{JoinCode, PublicKey};
use rusqlite::ErrorCode;
use tokio::sync::mpsc::{self, Receiver, Sender};
use tokio::sync::{Mutex, Semaphore, oneshot};
use tokio::task::spawn_blocking;
use tokio::time::timeout;

pub(crate) use desk::run;

use crate::database::Database;
use crate::metrics::Counter;
use crate::rooms::RoomHandle;

const WAITING_CALLS: usize = 2_048;
/// Requests over HTTP that may wait for the database, ahead of a result.
const MAX_READERS: usize = 16;
const UNSAVED: &str = "The ladder cannot save this result just now, and will try again.";
const SETTLE_TRIES: u32 = 12;
const SETTLE_PAUSE: Duration = Duration::from_secs(5);
/// Longer than the database waits for another program's lock.
const QUERY_LIMIT: Duration = Duration::from_secs(15);

/// Why the ladder gives no answer. The message is for the player, and the cause is in the log.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum LadderError {
    #[error("The ladder is busy. Try again in a moment.")]
    Busy,
    #[error("The ladder's database does not answer just now. Try again in a moment.")]
    Stalled,
    #[error(
        "The ladder's database has failed. The server's operator can find the cause in its log."
    )]
    Failed,
}

/// The room that has called.
#[derive(Clone)]
pub(crate) struct Caller {
    pub(crate) code: JoinCode,
    pub(crate) handle: RoomHandle,
}

struct Message {
    caller: Caller,
    call: LadderCall,
    /// Answered once the call has been carried out.
    done: Option<oneshot::Sender<()>>,
}

type Bans = Arc<RwLock<BTreeSet<[u8; 32]>>>;

pub(crate) struct Ladder {
    database: Arc<Mutex<Database>>,
    signer: Identity,
    /// A copy, for rooms to look at.
    bans: Bans,
    calls: Sender<Message>,
    inbox: Mutex<Receiver<Message>>,
    pub(crate) readers: Semaphore,
    pub(crate) failures: Counter,
}

impl Ladder {
    pub(crate) fn new(database: Database, signer: Identity) -> Result<Self> {
        let bans = Arc::new(RwLock::new(read_bans(&database)?));
        let (calls, inbox) = mpsc::channel(WAITING_CALLS);
        let (database, readers) = (Arc::new(Mutex::new(database)), Semaphore::new(MAX_READERS));
        Ok(Self {
            database,
            signer,
            bans,
            calls,
            inbox: inbox.into(),
            readers,
            failures: Counter::default(),
        })
    }

    /// False when too many are waiting.
    pub(crate) fn call(&self, caller: Caller, call: LadderCall) -> bool {
        self.calls.try_send(Message { caller, call, done: None }).is_ok()
    }

    /// For a call that must not be lost. False if it could not be carried out for a minute.
    pub(crate) async fn insist(&self, caller: Caller, call: LadderCall) -> bool {
        for attempt in 0..SETTLE_TRIES {
            let (done, answer) = oneshot::channel();
            self.calls
                .send(Message { caller: caller.clone(), call: call.clone(), done: Some(done) })
                .await
                .ok();
            if answer.await.is_ok() {
                return true;
            }
            if attempt == 0
                && let LadderCall::Settle(settlement) = &call
            {
                for player in &settlement.players {
                    caller
                        .handle
                        .tell(player.seat.who.key, LadderNews::Notice(UNSAVED.into()))
                        .await;
                }
            }
            tokio::time::sleep(SETTLE_PAUSE).await;
        }
        tracing::error!(room = %caller.code, "cannot save a ranked result; the next start tries again");
        false
    }

    pub(crate) fn ban_check(&self) -> Arc<dyn Fn(PublicKey) -> bool + Send + Sync> {
        let bans = self.bans.clone();
        Arc::new(move |key| bans.read().unwrap_or_else(PoisonError::into_inner).contains(&key.0))
    }

    /// Works the database on a thread that may wait, and logs any failure.
    pub(crate) async fn query<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Database) -> Result<T> + Send + 'static,
    ) -> Result<T, LadderError> {
        let answer = async {
            // The lock comes first, so that a stalled disk holds only one thread.
            let mut database = self.database.clone().lock_owned().await;
            // A panic rolls its transaction back.
            spawn_blocking(move || work(&mut database)).await?
        };
        let (kind, error) = match timeout(QUERY_LIMIT, answer).await {
            Ok(Ok(answer)) => return Ok(answer),
            Ok(Err(error)) if is_locked(&error) => (LadderError::Stalled, error.to_string()),
            Ok(Err(error)) => (LadderError::Failed, error.to_string()),
            Err(_) => (LadderError::Stalled, format!("no answer within {QUERY_LIMIT:?}")),
        };
        self.failures.increment();
        if ic_signaling::is_worth_logging(&error) {
            tracing::error!(%error, "the database has failed");
        }
        Err(kind)
    }

    /// The operator's commands change them from another process. After a failure the old ones hold.
    async fn refresh_bans(&self) {
        if let Ok(bans) = self.query(|database| read_bans(database)).await {
            *self.bans.write().unwrap_or_else(PoisonError::into_inner) = bans;
        }
    }
}

fn is_locked(error: &anyhow::Error) -> bool {
    let code = error.downcast_ref().and_then(rusqlite::Error::sqlite_error_code);
    matches!(code, Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked))
}

fn read_bans(database: &Database) -> Result<BTreeSet<[u8; 32]>> {
    Ok(database.bans()?.into_iter().map(|ban| ban.key.0).collect())
}
