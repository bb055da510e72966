//! Gives out replays, and what it takes to check and to make one.

use std::sync::Arc;

use axum::Extension;
use axum::body::Body;
use axum::extract::{Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use ic_protocol::MatchId;
use ic_signaling::{Caller, Hints};
use tokio::fs::File;
use tokio_util::io::ReaderStream;

use crate::Shared;

const UNKNOWN: (StatusCode, &str) = (StatusCode::NOT_FOUND, "This server has no such replay.\n");
const RUNNING: (StatusCode, &str) = (
    StatusCode::FORBIDDEN,
    "That match is still being played. Its replay comes when it is over.\n",
);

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
    let file = File::open(path).await;
    // The match's id is known a moment before it counts as running, and its file comes after that.
    match (file, storage.finished_replay(match_id)) {
        (Err(_), _) => {
            let elsewhere = shared
                .directory
                .relay_with(&format!("/replays/{match_id}.icrep"), caller.address, &hints)
                .await;
            elsewhere
                .map_or(UNKNOWN.into_response(), |url| Redirect::temporary(&url).into_response())
        }
        (Ok(_), None) => RUNNING.into_response(),
        (Ok(file), Some(_)) => {
            let headers = [
                (header::CONTENT_TYPE, "application/octet-stream".into()),
                (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{match_id}.icrep\"")),
                (header::CACHE_CONTROL, "no-cache".into()),
            ];
            (headers, Body::from_stream(ReaderStream::with_capacity(file, 64 * 1024)))
                .into_response()
        }
    }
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
