//! The first packet of a connection.

use super::Malformed;
use crate::SimId;

const MAGIC: &[u8; 4] = b"IRON";
const VERSION: u16 = 1;

/// Says which game a client runs. Its first six bytes never change their meaning, so that any two
/// releases can at least tell each other that they differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hello {
    /// The client's sim; `None` when it speaks another version of the protocol.
    pub sim_id: Option<SimId>,
}

impl Hello {
    /// The packet that a client of this release opens with.
    pub fn packet(sim_id: SimId) -> Vec<u8> {
        [&MAGIC[..], &VERSION.to_le_bytes(), &sim_id.0].concat()
    }

    /// Reads the opening packet of a client of any release.
    pub fn decode(packet: &[u8]) -> Result<Self, Malformed> {
        let after_magic = packet.strip_prefix(MAGIC).ok_or(Malformed)?;
        let (version, rest) = after_magic.split_first_chunk().ok_or(Malformed)?;
        if u16::from_le_bytes(*version) != VERSION {
            return Ok(Self { sim_id: None });
        }
        Ok(Self { sim_id: Some(SimId(rest.try_into().map_err(|_| Malformed)?)) })
    }
}
