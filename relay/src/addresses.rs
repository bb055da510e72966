//! The addresses under which other devices can reach this server.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

/// The names that containers, virtual machines and VPNs give their interfaces. A phone on the
/// same Wi-Fi can seldom reach those.
const VIRTUAL_PREFIXES: [&str; 14] = [
    "br-",
    "bridge",
    "cni",
    "docker",
    "lxc",
    "podman",
    "tailscale",
    "tap",
    "tun",
    "utun",
    "veth",
    "virbr",
    "vmnet",
    "wg",
];

/// The addresses under which other devices can reach a page that listens on `bound`, likeliest first.
pub fn lan_urls(bound: SocketAddr) -> Vec<String> {
    urls("http", bound)
}

pub(crate) fn urls(scheme: &str, bound: SocketAddr) -> Vec<String> {
    let url = |address| format!("{scheme}://{}", SocketAddr::new(address, bound.port()));
    lan_addresses(bound).into_iter().map(url).collect()
}

/// Where a browser that reached `own` from `peer` may find the UDP port, likeliest first.
pub(crate) fn for_udp(
    public: Option<IpAddr>,
    own: Option<IpAddr>,
    peer: IpAddr,
    bound: SocketAddr,
) -> Vec<IpAddr> {
    // Browsers do not try loopback, so one on this computer is given its other addresses.
    let is_local = peer.to_canonical().is_loopback();
    let own = if is_local { lan_addresses(bound) } else { Vec::from_iter(own) };
    let mut addresses: Vec<_> = public.into_iter().chain(own).map(|ip| ip.to_canonical()).collect();
    addresses.dedup();
    addresses
}

/// Asked afresh each time, because laptops change networks while they run.
fn lan_addresses(bound: SocketAddr) -> Vec<IpAddr> {
    match bound.ip() {
        address if address.is_loopback() => Vec::new(),
        address if address.is_unspecified() => {
            let interfaces = if_addrs::get_if_addrs().unwrap_or_default().into_iter();
            let running = interfaces.filter(|interface| interface.is_oper_up());
            rank(running.map(|interface| (interface.ip(), interface.name)).collect())
        }
        address => vec![address],
    }
}

fn rank(mut interfaces: Vec<(IpAddr, String)>) -> Vec<IpAddr> {
    let is_reachable = |ip: &Ipv4Addr| !ip.is_loopback() && !ip.is_link_local();
    interfaces.retain(|(address, _)| matches!(address, IpAddr::V4(ip) if is_reachable(ip)));
    interfaces.sort_by_key(|(address, name)| {
        let name = name.to_lowercase();
        let is_virtual = VIRTUAL_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
        let (is_home, is_private) = match address {
            IpAddr::V4(ip) => (matches!(ip.octets(), [192, 168, ..]), ip.is_private()),
            IpAddr::V6(_) => (false, false),
        };
        (is_virtual, !is_home, !is_private)
    });
    interfaces.into_iter().map(|(address, _)| address).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wifi_comes_before_containers_and_loopback_never_comes() {
        let interfaces = [
            ("127.0.0.1", "lo"),
            ("172.17.0.1", "docker0"),
            ("100.64.0.7", "tailscale0"),
            ("169.254.3.3", "eth1"),
            ("10.0.0.8", "eth0"),
            ("192.168.1.20", "wlan0"),
        ];
        let ranked = rank(interfaces.map(|(ip, name)| (ip.parse().unwrap(), name.into())).into());
        let ranked: Vec<_> = ranked.iter().map(IpAddr::to_string).collect();
        assert_eq!(ranked, ["192.168.1.20", "10.0.0.8", "172.17.0.1", "100.64.0.7"]);
        assert!(lan_urls("127.0.0.1:80".parse().unwrap()).is_empty());
    }
}
