//! Which layout of orders a version of OpenRA writes.

use std::fmt;

use ic_protocol::clean_text;

/// A layout of orders. The letters are this project's; OpenRA has no names for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Layout {
    /// From release-20191117: flags in one byte.
    D,
    /// From release-20200503: adds extra actors.
    E,
    /// From playtest-20201213: flags in two bytes, and grouped actors.
    F,
    /// From release-20230225: an actor as a target has a generation.
    G,
    /// Orders protocol 21: a position as a target has a list of others.
    H,
}

/// Why a version's orders cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LayoutError {
    /// With the version, and the letter of its layout.
    #[error(
        "OpenRA {0} writes order layout {1}; only layouts D to H, from release-20191117 on, can be read"
    )]
    TooOld(String, &'static str),
    /// With the version.
    #[error("neither the version {0:?} nor a handshake says how its orders are laid out")]
    Unknown(String),
}

/// The last release of each layout. A playtest has the layout of the release that followed it.
const LAST_RELEASES: [(u32, Result<Layout, &str>); 7] = [
    (20171014, Err("A")),
    (20181215, Err("B")),
    (20190314, Err("C")),
    (20200202, Ok(Layout::D)),
    (20200503, Ok(Layout::E)),
    (20210321, Ok(Layout::F)),
    (20231010, Ok(Layout::G)),
];
const KNOWN_RELEASES: [u32; 6] = [20191117, 20200202, 20200503, 20210321, 20230225, 20231010];

impl Layout {
    /// The layout of `version`, whose handshake may have given an orders protocol. Development builds
    /// and mods have versions that say nothing of the engine, so there the protocol decides.
    ///
    /// # Errors
    /// When it is older than D, or cannot be told.
    pub fn of(version: &str, orders_protocol: Option<u32>) -> Result<Self, LayoutError> {
        let date = ["release-", "playtest-"]
            .iter()
            .find_map(|it| version.strip_prefix(it)?.get(..8)?.parse::<u32>().ok());
        let by_date = date.map(|date| {
            LAST_RELEASES.iter().find(|(last, _)| date <= *last).map_or(Ok(Self::H), |(_, it)| *it)
        });
        let by_protocol = orders_protocol.map(|protocol| match protocol {
            0..=7 => Err("A, B or C"),
            8 => Ok(Self::D),
            9..=10 => Ok(Self::E),
            11..=19 => Ok(Self::F),
            20 => Ok(Self::G),
            _ => Ok(Self::H),
        });
        let is_certain = matches!(by_date, Some(Err(_)))
            || date.is_some_and(|it| {
                KNOWN_RELEASES.contains(&it) && version == format!("release-{it}")
            });
        let name = clean_text(version, 64);
        match if is_certain { by_date } else { by_protocol.or(by_date) } {
            Some(layout) => layout.map_err(|letter| LayoutError::TooOld(name, letter)),
            None => Err(LayoutError::Unknown(name)),
        }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}
