//! Tells a master server of one of this game's rooms. OpenRA cannot join it, so it is only a notice.

use std::fmt;

use ic_protocol::clean_text;
use ic_protocol::directory::{GameListing, GameStatus};

use crate::openra::miniyaml::escape;

/// The mod that this game's adverts claim to be of.
pub(super) const MOD_ID: &str = "iron-curtain";
/// How often to repeat an advert, which a master keeps for 300 s.
pub const HEARTBEAT_S: u64 = 180;

const MAX_PLAYERS: usize = 32;
const SHUTTING_DOWN: u8 = 3;
/// A listing has no colours, and a master refuses a client without one.
const COLOUR: &str = "F2B84B";

/// One room, for a master server's `ping` route.
#[derive(Clone, Copy, Debug)]
pub struct Advert<'a> {
    game: &'a GameListing,
    page: &'a str,
    port: u16,
}

impl<'a> Advert<'a> {
    /// For a room on the server whose page is at `page`. The master knows it by `port`, which has to
    /// take TCP connections and be this room's alone.
    pub fn new(game: &'a GameListing, page: &'a str, port: u16) -> Self {
        Self { game, page, port }
    }

    /// The body that lists it.
    pub fn listing(&self) -> String {
        self.body(if self.game.status == GameStatus::InProgress { 2 } else { 1 })
    }

    /// The body that takes it down.
    pub fn removal(&self) -> String {
        self.body(SHUTTING_DOWN)
    }

    fn body(&self, state: u8) -> String {
        let Self { game, page, port } = self;
        let code = game
            .invite
            .parse()
            .map(|it: ic_protocol::Invite| it.code.to_string())
            .unwrap_or_default();
        let fields = [
            ("Protocol", "2".into()),
            ("Name", format!("{}'s game, in a browser: {code} at {page}", game.host)),
            ("Address", format!("0.0.0.0:{port}")),
            ("Mod", MOD_ID.into()),
            ("Version", env!("CARGO_PKG_VERSION").into()),
            ("ModTitle", "Iron Curtain".into()),
            ("ModWebsite", page.to_string()),
            // It must be 40 bytes, and no map of OpenRA's.
            ("Map", "0".repeat(40)),
            ("State", state.to_string()),
            (
                "MaxPlayers",
                usize::from(game.seats.saturating_sub(game.bots)).min(MAX_PLAYERS).to_string(),
            ),
            ("Protected", truth(game.has_password)),
            ("Authentication", truth(false)),
        ];
        let mut body = format!("Game:\n{}\tClients:\n", lines(1, fields));
        let people = game.players.len().saturating_sub(game.bots.into());
        for (seat, name) in game.players.iter().take(MAX_PLAYERS).enumerate() {
            let fields = [
                ("Name", name.clone()),
                ("Color", COLOUR.into()),
                ("Faction", "Random".into()),
                ("Team", "0".into()),
                ("SpawnPoint", "0".into()),
                ("IsAdmin", truth(seat < people && *name == game.host)),
                ("IsSpectator", truth(false)),
                ("IsBot", truth(seat >= people)),
            ];
            body += &format!("\t\tClient@{seat}:\n{}", lines(3, fields));
        }
        body
    }
}

fn lines<const N: usize>(depth: usize, fields: [(&str, String); N]) -> String {
    fields.map(|(key, value)| format!("{}{key}: {}\n", "\t".repeat(depth), escape(&value))).concat()
}

fn truth(is_so: bool) -> String {
    if is_so { "True" } else { "False" }.into()
}

/// What a master server made of an advert. It displays in plain words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MasterAnswer {
    /// It is listed.
    Listed,
    /// The master's code, and its own words. A negative code is only a warning.
    Code(i32, String),
    /// The start of an answer that is no master's.
    Garbled(String),
}

impl MasterAnswer {
    /// Reads the body of its answer.
    pub fn read(body: &[u8]) -> Self {
        let text = clean_text(&String::from_utf8_lossy(body), 120);
        let coded = text.strip_prefix('[').and_then(|it| it.split_once(']'));
        match coded.and_then(|(code, words)| Some((code.trim().parse().ok()?, words))) {
            _ if text.is_empty() => Self::Listed,
            Some((code, words)) => Self::Code(code, words.trim().into()),
            None => Self::Garbled(text),
        }
    }

    /// Whether the room is in the list.
    pub fn is_listed(&self) -> bool {
        matches!(self, Self::Listed | Self::Code(..=0, _))
    }
}

impl fmt::Display for MasterAnswer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (code, words) = match self {
            Self::Listed => return formatter.write_str("listed"),
            Self::Garbled(text) => {
                return write!(formatter, "not listed: this is no master server's answer: {text}");
            }
            Self::Code(code, words) => (code, words),
        };
        let cause = match code {
            1 => {
                "the master could not connect to the advertised port; open it in the firewall, or forward it on the router"
            }
            2 => "the master forbids the room's name",
            3 => "the master could not read the advert",
            4 => "the master's database failed",
            -10 => "the master could not fetch the icon",
            -11 => "the icon is not served as a PNG",
            -12 => "the icon is not a PNG of 32 by 32 pixels",
            _ => words,
        };
        write!(
            formatter,
            "{}: {cause} (code {code})",
            if self.is_listed() { "listed, with a warning" } else { "not listed" }
        )
    }
}
