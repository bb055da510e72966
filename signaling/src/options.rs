//! What an operator can choose for the codes and the directory.

use std::time::Duration;

use clap::builder::BoolishValueParser;
use clap::{ArgAction, Command};

use crate::{FeedOptions, IceError, IceOptions, PublicUrl, Store};

const MAX_REGION_CHARS: usize = 32;

/// How to run a [`Service`](crate::Service).
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct ServiceOptions {
    /// The address that players use, for invite links and listings [default: the one in the host's browser]
    #[arg(long, value_name = "URL")]
    pub public_url: Option<PublicUrl>,
    /// When the server is full, the lobby that has been idle the longest is closed, if that is at least this long
    #[arg(long, value_name = "TIME", default_value = "1m", value_parser = some_seconds)]
    pub min_lobby_idle: Duration,
    /// For rooms that players host.
    #[command(flatten)]
    pub ice: IceOptions,
    /// Where this server is, such as eu-west
    #[arg(long, value_name = "R", value_parser = region, help_heading = "Game browser")]
    pub region: Option<String>,
    /// How long another server's listing lasts without a heartbeat
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = some_seconds, help_heading = "Game browser")]
    pub heartbeat_ttl: Duration,
    /// The most listings to take from other servers; 0 takes none
    #[arg(long, value_name = "N", default_value_t = Self::default().max_listings, help_heading = "Game browser")]
    pub max_listings: usize,
    /// Also show this server's listed rooms in that directory; may be repeated
    #[arg(long, value_name = "URL", value_delimiter = ',', help_heading = "Game browser")]
    pub publish_to: Vec<PublicUrl>,
    /// Where codes and listings are kept: memory, or redis://… to share them with other servers
    #[arg(long, value_name = "STORE", default_value = "memory", value_parser = crate::fleet::StoreParser, hide_default_value = true, help_heading = "Several machines")]
    pub store: Store,
    /// The address at which players reach this very server, and no other [default: the one that it listens on]
    #[arg(long, value_name = "URL", help_heading = "Several machines")]
    pub node_url: Option<PublicUrl>,
    /// The --node-url of the one relay that runs ranked play
    #[arg(long, value_name = "URL", help_heading = "Several machines")]
    pub ranked_relay: Option<PublicUrl>,
    /// Other engines' games.
    #[command(flatten)]
    pub feeds: FeedOptions,
}

impl Default for ServiceOptions {
    fn default() -> Self {
        Self {
            public_url: None,
            min_lobby_idle: Duration::from_secs(60),
            ice: IceOptions::default(),
            region: None,
            heartbeat_ttl: Duration::from_secs(30),
            max_listings: 1_000,
            publish_to: Vec::new(),
            store: Store::default(),
            node_url: None,
            ranked_relay: None,
            feeds: FeedOptions::default(),
        }
    }
}

/// The options do not fit together.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServiceError {
    /// The STUN and TURN settings cannot be used.
    #[error(transparent)]
    Ice(#[from] IceError),
    /// With its flag: a directory that anybody on the way could forge.
    #[error("{0} needs an https address, and {1} is not one")]
    UnsafeDirectory(&'static str, PublicUrl),
    /// Nobody could follow the adverts.
    #[error("--openra-advertise needs --public-url, which is where its adverts lead")]
    NoAdvertUrl,
    /// A port for adverts cannot be opened.
    #[error("cannot listen on port {0}: {1}. Choose others with --openra-ports")]
    AdvertPort(u16, std::io::Error),
    /// Nobody could follow the listings.
    #[error("--publish-to needs an https --public-url, which is where its listings lead")]
    NoPublicUrl,
    /// Players would not find their match's room.
    #[error("--ranked-relay needs --store redis://…, which the relays share")]
    NoFleet,
}

/// Lets `IC_MAX_GAMES` stand for `--max-games`, and so on.
pub fn with_environment(command: Command) -> Command {
    command.mut_args(|flag| {
        let Some(name) = flag.get_long().map(|it| it.to_uppercase().replace('-', "_")) else {
            return flag;
        };
        // The help must not show Redis's password.
        let flag = flag.env(format!("IC_{name}")).hide_env_values(true);
        match flag.get_action() {
            ArgAction::SetTrue => flag.value_parser(BoolishValueParser::new()),
            _ => flag,
        }
    })
}

fn region(text: &str) -> Result<String, String> {
    let is_sound = text.chars().count() <= MAX_REGION_CHARS
        && !text.contains(|it: char| it.is_control() || it == '\u{fffd}');
    is_sound
        .then(|| text.trim().into())
        .ok_or(format!("expected a name of up to {MAX_REGION_CHARS} characters"))
}

pub(crate) fn some_seconds(text: &str) -> Result<Duration, &'static str> {
    let time = humantime::parse_duration(&text.to_lowercase())
        .ok()
        .filter(|it| (1..=3_600).contains(&it.as_secs()));
    time.ok_or("expected a time with its unit, from 1s to 1h")
}
