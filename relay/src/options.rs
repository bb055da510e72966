//! What an operator can choose.

use std::net::{IpAddr, Ipv4Addr};
use std::path::PathBuf;
use std::time::Duration;

use ic_signaling::{EdgeOptions, ServiceOptions};

/// How to run a server.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct Options {
    /// The address to listen on
    #[arg(long, value_name = "IP", default_value_t = Self::default().bind)]
    pub bind: IpAddr,
    /// The port to listen on; 0 takes any free one
    #[arg(long, value_name = "N", default_value_t = Self::default().port)]
    pub port: u16,
    /// The UDP port, for native players and browsers' DataChannels [default: as --port]
    #[arg(long, value_name = "N")]
    pub udp_port: Option<u16>,
    /// Open no UDP port, so that everybody plays over WebSocket
    #[arg(long)]
    pub no_udp: bool,
    /// The address at which browsers reach the UDP port, if it lies behind NAT
    #[arg(long, value_name = "IP")]
    pub public_ip: Option<IpAddr>,
    /// The most rooms that may be open at once
    #[arg(long, value_name = "N", default_value_t = Self::default().max_games)]
    pub max_games: usize,
    /// Where to keep the server's key, database, replays and running matches [default: in the user's data folder]
    #[arg(long, value_name = "D", global = true)]
    pub data_dir: Option<PathBuf>,
    /// Past this many megabytes of replays, the oldest are deleted
    #[arg(long, value_name = "N", default_value_t = Self::default().max_replay_mb, value_parser = clap::value_parser!(u64).range(1..))]
    pub max_replay_mb: u64,
    /// Delete replays that are older than this, such as 90days [default: keep them]
    #[arg(long, value_name = "TIME", value_parser = age)]
    pub replay_retention: Option<Duration>,
    /// These flags, and the rules of each type of match [default: server_config.toml in the data folder, if it is there]
    #[arg(long, value_name = "F", global = true)]
    pub config: Option<PathBuf>,
    /// The votes [default: vote_config.yaml in the data folder, if it is there]
    #[arg(long, value_name = "F")]
    pub vote_config: Option<PathBuf>,
    /// Its address, its codes and its listings.
    #[command(flatten)]
    pub service: ServiceOptions,
    /// How it takes connections.
    #[command(flatten)]
    pub edge: EdgeOptions,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            bind: Ipv4Addr::UNSPECIFIED.into(),
            port: 8080,
            udp_port: None,
            no_udp: false,
            public_ip: None,
            max_games: 500,
            data_dir: None,
            max_replay_mb: 10_000,
            replay_retention: None,
            config: None,
            vote_config: None,
            service: ServiceOptions::default(),
            edge: EdgeOptions::default(),
        }
    }
}

/// Under an hour is refused, since "3m" is minutes and whoever wrote it may have meant months.
fn age(text: &str) -> Result<Duration, &'static str> {
    let age =
        humantime::parse_duration(&text.to_lowercase()).ok().filter(|it| it.as_secs() >= 3_600);
    age.ok_or("expected an hour or more, with its unit, such as 90days")
}
