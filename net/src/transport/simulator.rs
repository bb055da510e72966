//! Makes a good transport as bad as asked, the same way for the same seed.

use std::collections::BTreeMap;

use fastrand::Rng;
use ic_protocol::{Transport, TransportClosed};

/// A router with more than this waiting drops what comes.
const MAX_QUEUE_US: u64 = 500_000;
const MAX_PACKETS: usize = 4_096;
/// A reordered packet comes this much later, so the next tick's overtakes it.
const REORDER_DELAY_US: u64 = 50_000;

/// What a link does to packets, in each direction. The default does nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Conditions {
    /// The mean one-way delay.
    pub delay_us: u64,
    /// Each packet's delay differs by up to this much either way, evenly spread.
    pub jitter_us: u64,
    /// The share of packets that are lost.
    pub loss: f64,
    /// The mean length of a run of losses. Below 2, each loss is independent.
    pub burst_packets: u32,
    /// The share that have a bit flipped.
    pub corruption: f64,
    /// The share that come twice.
    pub duplication: f64,
    /// The share that are held back behind later ones.
    pub reordering: f64,
    /// Packets queue for this rate. `None` is no limit.
    pub bytes_per_second: Option<u32>,
}

impl Conditions {
    /// The names that [`named`](Self::named) knows.
    pub const NAMES: [&str; 4] = ["broadband", "wifi", "bad", "hostile"];

    /// One of the profiles that the benchmarks and tests share.
    pub fn named(name: &str) -> Option<Self> {
        let plain = |delay_ms: u64, jitter_ms: u64, loss| Self {
            delay_us: delay_ms * 1_000,
            jitter_us: jitter_ms * 1_000,
            loss,
            ..Self::default()
        };
        Some(match name {
            "broadband" => plain(25, 5, 0.0),
            "wifi" => plain(25, 15, 0.05),
            "bad" => plain(150, 50, 0.1),
            "hostile" => Self {
                burst_packets: 3,
                duplication: 0.1,
                corruption: 0.02,
                ..plain(250, 100, 0.25)
            },
            _ => return None,
        })
    }
}

/// One direction of a simulated link.
pub struct Wire {
    /// May be changed at any time.
    pub conditions: Conditions,
    random: Rng,
    is_in_burst: bool,
    busy_until_us: u64,
    packets_sent: u64,
    /// By time of arrival, then of sending.
    in_flight: BTreeMap<(u64, u64), Vec<u8>>,
}

impl Wire {
    /// A wire with nothing on it.
    pub fn new(conditions: Conditions, seed: u64) -> Self {
        Self {
            conditions,
            random: Rng::with_seed(seed),
            is_in_burst: false,
            busy_until_us: 0,
            packets_sent: 0,
            in_flight: BTreeMap::new(),
        }
    }

    /// Puts a packet on the wire.
    pub fn send(&mut self, packet: &[u8], now_us: u64) {
        let Conditions { delay_us, jitter_us, bytes_per_second, .. } = self.conditions;
        if self.busy_until_us > now_us + MAX_QUEUE_US || self.in_flight.len() >= MAX_PACKETS {
            return;
        }
        let wire_us = |rate: u32| packet.len() as u64 * 1_000_000 / u64::from(rate.max(1));
        self.busy_until_us = self.busy_until_us.max(now_us) + bytes_per_second.map_or(0, wire_us);
        if self.loses() {
            return;
        }
        for _ in 0..1 + u8::from(self.happens(self.conditions.duplication)) {
            let mut packet = packet.to_vec();
            if self.happens(self.conditions.corruption) && !packet.is_empty() {
                let bit = self.random.u32(..packet.len() as u32 * 8);
                packet[bit as usize / 8] ^= 1 << (bit % 8);
            }
            let travel_us =
                (delay_us + self.random.u64(..=2 * jitter_us)).saturating_sub(jitter_us);
            let held_us = u64::from(self.happens(self.conditions.reordering)) * REORDER_DELAY_US;
            self.packets_sent += 1;
            let arrival = (self.busy_until_us + travel_us + held_us, self.packets_sent);
            self.in_flight.insert(arrival, packet);
        }
    }

    /// The next packet that has reached the far end by `now_us`.
    pub fn receive(&mut self, now_us: u64) -> Option<Vec<u8>> {
        self.in_flight.first_entry().filter(|next| next.key().0 <= now_us).map(|next| next.remove())
    }

    /// When the next packet reaches the far end.
    pub fn next_arrival_us(&self) -> Option<u64> {
        self.in_flight.first_key_value().map(|((arrival_us, _), _)| *arrival_us)
    }

    fn happens(&mut self, chance: f64) -> bool {
        self.random.f64() < chance
    }

    /// Bursts are Gilbert's two-state model, with its rates set to give the asked share.
    fn loses(&mut self) -> bool {
        let Conditions { loss, burst_packets, .. } = self.conditions;
        let ending = 1.0 / f64::from(burst_packets);
        self.is_in_burst = self.happens(match (burst_packets, self.is_in_burst) {
            (0 | 1, _) => loss,
            (_, true) => 1.0 - ending,
            (_, false) => ending * loss / (1.0 - loss),
        });
        self.is_in_burst
    }
}

/// Any transport, with a [`Wire`] in each direction.
pub struct Impaired<T> {
    inner: T,
    outgoing: Wire,
    incoming: Wire,
}

impl<T: Transport> Impaired<T> {
    /// `inner` under these conditions.
    pub fn new(inner: T, conditions: Conditions, seed: u64) -> Self {
        let [outgoing, incoming] = [seed, !seed].map(|seed| Wire::new(conditions, seed));
        Self { inner, outgoing, incoming }
    }

    /// Takes effect from the next packet on.
    pub fn set_conditions(&mut self, conditions: Conditions) {
        (self.outgoing.conditions, self.incoming.conditions) = (conditions, conditions);
    }

    fn is_clear(&self) -> bool {
        self.outgoing.conditions == Conditions::default()
            && self.outgoing.in_flight.is_empty()
            && self.incoming.in_flight.is_empty()
    }

    fn pass_on(&mut self, now_us: u64) -> Result<(), TransportClosed> {
        while let Some(packet) = self.outgoing.receive(now_us) {
            self.inner.send(&packet, now_us)?;
        }
        Ok(())
    }
}

impl<T: Transport> Transport for Impaired<T> {
    fn send(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        if self.is_clear() {
            return self.inner.send(packet, now_us);
        }
        self.outgoing.send(packet, now_us);
        self.pass_on(now_us)
    }

    /// Nothing would be left to take it off the wire.
    fn send_last(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        self.inner.send_last(packet, now_us)
    }

    fn receive(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        if self.is_clear() {
            return self.inner.receive(now_us);
        }
        self.pass_on(now_us).ok();
        loop {
            match self.inner.receive(now_us) {
                Ok(Some(packet)) => self.incoming.send(&packet, now_us),
                Err(closed) if self.incoming.in_flight.is_empty() => return Err(closed),
                _ => return Ok(self.incoming.receive(now_us)),
            }
        }
    }

    fn is_reliable(&self) -> bool {
        self.inner.is_reliable() && self.outgoing.conditions == Conditions::default()
    }

    fn is_last_way(&self) -> bool {
        self.inner.is_last_way()
    }

    fn next_deadline_us(&self) -> Option<u64> {
        let wires = [&self.outgoing, &self.incoming].map(Wire::next_arrival_us);
        wires.into_iter().chain([self.inner.next_deadline_us()]).flatten().min()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The numbers of 20,000 packets, a millisecond apart, as they come out, with their times.
    fn carry(conditions: Conditions, seed: u64) -> Vec<(u64, Vec<u8>)> {
        let mut wire = Wire::new(conditions, seed);
        let mut arrived = Vec::new();
        for now_ms in 0..21_000_u64 {
            if now_ms < 20_000 {
                wire.send(&[now_ms.to_le_bytes(); 2].concat(), now_ms * 1_000);
            }
            arrived
                .extend(std::iter::from_fn(|| wire.receive(now_ms * 1_000)).map(|it| (now_ms, it)));
        }
        arrived
    }

    fn number(packet: &[u8]) -> u64 {
        u64::from_le_bytes(*packet.first_chunk().unwrap())
    }

    #[test]
    fn hostile_is_as_bad_as_it_says() {
        let hostile = Conditions::named("hostile").unwrap();
        let arrived = carry(hostile, 1);
        assert!(arrived == carry(hostile, 1) && arrived != carry(hostile, 2));
        let (whole, damaged): (Vec<_>, Vec<_>) =
            arrived.iter().partition(|(_, it)| it[..8] == it[8..]);
        assert!((16_000..17_000).contains(&arrived.len()) && (270..390).contains(&damaged.len()));
        assert!(whole.iter().all(|(at_ms, it)| (150..=350).contains(&(at_ms - number(it)))));

        let mut numbers: Vec<_> = whole.iter().map(|(_, packet)| number(packet)).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let bursts = numbers.windows(2).filter(|pair| pair[1] - pair[0] > 1).count();
        assert!((2.4..3.2).contains(&((20_000 - numbers.len()) as f64 / bursts as f64)));
    }

    #[test]
    fn a_narrow_link_carries_its_rate_and_reordering_reorders() {
        let narrow = Conditions { bytes_per_second: Some(4_000), ..Conditions::default() };
        assert!((5_000..5_200).contains(&carry(narrow, 1).len()));
        let shuffled = carry(Conditions { reordering: 0.1, ..Conditions::default() }, 1);
        let late = shuffled.iter().filter(|(at_ms, packet)| *at_ms > number(packet)).count();
        assert!((1_800..2_200).contains(&late));
    }
}
