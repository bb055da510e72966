//! What the writer and the reader agree on. Version 1 is frozen, and may only gain kinds of block
//! and JSON fields, which older readers skip.

use ic_protocol::record::{MatchResult, Note};
use ic_protocol::referee::Judge;
use ic_protocol::{MatchId, PlayerId, PublicKey, SimId, StateHash};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::pauses::Pauses;

/// The last three bytes show a file that was copied as text.
pub(crate) const MAGIC: &[u8; 8] = b"ICREP\r\n\x1a";
pub(crate) const VERSION: u16 = 1;
/// Twelve hours of 2,000 units take half of this.
pub const MAX_FILE_BYTES: usize = 256 * 1024 * 1024;
/// Twice the longest match at the fastest speed.
pub(crate) const MAX_TICKS: u32 = 4_320_000;
pub(crate) const MAX_BLOCK_BYTES: usize = 8 * 1024 * 1024;

pub(crate) mod kind {
    pub(crate) const HEADER: u8 = 1;
    pub(crate) const SETUP: u8 = 2;
    pub(crate) const MAP: u8 = 3;
    pub(crate) const MODULE: u8 = 4;
    pub(crate) const TICKS: u8 = 5;
    pub(crate) const HASH: u8 = 6;
    pub(crate) const SYNC_HASHES: u8 = 7;
    pub(crate) const KEYFRAME: u8 = 8;
    pub(crate) const WITHDRAWAL: u8 = 9;
    pub(crate) const ATTESTATION: u8 = 10;
    pub(crate) const NOTE: u8 = 11;
    pub(crate) const DESYNC: u8 = 12;
    pub(crate) const SEAL: u8 = 13;
    pub(crate) const RESULT: u8 = 14;
}

/// A hash of every byte so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Chain(pub(crate) [u8; 32]);

impl Chain {
    pub(crate) fn start() -> Self {
        Self(
            Sha256::new().chain_update(MAGIC).chain_update(VERSION.to_le_bytes()).finalize().into(),
        )
    }

    /// `block` is a kind, a length and a body.
    pub(crate) fn after(self, block: &[u8]) -> Self {
        Self(Sha256::new().chain_update(self.0).chain_update(block).finalize().into())
    }

    /// What follows a block, to tell damage from a cut.
    pub(crate) fn check(&self) -> &[u8] {
        &self.0[..4]
    }

    pub(crate) fn seal_statement(self) -> Vec<u8> {
        [&b"iron-curtain replay 1"[..], &self.0].concat()
    }

    pub(crate) fn result_statement(self, json: &[u8]) -> Vec<u8> {
        [&b"iron-curtain result 1"[..], &self.0, json].concat()
    }
}

/// Whose key signs a replay.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RecordedBy {
    /// The server that relayed the match.
    Server,
    /// The computer that played it alone.
    Player,
    /// The player who hosted its room.
    Host,
    /// A player or a spectator in a room that another player hosted.
    Guest,
}

/// What can be known of a replay without running it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Header {
    /// The match's name.
    pub match_id: MatchId,
    /// The sim that played it.
    pub sim_id: SimId,
    /// When it began, in seconds since 1970.
    pub started_unix_s: u64,
    /// The key that signs the file.
    pub signer: PublicKey,
    /// Whose that is, by the file's own word.
    pub recorded_by: RecordedBy,
    /// The real time that one tick lasts.
    pub tick_us: u32,
    /// The map's name.
    pub map: String,
    /// Indexed by seat.
    pub players: Vec<HeaderPlayer>,
}

/// One seat of a replay.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HeaderPlayer {
    /// The name that it played under.
    pub name: String,
    /// Its team, if it had one.
    pub team: Option<u8>,
    /// The sim's AI played it.
    pub is_bot: bool,
    /// The identity that signs its orders, in a match over a network.
    pub key: Option<PublicKey>,
}

/// A replay in a few words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// Its first block.
    pub header: Header,
    /// How far it plays.
    pub ticks: u32,
    /// How its match ended; `None` when the file is incomplete.
    pub result: Option<MatchResult>,
    /// The size of what is sound in it.
    pub bytes: u32,
    /// A hash of those bytes.
    pub digest: StateHash,
    #[serde(default)]
    pub(crate) pauses: Pauses,
}

impl Summary {
    /// How long the match lasted, in real seconds, its pauses included.
    pub fn length_s(&self) -> u32 {
        (u64::from(self.ticks) * u64::from(self.header.tick_us) / 1_000_000) as u32
    }

    /// What the match's clock showed at its end. Unlike [`length_s`](Self::length_s), it leaves out pauses.
    pub fn game_time_s(&self) -> u32 {
        self.game_time_at_s(self.ticks)
    }

    /// What the match's clock showed at `tick`.
    pub fn game_time_at_s(&self, tick: u32) -> u32 {
        (u64::from(self.pauses.game_ticks(tick)) * u64::from(self.header.tick_us) / 1_000_000)
            as u32
    }
}

/// A result, with the signature that binds it to every byte of its replay.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CertifiedMatchResult {
    /// What is certified.
    pub result: MatchResult,
    /// Who certifies it.
    pub signer: PublicKey,
    /// The hash of the replay up to the result.
    pub replay_hash: [u8; 32],
    /// The result as it was signed.
    pub(crate) json: Vec<u8>,
    pub(crate) signature: [u8; 64],
}

#[derive(Serialize, Deserialize)]
pub(crate) struct NoteBlock {
    pub(crate) tick: u32,
    pub(crate) note: Note,
}

/// Each witness's sections follow it, sized.
#[derive(Serialize, Deserialize)]
pub(crate) struct DesyncBlock {
    pub(crate) first_bad_tick: u32,
    pub(crate) compared_tick: u32,
    pub(crate) judge: Judge,
    pub(crate) witnesses: Vec<WitnessFields>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct WitnessFields {
    pub(crate) player: PlayerId,
    pub(crate) is_odd: bool,
    pub(crate) hash: Option<StateHash>,
}

/// What is wrong with a replay. The message is for whoever opened it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum ReplayError {
    #[error("This is not an Iron Curtain replay")]
    NotAReplay,
    #[error(
        "This replay was copied as text, which changed its bytes. Copy it again as a binary file"
    )]
    CopiedAsText,
    #[error("This replay has format {0}, and this version of the game reads format {VERSION}")]
    Version(u16),
    #[error("This file is larger than any replay: the limit is {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("The replay is incomplete: it ends after tick {0}, with no result")]
    Incomplete(u32),
    #[error("The replay is damaged at byte {0}")]
    Damaged(usize),
    #[error("The replay needs sim {0}, and does not carry it")]
    NoModule(SimId),
    #[error("The replay's sim is not allowed to run: {0}")]
    BadModule(&'static str),
    #[error("The replay's sim failed: {0}")]
    Sim(String),
    #[error("The signature after tick {0} is not the signer's")]
    BadSeal(u32),
    #[error("The orders of seat {0} are not the ones that its player signed")]
    BadAttestation(u8),
    #[error("Playing it again gives another {what} at tick {tick}")]
    Differs { what: &'static str, tick: u32 },
}
