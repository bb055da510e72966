//! The state as bytes, and its two hashes. `docs/sim.md` describes the format.

mod check;
mod sections;
mod sync_hash;

use ic_protocol::StateHash;
use sha2::{Digest, Sha256};

pub(crate) use sync_hash::sync_hash;

use crate::SIM_ID;
use crate::world::{SetupError, World};
use sections::{Reader, Section};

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
    #[error("The snapshot's match cannot be played: {0}")]
    Setup(#[from] SetupError),
}

pub(crate) fn write(world: &World) -> Vec<u8> {
    let mut bytes = [&MAGIC[..], &[VERSION], &SIM_ID.0].concat();
    for section in Section::ALL {
        bytes = section.append(world, bytes);
    }
    bytes
}

pub(crate) fn restore(bytes: &[u8]) -> Result<World, SnapshotError> {
    let after_magic = bytes.strip_prefix(&MAGIC).and_then(<[u8]>::split_first);
    let (&version, rest) = after_magic.ok_or(SnapshotError::NotASnapshot)?;
    if version != VERSION {
        return Err(SnapshotError::Version(version));
    }
    let mut reader = Reader::new(rest.strip_prefix(&SIM_ID.0).ok_or(SnapshotError::OtherSim)?);
    let mut world = World::empty(&reader.read(Section::Setup)?)?;
    let (state, searches) = reader.read_state()?;
    check::adopt(&mut world, state, &searches).map_err(Section::damaged)?;
    Ok(world)
}

/// A leaf hashes a zero byte and a whole section; a node hashes a one byte and its two children.
pub(crate) fn state_hash(world: &World) -> StateHash {
    let mut buffer = Vec::new();
    let leaves = Section::ALL.map(|section| {
        buffer.clear();
        buffer = section.append(world, std::mem::take(&mut buffer));
        Sha256::new().chain_update([0]).chain_update(&buffer).finalize().into()
    });
    StateHash(merkle_root(&leaves))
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
