//! What a room writes down, so that its match can outlive the process.
//!
//! A journal is a header and then frames, each a length, a checksum and a postcard body. Only the
//! build that wrote one reads it, since no other could play its match.

use ic_protocol::bytes::Reader;
use ic_protocol::record::{Entry, Opening};
use ic_protocol::{JoinCode, PlayerId, SeatId, SimId, wire};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::chat_history::ChatEntry;
use super::game::Voucher;
use super::peers::Peers;
use super::{Lobby, RoomOutput};
use crate::seed::Hashes;

const MAGIC: &[u8] = b"ICJL";
const VERSION: u8 = 1;

/// Why a match cannot be taken up again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum JournalError {
    #[error("it is not a journal, or its beginning is damaged")]
    Damaged,
    #[error("another version of the game wrote it")]
    OtherVersion,
}

/// The first frame: the room as its match began.
#[derive(Serialize, Deserialize)]
pub(super) struct Beginning {
    pub(super) code: JoinCode,
    /// The guests have pinned the room's key, so it has to stay the same.
    pub(super) identity_secret: [u8; 32],
    pub(super) is_ranked: bool,
    pub(super) lobby: Lobby,
    pub(super) opening: Opening,
    pub(super) shares: Hashes,
}

/// Every later frame.
#[derive(Serialize, Deserialize)]
pub(super) enum Line {
    Record(Entry),
    /// This tab has the seat.
    Tab(SeatId, [u8; 8]),
    Voucher(Voucher),
    /// The keyframe of this tick is the referee's.
    Refereed(u32),
    /// This player has taken the state that repairs their game.
    Mended(PlayerId),
    /// The lobby, after a request during the match that may have changed it.
    Lobby(Box<Lobby>),
    /// An earlier journal lost its end, so the match went back to this tick.
    Rewound(u32),
    /// Team chat is among these, so they are for no replay.
    Chat(ChatEntry),
}

pub(super) fn begin(beginning: Beginning, sim_id: SimId, peers: &mut Peers) {
    let bytes = [MAGIC, &[VERSION], &sim_id.0, &frame(&beginning)].concat();
    peers.emit(RoomOutput::Begin(Box::new(beginning.opening)));
    peers.emit(RoomOutput::Journal(bytes));
}

pub(super) fn write(line: Line, peers: &mut Peers) {
    peers.emit(RoomOutput::Journal(frame(&line)));
    if let Line::Record(entry) = line {
        peers.emit(RoomOutput::Record(entry));
    }
}

pub(super) fn record(entry: Entry, peers: &mut Peers) {
    write(Line::Record(entry), peers);
}

/// Reads up to the first frame that is cut or damaged, and also gives the length up to there.
pub(super) fn read(
    journal: &[u8],
    sim_id: SimId,
) -> Result<(Beginning, Vec<Line>, usize), JournalError> {
    let rest = journal.strip_prefix(MAGIC).ok_or(JournalError::Damaged)?;
    let rest = rest.strip_prefix(&[VERSION]).and_then(|rest| rest.strip_prefix(&sim_id.0));
    let mut rest = rest.ok_or(JournalError::OtherVersion)?;
    let beginning = unframe(&mut rest).ok_or(JournalError::Damaged)?;
    let lines = std::iter::from_fn(|| unframe(&mut rest)).collect();
    Ok((beginning, lines, journal.len() - rest.len()))
}

fn frame(body: &impl Serialize) -> Vec<u8> {
    let body = wire::encode(body);
    [&(body.len() as u32).to_le_bytes(), &Sha256::digest(&body)[..4], &body].concat()
}

/// Leaves `bytes` as they were if it fails.
fn unframe<T: DeserializeOwned>(bytes: &mut &[u8]) -> Option<T> {
    let mut rest = Reader(bytes);
    let (length, checksum): ([u8; 4], [u8; 4]) = (rest.array().ok()?, rest.array().ok()?);
    let body = rest.0.split_off(..u32::from_le_bytes(length) as usize)?;
    let value = wire::decode(body).ok().filter(|_| Sha256::digest(body)[..4] == checksum)?;
    *bytes = rest.0;
    Some(value)
}
