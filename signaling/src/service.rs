//! The codes that are in use, and where each leads.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use ic_protocol::JoinCode;
use ic_protocol::signal::Introduction;
use ic_protocol::wire::Refusal;
use tokio::sync::mpsc::Sender;
use tokio::time::Instant;

use crate::host::Event;
use crate::ice::Ice;
use crate::quota::Quota;
use crate::{IceError, IceOptions};

/// The longest match, and an hour for its lobby.
pub(crate) const ROOM_LIFETIME: Duration = Duration::from_secs(13 * 3_600);
/// A host on a phone leaves the page to send the link, and the socket dies behind them. For as long
/// after a host has left, their guests are told so.
pub(crate) const CODE_HOLD: Duration = Duration::from_secs(600);

/// A server's codes. One leads to a player's room, or to an `Own` room of the server's.
pub struct Service<Own> {
    codes: Mutex<Codes<Own>>,
    ice: Ice,
    pub(crate) carries_packets: bool,
}

/// Where a code leads.
pub enum Found<Own> {
    /// To a room of the server's.
    Own(Own),
    /// To a player's. Pass it to [`Service::serve_guest`].
    Hosted(HostedRoom),
}

/// The way to a host's connection.
#[derive(Clone)]
pub struct HostedRoom(pub(crate) Sender<Event>);

struct Codes<Own> {
    open: HashMap<JoinCode, Entry<Own>>,
    /// The codes of hosts who are not connected.
    held: HashMap<JoinCode, Held>,
    max_rooms: usize,
    wrong_codes: Quota,
    new_rooms: Quota,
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
    /// A service that passes on signals, and with `carries_packets` game traffic too.
    ///
    /// # Errors
    /// When a TURN server has no secret that can be read.
    pub fn new(
        ice: &IceOptions,
        max_rooms: usize,
        carries_packets: bool,
    ) -> Result<Self, IceError> {
        let codes = Codes {
            open: HashMap::new(),
            held: HashMap::new(),
            max_rooms,
            wrong_codes: Quota::new(20, 6),
            new_rooms: Quota::new(40, 6),
        };
        Ok(Self { codes: Mutex::new(codes), ice: Ice::new(ice)?, carries_packets })
    }

    /// Rooms of both kinds.
    pub fn open_rooms(&self) -> usize {
        self.codes().open.len()
    }

    /// Gives a new code to the room that `make` opens for `peer`, or with none for the server itself.
    ///
    /// # Errors
    /// When the server or that address has too many rooms, or `make` fails.
    pub fn open<T>(
        &self,
        peer: Option<IpAddr>,
        make: impl FnOnce(JoinCode) -> Result<(Own, T), Refusal>,
    ) -> Result<T, Refusal> {
        let mut codes = self.codes();
        codes.admit(peer)?;
        let code = codes.unused()?;
        let (room, made) = make(code.clone())?;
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
        self.codes().open.remove(code);
    }

    /// The room that `peer` asks for.
    ///
    /// # Errors
    /// When there is none, its host is not there, or that address has guessed too often.
    pub fn find(&self, code: &str, peer: IpAddr) -> Result<Found<Own>, Refusal> {
        let mut codes = self.codes();
        // Right codes are refused too while the quota is spent, or guessing could go on.
        if !codes.wrong_codes.has_some(peer) {
            return Err(Refusal::TooManyGuesses);
        }
        let code: Option<JoinCode> = code.parse().ok();
        match code.as_ref().map(|code| (codes.open.get(code), codes.held.get(code))) {
            Some((Some(Entry::Own(room)), _)) => Ok(Found::Own(room.clone())),
            Some((Some(Entry::Hosted(room, _)), _)) => Ok(Found::Hosted(room.clone())),
            Some((None, Some(held))) if Instant::now() < held.until => {
                Err(if Instant::now() < held.left { Refusal::HostAway } else { Refusal::HostLeft })
            }
            _ => {
                codes.wrong_codes.spend(peer);
                Err(Refusal::UnknownCode)
            }
        }
    }

    /// A code that nobody has is given on request, so that a room outlives a restart of the service.
    pub(crate) fn register(
        &self,
        (wanted, token): (Option<JoinCode>, [u8; 16]),
        room: HostedRoom,
        peer: IpAddr,
    ) -> Result<JoinCode, Refusal> {
        let mut codes = self.codes();
        codes.held.retain(|_, held| Instant::now() < held.until);
        let code = match wanted {
            Some(code) if codes.token_of(&code) == Some(token) => {
                // A room that has a code keeps its place, even on a server that has filled up.
                let may_return = codes.open.contains_key(&code) || codes.new_rooms.spend(peer);
                may_return.then_some(code).ok_or(Refusal::ServerFull)?
            }
            wanted => {
                codes.admit(Some(peer))?;
                let code = wanted.map_or_else(|| codes.unused(), Ok)?;
                Some(code).filter(|code| !codes.is_used(code)).ok_or(Refusal::Replaced)?
            }
        };
        codes.held.remove(&code);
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
            if codes.held.len() < codes.max_rooms.saturating_mul(4) {
                codes.held.insert(code, held);
            }
        }
    }

    pub(crate) fn introduction(&self, makes_offer: bool) -> Introduction {
        Introduction {
            makes_offer,
            is_player_hosted: true,
            carries_packets: self.carries_packets,
            ice_servers: self.ice.servers(),
        }
    }

    fn codes(&self) -> MutexGuard<'_, Codes<Own>> {
        // A panic between two changes leaves at worst a code that leads nowhere.
        self.codes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<Own> Codes<Own> {
    fn admit(&mut self, peer: Option<IpAddr>) -> Result<(), Refusal> {
        let has_space =
            self.open.len() < self.max_rooms && peer.is_none_or(|peer| self.new_rooms.spend(peer));
        if has_space { Ok(()) } else { Err(Refusal::ServerFull) }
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

    fn unused(&self) -> Result<JoinCode, Refusal> {
        loop {
            let random = getrandom::u64().or(Err(Refusal::ServerFull))?;
            let code = JoinCode::generate(random, self.open.len() + self.held.len());
            if !self.is_used(&code) {
                return Ok(code);
            }
        }
    }
}
