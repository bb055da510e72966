//! Gives out replays, and what it takes to check and to make one.

use std::fs;
use std::io::{self, Read, Seek};
use std::sync::Arc;

use axum::Extension;
use axum::body::Body;
use axum::extract::{Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use ic_protocol::MatchId;
use ic_signaling::{Caller, Hints, is_worth_logging};
use tokio::fs::File;
use tokio::sync::Semaphore;
use tokio::task::spawn_blocking;
use tokio_util::io::ReaderStream;

use crate::Shared;

const UNKNOWN: (StatusCode, &str) = (StatusCode::NOT_FOUND, "This server has no such replay.\n");
const RUNNING: (StatusCode, &str) = (
    StatusCode::FORBIDDEN,
    "That match is still being played. Its replay comes when it is over.\n",
);
const UNREADABLE: (StatusCode, &str) = (
    StatusCode::INTERNAL_SERVER_ERROR,
    "This server cannot read that replay. Its operator can find the cause in its log.\n",
);
const DISK_BUSY: (StatusCode, &str) =
    (StatusCode::SERVICE_UNAVAILABLE, "This server's disk is busy. Try again.\n");
const CHUNK_BYTES: usize = 64 * 1024;

/// A stalled disk must not take every blocking thread, since the referee runs on them too.
static OPENERS: Semaphore = Semaphore::const_new(64);

pub(super) async fn download(
    State(shared): State<Arc<Shared>>,
    Extension(caller): Extension<Caller>,
    Query(hints): Query<Hints>,
    Path(name): Path<String>,
) -> Response {
    let match_id = name.strip_suffix(".icrep").and_then(|id| id.parse::<MatchId>().ok());
    let Some((match_id, storage)) = match_id.zip(shared.storage.as_ref()) else {
        return UNKNOWN.into_response();
    };
    // It would show a player everything through the fog, and a spectator with no delay.
    let Some(path) = storage.finished_replay(match_id) else { return RUNNING.into_response() };
    let Ok(turn) = OPENERS.try_acquire() else { return DISK_BUSY.into_response() };
    let file = spawn_blocking(move || {
        let _turn = turn;
        // A first read finds most faults while the status can still say so.
        let mut file = fs::File::open(path)?;
        io::copy(&mut Read::by_ref(&mut file).take(1), &mut io::sink())?;
        file.rewind().map(|()| file)
    });
    let file = file.await.unwrap_or_else(|panic| Err(io::Error::other(panic)));
    // The match's id is known a moment before it counts as running, and its file comes after that.
    match (file, storage.finished_replay(match_id)) {
        (Err(error), _) if error.kind() == io::ErrorKind::NotFound => {
            let elsewhere = shared
                .directory
                .relay_with(&format!("/replays/{match_id}.icrep"), caller.address, &hints)
                .await;
            elsewhere
                .map_or(UNKNOWN.into_response(), |url| Redirect::temporary(&url).into_response())
        }
        (Err(error), _) => {
            if is_worth_logging(&error.to_string()) {
                tracing::error!(%match_id, %error, "cannot read a replay");
            }
            UNREADABLE.into_response()
        }
        (Ok(_), None) => RUNNING.into_response(),
        (Ok(file), Some(_)) => send_file(File::from_std(file), match_id),
    }
}

fn send_file(file: File, match_id: MatchId) -> Response {
    let headers = [
        (header::CONTENT_TYPE, "application/octet-stream".into()),
        (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{match_id}.icrep\"")),
        (header::CACHE_CONTROL, "no-cache".into()),
    ];
    (headers, Body::from_stream(ReaderStream::with_capacity(file, CHUNK_BYTES))).into_response()
}

pub(super) async fn key(State(shared): State<Arc<Shared>>) -> Response {
    match &shared.storage {
        Some(storage) => format!("{}\n", storage.signer).into_response(),
        None => (StatusCode::NOT_FOUND, "This server keeps no replays.\n").into_response(),
    }
}

/// The page asks by id, so that a tab from before an upgrade never records another sim's module.
pub(super) async fn module(Path(sim_id): Path<String>) -> Response {
    if sim_id.parse() != Ok(ic_sim::SIM_ID) || ic_sim_module::PACKED.is_empty() {
        return StatusCode::NOT_FOUND.into_response();
    }
    ([(header::CACHE_CONTROL, "public, max-age=31536000, immutable")], ic_sim_module::PACKED)
        .into_response()
}
