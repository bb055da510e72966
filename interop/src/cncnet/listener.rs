//! An IRC client that only listens. It registers, joins and answers pings, and can say nothing else.

use std::collections::{BTreeMap, VecDeque};

use ic_protocol::clean_text;
use ic_protocol::directory::GameListing;

use super::announcement::{self, Announcement};
use super::irc::Line;

/// The channel of each game that CnCNet's client supports, and that game's name.
pub const CHANNELS: [(&str, &str); 9] = [
    ("#cncnet-ra-games", "Red Alert"),
    ("#cncnet-ts-games", "Tiberian Sun"),
    ("#cncnet-yr-games", "Yuri's Revenge"),
    ("#cncnet-dta-games", "Dawn of the Tiberium Age"),
    ("#cncnet-ti-games", "Twisted Insurrection"),
    ("#cncnet-mo-games", "Mental Omega"),
    ("#redres-games", "Red-Resurrection"),
    ("#rote-games", "Rise of the East"),
    ("#cncreloaded-games", "C&C Reloaded"),
];
/// Nobody can ask for the games, so the list is whole only once every host has repeated itself.
pub const WARM_UP_MS: u64 = 30_000;

const GAME_LIFE_MS: u64 = 35_000;
/// As CnCNet's own client leaves.
const LINE_PAUSE_MS: u64 = 2_500;
const REJOIN_MS: u64 = 300_000;
const PING_AFTER_MS: u64 = 120_000;
const GIVE_UP_AFTER_MS: u64 = 180_000;
/// IRC allows 512 bytes, and 8 KiB more with tags.
const MAX_LINE_BYTES: usize = 9 * 1024;
const MAX_GAMES: usize = 1_000;
const MAX_KEY_BYTES: usize = 128;
const MAX_QUEUED_LINES: usize = 32;
const MAX_NICKS: u32 = 20;

/// Why the connection is of no more use.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum Hangup {
    #[error("the IRC server closed the connection: {0}")]
    Closed(String),
    #[error("the IRC server has gone silent")]
    Silent,
    #[error("the IRC server takes none of the listener's nicks")]
    NoNick,
    #[error("the listener is in none of its channels: {0}")]
    ShutOut(String),
}

/// The games in some channels. It outlasts its connections, and times are milliseconds on any steady clock.
pub struct Listener {
    channels: Vec<String>,
    /// By channel and host, in lower case, each with the time at which it ends.
    games: BTreeMap<(String, String), (GameListing, u64)>,
    connection: Connection,
}

#[derive(Default)]
struct Connection {
    nick: String,
    nick_number: u32,
    nicks_tried: u32,
    partial_line: Vec<u8>,
    queued_lines: VecDeque<String>,
    next_line_ms: u64,
    heard_ms: u64,
    has_pinged: bool,
    joined_ms: Option<u64>,
    /// Each channel that it is not in, with why, and when to try again.
    lost: BTreeMap<String, (String, u64)>,
}

impl Listener {
    /// One for these channels. A name that IRC would read as anything more is left out.
    pub fn new(channels: &[String]) -> Self {
        let channels =
            channels.iter().filter(|it| Self::is_channel(it)).map(|it| it.to_ascii_lowercase());
        Self {
            channels: channels.collect(),
            games: BTreeMap::new(),
            connection: Connection::default(),
        }
    }

    /// Whether `name` is that of one channel.
    pub fn is_channel(name: &str) -> bool {
        name.starts_with('#')
            && (2..=50).contains(&name.len())
            && name.bytes().all(|it| it.is_ascii_graphic() && it != b',')
    }

    /// A connection has opened. Any `random` number tells this listener from others.
    pub fn connect(&mut self, random: u32, now_ms: u64) {
        self.connection =
            Connection { nick_number: random % 100_000, heard_ms: now_ms, ..Connection::default() };
        self.connection.try_nick();
        self.connection.queue("USER ironcurtain 0 * :Iron Curtain game list, read-only".into());
    }

    /// Takes what the server has sent.
    ///
    /// # Errors
    /// When the connection should be closed, and another tried later.
    pub fn receive(&mut self, bytes: &[u8], now_ms: u64) -> Result<(), Hangup> {
        self.games.retain(|_, (_, end_ms)| now_ms < *end_ms);
        for part in bytes.split_inclusive(|it| *it == b'\n') {
            let line = &mut self.connection.partial_line;
            line.extend(part.iter().take(MAX_LINE_BYTES - line.len()));
            if part.ends_with(b"\n") {
                let line = std::mem::take(line);
                // One that was too long has lost its end.
                if line.ends_with(b"\n") {
                    (self.connection.heard_ms, self.connection.has_pinged) = (now_ms, false);
                    self.handle(
                        &Line::parse(String::from_utf8_lossy(&line).trim_end_matches(['\r', '\n'])),
                        now_ms,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// The next line to send, if its time has come. Ask a few times a second.
    ///
    /// # Errors
    /// When the server has been silent for too long.
    pub fn poll_line(&mut self, now_ms: u64) -> Result<Option<String>, Hangup> {
        let connection = &mut self.connection;
        let silence_ms = now_ms.saturating_sub(connection.heard_ms);
        if silence_ms >= GIVE_UP_AFTER_MS {
            return Err(Hangup::Silent);
        }
        if silence_ms >= PING_AFTER_MS && !std::mem::replace(&mut connection.has_pinged, true) {
            connection.queue("PING :listener".into());
        }
        if let Some((channel, (_, due_ms))) =
            connection.lost.iter_mut().find(|(_, it)| it.1 <= now_ms)
        {
            *due_ms = now_ms + REJOIN_MS;
            let line = format!("JOIN {channel}");
            connection.queue(line);
        }
        let line = (connection.next_line_ms <= now_ms)
            .then(|| connection.queued_lines.pop_front())
            .flatten();
        Ok(line.map(|line| {
            connection.next_line_ms = now_ms + LINE_PAUSE_MS;
            line + "\r\n"
        }))
    }

    /// The channels that it has been kept or put out of, each with the server's reason.
    pub fn lost_channels(&self) -> impl Iterator<Item = (&str, &str)> {
        self.connection
            .lost
            .iter()
            .map(|(channel, (reason, _))| (channel.as_str(), reason.as_str()))
    }

    /// How long it has been in a channel on this connection.
    pub fn listened_ms(&self, now_ms: u64) -> Option<u64> {
        self.connection.joined_ms.map(|it| now_ms.saturating_sub(it))
    }

    /// The games that are still being announced, those with a free seat first.
    pub fn games(&self, now_ms: u64) -> Vec<GameListing> {
        let live = self.games.values().filter(|(_, end_ms)| now_ms < *end_ms);
        let mut games: Vec<_> = live.map(|(game, _)| game.clone()).collect();
        games.sort_by_key(|it| it.status);
        games
    }

    fn handle(&mut self, line: &Line<'_>, now_ms: u64) -> Result<(), Hangup> {
        let (nick, channel) =
            (line.nick.to_ascii_lowercase(), line.parameter(0).to_ascii_lowercase());
        let words = || clean_text(line.last(), 120);
        match line.command {
            "PING" => {
                self.connection.queue(format!("PONG :{}", line.last().replace(['\r', '\0'], "")))
            }
            "ERROR" => return Err(Hangup::Closed(words())),
            "001" => {
                self.connection.nick = channel;
                self.channels
                    .chunks(9)
                    .for_each(|some| self.connection.queue(format!("JOIN {}", some.join(","))));
            }
            "432" | "433" | "436" if self.connection.nicks_tried >= MAX_NICKS => {
                return Err(Hangup::NoNick);
            }
            "432" | "433" | "436" => self.connection.try_nick(),
            "403" | "405" | "471" | "473" | "474" | "475" | "477" => {
                self.lose_channel(line.parameter(1), words(), now_ms)?
            }
            "JOIN" if nick == self.connection.nick => {
                self.connection.lost.remove(&channel);
                self.connection.joined_ms.get_or_insert(now_ms);
            }
            "NOTICE" | "PRIVMSG" if self.channels.contains(&channel) => {
                self.hear((channel, nick), line, now_ms)
            }
            "PART" => {
                channel.split(',').for_each(|it| _ = self.games.remove(&(it.into(), nick.clone())))
            }
            "KICK" if line.parameter(1).eq_ignore_ascii_case(&self.connection.nick) => {
                self.lose_channel(&channel, words(), now_ms)?
            }
            "KICK" => _ = self.games.remove(&(channel, line.parameter(1).to_ascii_lowercase())),
            // Under a new nick, a host's next announcement is a new game.
            "QUIT" | "NICK" => self.games.retain(|(_, host), _| *host != nick),
            _ => {}
        }
        Ok(())
    }

    fn lose_channel(&mut self, channel: &str, reason: String, now_ms: u64) -> Result<(), Hangup> {
        let (channel, lost) = (channel.to_ascii_lowercase(), &mut self.connection.lost);
        if self.channels.contains(&channel) {
            lost.insert(channel, (reason.clone(), now_ms + REJOIN_MS));
        }
        if lost.len() < self.channels.len() { Ok(()) } else { Err(Hangup::ShutOut(reason)) }
    }

    fn hear(&mut self, key: (String, String), line: &Line<'_>, now_ms: u64) {
        let name = CHANNELS
            .iter()
            .find(|(channel, _)| *channel == key.0)
            .map_or(&*key.0, |(_, name)| name);
        let has_space = self.games.len() < MAX_GAMES && (1..=MAX_KEY_BYTES).contains(&key.1.len());
        match announcement::read(line.parameter(1), line.nick, name) {
            Some(Announcement::Open(game)) if has_space || self.games.contains_key(&key) => {
                self.games.insert(key, (*game, now_ms + GAME_LIFE_MS));
            }
            Some(Announcement::Closed) => _ = self.games.remove(&key),
            _ => {}
        }
    }
}

impl Connection {
    /// Nine characters, which every server takes.
    fn try_nick(&mut self) {
        self.nick = format!("list{:05}", (self.nick_number + self.nicks_tried) % 100_000);
        self.nicks_tried += 1;
        self.queue(format!("NICK {}", self.nick));
    }

    fn queue(&mut self, line: String) {
        if self.queued_lines.len() < MAX_QUEUED_LINES {
            self.queued_lines.push_back(line);
        }
    }
}
