//! What a player types or pastes: a link, a code or an address.

use std::str::FromStr;

use super::{BadLink, Destination};
use crate::address::ServerAddress;

/// What names another server in a page's address, for as long as the page plays on that one.
pub const SERVER_QUERY: &str = "?server=";

/// A destination, and the server that it is on.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    /// `None` on this computer, and for a code that has yet to be looked for.
    pub server: Option<ServerAddress>,
    /// What to do there.
    pub destination: Destination,
}

impl Place {
    /// One with no server.
    pub fn here(destination: Destination) -> Self {
        Self { server: None, destination }
    }

    /// Another on the same server.
    pub fn with(&self, destination: Destination) -> Self {
        Self { server: self.server.clone(), destination }
    }

    /// What parses back to it.
    pub fn link(&self) -> String {
        match &self.server {
            Some(server) => self.destination.link(&server.to_string()),
            None => format!("#{}", self.destination.fragment()),
        }
    }
}

/// An address alone leads to that computer's game.
impl FromStr for Place {
    type Err = BadLink;

    fn from_str(text: &str) -> Result<Self, BadLink> {
        let (before, fragment) = text.split_once('#').unwrap_or((text, ""));
        let before = before.split_once(SERVER_QUERY).map_or(before, |(_, server)| server);
        // A code may have a full stop after it, but only an address has one inside.
        let inside = before.trim_matches(|c: char| !c.is_alphanumeric());
        let has_address = inside.contains(['.', ':'])
            || before.contains("]")
            || before.trim_end().ends_with('/') && !fragment.is_empty()
            || inside.eq_ignore_ascii_case("localhost");
        let server = has_address.then(|| before.parse()).transpose()?;
        let destination = match fragment.trim() {
            "" | "new" if has_address => Destination::Room(None),
            _ => Destination::from_typed(text)?,
        };
        Ok(Self { server, destination })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_addresses_and_links_are_told_apart() {
        let cases = [
            ("iron 7k3m.", "#IRON-7K3M"),
            ("22.33.44.55", "http://22.33.44.55:8080/#new"),
            ("den:9000", "http://den:9000/#new"),
            ("localhost", "http://localhost:8080/#new"),
            ("[::1]", "http://[::1]:8080/#new"),
            ("see https://a.org/x/#watch/IRON-7K3M!", "https://a.org/x/#watch/IRON-7K3M"),
            ("a.org/#ranked/iron-7k3m", "https://a.org/#ranked/IRON-7K3M"),
            (
                "https://a.org/#replay/000102030405060708090a0b0c0d0e0f/90/seat-2/at-31-40-44/new-9.",
                "https://a.org/#replay/000102030405060708090a0b0c0d0e0f/90/seat-2/at-31-40-44",
            ),
            ("https://a.org/?server=https://b.org#IRON-7K3M", "https://b.org/#IRON-7K3M"),
        ];
        for (typed, link) in cases {
            let place: Place = typed.parse().unwrap();
            assert_eq!(place.link(), link);
            assert_eq!(link.parse(), Ok(place));
        }
        assert!(matches!("den:port".parse::<Place>(), Err(BadLink::Address(_))));
    }
}
