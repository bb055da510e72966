//! Finds the games on this network, and announces this computer's, by mDNS.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use eframe::egui::Context;
use ic_client::address::ServerAddress;
use ic_client::replays::SIM_ID;
use ic_protocol::limits::MAX_NAME_CHARS;
use ic_protocol::{JoinCode, clean_text};
use mdns_sd::{ResolvedService, ServiceDaemon, ServiceEvent, ServiceInfo};

const SERVICE_TYPE: &str = "_iron-curtain._tcp.local.";
/// A game whose computer has crashed leaves the list after this long.
const TIME_TO_LIVE_S: u32 = 15;
const MAX_GAMES: usize = 64;

/// What a host says of its game. Anybody on the network can say anything.
#[derive(Clone, PartialEq)]
pub(crate) struct LanGame {
    pub(crate) code: JoinCode,
    pub(crate) host_name: String,
    pub(crate) players: u8,
    pub(crate) seats: u8,
    pub(crate) has_started: bool,
    pub(crate) is_same_version: bool,
}

type Games = BTreeMap<String, (LanGame, ServerAddress)>;

pub(crate) struct Discovery {
    daemon: Option<ServiceDaemon>,
    games: Arc<Mutex<Games>>,
    announced: Option<LanGame>,
}

impl Discovery {
    pub(crate) fn start(context: &Context, warnings: &mut Vec<String>) -> Self {
        let games = Arc::<Mutex<Games>>::default();
        let (found, context) = (games.clone(), context.clone());
        let daemon = ServiceDaemon::new().and_then(|daemon| {
            let events = daemon.browse(SERVICE_TYPE)?;
            std::thread::spawn(move || {
                for event in events {
                    note(event, &mut found.lock().unwrap_or_else(PoisonError::into_inner));
                    context.request_repaint();
                }
            });
            Ok(daemon)
        });
        let complaint = |error| format!("LAN games cannot be listed ({error}). Join by address.");
        let daemon = daemon.map_err(|error| warnings.push(complaint(error))).ok();
        Self { daemon, games, announced: None }
    }

    pub(crate) fn games(&self) -> Vec<(LanGame, ServerAddress)> {
        self.games.lock().unwrap_or_else(PoisonError::into_inner).values().cloned().collect()
    }

    /// Says that this computer hosts a game on a port, or no longer does. Repeats cost nothing.
    pub(crate) fn announce(&mut self, hosted: Option<(LanGame, u16)>) {
        let (game, port) = hosted.unzip();
        let Some(daemon) = self.daemon.as_ref().filter(|_| game != self.announced) else { return };
        let old = std::mem::replace(&mut self.announced, game.clone());
        if let Some(old) = old.filter(|old| game.as_ref().is_none_or(|new| new.code != old.code)) {
            daemon.unregister(&format!("{}.{SERVICE_TYPE}", old.code)).ok();
        }
        if let Some((game, port)) = game.zip(port) {
            describe(&game, port).and_then(|service| daemon.register(service)).ok();
        }
    }
}

fn describe(game: &LanGame, port: u16) -> mdns_sd::Result<ServiceInfo> {
    let code = game.code.to_string();
    let facts = [
        ("code", code.clone()),
        ("sim", SIM_ID.to_string()),
        ("name", game.host_name.clone()),
        ("players", game.players.to_string()),
        ("seats", game.seats.to_string()),
        ("started", game.has_started.to_string()),
    ];
    let host = format!("{}.local.", code.to_lowercase());
    let mut service = ServiceInfo::new(SERVICE_TYPE, &code, &host, (), port, &facts[..])?;
    service.set_host_ttl(TIME_TO_LIVE_S)?;
    service.set_other_ttl(TIME_TO_LIVE_S)?;
    // The name is random, so asking whether it is free would only cost a second.
    service.set_requires_probe(false);
    Ok(service.enable_addr_auto())
}

fn note(event: ServiceEvent, games: &mut Games) {
    match event {
        ServiceEvent::ServiceResolved(service) => {
            let has_space = games.len() < MAX_GAMES || games.contains_key(&service.fullname);
            games.extend(
                read(&service).filter(|_| has_space).map(|it| (service.fullname.clone(), it)),
            );
        }
        ServiceEvent::ServiceRemoved(_, name) => _ = games.remove(&name),
        _ => {}
    }
}

fn read(service: &ResolvedService) -> Option<(LanGame, ServerAddress)> {
    let fact = |key| service.get_property_val_str(key).unwrap_or_default();
    let game = LanGame {
        code: fact("code").parse().ok()?,
        host_name: clean_text(fact("name"), MAX_NAME_CHARS),
        players: fact("players").parse().unwrap_or(0),
        seats: fact("seats").parse().unwrap_or(0),
        has_started: fact("started") == "true",
        is_same_version: fact("sim").parse() == Ok(SIM_ID),
    };
    let addresses = service.get_addresses_v4().into_iter();
    let address = addresses.min_by_key(|it| (it.is_loopback(), it.is_link_local(), *it))?;
    Some((game, format!("http://{address}:{}", service.get_port()).parse().ok()?))
}
