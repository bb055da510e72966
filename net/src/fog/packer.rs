//! Cuts one round's records into datagrams, within its budget.

use ic_protocol::PlayerId;
use ic_protocol::fog::{Record, StateUpdate};

use super::delivery::Item;

/// A datagram's header, and a packet's own header, ack, frame and tag.
const OVERHEAD_BYTES: usize = StateUpdate::HEADER_BYTES + 27;

#[derive(Default)]
pub(super) struct Datagram {
    pub(super) bytes: Vec<u8>,
    /// What its ack confirms.
    pub(super) items: Vec<Item>,
    records: u16,
}

pub(super) struct Packer {
    datagrams: Vec<Datagram>,
    scratch: Vec<u8>,
    pub(super) spent_bytes: usize,
}

impl Packer {
    pub(super) fn new() -> Self {
        Self { datagrams: Vec::new(), scratch: Vec::with_capacity(64), spent_bytes: 0 }
    }

    /// Adds `records`, all to one datagram, unless the round would then cost over `limit_bytes`.
    pub(super) fn add<'a>(
        &mut self,
        records: impl IntoIterator<Item = &'a Record>,
        item: Option<Item>,
        limit_bytes: usize,
    ) -> bool {
        self.scratch.clear();
        let count = records.into_iter().map(|record| record.write(&mut self.scratch)).count();
        let has_room =
            |open: &Datagram| open.bytes.len() + self.scratch.len() <= StateUpdate::MAX_BYTES;
        let needs_another = !self.datagrams.last().is_some_and(has_room);
        let cost_bytes = self.scratch.len() + if needs_another { OVERHEAD_BYTES } else { 0 };
        if self.spent_bytes + cost_bytes > limit_bytes {
            return false;
        }
        self.spent_bytes += cost_bytes;
        if needs_another {
            let mut bytes = Vec::with_capacity(StateUpdate::MAX_BYTES);
            bytes.resize(StateUpdate::HEADER_BYTES, 0);
            self.datagrams.push(Datagram { bytes, items: Vec::with_capacity(32), records: 0 });
        }
        if let Some(open) = self.datagrams.last_mut() {
            open.bytes.extend_from_slice(&self.scratch);
            open.items.extend(item);
            open.records += count as u16;
        }
        true
    }

    /// Adds the first of `records` that fit, and leaves the others.
    pub(super) fn add_some(&mut self, records: &mut &[Record], limit_bytes: usize) {
        while let [first, rest @ ..] = *records
            && self.add([first], None, limit_bytes)
        {
            *records = rest;
        }
    }

    pub(super) fn finish(self, tick: u32, recipient: PlayerId) -> impl Iterator<Item = Datagram> {
        self.datagrams.into_iter().map(move |mut datagram| {
            let header = StateUpdate::header(tick, recipient, datagram.records);
            datagram.bytes[..header.len()].copy_from_slice(&header);
            datagram
        })
    }
}
