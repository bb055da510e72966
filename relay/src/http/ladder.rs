//! The leaderboards, and each player's ratings and matches, as JSON.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use ic_protocol::PublicKey;
use serde_json::{Value, json};

use crate::Shared;
use crate::database::Database;
use crate::ladder::LadderError;

const LEADERS: u32 = 100;

pub(super) async fn leaders(State(shared): State<Arc<Shared>>) -> Response {
    answer(&shared, |database| Ok(json!({ "leaders": database.leaders(LEADERS)? }))).await
}

pub(super) async fn player(State(shared): State<Arc<Shared>>, Path(key): Path<String>) -> Response {
    let Ok(key) = key.parse::<PublicKey>() else {
        return (StatusCode::NOT_FOUND, "A player's key is 64 hex digits.\n").into_response();
    };
    answer(&shared, move |it| {
        let (name, records, history) =
            (it.name_of(key)?, it.records(key)?, it.profile(key)?.history);
        Ok(json!({ "name": name, "records": records, "history": history }))
    })
    .await
}

async fn answer(
    shared: &Shared,
    read: impl FnOnce(&mut Database) -> anyhow::Result<Value> + Send + 'static,
) -> Response {
    let Some(ladder) = &shared.ladder else {
        let text =
            shared.directory.ranked_relay().map_or("This server has no ladder.\n".into(), |url| {
                format!("The ladder is at {url}/ladder\n")
            });
        return (StatusCode::NOT_FOUND, text).into_response();
    };
    let answer = match ladder.readers.try_acquire() {
        Ok(_turn) => ladder.query(read).await,
        Err(_) => Err(LadderError::Busy),
    };
    match answer {
        Ok(json) => ([(header::CACHE_CONTROL, "no-store")], Json(json)).into_response(),
        Err(error @ LadderError::Failed) => {
            (StatusCode::INTERNAL_SERVER_ERROR, format!("{error}\n")).into_response()
        }
        Err(error) => (StatusCode::SERVICE_UNAVAILABLE, format!("{error}\n")).into_response(),
    }
}
