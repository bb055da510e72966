//! Whose request a proxy has passed on.

use std::net::{IpAddr, SocketAddr};

use axum::http::HeaderMap;
use ipnet::IpNet;

pub(super) struct Proxies(pub(super) Vec<IpNet>);

pub(super) fn parse(text: &str) -> Result<IpNet, &'static str> {
    let text = text.trim();
    text.parse()
        .or(text.parse::<IpAddr>().map(IpNet::from))
        .or(Err("expected an address or a range, such as 127.0.0.1 or 10.0.0.0/8"))
}

impl Proxies {
    pub(super) fn has(&self, address: IpAddr) -> bool {
        self.0.iter().any(|range| range.contains(&address.to_canonical()))
    }

    /// The last hop that is not a trusted proxy. Anything before it, that hop may have made up.
    pub(super) fn client(&self, peer: IpAddr, headers: &HeaderMap) -> IpAddr {
        let lines = headers.get_all("x-forwarded-for").iter().rev();
        let mut hops = lines.flat_map(|line| line.as_bytes().rsplit(|&byte| byte == b','));
        let mut client = peer;
        while self.has(client)
            && let Some(hop) = hops.next().and_then(address_of)
        {
            client = hop;
        }
        client
    }
}

fn address_of(hop: &[u8]) -> Option<IpAddr> {
    let hop = str::from_utf8(hop).ok()?.trim();
    hop.parse().or(hop.parse().map(|it: SocketAddr| it.ip())).ok().map(|it| it.to_canonical())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_trusted_hop_is_believed() {
        let proxies = Proxies(vec![parse("10.0.0.0/8").unwrap()]);
        for (peer, lines, client) in [
            ("192.0.2.1", &["192.0.2.9"][..], "192.0.2.1"),
            ("10.0.0.1", &["192.0.2.9, 192.0.2.2:4000", "10.0.0.2"], "192.0.2.2"),
            ("10.0.0.1", &["x, [2001:db8::1]:80"], "2001:db8::1"),
            ("10.0.0.1", &["192.0.2.9, unknown"], "10.0.0.1"),
        ] {
            let headers = lines
                .iter()
                .map(|it| ("x-forwarded-for".parse().unwrap(), it.parse().unwrap()))
                .collect();
            assert_eq!(proxies.client(peer.parse().unwrap(), &headers).to_string(), client);
        }
    }
}
