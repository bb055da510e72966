//! How a UDP client proves its address, before the server keeps or sends anything of size.

use std::net::{IpAddr, SocketAddr};

use hmac::{Hmac, KeyInit, Mac};
use ic_protocol::bytes::{Reader, write_sized};
use ic_protocol::{JoinCode, Transport, TransportClosed};
use sha2::Sha256;

use crate::secure::{is_hello, open, seal};

const KNOCK: u8 = b'K';
const COOKIE: u8 = b'C';
const COOKIE_BYTES: usize = 16;
/// A cookie is good for the period that it was made in, and the next.
const PERIOD_US: u64 = 30_000_000;

/// The server's side. It keeps nothing about any address.
pub struct Door {
    mac: Hmac<Sha256>,
}

/// What a datagram is to a [`Door`].
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Knock<'a> {
    /// Not a knock.
    Other,
    /// Its sender's address may be forged. Send this back, which is shorter, and nothing else.
    Unproven(Vec<u8>),
    /// Its sender does receive at its address.
    Proven {
        /// The room that it asks for, as it gave it; empty for a new one.
        code: &'a str,
        /// The first packet for that room.
        hello: &'a [u8],
    },
}

impl Door {
    /// `secret` must be random.
    pub fn new(secret: [u8; 32]) -> Self {
        Self { mac: Hmac::new_from_slice(&secret).expect("HMAC takes a key of any length") }
    }

    /// Judges a datagram that says it is from `address`.
    pub fn answer<'a>(&self, datagram: &'a [u8], address: SocketAddr, now_us: u64) -> Knock<'a> {
        let Some((cookie, code, hello)) = read_knock(datagram) else { return Knock::Other };
        let period = now_us / PERIOD_US;
        let is_good = |period| self.mac(address, period).verify_truncated_left(&cookie).is_ok();
        if is_good(period) || is_good(period.saturating_sub(1)) {
            return Knock::Proven { code, hello };
        }
        let cookie = self.mac(address, period).finalize().into_bytes();
        Knock::Unproven(seal(COOKIE, &[&cookie[..COOKIE_BYTES]]))
    }

    fn mac(&self, address: SocketAddr, period: u64) -> Hmac<Sha256> {
        let ip = match address.ip() {
            IpAddr::V4(ip) => ip.to_ipv6_mapped(),
            IpAddr::V6(ip) => ip,
        };
        let mac = self.mac.clone().chain_update(ip.octets());
        mac.chain_update(address.port().to_le_bytes()).chain_update(period.to_le_bytes())
    }
}

fn read_knock(datagram: &[u8]) -> Option<([u8; COOKIE_BYTES], &str, &[u8])> {
    let mut body = Reader(open(KNOCK, datagram)?);
    Some((body.array().ok()?, str::from_utf8(body.sized().ok()?).ok()?, body.0))
}

/// The client's side: a datagram transport that leads to one room of a server.
pub struct Knocking<T> {
    inner: T,
    sized_code: Vec<u8>,
    cookie: [u8; COOKIE_BYTES],
    hello: Vec<u8>,
}

impl<T: Transport> Knocking<T> {
    /// Leads to the room with this code, or with `None` to a new one.
    pub fn new(inner: T, code: Option<&JoinCode>) -> Self {
        let mut sized_code = Vec::new();
        write_sized(&mut sized_code, code.map(ToString::to_string).unwrap_or_default().as_bytes());
        Self { inner, sized_code, cookie: [0; COOKIE_BYTES], hello: Vec::new() }
    }

    fn knock(&mut self, now_us: u64) -> Result<(), TransportClosed> {
        self.inner.send(&seal(KNOCK, &[&self.cookie, &self.sized_code, &self.hello]), now_us)
    }
}

impl<T: Transport> Transport for Knocking<T> {
    fn send(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        if !is_hello(packet) {
            self.hello.clear();
            return self.inner.send(packet, now_us);
        }
        self.hello = packet.to_vec();
        self.knock(now_us)
    }

    fn receive(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        while let Some(packet) = self.inner.receive(now_us)? {
            match open(COOKIE, &packet).and_then(|body| body.try_into().ok()) {
                Some(cookie) if cookie != self.cookie && !self.hello.is_empty() => {
                    self.cookie = cookie;
                    self.knock(now_us)?;
                }
                Some(_) => {}
                None => return Ok(Some(packet)),
            }
        }
        Ok(None)
    }

    fn is_reliable(&self) -> bool {
        false
    }

    fn next_deadline_us(&self) -> Option<u64> {
        self.inner.next_deadline_us()
    }
}

#[cfg(test)]
mod tests {
    use ic_protocol::SimId;

    use super::*;
    use crate::secure::Initiator;
    use crate::{Entropy, MemoryTransport};

    #[test]
    fn only_an_address_that_got_its_cookie_comes_in() {
        let door = Door::new([3; 32]);
        let [own, other] = ["10.0.0.1:5000", "10.0.0.1:5001"].map(|it| it.parse().unwrap());
        let (near, mut far) = MemoryTransport::pair();
        let mut client = Knocking::new(near, Some(&"7K3M".parse().unwrap()));
        let hello = Initiator::new(SimId([1; 16]), &mut Entropy::new([2; 32])).hello;
        client.send(&hello, 0).unwrap();

        let first = far.receive(0).unwrap().unwrap();
        let Knock::Unproven(cookie) = door.answer(&first, own, 0) else { panic!() };
        far.send(&cookie, 0).unwrap();
        assert_eq!(client.receive(0), Ok(None));
        let second = far.receive(0).unwrap().unwrap();
        let proven = Knock::Proven { code: "IRON-7K3M", hello: &hello };
        assert_eq!(door.answer(&second, own, PERIOD_US), proven);
        assert!(matches!(door.answer(&second, other, 0), Knock::Unproven(_)));
        assert!(matches!(door.answer(&second, own, 2 * PERIOD_US), Knock::Unproven(_)));
    }

    #[test]
    fn the_shortest_knock_is_longer_than_its_answer() {
        let (door, address) = (Door::new([3; 32]), "10.0.0.1:5000".parse().unwrap());
        let answers = (0..40).filter_map(|length| {
            let knock = seal(KNOCK, &[&vec![0; length]]);
            let Knock::Unproven(answer) = door.answer(&knock, address, 0) else { return None };
            Some((knock.len(), answer.len()))
        });
        assert_eq!(answers.min(), Some((22, 21)));
    }
}
