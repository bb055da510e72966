//! Ranked play: the queue, ratings, reports and bans. Rooms leave their calls here and never wait.

mod desk;
mod matchmaker;
mod settle;
mod verdict;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError, RwLock};
use std::time::Duration;

use anyhow::Result;
use ic_net::{Identity, LadderCall};
use ic_protocol::{JoinCode, PublicKey};
use tokio::sync::mpsc::{self, Receiver, Sender};
use tokio::sync::{Semaphore, oneshot};

pub(crate) use desk::run;

use crate::database::Database;
use crate::rooms::RoomHandle;

const WAITING_CALLS: usize = 2_048;
/// Requests over HTTP that may wait for the database, ahead of a result.
const MAX_READERS: usize = 16;
const SETTLE_TRIES: u32 = 12;
const SETTLE_PAUSE: Duration = Duration::from_secs(5);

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
    inbox: tokio::sync::Mutex<Receiver<Message>>,
    pub(crate) readers: Semaphore,
}

impl Ladder {
    pub(crate) fn new(database: Database, signer: Identity) -> Result<Self> {
        let bans = Arc::new(RwLock::new(read_bans(&database)?));
        let (calls, inbox) = mpsc::channel(WAITING_CALLS);
        let (database, readers) = (Arc::new(Mutex::new(database)), Semaphore::new(MAX_READERS));
        Ok(Self { database, signer, bans, calls, inbox: inbox.into(), readers })
    }

    /// False when too many are waiting.
    pub(crate) fn call(&self, caller: Caller, call: LadderCall) -> bool {
        self.calls.try_send(Message { caller, call, done: None }).is_ok()
    }

    /// For a call that must not be lost. False if it could not be carried out for a minute.
    pub(crate) async fn insist(&self, caller: Caller, call: LadderCall) -> bool {
        for _ in 0..SETTLE_TRIES {
            let (done, answer) = oneshot::channel();
            self.calls
                .send(Message { caller: caller.clone(), call: call.clone(), done: Some(done) })
                .await
                .ok();
            if answer.await.is_ok() {
                return true;
            }
            tokio::time::sleep(SETTLE_PAUSE).await;
        }
        false
    }

    pub(crate) fn ban_check(&self) -> Arc<dyn Fn(PublicKey) -> bool + Send + Sync> {
        let bans = self.bans.clone();
        Arc::new(move |key| bans.read().unwrap_or_else(PoisonError::into_inner).contains(&key.0))
    }

    /// Works the database on a thread that may wait.
    pub(crate) async fn query<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Database) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let database = self.database.clone();
        // A panic rolls its transaction back.
        tokio::task::spawn_blocking(move || {
            work(&mut database.lock().unwrap_or_else(PoisonError::into_inner))
        })
        .await?
    }

    /// The operator's commands change them from another process.
    async fn refresh_bans(&self) -> Result<()> {
        let bans = self.query(|database| read_bans(database)).await?;
        *self.bans.write().unwrap_or_else(PoisonError::into_inner) = bans;
        Ok(())
    }
}

fn read_bans(database: &Database) -> Result<BTreeSet<[u8; 32]>> {
    Ok(database.bans()?.into_iter().map(|ban| ban.key.0).collect())
}
