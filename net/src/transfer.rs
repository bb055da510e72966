//! Cuts a keyframe into messages, and puts it together again.

use ic_protocol::bytes::Malformed;
use ic_protocol::wire::Part;

const PART_BYTES: usize = 4 * 1024;
/// A sender keeps this much on the Bulk lane: more than the link has in flight, and no more.
pub(crate) const BACKLOG_BYTES: usize = 32 * 1024;

/// The part of `whole` that begins at `offset`.
pub(crate) fn part(whole: &[u8], offset: usize) -> Part {
    let bytes = whole[offset..whole.len().min(offset + PART_BYTES)].to_vec();
    Part { total_bytes: whole.len() as u32, bytes }
}

/// Every part of `whole`. An empty whole has one.
pub(crate) fn parts(whole: &[u8]) -> impl Iterator<Item = Part> {
    (0..whole.len().max(1)).step_by(PART_BYTES).map(|offset| part(whole, offset))
}

#[derive(Default)]
pub(crate) struct Assembly {
    bytes: Vec<u8>,
    total_bytes: usize,
}

impl Assembly {
    /// Gives the whole with its last part.
    pub(crate) fn add(
        &mut self,
        part: &Part,
        max_bytes: usize,
    ) -> Result<Option<Vec<u8>>, Malformed> {
        self.total_bytes = part.total_bytes as usize;
        if self.total_bytes > max_bytes || self.bytes.len() + part.bytes.len() > self.total_bytes {
            return Err(Malformed);
        }
        self.bytes.extend(&part.bytes);
        Ok((self.bytes.len() == self.total_bytes).then(|| std::mem::take(&mut self.bytes)))
    }

    pub(crate) fn percent(&self) -> u8 {
        (self.bytes.len() * 100 / self.total_bytes.max(1)) as u8
    }
}
