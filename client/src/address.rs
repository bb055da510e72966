//! Where a server is, for a front end that was not itself served by one.

use std::fmt;
use std::net::IpAddr;
use std::str::FromStr;

use ic_protocol::JoinCode;
use ic_protocol::wire::{self, Refusal};

/// Where `ic-server` and a desktop host listen unless they are told otherwise.
pub const DEFAULT_PORT: u16 = 8080;
const MAX_CHARS: usize = 500;

/// The address of a server's page.
///
/// It parses from a whole link, or from a host with or without a port. With no scheme, a name on
/// the internet means https, and anything else http on [`DEFAULT_PORT`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ServerAddress {
    is_secure: bool,
    /// An IPv6 address has its brackets.
    host: String,
    port: u16,
    /// With no final slash.
    path: String,
}

/// The text is not a [`ServerAddress`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("That is not an address. One looks like 192.168.1.4:8080, or https://play.example.org.")]
pub struct AddressError;

impl FromStr for ServerAddress {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        // Chat programs put words and brackets before a link.
        let page = text.split(['#', '?']).next().and_then(|it| it.split_whitespace().next_back());
        let page = page.unwrap_or_default().trim_start_matches(['<', '(', '"', '\'']);
        let (scheme, rest) = page.split_once("://").unwrap_or(("", page));
        let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        let (host, port) = match authority.rsplit_once(':') {
            Some((host, port)) if !authority.ends_with(']') => {
                (host, Some(port.parse().ok().filter(|&port| port > 0).ok_or(AddressError)?))
            }
            _ => (authority, None),
        };
        let host = host.to_ascii_lowercase();
        let inner = host.strip_prefix('[').and_then(|host| host.strip_suffix(']'));
        let is_name = host.chars().all(|c| c.is_ascii_alphanumeric() || ".-_".contains(c));
        let is_host = inner.map_or(is_name, |inner| inner.parse::<std::net::Ipv6Addr>().is_ok());
        let is_path = path.chars().all(|c| c.is_ascii_graphic() && !"<>\"`".contains(c));
        if host.is_empty() || !is_host || !is_path || page.len() > MAX_CHARS {
            return Err(AddressError);
        }
        let is_local =
            !host.contains('.') || host.ends_with(".local") || host.parse::<IpAddr>().is_ok();
        let (is_secure, usual_port) = match scheme.to_ascii_lowercase().as_str() {
            "https" | "wss" => (true, 443),
            "http" | "ws" => (false, 80),
            "" if port == Some(443) || port.is_none() && !is_local => (true, 443),
            "" => (false, DEFAULT_PORT),
            _ => return Err(AddressError),
        };
        let path = path.trim_end_matches('/').to_owned();
        Ok(Self { is_secure, host, port: port.unwrap_or(usual_port), path })
    }
}

impl ServerAddress {
    /// Its name or IP address, as a resolver takes it.
    pub fn host(&self) -> &str {
        self.host.trim_matches(['[', ']'])
    }

    /// Whether it is https.
    pub fn is_secure(&self) -> bool {
        self.is_secure
    }

    /// Whether nobody on the way can read or change what it serves: it is https, or loopback.
    pub fn is_safe(&self) -> bool {
        self.is_secure
            || self.host == "localhost"
            || self.host().parse().is_ok_and(|it: IpAddr| it.is_loopback())
    }

    /// Its TCP port, which is usually its UDP port too.
    pub fn port(&self) -> u16 {
        self.port
    }

    /// The WebSocket of one of its routes.
    pub fn socket_url(&self, route: &str) -> String {
        format!("ws{}/{route}", &self.to_string()["http".len()..])
    }
}

/// The route of the room with this code, or of a new one, which may be a party for ranked play.
pub fn room_route(code: Option<&JoinCode>, is_ranked: bool) -> String {
    match code {
        Some(code) => format!("rooms/{code}"),
        None if is_ranked => "rooms/new?ranked".into(),
        None => "rooms/new".into(),
    }
}

/// The route at which a player's room gets its code.
pub fn host_route() -> String {
    format!("host?version={}", wire::VERSION)
}

/// What a server means by answering a WebSocket's request with this HTTP status.
pub fn refusal_of_status(status: u16) -> Option<Refusal> {
    match status {
        429 => Some(Refusal::TooManyConnections),
        503 => Some(Refusal::ServerFull),
        _ => None,
    }
}

/// The page's address, with no final slash.
impl fmt::Display for ServerAddress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { host, port, path, .. } = self;
        match (self.is_secure, port) {
            (true, 443) => write!(formatter, "https://{host}{path}"),
            (true, _) => write!(formatter, "https://{host}:{port}{path}"),
            (false, 80) => write!(formatter, "http://{host}{path}"),
            (false, _) => write!(formatter, "http://{host}:{port}{path}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::ServerAddress;

    #[test]
    fn it_reads_what_people_paste() {
        let cases = [
            ("192.168.1.4", "ws://192.168.1.4:8080/host"),
            (" Den-PC:9000\r\n", "ws://den-pc:9000/host"),
            ("[::1]:81/", "ws://[::1]:81/host"),
            ("play.example.org", "wss://play.example.org/host"),
            ("Come: <HTTPS://example.org/Game/?a=b#IRON-7K3M>", "wss://example.org/Game/host"),
            ("http://example.org", "ws://example.org/host"),
        ];
        for (typed, url) in cases {
            let address: ServerAddress = typed.parse().unwrap();
            assert_eq!(address.socket_url("host"), url);
            assert_eq!(address.to_string().parse(), Ok(address));
        }
        for typed in
            ["", "#IRON-7K3M", "ftp://a", "a:0", "a:70000", "::1", "me@host", "[a]", "é.fr"]
        {
            assert!(typed.parse::<ServerAddress>().is_err(), "{typed}");
        }
    }
}
