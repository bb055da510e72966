//! Opens again the rooms whose journals an earlier run left.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use anyhow::{Context, Result, bail, ensure};
use ic_net::{Recovery, Room};
use ic_protocol::JoinCode;
use ic_replay::{Replay, Summary};

use super::{Archive, Driver, RoomHandle, config, run};
use crate::Shared;
use crate::storage::Storage;

pub(crate) fn recover(shared: &Arc<Shared>) {
    let Some(storage) = &shared.storage else { return };
    for path in storage.journal_paths() {
        match recover_one(&path, storage, shared) {
            Ok(code) => tracing::info!(room = %code, "match taken up again"),
            Err(error) => {
                let (aside, error) = (unused_path(&path, "", "unreadable"), format!("{error:#}"));
                tracing::error!(path = %aside.display(), %error, "cannot take a match up again");
                if let Err(error) = fs::rename(&path, aside) {
                    tracing::error!(path = %path.display(), %error, "cannot set a journal aside");
                }
            }
        }
    }
}

fn recover_one(path: &Path, storage: &Storage, shared: &Arc<Shared>) -> Result<JoinCode> {
    let config = config(JoinCode::generate(0, 0), shared).map_err(io::Error::other)?;
    let bytes = fs::read(path)?;
    let (mut room, recovery) = Room::recover_and_report(config, &bytes)?;
    let code = room.code().clone();
    let (handle, inbox) = RoomHandle::new();
    ensure!(shared.directory.reopen(code.clone(), handle.clone()), "a later match has its code");
    let replay_path = storage.replay_path(recovery.match_id);
    let journal = keep_damaged((path, bytes.len()), &replay_path, &recovery, &code)
        .and_then(|is_damaged| {
            if is_damaged {
                room.handle_journal_loss();
            }
            Ok(storage.reopen_journal(path.to_owned(), recovery.sound_bytes)?)
        })
        .inspect_err(|_| shared.directory.close(&code))?;
    let archive = Archive::recovered(journal);
    run(Driver::new(room, (handle, inbox), archive, shared.clone()), shared.clone());
    Ok(code)
}

/// Going on cuts the journal and writes the replay anew, so if the journal has lost anything, this
/// first keeps both as they are. Gives whether it has.
fn keep_damaged(
    (path, bytes): (&Path, usize),
    replay_path: &Path,
    recovery: &Recovery,
    room: &JoinCode,
) -> Result<bool> {
    let &Recovery { match_id, sound_bytes, recorded_tick, has_ended, .. } = recovery;
    let replay = if has_ended { None } else { read_summary(replay_path) };
    if replay.as_ref().is_some_and(|it| it.result.is_some()) {
        bail!(
            "it breaks off after tick {recorded_tick}, but its match is over and {} is whole",
            replay_path.display()
        );
    }
    let unreadable_bytes = bytes - sound_bytes;
    // A cut between two frames leaves no trace in the journal itself.
    let replay_tick = replay.as_ref().map(|it| it.ticks);
    if unreadable_bytes == 0 && replay_tick.is_none_or(|tick| tick <= recorded_tick) {
        return Ok(false);
    }
    let kept_journal = unused_path(path, "", "damaged");
    fs::copy(path, &kept_journal).context("it is damaged, and cannot be copied")?;
    let kept_replay = replay.map(|_| unused_path(replay_path, ".before-restart", "icrep"));
    if let Some(kept) = &kept_replay {
        fs::rename(replay_path, kept).context("it is damaged, and its replay cannot be moved")?;
    }
    tracing::error!(
        %room,
        %match_id,
        unreadable_bytes,
        journal_tick = recorded_tick,
        replay_tick,
        lost_ticks = replay_tick.map(|tick| tick.saturating_sub(recorded_tick)),
        kept_journal = %kept_journal.display(),
        kept_replay = kept_replay.map(|it| it.display().to_string()),
        "a journal is damaged, and whatever followed its last sound frame is lost"
    );
    Ok(true)
}

/// `None` for a replay that a crash has left without a beginning.
fn read_summary(path: &Path) -> Option<Summary> {
    let bytes = match fs::read(path) {
        Ok(bytes) => bytes,
        Err(error) if error.kind() == io::ErrorKind::NotFound => return None,
        Err(error) => {
            tracing::error!(path = %path.display(), %error, "cannot read a replay");
            return None;
        }
    };
    Some(Replay::read(bytes).ok()?.summary().clone())
}

/// `path` with a label and another extension, and a number if that name is taken.
fn unused_path(path: &Path, label: &str, extension: &str) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut candidate = path.with_file_name(format!("{stem}{label}.{extension}"));
    let mut number = 1;
    while candidate.exists() {
        number += 1;
        candidate = path.with_file_name(format!("{stem}{label}-{number}.{extension}"));
    }
    candidate
}
