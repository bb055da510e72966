//! Finds, opens and runs rooms.

mod quota;
mod task;

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ic_net::{Room, RoomConfig};
use ic_protocol::JoinCode;
use ic_protocol::wire::Refusal;

use crate::Shared;
use quota::Quota;
use task::RoomHandle;
pub(crate) use task::RoomLink;

/// The open rooms, by code.
pub(crate) struct Directory(Mutex<Entries>);

struct Entries {
    rooms: HashMap<JoinCode, RoomHandle>,
    max_rooms: usize,
    wrong_codes: Quota,
    new_rooms: Quota,
}

impl Directory {
    pub(crate) fn new(max_rooms: usize) -> Self {
        Self(Mutex::new(Entries {
            rooms: HashMap::new(),
            max_rooms,
            wrong_codes: Quota::new(20, 6),
            new_rooms: Quota::new(40, 6),
        }))
    }

    pub(crate) fn open_rooms(&self) -> usize {
        self.lock().rooms.len()
    }

    fn lock(&self) -> MutexGuard<'_, Entries> {
        // Every change is one map operation, so a panic cannot leave the entries half-changed.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Opens a room, with its creator's link in it.
pub(crate) fn create(shared: &Arc<Shared>, peer: IpAddr) -> Result<RoomLink, Refusal> {
    let mut entries = shared.directory.lock();
    if entries.rooms.len() >= entries.max_rooms || !entries.new_rooms.spend(peer) {
        return Err(Refusal::ServerFull);
    }
    let no_randomness = |error| {
        tracing::error!(%error, "the system gives no random numbers, so no room can open");
        Refusal::ServerFull
    };
    let mut secret = [0; 32];
    getrandom::fill(&mut secret).map_err(no_randomness)?;
    let code = loop {
        let code =
            JoinCode::generate(getrandom::u64().map_err(no_randomness)?, entries.rooms.len());
        if !entries.rooms.contains_key(&code) {
            break code;
        }
    };
    let room = Room::new(RoomConfig {
        code: code.clone(),
        sim_id: ic_sim::SIM_ID,
        secret,
        is_ranked: false,
    });
    let (handle, link, running) = task::start(room, code.clone(), shared.clone());
    entries.rooms.insert(code.clone(), handle);

    let shared = shared.clone();
    tokio::spawn(async move {
        // The room has a task of its own, so that even its panic frees the code.
        if let Err(error) = running.await {
            tracing::error!(room = %code, %error, "room failed");
        }
        shared.directory.lock().rooms.remove(&code);
    });
    Ok(link)
}

/// A link into the room that `code` names.
pub(crate) async fn join(shared: &Shared, code: &str, peer: IpAddr) -> Result<RoomLink, Refusal> {
    let handle = {
        let mut entries = shared.directory.lock();
        // Right codes are refused too while the quota is spent, or guessing could go on.
        if !entries.wrong_codes.has_some(peer) {
            return Err(Refusal::TooManyGuesses);
        }
        let handle = code.parse().ok().and_then(|code| entries.rooms.get(&code).cloned());
        if handle.is_none() {
            entries.wrong_codes.spend(peer);
        }
        handle.ok_or(Refusal::UnknownCode)?
    };
    handle.connect().await.ok_or(Refusal::UnknownCode)
}
