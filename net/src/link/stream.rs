//! A reliable lane: messages with their lengths, as one stream of bytes that packets cut anywhere.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;

use ic_protocol::bytes::{Malformed, Reader};
use ic_protocol::limits::MAX_PACKET_BYTES;

use super::ranges::Ranges;

/// How far a sender may run ahead of the first byte that is not acknowledged.
const WINDOW_BYTES: u64 = 64 * 1024;
/// Far more gaps than loss can make within that window.
const MAX_GAPS: usize = 1_024;

#[derive(Default)]
pub(super) struct SendStream {
    /// From `start` on.
    bytes: VecDeque<u8>,
    /// Everything before this is acknowledged.
    start: u64,
    /// Nothing from this on has been sent.
    sent: u64,
    acknowledged: Ranges,
    lost: Ranges,
}

impl SendStream {
    pub(super) fn len(&self) -> usize {
        self.bytes.len()
    }

    pub(super) fn push(&mut self, message: &[u8]) {
        let mut length = message.len();
        while length >= 0x80 {
            self.bytes.push_back(length as u8 | 0x80);
            length >>= 7;
        }
        self.bytes.push_back(length as u8);
        self.bytes.extend(message);
    }

    /// What has to go next: lost bytes, or else new ones. It may be empty.
    pub(super) fn due(&self) -> Range<u64> {
        let end = self.start + (self.bytes.len() as u64).min(WINDOW_BYTES);
        self.lost.first().unwrap_or(self.sent..end)
    }

    pub(super) fn has_unacknowledged(&self) -> bool {
        self.start < self.sent
    }

    /// Up to `room` bytes: what is due, after up to `repeat` unacknowledged bytes from before it.
    pub(super) fn take(&mut self, room: usize, repeat: usize) -> (Range<u64>, Cow<'_, [u8]>) {
        let due = self.due();
        let end = due.end.min(due.start + room as u64);
        let start = due.start.saturating_sub(repeat as u64).max(end.saturating_sub(room as u64));
        let span = start.max(self.start)..end;
        self.lost.remove(&span);
        self.sent = self.sent.max(end);
        let places = (span.start - self.start) as usize..(end - self.start) as usize;
        let (front, back) = self.bytes.as_slices();
        let whole = match places.start.checked_sub(front.len()) {
            Some(start) => back.get(start..places.end - front.len()),
            None => front.get(places.clone()),
        };
        (span, whole.map_or_else(|| self.bytes.range(places).copied().collect(), Cow::Borrowed))
    }

    pub(super) fn acknowledge(&mut self, span: &Range<u64>) {
        self.lost.remove(span);
        self.acknowledged.insert(span.start.max(self.start)..span.end);
        let start = self.acknowledged.take_run_from(self.start);
        self.bytes.drain(..(start - self.start) as usize);
        self.start = start;
    }

    /// Gives back the space of a transfer that is over.
    pub(super) fn release(&mut self) {
        if self.bytes.is_empty() {
            self.bytes = VecDeque::new();
        }
    }

    pub(super) fn lose(&mut self, span: &Range<u64>) {
        self.lost.insert(span.start.max(self.start)..span.end);
        self.acknowledged.iter().for_each(|arrived| self.lost.remove(arrived));
    }
}

#[derive(Default)]
pub(super) struct ReceiveStream {
    /// From `start` on, with gaps past `whole`.
    bytes: Vec<u8>,
    start: u64,
    whole: u64,
    beyond: Ranges,
}

impl ReceiveStream {
    /// Takes bytes at `offset`, and gives `deliver` each message that they complete.
    pub(super) fn receive(
        &mut self,
        (offset, bytes): (u64, &[u8]),
        max_message_bytes: usize,
        mut deliver: impl FnMut(&[u8]),
    ) -> Result<(), Malformed> {
        let end = offset.saturating_add(bytes.len() as u64);
        if end > self.whole + WINDOW_BYTES || self.beyond.len() > MAX_GAPS {
            return Err(Malformed);
        }
        if end <= self.whole {
            return Ok(());
        }
        let first = offset.max(self.whole);
        let places = (first - self.start) as usize..(end - self.start) as usize;
        self.bytes.resize(self.bytes.len().max(places.end), 0);
        self.bytes[places].copy_from_slice(&bytes[(first - offset) as usize..]);
        self.beyond.insert(first..end);
        self.whole = self.beyond.take_run_from(self.whole);

        let whole = &self.bytes[..(self.whole - self.start) as usize];
        let mut rest = whole;
        loop {
            let mut reader = Reader(rest);
            match reader.varint::<usize>() {
                // No length within the limit takes more than three bytes.
                Err(_) if rest.len() < 3 => break,
                Ok(length) if length > max_message_bytes => return Err(Malformed),
                Ok(length) if length > reader.0.len() => break,
                length => {
                    let (message, after) = reader.0.split_at(length?);
                    deliver(message);
                    rest = after;
                }
            }
        }
        let used = whole.len() - rest.len();
        self.bytes.drain(..used);
        // A keyframe comes seldom, and its space should not be kept.
        if used > MAX_PACKET_BYTES {
            self.bytes.shrink_to_fit();
        }
        self.start += used as u64;
        Ok(())
    }
}
