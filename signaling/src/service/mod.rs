//! The codes that are in use, and where each leads.

mod idle;
mod sharing;

use std::collections::{HashMap, HashSet};
use std::net::IpAddr;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use ic_protocol::JoinCode;
use ic_protocol::signal::Introduction;
use ic_protocol::wire::Refusal;
use tokio::sync::mpsc::Sender;
use tokio::time::Instant;

use crate::directory::Directory;
use crate::fleet::{Fleet, proof_of};
use crate::host::Event;
use crate::ice::Ice;
use crate::quota::Quota;
use crate::{Hints, ServiceError, ServiceOptions, lock};
pub use idle::IdleRoom;
use idle::{IdleRooms, Shortage};

/// The longest match, and an hour for its lobby.
pub(crate) const ROOM_LIFETIME: Duration = Duration::from_secs(13 * 3_600);
/// A host on a phone leaves the page to send the link, and the socket dies behind them. For as long
/// after a host has left, their guests are told so.
pub(crate) const CODE_HOLD: Duration = Duration::from_secs(600);
const MAX_UNANSWERED: usize = 16_384;

/// A server's codes. One leads to a player's room, or to an `Own` room of the server's.
pub struct Service<Own> {
    codes: Mutex<Codes<Own>>,
    ice: Ice,
    pub(crate) carries_packets: bool,
    pub(crate) directory: Arc<Directory>,
    fleet: Option<Fleet>,
    options: ServiceOptions,
    node_url: String,
}

/// Where a code leads.
pub enum Found<Own> {
    /// To a room of the server's.
    Own(Own),
    /// To a player's. Pass it to [`Service::serve_guest`].
    Hosted(HostedRoom),
    /// To another server's. Pass this address to [`Service::send_elsewhere`].
    Elsewhere(String),
}

/// The way to a host's connection.
#[derive(Clone)]
pub struct HostedRoom(pub(crate) Sender<Event>);

struct Codes<Own> {
    open: HashMap<JoinCode, Entry<Own>>,
    /// The codes of hosts who are not connected.
    held: HashMap<JoinCode, Held>,
    max_rooms: usize,
    idle: IdleRooms,
    /// The server is about to stop.
    is_draining: bool,
    wrong_codes: Quota,
    new_rooms: Quota,
    /// For replays on other relays.
    searches: Quota,
    /// Codes that Redis could not be asked for. Trying one again is no new guess.
    unanswered: HashSet<JoinCode>,
}

enum Entry<Own> {
    Own(Own),
    Hosted(HostedRoom, [u8; 16]),
}

struct Held {
    token: [u8; 16],
    /// From this time on, the host counts as having left for good.
    left: Instant,
    until: Instant,
}

impl<Own: Clone> Service<Own> {
    /// A service that passes on signals, and with `carries_packets` game traffic too. It listens on
    /// `bind`, at `own_url`.
    ///
    /// # Errors
    /// When the options do not fit together.
    pub fn new(
        options: &ServiceOptions,
        max_rooms: usize,
        carries_packets: bool,
        (bind, own_url): (IpAddr, &str),
    ) -> Result<Self, ServiceError> {
        let codes = Codes {
            open: HashMap::new(),
            held: HashMap::new(),
            max_rooms,
            idle: IdleRooms::new(options.min_lobby_idle),
            is_draining: false,
            wrong_codes: Quota::new(20, (1, 6)),
            new_rooms: Quota::new(40, (1, 6)),
            searches: Quota::new(40, (1, 1)),
            unanswered: HashSet::new(),
        };
        let node_url = options.node_url.as_ref().map_or(own_url.into(), ToString::to_string);
        let service = Self {
            codes: Mutex::new(codes),
            ice: Ice::new(&options.ice)?,
            carries_packets,
            directory: Arc::new(Directory::new(options)),
            fleet: Fleet::new(&options.store, &node_url, options.heartbeat_ttl),
            options: options.clone(),
            node_url,
        };
        service.start_sharing(bind)?;
        Ok(service)
    }

    /// False once it is draining.
    pub fn is_ready(&self) -> bool {
        !self.codes().is_draining
    }

    /// Opens no more rooms, since the server is about to stop.
    pub fn drain(&self) {
        let mut codes = self.codes();
        codes.is_draining = true;
        codes.open.keys().for_each(|code| self.directory.set_own(code, None));
        self.note_change();
    }

    /// Gives a new code to the room that `make` opens for `peer`, or with none for the server itself.
    ///
    /// # Errors
    /// When the server is draining, it has too many rooms and none is idle, that address has opened too
    /// many, or `make` fails.
    pub fn open<T>(
        &self,
        peer: Option<IpAddr>,
        make: impl FnOnce(JoinCode) -> Result<(Own, T), Refusal>,
    ) -> Result<T, Refusal> {
        let mut codes = self.codes();
        codes.admit(peer)?;
        let code = self.unused(&codes)?;
        let (room, made) = make(code.clone())?;
        codes.make_space();
        codes.idle.set(&code, None);
        codes.open.insert(code, Entry::Own(room));
        Ok(made)
    }

    /// Opens a room under the code that it already has. False if that is in use.
    pub fn reopen(&self, code: JoinCode, room: Own) -> bool {
        let mut codes = self.codes();
        let is_free = !codes.is_used(&code);
        if is_free {
            codes.open.insert(code, Entry::Own(room));
        }
        is_free
    }

    /// Frees the code of one of the server's rooms.
    pub fn close(&self, code: &JoinCode) {
        let mut codes = self.codes();
        codes.open.remove(code);
        codes.idle.remove(code);
        drop(codes);
        self.list(code, None);
    }

    /// The room that `peer` asks for.
    ///
    /// # Errors
    /// When there is none, its host is not there, or that address has guessed too often.
    pub async fn find(
        &self,
        code: &str,
        peer: IpAddr,
        hints: &Hints,
    ) -> Result<Found<Own>, Refusal> {
        let code: Option<JoinCode> = code.parse().ok();
        let mut found = self.codes().find(code.as_ref(), peer);
        if let (
            Err(Refusal::UnknownCode | Refusal::HostAway | Refusal::HostLeft | Refusal::GaveWay),
            Some(fleet),
            Some(code),
        ) = (&found, &self.fleet, &code)
            && !hints.is_direct()
        {
            found = match fleet.owner(code).await {
                // The quota may have been spent meanwhile, by guesses that came all at once.
                Ok(Some(_)) if !self.codes().wrong_codes.has_some(peer) => {
                    Err(Refusal::TooManyGuesses)
                }
                Ok(Some(url)) => Ok(Found::Elsewhere(sharing::socket_url(&url, &code.to_string()))),
                Err(refusal) if matches!(found, Err(Refusal::UnknownCode)) => Err(refusal),
                _ => found,
            };
        }
        let mut codes = self.codes();
        if codes.unanswered.len() >= MAX_UNANSWERED {
            codes.unanswered.clear();
        }
        let is_guess = match found {
            Err(Refusal::Unavailable) => code.is_some_and(|it| codes.unanswered.insert(it)),
            _ => matches!(found, Err(Refusal::UnknownCode)),
        };
        if is_guess {
            codes.wrong_codes.spend(peer);
        }
        found
    }

    /// A code that nobody has is given on request, so that a room outlives a restart of the service.
    pub(crate) async fn register(
        &self,
        (wanted, token): (Option<JoinCode>, [u8; 16]),
        room: HostedRoom,
        peer: IpAddr,
    ) -> Result<JoinCode, Refusal> {
        if !self.is_ready() {
            return Err(Refusal::ShuttingDown);
        }
        if let (Some(fleet), Some(code)) = (&self.fleet, &wanted) {
            // Claiming would otherwise be a way to guess codes without limit.
            if self.codes().token_of(code) != Some(token) {
                self.codes().admit(Some(peer))?;
            }
            fleet.take_over(code, proof_of(&token)).await.then_some(()).ok_or(Refusal::Replaced)?;
        }
        let mut codes = self.codes();
        codes.held.retain(|_, held| Instant::now() < held.until);
        let code = match wanted {
            Some(code) if codes.token_of(&code) == Some(token) => {
                // A room that has a code keeps its place, even on a server that has filled up.
                let may_return = codes.open.contains_key(&code) || codes.new_rooms.spend(peer);
                may_return.then_some(code).ok_or(Refusal::TooManyRooms)?
            }
            wanted => {
                codes.admit(Some(peer))?;
                let code = wanted.map_or_else(|| self.unused(&codes), Ok)?;
                if codes.is_used(&code) {
                    return Err(Refusal::Replaced);
                }
                codes.make_space();
                code
            }
        };
        codes.held.remove(&code);
        codes.idle.set(&code, None);
        if let Some(Entry::Hosted(older, _)) =
            codes.open.insert(code.clone(), Entry::Hosted(room, token))
        {
            older.0.try_send(Event::Replaced).ok();
        }
        Ok(code)
    }

    /// A host's connection has ended. If they have not come back within `grace`, they have left.
    pub(crate) fn hold(&self, code: JoinCode, room: &HostedRoom, grace: Duration) {
        let mut codes = self.codes();
        if let Some(Entry::Hosted(current, token)) = codes.open.get(&code)
            && current.0.same_channel(&room.0)
        {
            let held = Held {
                token: *token,
                left: Instant::now() + grace,
                until: Instant::now() + CODE_HOLD,
            };
            codes.open.remove(&code);
            codes.idle.remove(&code);
            self.directory.set_own(&code, None);
            if codes.held.len() < codes.max_rooms.saturating_mul(4) {
                codes.held.insert(code, held);
            }
        }
    }

    pub(crate) fn introduction(&self, makes_offer: bool) -> Introduction {
        let mut introduction = Introduction::default();
        introduction.makes_offer = makes_offer;
        introduction.is_player_hosted = true;
        introduction.carries_packets = self.carries_packets;
        introduction.ice_servers = self.ice.servers();
        introduction
    }

    fn codes(&self) -> MutexGuard<'_, Codes<Own>> {
        lock(&self.codes)
    }

    fn unused(&self, codes: &Codes<Own>) -> Result<JoinCode, Refusal> {
        let others = self.fleet.iter().flat_map(Fleet::others).map(|it| it.codes);
        let count = others.fold(codes.open.len() + codes.held.len(), usize::saturating_add);
        loop {
            let code = match self.fleet.as_ref().and_then(Fleet::take_spare_code) {
                Some(code) => code,
                None => JoinCode::generate(random_number()?, count),
            };
            if !codes.is_used(&code) {
                return Ok(code);
            }
        }
    }
}

fn random_number() -> Result<u64, Refusal> {
    getrandom::u64().map_err(|error| {
        tracing::error!(%error, "the system gives no random numbers, so no room can open");
        Refusal::ServerFault
    })
}

impl<Own: Clone> Codes<Own> {
    fn free_rooms(&self) -> usize {
        let used = self.open.len().saturating_sub(self.idle.closing_count());
        if self.is_draining { 0 } else { self.max_rooms.saturating_sub(used) }
    }

    /// Whether one more room would fit, if need be in the place of an idle one.
    fn has_space(&self) -> bool {
        self.free_rooms() > 0
            || !self.is_draining && self.idle.longest_idle(Shortage::Rooms).is_some()
    }

    fn make_space(&mut self) {
        if self.free_rooms() == 0 {
            self.idle.close_longest_idle(Shortage::Rooms);
        }
    }

    fn admit(&mut self, peer: Option<IpAddr>) -> Result<(), Refusal> {
        if self.is_draining {
            Err(Refusal::ShuttingDown)
        } else if !self.has_space() {
            Err(Refusal::ServerFull)
        } else if peer.is_some_and(|peer| !self.new_rooms.spend(peer)) {
            Err(Refusal::TooManyRooms)
        } else {
            Ok(())
        }
    }

    fn find(&mut self, code: Option<&JoinCode>, peer: IpAddr) -> Result<Found<Own>, Refusal> {
        // Right codes are refused too while the quota is spent, or guessing could go on.
        if !self.wrong_codes.has_some(peer) {
            return Err(Refusal::TooManyGuesses);
        }
        match code.map(|code| (self.open.get(code), self.held.get(code))) {
            _ if code.is_some_and(|code| self.idle.has_given_way(code)) => Err(Refusal::GaveWay),
            Some((Some(Entry::Own(room)), _)) => Ok(Found::Own(room.clone())),
            Some((Some(Entry::Hosted(room, _)), _)) => Ok(Found::Hosted(room.clone())),
            Some((None, Some(held))) if Instant::now() < held.until => {
                Err(if Instant::now() < held.left { Refusal::HostAway } else { Refusal::HostLeft })
            }
            _ => Err(Refusal::UnknownCode),
        }
    }

    fn is_used(&self, code: &JoinCode) -> bool {
        self.open.contains_key(code) || self.held.contains_key(code)
    }

    fn token_of(&self, code: &JoinCode) -> Option<[u8; 16]> {
        match self.open.get(code) {
            Some(Entry::Hosted(_, token)) => Some(*token),
            _ => self.held.get(code).map(|held| held.token),
        }
    }
}
