//! Other engines' communities: their games in this directory, and this one's rooms in OpenRA's.
//!
//! Each feed has a thread, so that a slow one holds up nothing. It ends with the directory.

mod cncnet;
mod openra_adverts;
mod openra_list;

use std::fmt::Display;
use std::net::IpAddr;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use ic_interop::cncnet::{CHANNELS, Listener};

use crate::directory::Directory;
use crate::options::some_seconds;
use crate::{PublicUrl, ServiceError};

const MAX_ADVERTS: u16 = 32;
const USUAL_PORTS: RangeInclusive<u16> = 1240..=1247;

/// The feeds. All are off until they are named.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "OpenRA and CnCNet")]
#[non_exhaustive]
pub struct FeedOptions {
    /// Show the games of this OpenRA master server, such as https://master.openra.net
    #[arg(long, value_name = "URL")]
    pub openra_list: Option<PublicUrl>,
    /// How often to fetch them
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = some_seconds)]
    pub openra_interval: Duration,
    /// Tell this OpenRA master server of this server's listed rooms
    #[arg(long, value_name = "URL")]
    pub openra_advertise: Option<PublicUrl>,
    /// The TCP ports on which it may check them, one for each room
    #[arg(long, value_name = "N-N", default_value = "1240-1247", value_parser = ports)]
    pub openra_ports: RangeInclusive<u16>,
    /// Show the CnCNet games that are announced on this IRC server, such as irc.gamesurge.net:6667
    #[arg(long, value_name = "HOST[:PORT]", value_parser = irc_server)]
    pub cncnet_irc: Option<String>,
    /// A channel to listen to there; may be repeated [default: those of all CnCNet's games]
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = channel)]
    pub cncnet_channel: Vec<String>,
}

impl Default for FeedOptions {
    fn default() -> Self {
        Self {
            openra_list: None,
            openra_interval: Duration::from_secs(30),
            openra_advertise: None,
            openra_ports: USUAL_PORTS,
            cncnet_irc: None,
            cncnet_channel: Vec::new(),
        }
    }
}

impl FeedOptions {
    pub(crate) fn start(
        &self,
        directory: &Arc<Directory>,
        bind: IpAddr,
        page: Option<&PublicUrl>,
    ) -> Result<(), ServiceError> {
        for (flag, master) in
            [("--openra-list", &self.openra_list), ("--openra-advertise", &self.openra_advertise)]
        {
            if let Some(master) = master.as_ref().filter(|it| !it.is_safe()) {
                return Err(ServiceError::UnsafeDirectory(flag, master.clone()));
            }
        }
        if let Some(master) = &self.openra_advertise {
            let page = page.ok_or(ServiceError::NoAdvertUrl)?.to_string();
            let adverts = openra_adverts::Adverts::new(
                route(master, "ping"),
                page,
                bind,
                self.openra_ports.clone(),
            )?;
            let directory = Arc::downgrade(directory);
            thread::spawn(move || adverts.run(&directory));
        }
        if let Some(master) = &self.openra_list {
            let (directory, url, interval) =
                (Arc::downgrade(directory), route(master, "games"), self.openra_interval);
            thread::spawn(move || openra_list::run(&directory, &url, interval));
        }
        if let Some(server) = self.cncnet_irc.clone() {
            let usual = CHANNELS.map(|(channel, _)| channel.to_owned());
            let listener = Listener::new(if self.cncnet_channel.is_empty() {
                &usual
            } else {
                &self.cncnet_channel
            });
            let directory = Arc::downgrade(directory);
            thread::spawn(move || cncnet::run(&directory, &server, listener));
        }
        Ok(())
    }
}

/// Logs how a feed is doing, only when that changes.
struct Health {
    feed: &'static str,
    said: String,
}

impl Health {
    fn new(feed: &'static str) -> Self {
        Self { feed, said: String::new() }
    }

    fn note(&mut self, is_well: bool, state: impl Display) {
        let (feed, state) = (self.feed, state.to_string());
        match is_well {
            _ if state == self.said => {}
            true => tracing::info!(feed, "{state}"),
            false => tracing::warn!(feed, "{state}"),
        }
        self.said = state;
    }
}

/// An operator may have named either of the master's routes, and not the master.
fn route(master: &PublicUrl, name: &str) -> String {
    let master = master.to_string();
    let base = ["/games", "/ping"]
        .iter()
        .find_map(|it| master.strip_suffix(it).filter(|base| !base.ends_with('/')));
    format!("{}/{name}", base.unwrap_or(&master))
}

fn ports(text: &str) -> Result<RangeInclusive<u16>, String> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first @ 1..), Ok(last)) if first <= last && last - first < MAX_ADVERTS => {
            Ok(first..=last)
        }
        _ => Err(format!("expected a port, or up to {MAX_ADVERTS} as in 1240-1247")),
    }
}

fn irc_server(text: &str) -> Result<String, &'static str> {
    let server: Option<axum::http::uri::Authority> = text.trim().parse().ok();
    let server = server.filter(|it| {
        it.port_u16().is_some() && !it.as_str().contains('@') || it.as_str() == it.host()
    });
    let server = server.ok_or("expected a host, and perhaps a port, as in irc.example.org:6667")?;
    Ok(format!("{}:{}", server.host(), server.port_u16().unwrap_or(6667)))
}

/// A shell reads `#` as a comment, so it may be left out.
fn channel(text: &str) -> Result<String, &'static str> {
    let name = format!("#{}", text.trim().strip_prefix('#').unwrap_or(text.trim()));
    Some(name)
        .filter(|it| Listener::is_channel(it))
        .ok_or("expected a channel, such as cncnet-ra-games")
}
