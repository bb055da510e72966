//! Counts connections, in all and for each address.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex};

use super::EdgeOptions;
use super::proxies::Proxies;
use crate::quota::{Quota, household};
use crate::{Exposition, lock};

/// Beside its WebSocket, a browser keeps up to six connections for the page's files.
const CONNECTIONS_PER_PLAYER: u32 = 8;
/// Behind a proxy each of the page's twenty files is a connection, and a house may load it at once.
const BURST_SECONDS: u32 = 25;
/// Past these, a connection is closed without being told why.
const MAX_DENIED: u32 = 256;
const MAX_DENIED_PER_ADDRESS: u32 = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Denial {
    Full,
    TooMany,
    TooFast,
}

pub(super) struct Gate {
    pub(super) proxies: Proxies,
    max_connections: u32,
    max_players_per_address: u32,
    counts: Mutex<Counts>,
}

struct Counts {
    all: Tally,
    by_address: HashMap<IpAddr, Tally>,
    arrivals: Quota,
    /// Indexed by denial.
    denials: [u64; 3],
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Tally {
    connections: u32,
    players: u32,
    denied: u32,
}

/// What a place is counted as.
#[derive(Clone, Copy)]
struct Holder {
    /// `None` for an address that has no limits, or is not known yet.
    household: Option<IpAddr>,
    is_player: bool,
    denial: Option<Denial>,
}

/// One connection's share of the limits, for as long as it is kept.
pub struct Place {
    gate: Arc<Gate>,
    holder: Holder,
    /// Each of its requests may be somebody else's.
    is_proxy: bool,
}

impl Gate {
    pub(super) fn new(options: &EdgeOptions) -> Self {
        let rate = u32::from(options.connections_per_second);
        let arrivals = Quota::new(rate * BURST_SECONDS, (rate, 1));
        Self {
            proxies: Proxies(options.trusted_proxy.clone()),
            max_connections: options.max_connections,
            max_players_per_address: options.max_connections_per_address.into(),
            counts: Mutex::new(Counts {
                all: Tally::default(),
                by_address: HashMap::new(),
                arrivals,
                denials: [0; 3],
            }),
        }
    }

    /// `None` when there is not even a place in which to be told no.
    pub(super) fn enter(self: &Arc<Self>, address: IpAddr, is_proxy: bool) -> Option<Place> {
        let mut counts = lock(&self.counts);
        let household = self.limited(address).filter(|_| !is_proxy);
        let is_full = counts.all.connections >= self.max_connections;
        let denial = if is_full {
            Some(Denial::Full)
        } else {
            self.check_arrival(&mut counts, household).err()
        };
        if let Some(denial) = denial {
            counts.denials[denial as usize] += 1;
            // A health check comes straight from a private address, and must not be crowded out.
            let most = if household.is_none() && !is_proxy { 2 * MAX_DENIED } else { MAX_DENIED };
            if counts.all.denied >= most || counts.of(household).denied >= MAX_DENIED_PER_ADDRESS {
                return None;
            }
        }
        let holder = Holder { household, is_player: false, denial };
        counts.change(holder, 1);
        Some(Place { gate: self.clone(), holder, is_proxy })
    }

    pub(super) fn report(&self, metrics: &mut Exposition) {
        let Counts { all, denials, .. } = *lock(&self.counts);
        metrics.add("ic_connections", "Connections that are open.", all.connections);
        metrics.add("ic_player_connections", "Those of players and spectators.", all.players);
        metrics.add("ic_max_connections", "The limit on connections.", self.max_connections);
        let reasons = ["full", "address", "rate"].into_iter().zip(denials);
        metrics.add_by_reason(
            "ic_connections_refused_total",
            "Connections that met a limit.",
            reasons,
        );
    }

    /// Whether one more player from `address` would be let in.
    pub(super) fn check_space(&self, address: IpAddr) -> Result<(), Denial> {
        let counts = lock(&self.counts);
        match counts.of(self.limited(address)).players >= self.max_players_per_address {
            _ if counts.all.connections >= self.max_connections => Err(Denial::Full),
            true => Err(Denial::TooMany),
            false => Ok(()),
        }
    }

    fn check_arrival(&self, counts: &mut Counts, household: Option<IpAddr>) -> Result<(), Denial> {
        if counts.of(household).connections >= self.max_players_per_address * CONNECTIONS_PER_PLAYER
        {
            return Err(Denial::TooMany);
        }
        household.is_none_or(|it| counts.arrivals.spend(it)).then_some(()).ok_or(Denial::TooFast)
    }

    /// A LAN party has no limits for each address. A proxy that names no client does.
    fn limited(&self, address: IpAddr) -> Option<IpAddr> {
        let is_private = match address.to_canonical() {
            IpAddr::V4(it) => it.is_private() || it.is_loopback() || it.is_link_local(),
            IpAddr::V6(it) => {
                it.is_unique_local() || it.is_loopback() || it.is_unicast_link_local()
            }
        };
        (!is_private || self.proxies.has(address)).then(|| household(address))
    }
}

impl Counts {
    fn of(&self, household: Option<IpAddr>) -> Tally {
        household.and_then(|it| self.by_address.get(&it).copied()).unwrap_or_default()
    }

    fn admit(&mut self, holder: &mut Holder) {
        self.change(*holder, -1);
        holder.denial = None;
        self.change(*holder, 1);
    }

    fn change(&mut self, holder: Holder, step: i32) {
        let change = |tally: &mut Tally| {
            let count =
                if holder.denial.is_some() { &mut tally.denied } else { &mut tally.connections };
            *count = count.saturating_add_signed(step);
            tally.players = tally.players.saturating_add_signed(step * i32::from(holder.is_player));
            *tally == Tally::default()
        };
        change(&mut self.all);
        if let Some(household) = holder.household
            && change(self.by_address.entry(household).or_default())
        {
            self.by_address.remove(&household);
        }
    }
}

impl Place {
    pub(super) fn denial(&self) -> Option<Denial> {
        self.holder.denial
    }

    /// Somebody on the way to a room that is open may be coming back to a match, so an eighth more of
    /// them fit into a full server.
    pub(super) fn use_reserve(&mut self) {
        let (mut counts, most) = (lock(&self.gate.counts), self.gate.max_connections);
        if self.holder.denial == Some(Denial::Full)
            && counts.all.connections < most + most.div_ceil(8)
        {
            counts.admit(&mut self.holder);
        }
    }

    /// Lets a connection into a full server after all, if `make_space` has another closed for it. One
    /// whose address is past its own limits gets nothing closed.
    pub(super) fn displace(
        &mut self,
        address: IpAddr,
        is_player: bool,
        make_space: impl FnOnce() -> bool,
    ) {
        if self.holder.denial != Some(Denial::Full) {
            return;
        }
        let (gate, household) = (&self.gate, self.gate.limited(address));
        let mut counts = lock(&gate.counts);
        let is_capped = is_player && counts.of(household).players >= gate.max_players_per_address;
        if is_capped || gate.check_arrival(&mut counts, household).is_err() {
            return;
        }
        if counts.all.connections < gate.max_connections || make_space() {
            counts.admit(&mut self.holder);
        }
    }

    /// Whether a request from `address` may be answered on this connection.
    pub(super) fn ask(&mut self, address: IpAddr, is_player: bool) -> Result<(), Denial> {
        self.holder.denial.map_or(Ok(()), Err)?;
        let (gate, household) = (&self.gate, self.gate.limited(address));
        let mut counts = lock(&gate.counts);
        counts.change(self.holder, -1);
        let checked =
            match is_player && counts.of(household).players >= gate.max_players_per_address {
                true => Err(Denial::TooMany),
                false if self.is_proxy => gate.check_arrival(&mut counts, household),
                false => Ok(()),
            };
        match checked {
            Ok(()) => self.holder = Holder { household, is_player, denial: None },
            Err(denial) => counts.denials[denial as usize] += 1,
        }
        counts.change(self.holder, 1);
        checked
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        lock(&self.gate.counts).change(self.holder, -1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_ipv6_customer_is_one_address_and_leaves_nothing_behind() {
        let gate = Arc::new(Gate::new(&EdgeOptions {
            max_connections_per_address: 1,
            ..EdgeOptions::default()
        }));
        let enter = |network: u16, host: u16| {
            gate.enter(IpAddr::from([0x2001, 0xdb8, network, host, 0, 0, 0, host]), false)
        };
        let places: Vec<_> = (0..100).filter_map(|host| enter(1, host)).collect();
        assert_eq!(
            (places.iter().filter(|it| it.denial().is_none()).count(), places.len()),
            (8, 24)
        );
        assert!(enter(2, 0).is_some_and(|it| it.denial().is_none()));
        drop(places);
        assert!(lock(&gate.counts).by_address.is_empty());
    }
}
