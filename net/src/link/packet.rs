//! What lies inside a packet's encryption: an ack, then frames.

use ic_protocol::bytes::{Malformed, Reader, write_sized, write_varint};
use ic_protocol::wire::Lane;

use super::lanes;

const NO_ACK: u8 = 0;
/// The 64 latest packets all came, so the vector is left out.
const WHOLE_ACK: u8 = 1;
const ACK_WITH_GAPS: u8 = 2;
/// Frame types below this one are lanes.
const PING: u8 = 6;
const CLOSE: u8 = 7;
const DELAY_UNIT_US: u64 = 250;
/// A type, an offset below 2^42 and a length.
pub(super) const MAX_FRAME_HEADER_BYTES: usize = 1 + 6 + 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ack {
    /// The low bits of the highest sequence number that has come.
    pub(super) latest: u16,
    /// Bit N says that the packet N before that one has come.
    pub(super) vector: u64,
    /// How long ago that one came.
    pub(super) delay_us: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Frame<'a> {
    /// Bytes of a reliable lane's stream, or one whole message of an unreliable lane.
    Data {
        lane: Lane,
        offset: u64,
        bytes: &'a [u8],
    },
    Ping,
    /// The connection is over, for this reason.
    Close(&'a [u8]),
}

pub(super) fn write_ack(ack: Option<Ack>, out: &mut Vec<u8>) {
    let Some(Ack { latest, vector, delay_us }) = ack else { return out.push(NO_ACK) };
    out.push(if vector == u64::MAX { WHOLE_ACK } else { ACK_WITH_GAPS });
    out.extend(latest.to_le_bytes());
    write_varint(out, delay_us / DELAY_UNIT_US);
    if vector != u64::MAX {
        out.extend(vector.to_le_bytes());
    }
}

pub(super) fn read_ack(bytes: &mut Reader<'_>) -> Result<Option<Ack>, Malformed> {
    let has_gaps = match bytes.byte()? {
        NO_ACK => return Ok(None),
        WHOLE_ACK => false,
        ACK_WITH_GAPS => true,
        _ => return Err(Malformed),
    };
    let latest = u16::from_le_bytes(bytes.array()?);
    let delay_us = u64::from(bytes.varint::<u32>()?) * DELAY_UNIT_US;
    let vector = if has_gaps { u64::from_le_bytes(bytes.array()?) } else { u64::MAX };
    Ok(Some(Ack { latest, vector, delay_us }))
}

impl<'a> Frame<'a> {
    pub(super) fn write(self, out: &mut Vec<u8>) {
        match self {
            Self::Data { lane, offset, bytes } => {
                out.push(lane as u8);
                if lanes::is_reliable(lane) {
                    write_varint(out, offset);
                }
                write_sized(out, bytes);
            }
            Self::Ping => out.push(PING),
            Self::Close(reason) => {
                out.push(CLOSE);
                write_sized(out, reason);
            }
        }
    }

    pub(super) fn read(bytes: &mut Reader<'a>) -> Result<Self, Malformed> {
        match bytes.byte()? {
            PING => Ok(Self::Ping),
            CLOSE => Ok(Self::Close(bytes.sized()?)),
            kind => {
                let lane = *Lane::ALL.get(usize::from(kind)).ok_or(Malformed)?;
                let offset = if lanes::is_reliable(lane) { bytes.varint()? } else { 0 };
                Ok(Self::Data { lane, offset, bytes: bytes.sized()? })
            }
        }
    }
}
