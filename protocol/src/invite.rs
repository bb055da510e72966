//! What an invite link holds, and which address goes into it.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{JoinCode, JoinCodeError, KeyPin};

/// What leads to a room: `IRON-7K3M`, or with a pin `IRON-7K3M/` and 32 hex digits.
///
/// It parses from whatever a [`JoinCode`] parses from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Invite {
    /// The room's code.
    pub code: JoinCode,
    /// The key of a room that a player hosts, so that no server can stand in the middle.
    pub pin: Option<KeyPin>,
}

impl From<JoinCode> for Invite {
    fn from(code: JoinCode) -> Self {
        Self { code, pin: None }
    }
}

impl FromStr for Invite {
    type Err = JoinCodeError;

    fn from_str(text: &str) -> Result<Self, JoinCodeError> {
        let fragment = text.rsplit('#').next().filter(|it| !it.contains("://"));
        let word = fragment.and_then(|it| it.split_whitespace().next()).unwrap_or_default();
        match word.trim_end_matches(|c: char| !c.is_alphanumeric()).split_once('/') {
            Some((code, pin)) => {
                let (code, pin) = (code.parse()?, pin.parse().or(Err(JoinCodeError::Pin))?);
                Ok(Self { code, pin: Some(pin) })
            }
            None => text.parse().map(JoinCode::into),
        }
    }
}

impl fmt::Display for Invite {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.code.fmt(formatter)?;
        self.pin.map_or(Ok(()), |pin| write!(formatter, "/{pin}"))
    }
}

/// What a server says of its own addresses, at `/addresses`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InviteAddresses {
    /// The address that the operator named.
    pub public: Option<String>,
    /// Its addresses on local networks, likeliest first.
    pub lan: Vec<String>,
    /// The game of the desktop that serves this page, if one does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub room: Option<JoinCode>,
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
    use super::*;

    #[test]
    fn a_pin_survives_a_chat_program_and_a_cut_one_is_refused() {
        let invite = Invite { code: "7K3M".parse().unwrap(), pin: Some(KeyPin([0xab; 16])) };
        let link = format!("https://example.org/game/#{invite}");
        for typed in [&link, &format!("<{}>. Come!", link.to_uppercase()), &invite.to_string()] {
            assert_eq!(typed.parse().as_ref(), Ok(&invite), "{typed}");
        }
        assert_eq!(link[..link.len() - 1].parse::<Invite>(), Err(JoinCodeError::Pin));
        assert_eq!("http://host/#iron-7k3m/".parse(), Ok(Invite::from(invite.code)));
    }

    #[test]
    fn never_offers_this_computers_own_name_for_itself() {
        let mut addresses = InviteAddresses { public: None, lan: vec!["lan".into()], room: None };
        for host in ["localhost", "game.localhost", "127.0.0.1", "127.1.2.3", "[::1]", "0.0.0.0"] {
            assert_eq!(addresses.candidates("page", host), ["lan"], "{host}");
        }
        assert_eq!(addresses.candidates("page", "192.168.1.4"), ["page"]);
        addresses.public = Some("public".into());
        assert_eq!(addresses.candidates("page", "example.org"), ["public"]);
    }
}
