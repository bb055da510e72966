//! The state as bytes, and its two hashes. `docs/sim.md` describes the format.

mod check;
mod dump;
mod sections;
mod sync_hash;

use ic_protocol::snapshot::{MAGIC, VERSION, leaf, merkle_root};
use ic_protocol::{MatchSetup, StateHash};

pub(crate) use dump::dump;
pub(crate) use sync_hash::sync_hash;

use crate::SIM_ID;
use crate::navigation::Search;
use crate::state::State;
use crate::world::{SetupError, World};
use sections::{Section, Sections};

/// A copy of one tick's state, which costs far less to take than a snapshot.
pub struct Capture {
    state: State,
    searches: Vec<Search>,
}

impl Capture {
    pub(crate) fn of(world: &World) -> Self {
        Self { state: world.state.clone(), searches: world.paths.searches().to_vec() }
    }

    /// The last tick that had run.
    pub fn tick(&self) -> u32 {
        self.state.clock.tick
    }

    /// About how many bytes it takes up.
    pub fn size_in_memory(&self) -> usize {
        let State { entities, projectiles, fog, memories, ore, .. } = &self.state;
        size_of_val(&entities.slots[..])
            + size_of_val(&projectiles[..])
            + 2 * size_of_val(&fog.visible[..])
            + (memories.len() + 1) * ore.len()
    }

    /// The snapshot that the sim would have given then. `setup` is its match's.
    pub fn snapshot(&self, setup: &MatchSetup) -> Vec<u8> {
        seal(Saved { setup, state: &self.state, searches: &self.searches })
    }
}

/// Everything that a snapshot holds.
#[derive(Clone, Copy)]
struct Saved<'a> {
    setup: &'a MatchSetup,
    state: &'a State,
    searches: &'a [Search],
}

impl<'a> From<&'a World> for Saved<'a> {
    fn from(world: &'a World) -> Self {
        Self { setup: &world.info.setup, state: &world.state, searches: world.paths.searches() }
    }
}

/// Why bytes are not a snapshot that this build can continue from.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum SnapshotError {
    #[error("This is not a snapshot of a match")]
    NotASnapshot,
    #[error("The snapshot has format {0}, and this build reads format {VERSION}")]
    Version(u8),
    #[error("The snapshot comes from another version of the game")]
    OtherSim,
    #[error("The snapshot is damaged, in its {0} section")]
    Damaged(&'static str),
    #[error("The snapshot is damaged: it does not match its own hash")]
    WrongHash,
    #[error("The snapshot's match cannot be played: {0}")]
    Setup(#[from] SetupError),
}

pub(crate) fn write(world: &World) -> Vec<u8> {
    seal(world.into())
}

fn seal(saved: Saved<'_>) -> Vec<u8> {
    let header = [&MAGIC[..], &[VERSION], &SIM_ID.0].concat();
    let (mut bytes, hash) = append_sections(saved, header);
    bytes.extend(hash.0);
    bytes
}

pub(crate) fn state_hash(world: &World) -> StateHash {
    append_sections(world.into(), Vec::new()).1
}

fn append_sections(saved: Saved<'_>, mut bytes: Vec<u8>) -> (Vec<u8>, StateHash) {
    let leaves = Section::ALL.map(|section| {
        let start = bytes.len();
        bytes = section.append(saved, std::mem::take(&mut bytes));
        leaf(&bytes[start..])
    });
    (bytes, merkle_root(&leaves))
}

/// The hash shows up accidents. Anyone can forge one, so the state is checked all the same.
pub(crate) fn restore(bytes: &[u8]) -> Result<World, SnapshotError> {
    let after_magic = bytes.strip_prefix(&MAGIC).and_then(<[u8]>::split_first);
    let (&version, rest) = after_magic.ok_or(SnapshotError::NotASnapshot)?;
    if version != VERSION {
        return Err(SnapshotError::Version(version));
    }
    let (sections, hash) =
        Sections::split(rest.strip_prefix(&SIM_ID.0).ok_or(SnapshotError::OtherSim)?)?;
    if hash != merkle_root(&sections.frames.map(leaf)).0 {
        return Err(SnapshotError::WrongHash);
    }
    let mut world = World::empty(&sections.read(Section::Setup)?)?;
    let searches: Vec<_> = sections.read(Section::Searches)?;
    check::adopt(&mut world, sections.read_state()?, &searches).map_err(Section::damaged)?;
    Ok(world)
}
