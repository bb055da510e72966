//! Where a visit leads, and how a link says so after its `#`.

use ic_protocol::{Invite, JoinCodeError, MatchId, SeatId};
use serde::{Deserialize, Serialize};

use super::Viewpoint;
use crate::address::AddressError;

/// What a session is opened for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Destination {
    /// A new solo match.
    Solo,
    /// The solo match whose replay so far has this name in the library.
    Resume(MatchId),
    /// The replay with this name in the library or on the server, from this tick.
    Replay(MatchId, u32),
    /// A room, as a spectator.
    Watch(Invite),
    /// With no invite, a new room on the server.
    Room(Option<Invite>),
    /// A new room on this computer.
    Host,
    /// A new party on the server, for ranked play.
    Ranked,
    /// The benchmarks' battle, with this many units.
    Brawl(u32),
    /// A replay at this tick, seen so. [`split_viewpoint`](Self::split_viewpoint) makes it one that a
    /// session opens.
    Moment(MatchId, u32, Viewpoint),
    /// The party with this code, or a new one if that has gone.
    Party(Invite),
}

/// What is wrong with a link. The message is for the player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "each message documents its variant")]
#[non_exhaustive]
pub enum BadLink {
    #[error(transparent)]
    Code(#[from] JoinCodeError),
    #[error("Part of that replay's name is missing. Copy the whole link.")]
    Replay,
    #[error(transparent)]
    Address(#[from] AddressError),
}

impl Destination {
    /// The way back into a room that has given this seat, or a spectator none.
    pub fn back_into(invite: Invite, seat: Option<SeatId>) -> Self {
        if seat.is_some() { Self::Room(Some(invite)) } else { Self::Watch(invite) }
    }

    /// The room that it names.
    pub fn invite(&self) -> Option<&Invite> {
        match self {
            Self::Room(Some(invite)) | Self::Watch(invite) | Self::Party(invite) => Some(invite),
            _ => None,
        }
    }

    /// What a session opens, and for a moment of a replay how to show it.
    pub fn split_viewpoint(self) -> (Self, Option<Viewpoint>) {
        match self {
            Self::Moment(id, tick, viewpoint) => (Self::Replay(id, tick), Some(viewpoint)),
            Self::Replay(_, 1..) => (self, Some(Viewpoint::default())),
            _ => (self, None),
        }
    }

    /// What follows the `#` of its link.
    pub fn fragment(&self) -> String {
        match self {
            Self::Solo => "solo".into(),
            Self::Resume(id) => format!("solo/{id}"),
            Self::Replay(id, 0) => format!("replay/{id}"),
            Self::Replay(id, tick) => format!("replay/{id}/{tick}"),
            Self::Watch(invite) => format!("watch/{invite}"),
            Self::Room(Some(invite)) => invite.to_string(),
            Self::Room(None) => "new".into(),
            Self::Host => "host".into(),
            Self::Ranked => "ranked".into(),
            Self::Brawl(_) => String::new(),
            Self::Moment(id, tick, viewpoint) => {
                [vec![format!("replay/{id}/{tick}")], viewpoint.segments()].concat().join("/")
            }
            Self::Party(invite) => format!("ranked/{invite}"),
        }
    }

    /// Its link, on the page at `base_url`.
    pub fn link(&self, base_url: &str) -> String {
        format!("{}/#{}", base_url.trim_end_matches('/'), self.fragment())
    }

    /// Reads what [`fragment`](Self::fragment) wrote.
    ///
    /// # Errors
    /// When it is damaged.
    pub fn from_fragment(fragment: &str) -> Result<Self, BadLink> {
        match fragment {
            "solo" => Ok(Self::Solo),
            "new" => Ok(Self::Room(None)),
            "host" => Ok(Self::Host),
            "ranked" => Ok(Self::Ranked),
            _ => Self::from_typed(fragment),
        }
    }

    /// Reads a code, or a link to a room or a replay.
    ///
    /// # Errors
    /// When it is neither.
    pub fn from_typed(text: &str) -> Result<Self, BadLink> {
        let fragment = text.rsplit('#').next().and_then(|it| it.split_whitespace().next());
        // Chat programs put punctuation after a link.
        let fragment =
            fragment.unwrap_or_default().trim_end_matches(|c: char| !c.is_alphanumeric());
        let fragment = fragment.to_ascii_lowercase();
        let id = |text: &str| text.parse::<MatchId>().map_err(|_| BadLink::Replay);
        match fragment.split('/').collect::<Vec<_>>()[..] {
            ["solo", name, ..] => id(name).map(Self::Resume),
            ["replay", name] => Ok(Self::Replay(id(name)?, 0)),
            ["replay", name, tick] => Ok(Self::Replay(id(name)?, tick.parse().unwrap_or(0))),
            ["replay", name, tick, ref rest @ ..] => {
                let viewpoint = Viewpoint::from_segments(rest);
                Ok(Self::Moment(id(name)?, tick.parse().unwrap_or(0), viewpoint))
            }
            ["ranked", _, ..] => Ok(Self::Party(fragment["ranked/".len()..].parse()?)),
            ["watch", _, ..] => Ok(Self::Watch(fragment["watch/".len()..].parse()?)),
            _ => Ok(Self::Room(Some(text.parse()?))),
        }
    }

    /// What a screen says while it is on its way there.
    pub fn waiting_text(&self) -> &'static str {
        match self {
            Self::Room(Some(_)) | Self::Watch(_) => "Joining the room…",
            Self::Room(None) | Self::Host => "Creating a room…",
            Self::Replay(..) | Self::Moment(..) => "Opening the replay…",
            Self::Ranked | Self::Party(_) => "Asking the ladder…",
            Self::Solo | Self::Resume(_) | Self::Brawl(_) => "Setting up…",
        }
    }

    /// What a menu calls its way back to here. `is_second` if it has another above it.
    pub fn way_back_text(&self, is_second: bool) -> &'static str {
        match self {
            Self::Resume(_) if is_second => "Back to your solo match",
            _ => "Back to your match",
        }
    }

    /// Where somebody can watch what they could not play here.
    pub fn for_watching(&self) -> Option<Self> {
        match self {
            Self::Room(Some(invite)) => Some(Self::Watch(invite.clone())),
            Self::Resume(id) => Some(Self::Replay(*id, 0)),
            _ => None,
        }
    }
}
