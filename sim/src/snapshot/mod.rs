//! The state as bytes, and its two hashes. `docs/sim.md` describes the format.

mod check;
mod sections;
mod sync_hash;

use ic_protocol::StateHash;
use sha2::{Digest, Sha256};

pub(crate) use sync_hash::sync_hash;

use crate::SIM_ID;
use crate::world::{SetupError, World};
use sections::{Section, Sections};

const MAGIC: [u8; 4] = *b"ICSS";
const VERSION: u8 = 1;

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
    let header = [&MAGIC[..], &[VERSION], &SIM_ID.0].concat();
    let (mut bytes, hash) = append_sections(world, header);
    bytes.extend(hash.0);
    bytes
}

pub(crate) fn state_hash(world: &World) -> StateHash {
    append_sections(world, Vec::new()).1
}

fn append_sections(world: &World, mut bytes: Vec<u8>) -> (Vec<u8>, StateHash) {
    let leaves = Section::ALL.map(|section| {
        let start = bytes.len();
        bytes = section.append(world, std::mem::take(&mut bytes));
        leaf(&bytes[start..])
    });
    (bytes, StateHash(merkle_root(&leaves)))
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
    if hash != merkle_root(&sections.frames.map(leaf)) {
        return Err(SnapshotError::WrongHash);
    }
    let mut world = World::empty(&sections.read(Section::Setup)?)?;
    let searches: Vec<_> = sections.read(Section::Searches)?;
    check::adopt(&mut world, sections.read_state()?, &searches).map_err(Section::damaged)?;
    Ok(world)
}

fn leaf(section: &[u8]) -> [u8; 32] {
    Sha256::new().chain_update([0]).chain_update(section).finalize().into()
}

/// The tree of RFC 6962: the left child holds the largest power of two that leaves some over.
fn merkle_root(leaves: &[[u8; 32]]) -> [u8; 32] {
    if let [leaf] = leaves {
        return *leaf;
    }
    let (left, right) = leaves.split_at(leaves.len().next_power_of_two() / 2);
    Sha256::new()
        .chain_update([1])
        .chain_update(merkle_root(left))
        .chain_update(merkle_root(right))
        .finalize()
        .into()
}
