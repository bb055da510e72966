//! The sections of a snapshot: a tag, a length and a postcard body each.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Saved, SnapshotError};
use crate::state::State;

/// A tag and a little-endian length.
const HEADER_BYTES: usize = 5;

/// The discriminant is the tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Setup = 1,
    Clock,
    Players,
    Entities,
    Plans,
    Projectiles,
    Ore,
    Fog,
    Memories,
    Bots,
    Searches,
    Council,
    Annals,
}

impl Section {
    pub(super) const ALL: [Self; 13] = [
        Self::Setup,
        Self::Clock,
        Self::Players,
        Self::Entities,
        Self::Plans,
        Self::Projectiles,
        Self::Ore,
        Self::Fog,
        Self::Memories,
        Self::Bots,
        Self::Searches,
        Self::Council,
        Self::Annals,
    ];

    pub(super) fn damaged(self) -> SnapshotError {
        SnapshotError::Damaged(self.name())
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Setup => "set-up",
            Self::Clock => "clock",
            Self::Players => "players",
            Self::Entities => "entities",
            Self::Plans => "plans",
            Self::Projectiles => "projectiles",
            Self::Ore => "ore",
            Self::Fog => "fog",
            Self::Memories => "memories",
            Self::Bots => "bots",
            Self::Searches => "searches",
            Self::Council => "council",
            Self::Annals => "annals",
        }
    }

    pub(super) fn append(self, saved: Saved<'_>, bytes: Vec<u8>) -> Vec<u8> {
        let Saved { setup, state, searches } = saved;
        match self {
            Self::Setup => self.frame(setup, bytes),
            Self::Clock => self.frame(&state.clock, bytes),
            Self::Players => self.frame(&state.players, bytes),
            Self::Entities => self.frame(&state.entities, bytes),
            Self::Plans => self.frame(&state.plans, bytes),
            Self::Projectiles => self.frame(&state.projectiles, bytes),
            Self::Ore => self.frame(&state.ore, bytes),
            Self::Fog => self.frame(&state.fog, bytes),
            Self::Memories => self.frame(&state.memories, bytes),
            Self::Bots => self.frame(&state.bots, bytes),
            Self::Searches => self.frame(&searches, bytes),
            Self::Council => self.frame(&state.council, bytes),
            Self::Annals => self.frame(&state.annals, bytes),
        }
    }

    /// `frame` must hold at least its header.
    pub(super) fn decode<T: DeserializeOwned>(self, frame: &[u8]) -> Result<T, SnapshotError> {
        match postcard::take_from_bytes(&frame[HEADER_BYTES..]) {
            Ok((value, [])) => Ok(value),
            _ => Err(self.damaged()),
        }
    }

    fn frame(self, body: &impl Serialize, mut bytes: Vec<u8>) -> Vec<u8> {
        bytes.extend([self as u8, 0, 0, 0, 0]);
        let start = bytes.len();
        let mut bytes =
            postcard::to_extend(body, bytes).expect("plain data always serialises into a vector");
        let length = (bytes.len() - start) as u32;
        bytes[start - 4..start].copy_from_slice(&length.to_le_bytes());
        bytes
    }
}

/// A snapshot's sections, not yet decoded.
pub(super) struct Sections<'a> {
    /// Each with its header, in the order of [`Section::ALL`].
    pub frames: [&'a [u8]; Section::ALL.len()],
}

impl<'a> Sections<'a> {
    /// Also returns the bytes that follow the sections.
    pub(super) fn split(mut bytes: &'a [u8]) -> Result<(Self, &'a [u8]), SnapshotError> {
        let mut frames = [&[][..]; Section::ALL.len()];
        for (frame, section) in frames.iter_mut().zip(Section::ALL) {
            let length = bytes.strip_prefix(&[section as u8]).and_then(<[u8]>::first_chunk);
            (*frame, bytes) = length
                .and_then(|&length| (u32::from_le_bytes(length) as usize).checked_add(HEADER_BYTES))
                .and_then(|end| bytes.split_at_checked(end))
                .ok_or(section.damaged())?;
        }
        Ok((Self { frames }, bytes))
    }

    pub(super) fn read<T: DeserializeOwned>(&self, section: Section) -> Result<T, SnapshotError> {
        section.decode(self.frames[section as usize - 1])
    }

    /// None of it is checked yet.
    pub(super) fn read_state(&self) -> Result<State, SnapshotError> {
        Ok(State {
            clock: self.read(Section::Clock)?,
            players: self.read(Section::Players)?,
            entities: self.read(Section::Entities)?,
            plans: self.read(Section::Plans)?,
            projectiles: self.read(Section::Projectiles)?,
            ore: self.read(Section::Ore)?,
            fog: self.read(Section::Fog)?,
            memories: self.read(Section::Memories)?,
            bots: self.read(Section::Bots)?,
            council: self.read(Section::Council)?,
            annals: self.read(Section::Annals)?,
        })
    }
}
