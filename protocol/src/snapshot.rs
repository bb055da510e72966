//! A snapshot's outside: its sections and their Merkle tree. Checking one takes no sim.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::bytes::{Malformed, Reader, deflate, inflate};
use crate::limits::{MAX_SECTIONS, MAX_SNAPSHOT_BYTES};
use crate::{SimId, StateHash};

/// The first bytes of every snapshot.
pub const MAGIC: [u8; 4] = *b"ICSS";
/// The byte after them.
pub const VERSION: u8 = 1;
/// Every tick that is a multiple of this has a keyframe. A return or a seek runs at most this many.
pub const KEYFRAME_INTERVAL_TICKS: u32 = 600;
/// Every tick that has a full hash, but for a match's last, is a multiple of this.
pub const HASH_GRID_TICKS: u32 = 30;

/// The hash of one section.
pub type Leaf = [u8; 32];

/// A snapshot that matches its own hash.
#[non_exhaustive]
pub struct Snapshot<'a> {
    /// The sim that made it.
    pub sim_id: SimId,
    /// Each with its tag and length, one after another.
    pub sections: &'a [u8],
    /// The hash of each section.
    pub leaves: Vec<Leaf>,
    /// The root over those.
    pub hash: StateHash,
}

impl<'a> Snapshot<'a> {
    /// Takes `bytes` apart and hashes them.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Malformed> {
        let hash = Self::claimed_hash(bytes).ok_or(Malformed)?;
        let mut rest = Reader(&bytes[..bytes.len() - hash.0.len()]);
        if rest.array()? != MAGIC || rest.byte()? != VERSION {
            return Err(Malformed);
        }
        let sim_id = SimId(rest.array()?);
        let leaves: Vec<_> = split_sections(rest.0)?.into_iter().map(leaf).collect();
        let is_sound = merkle_root(&leaves) == hash;
        is_sound.then_some(Self { sim_id, sections: rest.0, leaves, hash }).ok_or(Malformed)
    }

    /// The hash that a snapshot ends in, unchecked.
    pub fn claimed_hash(bytes: &[u8]) -> Option<StateHash> {
        bytes.last_chunk().copied().map(StateHash)
    }
}

/// Cuts a run of sections apart. Each keeps its tag and length.
pub fn split_sections(mut bytes: &[u8]) -> Result<Vec<&[u8]>, Malformed> {
    let mut sections = Vec::new();
    while !bytes.is_empty() && sections.len() < MAX_SECTIONS {
        let [_, length @ ..]: [u8; 5] = Reader(bytes).array()?;
        let end = (u32::from_le_bytes(length) as usize).saturating_add(5);
        sections.push(bytes.split_off(..end).ok_or(Malformed)?);
    }
    if bytes.is_empty() { Ok(sections) } else { Err(Malformed) }
}

/// The hash of one section, tag and length included.
pub fn leaf(section: &[u8]) -> Leaf {
    Sha256::new().chain_update([0]).chain_update(section).finalize().into()
}

/// The tree of RFC 6962: the left child holds the largest power of two that leaves some over.
pub fn merkle_root(leaves: &[Leaf]) -> StateHash {
    StateHash(match leaves {
        [] => Sha256::digest([]).into(),
        [leaf] => *leaf,
        _ => {
            let (left, right) = leaves.split_at(leaves.len().next_power_of_two() / 2);
            let hasher = Sha256::new().chain_update([1]).chain_update(merkle_root(left).0);
            hasher.chain_update(merkle_root(right).0).finalize().into()
        }
    })
}

/// A compressed snapshot, from which a match can go on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Keyframe {
    /// The last tick that had run.
    pub tick: u32,
    /// The state hash of that tick.
    pub hash: StateHash,
    /// The snapshot, as raw DEFLATE.
    pub packed: Vec<u8>,
}

impl Keyframe {
    /// Compresses a snapshot that a sim has just given. `None` if it is too short to be one.
    pub fn new(tick: u32, snapshot: &[u8]) -> Option<Self> {
        Some(Self { tick, hash: Snapshot::claimed_hash(snapshot)?, packed: deflate(snapshot) })
    }

    /// The snapshot, if it is of this sim and has the keyframe's hash.
    pub fn open(&self, sim_id: SimId) -> Result<Vec<u8>, Malformed> {
        let bytes = inflate(&self.packed, MAX_SNAPSHOT_BYTES)?;
        let snapshot = Snapshot::parse(&bytes)?;
        let is_sound = (snapshot.sim_id, snapshot.hash) == (sim_id, self.hash);
        if is_sound { Ok(bytes) } else { Err(Malformed) }
    }
}
