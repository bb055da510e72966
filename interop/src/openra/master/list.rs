//! Reads the list, as JSON or as MiniYAML. Every word in it was chosen by whoever runs a game.

use std::borrow::Cow;
use std::net::{IpAddr, SocketAddr};

use ic_protocol::directory::{GameListing, GameStatus, OPENRA};
use serde_json::Value;
use serde_json::value::RawValue;

use super::advert::MOD_ID;
use crate::openra::miniyaml::Node;

/// The longest list that is read. It has space for some thousands of games.
pub const MAX_LIST_BYTES: usize = 4 * 1024 * 1024;

const MAX_ENTRIES: usize = 10_000;
const MAX_ENTRY_BYTES: usize = 64 * 1024;

const LOBBY: u32 = 1;
const PLAYING: u32 = 2;
const ENTITIES: [(&str, &str); 6] = [
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&quot;", "\""),
    ("&#039;", "'"),
    ("&apos;", "'"),
    ("&amp;", "&"),
];

/// Why a list cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum ListError {
    #[error("the list is longer than {MAX_LIST_BYTES} bytes")]
    TooLong,
    #[error("the list is not sound JSON: {0}")]
    BadJson(String),
    #[error("the answer is not a list of games")]
    NotAList,
}

/// A game or a client. The two forms have the same keys, apart from their letter case.
trait Fields: Sized {
    fn field(&self, key: &str) -> Cow<'_, str>;

    fn clients(&self) -> Vec<&Self>;

    fn count(&self, key: &str) -> u8 {
        self.field(key).trim().parse::<u64>().map_or(0, |it| it.try_into().unwrap_or(u8::MAX))
    }

    fn is_set(&self, key: &str) -> bool {
        ["true", "1"].iter().any(|it| self.field(key).eq_ignore_ascii_case(it))
    }

    fn words(&self, key: &str) -> String {
        ENTITIES.iter().fold(self.field(key).replace("\\#", "#"), |text, (entity, plain)| {
            text.replace(entity, plain)
        })
    }
}

impl Fields for Value {
    fn field(&self, key: &str) -> Cow<'_, str> {
        match &self[key] {
            Value::String(text) => text.into(),
            plain @ (Value::Number(_) | Value::Bool(_)) => plain.to_string().into(),
            _ => "".into(),
        }
    }

    fn clients(&self) -> Vec<&Self> {
        self["clients"].as_array().into_iter().flatten().collect()
    }
}

impl Fields for Node {
    fn field(&self, key: &str) -> Cow<'_, str> {
        self.text(key).into()
    }

    fn clients(&self) -> Vec<&Self> {
        self.child("Clients").into_iter().flat_map(|it| it.all("Client")).collect()
    }
}

/// The games in a master server's answer, those with people waiting first. One that is not sound, or
/// is this game's own advert, is left out.
///
/// # Errors
/// When the answer as a whole is no such list.
pub fn read_master_list(answer: &[u8]) -> Result<Vec<GameListing>, ListError> {
    if answer.len() > MAX_LIST_BYTES {
        return Err(ListError::TooLong);
    }
    let text = String::from_utf8_lossy(answer);
    let text = text.trim_start_matches('\u{feff}').trim();
    let is_brief = |entry: &&str| entry.len() <= MAX_ENTRY_BYTES;
    // One entry at a time, since a tree takes a hundred times the memory of its text.
    let mut games: Vec<_> = if text.starts_with('[') {
        let entries: Vec<&RawValue> =
            serde_json::from_str(text).map_err(|it| ListError::BadJson(it.to_string()))?;
        let entries = entries.into_iter().map(RawValue::get).take(MAX_ENTRIES).filter(is_brief);
        entries.filter_map(|it| listing(&serde_json::from_str::<Value>(it).ok()?)).collect()
    } else {
        let text = format!("\n{}", text.replace('\r', "\n"));
        let mut entries = text.split("\nGame");
        if entries.next().is_some_and(|it| !Node::parse(it).is_empty() && !text.contains("\nGame"))
        {
            return Err(ListError::NotAList);
        }
        // The master escapes an apostrophe after the engine has escaped its comment marks.
        let parse = |rest: &str| Node::parse(&format!("Game{}", rest.replace("&#039;", "&apos;")));
        entries
            .take(MAX_ENTRIES)
            .filter(is_brief)
            .filter_map(|it| listing(parse(it).child("Game")?))
            .collect()
    };
    games.sort_by_key(|it| (it.taken_seats() <= it.bots.into(), it.status));
    Ok(games)
}

fn listing(entry: &impl Fields) -> Option<GameListing> {
    let mods = entry.words("mods");
    let (mod_id, version) = match mods.split_once('@') {
        Some((mod_id, version)) => (mod_id.into(), version.into()),
        None => (entry.words("mod"), entry.words("version")),
    };
    let (people, bots, slots) =
        (entry.count("players"), entry.count("bots"), entry.count("maxplayers"));
    let mut game = GameListing::default();
    game.status = match entry.count("state").into() {
        _ if mod_id.is_empty() || mod_id == MOD_ID => return None,
        LOBBY if people >= slots && !entry.field("maxplayers").is_empty() => GameStatus::Full,
        LOBBY => GameStatus::Waiting,
        PLAYING => GameStatus::InProgress,
        _ => return None,
    };
    let address = entry.field("address");
    let (ip, port) = address.trim().rsplit_once(':')?;
    let address =
        SocketAddr::new(ip.trim_matches(['[', ']']).parse::<IpAddr>().ok()?, port.parse().ok()?);
    let mut clients = entry.clients();
    clients.sort_by_key(|it| it.is_set("isbot"));
    game.engine = OPENRA.into();
    game.link = format!("openra-{mod_id}-{version}://{address}");
    game.title = entry.words("name");
    game.host = clients
        .iter()
        .find(|it| it.is_set("isadmin"))
        .map(|it| it.words("name"))
        .unwrap_or_default();
    game.rules = Some(entry.words("modtitle")).filter(|it| !it.is_empty()).unwrap_or(mod_id);
    game.version = version;
    game.region = Some(entry.words("location")).filter(|it| it != "Unknown").unwrap_or_default();
    let taken = people.saturating_add(bots);
    game.players = clients
        .iter()
        .filter(|it| !it.is_set("isspectator"))
        .take(taken.into())
        .map(|it| it.words("name"))
        .collect();
    game.unnamed_players = taken - game.players.len() as u8;
    (game.bots, game.seats) = (bots, slots.saturating_add(bots));
    game.has_password = entry.is_set("protected");
    game.clean();
    Some(game)
}
