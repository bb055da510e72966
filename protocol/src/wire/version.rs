//! Which messages each version of the protocol has.
//!
//! A client announces its version in its hello. Old messages keep their bytes, and a room passes
//! everything that it sends through [`ServerMessage::for_version`] or [`Refusal::for_version`].

use std::borrow::Cow;

use super::{Refusal, ServerMessage};
use crate::{Event, LobbyError};

/// The version that this build announces.
pub const VERSION: u16 = 2;
/// The oldest version that a room lets in.
pub const FIRST_VERSION: u16 = 1;

/// The version that a client announces in this packet, if it is a hello. Nothing in it is checked.
pub fn version_of_hello(packet: &[u8]) -> Option<u16> {
    Some(u16::from_le_bytes(*packet.strip_prefix(b"IRON")?.first_chunk()?))
}

impl ServerMessage {
    /// What a client of `version` is sent in its place, if anything.
    pub fn for_version(&self, version: u16) -> Option<Cow<'_, Self>> {
        if version >= VERSION {
            return Some(Cow::Borrowed(self));
        }
        match self {
            Self::Said { line, phrase: None, .. } => Some(Cow::Owned(Self::Chat(line.clone()))),
            Self::Said { .. } | Self::Notice(_) | Self::People(_) => None,
            Self::Rejected(LobbyError::ShuttingDown) => {
                Some(Cow::Owned(Self::Rejected(LobbyError::NotNow)))
            }
            Self::Witnessed(events) => {
                let known = events.iter().copied().filter(Event::is_in_first_version);
                Some(Cow::Owned(Self::Witnessed(known.collect())))
            }
            _ => Some(Cow::Borrowed(self)),
        }
    }
}

impl Refusal {
    /// The nearest reason that a client of `version` knows.
    pub fn for_version(self, version: u16) -> Self {
        if version >= VERSION {
            return self;
        }
        match self {
            Self::AlreadySeated => Self::Replaced,
            Self::GaveWay => Self::RoomClosed,
            Self::ShuttingDown
            | Self::TooManyRooms
            | Self::TooManyConnections
            | Self::RoomCrowded
            | Self::ServerFault => Self::ServerFull,
            _ => self,
        }
    }
}
