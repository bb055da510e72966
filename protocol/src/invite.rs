//! Which address goes into an invite link.

use serde::{Deserialize, Serialize};

/// What a server says of its own addresses, at `/addresses`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct InviteAddresses {
    /// The address that the operator named.
    pub public: Option<String>,
    /// Its addresses on local networks, likeliest first.
    pub lan: Vec<String>,
}

impl InviteAddresses {
    /// The addresses that a friend could use, best first, for a page that was opened at `page_url`
    /// on the host `page_host`. Empty when only this computer can reach the server.
    pub fn candidates(&self, page_url: &str, page_host: &str) -> Vec<String> {
        let address = page_host.trim_matches(['[', ']']).parse::<std::net::IpAddr>();
        let is_own = address.is_ok_and(|address| address.is_loopback() || address.is_unspecified())
            || page_host.rsplit('.').next() == Some("localhost");
        match &self.public {
            Some(url) => vec![url.clone()],
            None if is_own => self.lan.clone(),
            None => vec![page_url.to_owned()],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::InviteAddresses;

    #[test]
    fn never_offers_this_computers_own_name_for_itself() {
        let mut addresses = InviteAddresses { public: None, lan: vec!["lan".into()] };
        for host in ["localhost", "game.localhost", "127.0.0.1", "127.1.2.3", "[::1]", "0.0.0.0"] {
            assert_eq!(addresses.candidates("page", host), ["lan"], "{host}");
        }
        assert_eq!(addresses.candidates("page", "192.168.1.4"), ["page"]);
        addresses.public = Some("public".into());
        assert_eq!(addresses.candidates("page", "example.org"), ["public"]);
    }
}
