//! The addresses under which other devices can reach this server.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use route_manager::{Route, RouteManager};

/// The names that containers and virtual machines give their interfaces. A phone on the same Wi-Fi
/// can seldom reach those, unless one is the bridge that carries the default route.
const VIRTUAL_PREFIXES: [&str; 13] = [
    "br-",
    "bridge",
    "cni",
    "docker",
    "lxc",
    "lxd",
    "podman",
    "vboxnet",
    "veth",
    "virbr",
    "virtualbox",
    "vmnet",
    "vmware",
];
/// The same for VPNs. A phone cannot reach one even when it carries the default route.
const TUNNEL_PREFIXES: [&str; 9] =
    ["ipsec", "nordlynx", "ppp", "proton", "tailscale", "tap", "tun", "utun", "wg"];

/// One address of a network interface.
struct Interface {
    address: IpAddr,
    name: String,
    /// The metric of its default route, if it has one. The system uses the lowest.
    default_metric: Option<u32>,
}

/// The addresses under which other devices can reach a page that listens on `bound`, likeliest first.
pub fn lan_urls(bound: SocketAddr) -> Vec<String> {
    urls("http", bound)
}

pub(crate) fn urls(scheme: &str, bound: SocketAddr) -> Vec<String> {
    let url = |address| format!("{scheme}://{}", SocketAddr::new(address, bound.port()));
    lan_addresses(bound, &default_routes()).into_iter().map(url).collect()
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
    // It tries them all, so their order is not worth reading the routes for.
    let own = if is_local { lan_addresses(bound, &[]) } else { Vec::from_iter(own) };
    let mut addresses: Vec<_> = public.into_iter().chain(own).map(|ip| ip.to_canonical()).collect();
    addresses.dedup();
    addresses
}

/// The default routes for IPv4. Where the system does not tell, addresses are ranked by name alone.
fn default_routes() -> Vec<Route> {
    let mut routes = RouteManager::new().and_then(|mut it| it.list()).unwrap_or_default();
    routes.retain(|route| route.prefix() == 0 && route.destination().is_ipv4());
    routes
}

#[cfg(any(target_os = "linux", target_os = "windows"))]
fn metric(route: &Route) -> u32 {
    route.metric().unwrap_or(0)
}

/// macOS has no metrics. It ties the default route of each interface but the first to that interface.
#[cfg(target_os = "macos")]
fn metric(route: &Route) -> u32 {
    route.if_scope().into()
}

#[cfg(not(any(target_os = "linux", target_os = "windows", target_os = "macos")))]
fn metric(_: &Route) -> u32 {
    0
}

/// Asked afresh each time, because laptops change networks while they run.
fn lan_addresses(bound: SocketAddr, default_routes: &[Route]) -> Vec<IpAddr> {
    let describe = |interface: if_addrs::Interface| {
        let own_routes = default_routes.iter().filter(|route| route.if_index() == interface.index);
        let default_metric = own_routes.map(metric).min();
        Interface { address: interface.ip(), name: interface.name, default_metric }
    };
    match bound.ip() {
        address if address.is_loopback() => Vec::new(),
        address if address.is_unspecified() => {
            let interfaces = if_addrs::get_if_addrs().unwrap_or_default().into_iter();
            rank(interfaces.filter(if_addrs::Interface::is_oper_up).map(describe).collect())
        }
        address => vec![address],
    }
}

fn rank(mut interfaces: Vec<Interface>) -> Vec<IpAddr> {
    let is_reachable = |ip: Ipv4Addr| !ip.is_loopback() && !ip.is_link_local();
    interfaces.retain(|it| matches!(it.address, IpAddr::V4(ip) if is_reachable(ip)));
    interfaces.sort_by_key(|Interface { address, name, default_metric }| {
        let name = name.to_lowercase();
        let is_among = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
        let (is_home, is_private) = match address {
            IpAddr::V4(ip) => (matches!(ip.octets(), [192, 168, ..]), ip.is_private()),
            IpAddr::V6(_) => (false, false),
        };
        let route = (default_metric.is_none(), *default_metric);
        (is_among(&TUNNEL_PREFIXES), route, is_among(&VIRTUAL_PREFIXES), !is_home, !is_private)
    });
    interfaces.into_iter().map(|interface| interface.address).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ranked(interfaces: &[(&str, &str, Option<u32>)]) -> Vec<String> {
        let interfaces = interfaces.iter().map(|&(ip, name, default_metric)| Interface {
            address: ip.parse().unwrap(),
            name: name.into(),
            default_metric,
        });
        rank(interfaces.collect()).iter().map(IpAddr::to_string).collect()
    }

    #[test]
    fn wifi_comes_before_containers_and_loopback_never_comes() {
        let interfaces = [
            ("127.0.0.1", "lo", None),
            ("172.17.0.1", "docker0", None),
            ("100.64.0.7", "tailscale0", None),
            ("169.254.3.3", "eth1", None),
            ("10.0.0.8", "eth0", None),
            ("192.168.1.20", "wlan0", None),
        ];
        assert_eq!(ranked(&interfaces), ["192.168.1.20", "10.0.0.8", "172.17.0.1", "100.64.0.7"]);
        assert!(lan_urls("127.0.0.1:80".parse().unwrap()).is_empty());
    }

    #[test]
    fn the_default_route_comes_first_unless_it_is_a_vpn() {
        let interfaces = [
            ("10.8.0.2", "tun0", Some(0)),
            ("192.168.56.1", "Ethernet 2", None),
            ("192.168.1.20", "Wi-Fi", Some(600)),
            ("10.0.0.8", "vEthernet (External)", Some(100)),
        ];
        assert_eq!(ranked(&interfaces), ["10.0.0.8", "192.168.1.20", "192.168.56.1", "10.8.0.2"]);
    }
}
