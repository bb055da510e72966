//! The replay library: what this browser records, the server's once they are over, and files.

use ic_client::replays::{
    FETCH_PAUSE, FETCH_TRIES, FetchError, WITHHELD, file_name, is_withheld, replay_route, summarize,
};
use ic_protocol::bytes::to_hex;
use ic_protocol::{MatchId, MatchInfo};
use ic_replay::{MAX_FILE_BYTES, Summary};
use js_sys::{Array, Promise, Uint8Array};
use serde::{Deserialize, Serialize};
use wasm_bindgen_futures::JsFuture;

use super::browser::{self, address, files, shelves};

const VERSION: u32 = 1;

pub(super) const FULL: &str =
    "This browser's storage is full or turned off, so the replay is not kept";

thread_local! {
    /// Tells this tab from another that has taken a solo match over.
    static WRITER: String = to_hex(&browser::random_bytes::<8>());
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Source {
    /// This browser recorded it: a solo match, or one that a player hosted.
    Own,
    /// This page's server has it too, so a link to it works for anybody.
    Server,
    File,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Item {
    version: u32,
    pub(super) id: MatchId,
    pub(super) source: Source,
    pub(super) map: String,
    pub(super) players: Vec<String>,
    pub(super) started_unix_s: u64,
    saved_unix_s: u64,
    /// `None` while only the server has the file.
    pub(super) summary: Option<Summary>,
    /// That server, unless it is this page's.
    #[serde(default)]
    server: Option<String>,
}

impl Item {
    fn of(id: MatchId, source: Source, summary: &Summary) -> Self {
        let header = &summary.header;
        Self {
            version: VERSION,
            id,
            source,
            map: header.map.clone(),
            players: header.players.iter().map(|player| player.name.clone()).collect(),
            started_unix_s: header.started_unix_s,
            saved_unix_s: browser::now_unix_s(),
            summary: Some(summary.clone()),
            server: None,
        }
    }

    /// The write is queued at once, so that pieces keep their order.
    fn save(&self, piece: &[u8], offset: u32) -> Promise {
        let (id, item) = (self.id.to_string(), serde_json::to_string(self).unwrap_or_default());
        WRITER.with(|writer| shelves::save(&id, &item, &Uint8Array::from(piece), offset, writer))
    }
}

/// How a write went.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Saved {
    Done,
    /// Another tab has taken the match over.
    Taken,
    Failed,
}

async fn outcome(write: Promise) -> Saved {
    match JsFuture::from(write).await.map(|is_saved| is_saved.is_truthy()) {
        Ok(true) => Saved::Done,
        Ok(false) => Saved::Taken,
        Err(_) => Saved::Failed,
    }
}

/// Newest first; `None` where the browser keeps nothing. An item from a later release is left alone.
pub(super) async fn list() -> Option<Vec<Item>> {
    let texts = Array::from(&JsFuture::from(shelves::list()).await.ok()?);
    let parse = |text: wasm_bindgen::JsValue| serde_json::from_str::<Item>(&text.as_string()?).ok();
    let mut items: Vec<_> =
        texts.iter().filter_map(parse).filter(|it| it.version <= VERSION).collect();
    items.sort_by_key(|item| std::cmp::Reverse(item.started_unix_s));
    Some(items)
}

async fn find(id: MatchId) -> Option<Item> {
    list().await?.into_iter().find(|item| item.id == id)
}

/// Adds the next bytes of a match that this browser records.
pub(super) fn append(bytes: &[u8], summary: &Summary) -> impl Future<Output = Saved> + use<> {
    let item = Item::of(summary.header.match_id, Source::Own, summary);
    outcome(item.save(bytes, summary.bytes - bytes.len() as u32))
}

/// Notes a match on the server, so that its replay can be fetched even by somebody who leaves early.
pub(super) async fn expect(id: MatchId, info: MatchInfo) {
    let item = Item {
        version: VERSION,
        id,
        source: Source::Server,
        map: info.map.name,
        players: info.setup.players.into_iter().map(|player| player.name).collect(),
        started_unix_s: browser::now_unix_s(),
        saved_unix_s: browser::now_unix_s(),
        summary: None,
        server: address::guest_server().map(|it| format!("{it}/")),
    };
    if find(id).await.is_none() {
        outcome(item.save(&[], 0)).await;
    }
}

/// The file as it is stored. With `takes_over`, no other tab may add to it any more.
pub(super) async fn load(id: MatchId, takes_over: bool) -> Option<Vec<u8>> {
    let writer = takes_over.then(|| WRITER.with(String::clone));
    let file = JsFuture::from(shelves::load(&id.to_string(), writer)).await.ok()?;
    Some(Uint8Array::new(&file).to_vec()).filter(|file| !file.is_empty())
}

/// The file from the library, or else from the server, in which case it is kept if it can be.
pub(super) async fn obtain(id: MatchId) -> Result<(Vec<u8>, Saved), String> {
    if let Some(Item { source: Source::Own, summary: Some(summary), saved_unix_s, .. }) =
        find(id).await
        && is_withheld(&summary, browser::now_unix_s().saturating_sub(saved_unix_s))
    {
        return Err(WITHHELD.into());
    }
    if let Some(file) = load(id, false).await {
        refresh(id, &file).await;
        return Ok((file, Saved::Done));
    }
    // Never the one that a link names, which could give any file for this match.
    let server = server_of(id).await;
    let url = server.clone().unwrap_or_else(address::base_url) + &replay_route(id);
    let fetch = async || shelves::fetch_file(&url, MAX_FILE_BYTES).await;
    let mut fetched = fetch().await;
    for _ in 1..FETCH_TRIES {
        if fetched == Err(FetchError::Withheld) {
            browser::sleep(FETCH_PAUSE).await;
            fetched = fetch().await;
        }
    }
    let file = fetched.map_err(|error| error.to_string())?;
    let item = Item { server, ..Item::of(id, Source::Server, &summarize(file.clone())?) };
    let saved = outcome(item.save(&file, 0)).await;
    Ok((file, saved))
}

/// The first release's summaries lack a match's pauses.
async fn refresh(id: MatchId, file: &[u8]) {
    if let (Some(item), Ok(summary)) = (find(id).await, summarize(file.to_vec()))
        && summary.result.is_some()
        && item.summary.as_ref() != Some(&summary)
    {
        outcome(Item { summary: Some(summary), ..item }.save(file, 0)).await;
    }
}

/// The server that has this match, unless that is the page's own.
pub(super) async fn server_of(id: MatchId) -> Option<String> {
    find(id).await?.server
}

/// Keeps a file that the player has opened, unless the library has it. Gives its name there.
pub(super) async fn add_file(file: &[u8]) -> Result<MatchId, String> {
    let summary = summarize(file.to_vec())?;
    let items = list().await.unwrap_or_default();
    let is_twin =
        |item: &&Item| item.summary.as_ref().is_some_and(|it| it.digest == summary.digest);
    if let Some(twin) = items.iter().find(is_twin) {
        return Ok(twin.id);
    }
    // A file can claim any match's name, and must not replace that match.
    let id = MatchId(std::array::from_fn(|place| summary.digest.0[place]));
    outcome(Item::of(id, Source::File, &summary).save(file, 0)).await;
    Ok(id)
}

pub(super) async fn remove(id: MatchId) {
    JsFuture::from(shelves::remove(&id.to_string())).await.ok();
}

pub(super) async fn download(id: MatchId) -> Result<(), String> {
    let (file, _) = obtain(id).await?;
    files::offer_download(&file_name(id), &file);
    Ok(())
}
