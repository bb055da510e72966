//! What a player types, pastes or passes on the command line.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use ic_client::address::ServerAddress;
use ic_client::screens::Destination;

/// A destination, and the server that it is on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Place {
    /// `None` on this computer, and for a code that has yet to be looked for.
    pub(crate) server: Option<ServerAddress>,
    pub(crate) destination: Destination,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Target {
    Place(Place),
    File(PathBuf),
}

impl Place {
    pub(crate) fn here(destination: Destination) -> Self {
        Self { server: None, destination }
    }

    /// The same server's.
    pub(crate) fn with(&self, destination: Destination) -> Self {
        Self { server: self.server.clone(), destination }
    }

    pub(crate) fn link(&self) -> String {
        match &self.server {
            Some(server) => self.destination.link(&server.to_string()),
            None => format!("#{}", self.destination.fragment()),
        }
    }

    /// Reads a link, a code or an address. An address alone leads to that computer's game.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let (before, fragment) = text.split_once('#').unwrap_or((text, ""));
        // A code may have a full stop after it, but only an address has one inside.
        let inside = before.trim_matches(|c: char| !c.is_alphanumeric());
        let has_address = inside.contains(['.', ':'])
            || before.contains("]")
            || before.trim_end().ends_with('/') && !fragment.is_empty()
            || inside.eq_ignore_ascii_case("localhost");
        let server = has_address.then(|| before.parse::<ServerAddress>()).transpose();
        let server = server.map_err(|error| error.to_string())?;
        let destination = match fragment.trim() {
            "" | "new" if has_address => Destination::Room(None),
            _ => Destination::from_typed(text).map_err(|error| error.to_string())?,
        };
        Ok(Self { server, destination })
    }
}

impl Target {
    pub(crate) fn parse(argument: &OsStr) -> Result<Self, String> {
        let (path, text) = (Path::new(argument), argument.to_string_lossy());
        let is_replay = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("icrep"));
        match path.is_file() || is_replay && !text.contains("://") {
            true => Ok(Self::File(path.into())),
            false => Place::parse(&text).map(Self::Place),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_addresses_links_and_files_are_told_apart() {
        let cases = [
            ("iron 7k3m.", "#IRON-7K3M"),
            ("22.33.44.55", "http://22.33.44.55:8080/#new"),
            ("den:9000", "http://den:9000/#new"),
            ("localhost", "http://localhost:8080/#new"),
            ("[::1]", "http://[::1]:8080/#new"),
            ("see https://a.org/x/#watch/IRON-7K3M!", "https://a.org/x/#watch/IRON-7K3M"),
        ];
        for (typed, link) in cases {
            let place = Place::parse(typed).unwrap();
            assert_eq!(place.link(), link);
            assert_eq!(Place::parse(link), Ok(place));
        }
        assert_eq!(Target::parse("A.ICREP".as_ref()), Ok(Target::File("A.ICREP".into())));
        assert!(Place::parse("den:port").unwrap_err().contains("not an address"));
    }
}
