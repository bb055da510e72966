//! The states that a client keeps for its room, and those that it takes from it.

use std::collections::VecDeque;

use ic_protocol::bytes::deflate;
use ic_protocol::codec::{NativeCodec, OrderCodec, TickRun};
use ic_protocol::limits::MAX_KEYFRAME_BYTES;
use ic_protocol::snapshot::{Keyframe, Snapshot, split_sections};
use ic_protocol::wire::{ClientMessage, Lane, StateReport, StateRequest, Warrant};
use ic_protocol::{MatchId, SimId, SimRequest, StateHash, Transport};

use super::channel::Channel;
use super::{ConnectionError, reports};
use crate::Identity;
use crate::secure::Purpose;
use crate::transfer::{self, Assembly};

/// More than a keyframe and a desync's sections together. Only a broken room asks for this much.
const MAX_WAITING_PARTS: usize = 512;

pub(super) struct Custody {
    identity: Identity,
    match_id: MatchId,
    sim_id: SimId,
    trusts_room: bool,
    /// The snapshot of the latest keyframe's tick. Any player may be asked for it.
    keyframe: Option<(u32, Vec<u8>)>,
    /// The tick whose snapshot the sim has yet to be asked for.
    wanted_evidence: Option<u32>,
    evidence: Option<(u32, Vec<u8>)>,
    uploads: VecDeque<StateReport>,
    download: Option<(u32, StateHash, Assembly)>,
    /// A state that has been checked, and waits for the ticks to start again from it.
    arrived: Option<(u32, Option<Vec<u8>>)>,
    /// Skipped ticks that the sim has yet to record.
    pub(super) history: VecDeque<TickRun>,
    pub(super) desync_tick: Option<u32>,
}

impl Custody {
    pub(super) fn new(identity: Identity, ids: (MatchId, SimId), trusts_room: bool) -> Self {
        Self {
            identity,
            match_id: ids.0,
            sim_id: ids.1,
            trusts_room,
            keyframe: None,
            wanted_evidence: None,
            evidence: None,
            uploads: VecDeque::new(),
            download: None,
            arrived: None,
            history: VecDeque::new(),
            desync_tick: None,
        }
    }

    pub(super) fn handle(&mut self, request: StateRequest) -> Result<(), ConnectionError> {
        match request {
            StateRequest::Keyframe { tick } => {
                let held = self.keyframe.as_ref().filter(|(held_tick, _)| *held_tick == tick);
                let packed = held.map(|(_, snapshot)| pack(snapshot)).unwrap_or_default();
                let parts = transfer::parts(&packed);
                self.uploads.extend(parts.map(|part| StateReport::Keyframe { tick, part }));
            }
            StateRequest::Leaves { first_bad_tick, tick } => {
                (self.desync_tick, self.wanted_evidence) = (Some(first_bad_tick), Some(tick));
            }
            StateRequest::Sections { tick, places } => {
                let packed = self.sections(tick, &places).map(|it| pack(&it)).unwrap_or_default();
                let parts = transfer::parts(&packed);
                self.uploads.extend(parts.map(|part| StateReport::Sections { tick, part }));
            }
            StateRequest::Restore { tick: 0, warrant: Warrant::Start, .. } => {
                self.arrived = Some((0, None));
            }
            StateRequest::Restore { tick, hash, warrant, .. } => {
                let is_trusted = match warrant {
                    Warrant::Own(signature) => {
                        self.identity.has_vouched((self.match_id, tick, hash), signature)
                    }
                    Warrant::Room => self.trusts_room,
                    Warrant::Start => false,
                };
                let download = is_trusted.then(|| (tick, hash, Assembly::default()));
                self.download = Some(download.ok_or(ConnectionError::ForgedState)?);
            }
            StateRequest::History { after_tick, ticks } => {
                self.history.push_back(NativeCodec.decode_ticks(&ticks, after_tick)?);
            }
            StateRequest::Part(part) => {
                let (tick, hash, parts) = self.download.as_mut().ok_or(ConnectionError::Garbled)?;
                if let Some(packed) = parts.add(&part, MAX_KEYFRAME_BYTES)? {
                    let snapshot = Keyframe { tick: *tick, hash: *hash, packed }.open(self.sim_id);
                    let snapshot = snapshot.map_err(|_| ConnectionError::ForgedState)?;
                    (self.arrived, self.download) = (Some((*tick, Some(snapshot))), None);
                }
            }
            _ => {}
        }
        let is_within = self.uploads.len().max(self.history.len()) <= MAX_WAITING_PARTS;
        if is_within { Ok(()) } else { Err(ConnectionError::Garbled) }
    }

    /// The request for evidence, once a sim that has come to `tick` can answer it.
    pub(super) fn take_testimony_request(&mut self, tick: u32) -> Option<SimRequest> {
        self.wanted_evidence.take_if(|wanted| *wanted <= tick).map(SimRequest::Testify)
    }

    /// The request to restore the state of `tick`, once that has come.
    pub(super) fn take_restore_request(&mut self, tick: u32) -> Option<SimRequest> {
        let (tick, snapshot) = self.arrived.take_if(|(arrived_tick, _)| *arrived_tick == tick)?;
        (self.wanted_evidence, self.keyframe) = (None, None);
        Some(SimRequest::Restore { tick, snapshot })
    }

    pub(super) fn download_percent(&self) -> u8 {
        self.download.as_ref().map_or(0, |(.., parts)| parts.percent())
    }

    /// Keeps a keyframe's snapshot, and signs its hash so that it can be trusted after a reload.
    pub(super) fn vouch(
        &mut self,
        tick: u32,
        snapshot: Vec<u8>,
        channel: &mut Channel<impl Transport>,
    ) {
        let Some(hash) = Snapshot::claimed_hash(&snapshot) else { return };
        let signature =
            self.identity.sign(Purpose::Keyframe(self.match_id, tick), &hash.0).signature;
        let voucher = StateReport::Voucher { tick, hash, signature };
        reports::offer(channel, &ClientMessage::State(voucher));
        self.keyframe = Some((tick, snapshot));
    }

    pub(super) fn testify(&mut self, tick: u32, snapshot: Option<Vec<u8>>) -> StateReport {
        let parsed = snapshot.as_deref().and_then(|snapshot| Snapshot::parse(snapshot).ok());
        let leaves = parsed.as_ref().map(|parsed| parsed.leaves.clone()).unwrap_or_default();
        self.evidence = parsed.map(|parsed| (tick, parsed.sections.to_vec()));
        StateReport::Leaves { tick, leaves }
    }

    pub(super) fn upload(&mut self, channel: &mut Channel<impl Transport>) {
        while channel.link.backlog_bytes(Lane::Bulk) < transfer::BACKLOG_BYTES
            && let Some(report) = self.uploads.pop_front()
        {
            channel.send(&ClientMessage::State(report));
        }
    }

    fn sections(&mut self, tick: u32, places: &[u8]) -> Option<Vec<u8>> {
        let (_, all) = self.evidence.take_if(|(held_tick, _)| *held_tick == tick)?;
        let sections = (0..).zip(split_sections(&all).ok()?);
        let wanted = sections.filter(|(place, _)| places.contains(place));
        Some(wanted.flat_map(|(_, section)| section).copied().collect())
    }
}

/// Empty for what a room would not take.
fn pack(bytes: &[u8]) -> Vec<u8> {
    Some(deflate(bytes)).filter(|packed| packed.len() <= MAX_KEYFRAME_BYTES).unwrap_or_default()
}
