//! What the address bar says after its `#`, so that a reload or a link leads to the same place.

use ic_protocol::{JoinCodeError, MatchId};

use crate::bridge::Destination;

/// What is wrong with a link.
pub(super) enum BadLink {
    Code(JoinCodeError),
    Replay,
}

impl std::fmt::Display for BadLink {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Code(error) => error.fmt(formatter),
            Self::Replay => {
                formatter.write_str("Part of that replay's name is missing. Copy the whole link.")
            }
        }
    }
}

impl Destination {
    pub(super) fn fragment(&self) -> String {
        match self {
            Self::Solo => "solo".into(),
            Self::Resume(id) => format!("solo/{id}"),
            Self::Replay(id, 0) => format!("replay/{id}"),
            Self::Replay(id, tick) => format!("replay/{id}/{tick}"),
            Self::Watch(code) => format!("watch/{code}"),
            Self::Room(Some(code)) => code.to_string(),
            Self::Room(None) => "new".into(),
            Self::Brawl(_) => String::new(),
        }
    }

    pub(super) fn from_fragment(fragment: &str) -> Result<Self, BadLink> {
        match fragment {
            "solo" => Ok(Self::Solo),
            "new" => Ok(Self::Room(None)),
            _ => Self::from_typed(fragment),
        }
    }

    /// A code, or a link to a room or a replay.
    pub(super) fn from_typed(text: &str) -> Result<Self, BadLink> {
        let fragment = text.rsplit('#').next().and_then(|it| it.split_whitespace().next());
        // Chat programs put punctuation after a link.
        let fragment =
            fragment.unwrap_or_default().trim_end_matches(|c: char| !c.is_alphanumeric());
        let id = |text: &str| text.parse::<MatchId>().map_err(|_| BadLink::Replay);
        match fragment.to_ascii_lowercase().split('/').collect::<Vec<_>>()[..] {
            ["solo", name] => id(name).map(Self::Resume),
            ["replay", name] => Ok(Self::Replay(id(name)?, 0)),
            ["replay", name, tick] => Ok(Self::Replay(id(name)?, tick.parse().unwrap_or(0))),
            ["watch", code] => code.parse().map(Self::Watch).map_err(BadLink::Code),
            _ => text.parse().map(|code| Self::Room(Some(code))).map_err(BadLink::Code),
        }
    }
}
