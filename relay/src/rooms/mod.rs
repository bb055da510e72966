//! Finds, opens and runs rooms.

mod archive;
mod quota;
mod referee;
mod task;

use std::collections::HashMap;
use std::net::IpAddr;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::UNIX_EPOCH;
use std::{fs, io};

use ic_net::{Room, RoomConfig};
use ic_protocol::JoinCode;
use ic_protocol::wire::Refusal;
use tokio::task::JoinError;

use crate::Shared;
use crate::storage::{Journal, Storage};
use archive::Archive;
use quota::Quota;
pub(crate) use referee::Referee;
pub(crate) use task::RoomLink;
use task::{Driver, RoomHandle};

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
    let code = loop {
        let code =
            JoinCode::generate(getrandom::u64().map_err(no_randomness)?, entries.rooms.len());
        if !entries.rooms.contains_key(&code) {
            break code;
        }
    };
    tracing::info!(room = %code, "room opened");
    let room = Room::new(config(code).map_err(no_randomness)?);
    let mut driver = Driver::new(room, Archive::default(), shared.clone());
    let link = driver.first_link();
    run(driver, &mut entries, shared.clone());
    Ok(link)
}

/// Opens again every room whose journal an earlier run left.
pub(crate) fn recover(shared: &Arc<Shared>) {
    for path in shared.storage.iter().flat_map(Storage::journal_paths) {
        match recover_one(&path, shared) {
            Ok(code) => tracing::info!(room = %code, "match taken up again"),
            Err(error) => {
                let aside = path.with_extension("unreadable");
                tracing::error!(path = %aside.display(), %error, "cannot take a match up again");
                fs::rename(&path, aside).ok();
            }
        }
    }
}

fn recover_one(path: &Path, shared: &Arc<Shared>) -> anyhow::Result<JoinCode> {
    let config = config(JoinCode::generate(0, 0)).map_err(io::Error::other)?;
    let (room, sound_bytes) = Room::recover(config, &fs::read(path)?)?;
    let (code, mut entries) = (room.code().clone(), shared.directory.lock());
    anyhow::ensure!(!entries.rooms.contains_key(&code), "another match has its code");
    let archive = Archive::recovered(Journal::reopen(path.to_owned(), sound_bytes)?);
    run(Driver::new(room, archive, shared.clone()), &mut entries, shared.clone());
    Ok(code)
}

fn config(code: JoinCode) -> Result<RoomConfig, getrandom::Error> {
    let mut config = RoomConfig::new(code, ic_sim::SIM_ID, [0; 32]);
    getrandom::fill(&mut config.secret)?;
    config.has_referee = true;
    config.opened_unix_s = UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
    Ok(config)
}

fn run(driver: Driver, entries: &mut Entries, shared: Arc<Shared>) {
    let code = driver.code().clone();
    entries.rooms.insert(code.clone(), driver.handle());
    // The room has a task of its own, so that even its panic frees the code.
    let running = tokio::spawn(driver.run());
    tokio::spawn(async move {
        if let Some(error) = running.await.err().filter(JoinError::is_panic) {
            tracing::error!(room = %code, %error, "room failed");
        }
        shared.directory.lock().rooms.remove(&code);
    });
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
