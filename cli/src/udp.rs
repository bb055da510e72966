//! A UDP socket as a transport.

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs, UdpSocket};
use std::time::Duration;

use anyhow::{Context, Result};
use ic_protocol::TransportClosed;
use ic_protocol::limits::MAX_PACKET_BYTES;

use crate::socket::Endpoint;

pub(crate) struct Udp(UdpSocket);

impl Udp {
    pub(crate) fn connect(host: &str, port: u16) -> Result<Self> {
        // A server listens on IPv4 unless it is told otherwise, and UDP cannot tell which works.
        let addresses = (host, port).to_socket_addrs()?;
        let server = addresses
            .min_by_key(SocketAddr::is_ipv6)
            .with_context(|| format!("{host} has no address"))?;
        let own: SocketAddr = match server {
            SocketAddr::V4(_) => (Ipv4Addr::UNSPECIFIED, 0).into(),
            SocketAddr::V6(_) => (Ipv6Addr::UNSPECIFIED, 0).into(),
        };
        let socket = UdpSocket::bind(own)?;
        socket.connect(server)?;
        Ok(Self(socket))
    }
}

/// An error is a packet lost, since anybody can forge the message that causes one.
impl Endpoint for Udp {
    fn send(&mut self, packet: &[u8]) -> Result<(), TransportClosed> {
        self.0.send(packet).ok();
        Ok(())
    }

    fn wait(&mut self, limit: Duration) -> Result<Option<Vec<u8>>, TransportClosed> {
        let mut buffer = [0; MAX_PACKET_BYTES];
        self.0.set_read_timeout(Some(limit)).ok();
        Ok(self.0.recv(&mut buffer).ok().map(|length| buffer[..length].to_vec()))
    }

    fn is_reliable(&self) -> bool {
        false
    }
}
