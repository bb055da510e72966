//! Turns a match's entries into bytes that only ever need appending.

use ed25519_dalek::{Signer, SigningKey};
use ic_protocol::bytes::{deflate, write_sized, write_varint};
use ic_protocol::codec::{NativeCodec, OrderCodec, TickRun};
use ic_protocol::record::{Entry, MatchResult, Opening};
use ic_protocol::referee::Inquiry;
use ic_protocol::snapshot::{KEYFRAME_INTERVAL_TICKS, Keyframe};
use ic_protocol::{Controller, PublicKey, Secret, SimId, StateHash, TickOrders, wire};
use serde::Serialize;

use crate::format::{Chain, DesyncBlock, MAGIC, NoteBlock, VERSION, WitnessFields, kind};
use crate::pauses::Pauses;
use crate::{Header, HeaderPlayer, RecordedBy, Replay, Summary};

/// Who records, and what they know that an [`Opening`] does not say.
#[non_exhaustive]
pub struct Origin<'a> {
    /// The key to sign with.
    pub secret: &'a Secret,
    /// Whose key that is.
    pub recorded_by: RecordedBy,
    /// The sim that plays the match.
    pub sim_id: SimId,
    /// The map's name.
    pub map_name: String,
    /// The map, as the text of a map file.
    pub map_text: String,
}

impl<'a> Origin<'a> {
    /// One that says nothing of the map yet.
    pub fn new(secret: &'a Secret, recorded_by: RecordedBy, sim_id: SimId) -> Self {
        Self { secret, recorded_by, sim_id, map_name: String::new(), map_text: String::new() }
    }
}

/// Writes one replay. Whatever [`take_bytes`](Self::take_bytes) has given so far is a valid file.
pub struct Recorder {
    key: SigningKey,
    chain: Chain,
    summary: Summary,
    sealed_tick: u32,
    has_module: bool,
    unwritten: Vec<u8>,
}

impl Recorder {
    /// The beginning of a replay.
    pub fn begin(opening: &Opening, origin: &Origin<'_>) -> Self {
        let key = SigningKey::from_bytes(&origin.secret.0);
        let seats = opening.setup.players.iter().enumerate().map(|(seat, player)| HeaderPlayer {
            name: player.name.clone(),
            team: player.team,
            is_bot: player.controller != Controller::Human,
            key: opening.keys.get(seat).copied().flatten(),
        });
        let header = Header {
            match_id: opening.match_id,
            sim_id: origin.sim_id,
            started_unix_s: opening.started_unix_s,
            signer: PublicKey(key.verifying_key().to_bytes()),
            recorded_by: origin.recorded_by,
            tick_us: opening.setup.speed.tick_us(),
            map: origin.map_name.clone(),
            players: seats.collect(),
        };
        let (chain, unwritten) = (Chain::start(), [&MAGIC[..], &VERSION.to_le_bytes()].concat());
        let (bytes, digest, json) = (unwritten.len() as u32, StateHash(chain.0), to_json(&header));
        let summary =
            Summary { header, ticks: 0, result: None, bytes, digest, pauses: Pauses::default() };
        let mut recorder =
            Self { key, chain, summary, sealed_tick: 0, has_module: false, unwritten };
        recorder.block(kind::HEADER, &[&json]);
        recorder.block(kind::SETUP, &[&deflate(&wire::encode(&opening.setup))]);
        recorder.block(kind::MAP, &[&deflate(origin.map_text.as_bytes())]);
        recorder
    }

    /// Goes on after the sound part of `replay`. `None` if that is complete, or another key's.
    pub fn resume(replay: &Replay, secret: &Secret) -> Option<Self> {
        let (key, summary) = (SigningKey::from_bytes(&secret.0), replay.summary());
        let is_own = summary.header.signer.0 == key.verifying_key().to_bytes();
        (is_own && summary.result.is_none()).then(|| Self {
            key,
            chain: Chain(summary.digest.0),
            sealed_tick: summary.ticks,
            has_module: replay.has_module(),
            summary: summary.clone(),
            unwritten: Vec::new(),
        })
    }

    /// The public half of `secret`, as a replay names its signer.
    pub fn signer(secret: &Secret) -> PublicKey {
        PublicKey(SigningKey::from_bytes(&secret.0).verifying_key().to_bytes())
    }

    /// Adds the sim's module, as raw DEFLATE, unless that is empty or the file has one.
    pub fn add_module(&mut self, packed: &[u8]) {
        if !packed.is_empty() && self.summary.result.is_none() && !self.has_module {
            self.has_module = true;
            self.block(kind::MODULE, &[packed]);
        }
    }

    /// Adds an entry. Any after the end is ignored.
    pub fn record(&mut self, entry: &Entry) {
        match entry {
            _ if self.summary.result.is_some() => return,
            Entry::Tick(tick) => {
                self.reach(tick.tick, Some(tick).filter(|it| !it.orders.is_empty()))
            }
            Entry::Hash { tick, hash } => self.block_at(*tick, kind::HASH, &[&hash.0]),
            Entry::SyncHashes { first_tick, hashes } => {
                self.reach((first_tick + hashes.len() as u32).saturating_sub(1), None);
                let bytes: Vec<_> = hashes.iter().flat_map(|hash| hash.0.to_le_bytes()).collect();
                self.block_at(*first_tick, kind::SYNC_HASHES, &[&bytes]);
            }
            Entry::Keyframe(Keyframe { tick, hash, packed }) => {
                self.block_at(*tick, kind::KEYFRAME, &[&hash.0, packed]);
            }
            Entry::Withdrawal { tick } => self.block(kind::WITHDRAWAL, &[&tick.to_le_bytes()]),
            Entry::Attestation(attestation) => {
                self.block(kind::ATTESTATION, &[&wire::encode(attestation)]);
            }
            Entry::Note { tick, note } => {
                self.reach(*tick, None);
                self.summary.pauses.note(*tick, note, self.summary.header.tick_us);
                self.block(kind::NOTE, &[&to_json(&NoteBlock { tick: *tick, note: note.clone() })]);
            }
            Entry::Desync(inquiry) => self.record_desync(inquiry),
            Entry::End(result) => return self.finish(result),
            _ => {}
        }
        if self.summary.ticks >= self.sealed_tick + KEYFRAME_INTERVAL_TICKS {
            self.sealed_tick = self.summary.ticks;
            let signature = self.key.sign(&self.chain.seal_statement());
            self.block(kind::SEAL, &[&signature.to_bytes()]);
        }
    }

    /// What has been added since the last call.
    pub fn take_bytes(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.unwritten)
    }

    /// The file as it stands once every byte has been taken.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    fn record_desync(&mut self, inquiry: &Inquiry) {
        let &Inquiry { first_bad_tick, compared_tick, judge, .. } = inquiry;
        self.reach(compared_tick, None);
        let witnesses = inquiry.witnesses.iter();
        let witnesses = witnesses.map(|it| WitnessFields {
            player: it.player,
            is_odd: it.is_odd,
            hash: it.hash,
        });
        let fields =
            DesyncBlock { first_bad_tick, compared_tick, judge, witnesses: witnesses.collect() };
        let mut body = Vec::new();
        write_sized(&mut body, &to_json(&fields));
        inquiry.witnesses.iter().for_each(|it| write_sized(&mut body, &it.packed_sections));
        self.block(kind::DESYNC, &[&body]);
    }

    fn finish(&mut self, result: &MatchResult) {
        self.reach(result.tick, None);
        let json = to_json(result);
        let signature = self.key.sign(&self.chain.result_statement(&json));
        self.block(kind::RESULT, &[&signature.to_bytes(), &json]);
        (self.summary.ticks, self.summary.result) = (result.tick, Some(result.clone()));
    }

    /// Adds the ticks up to `last_tick`, all empty but perhaps that one.
    fn reach(&mut self, last_tick: u32, busy: Option<&TickOrders>) {
        let after_tick = self.summary.ticks;
        if last_tick > after_tick {
            let mut count = Vec::new();
            write_varint(&mut count, (last_tick - after_tick).into());
            let run = TickRun { after_tick, last_tick, busy: busy.into_iter().cloned().collect() };
            self.block(kind::TICKS, &[&count, &NativeCodec.encode_ticks(&run)]);
            self.summary.ticks = last_tick;
        }
    }

    fn block_at(&mut self, tick: u32, kind: u8, parts: &[&[u8]]) {
        self.reach(tick, None);
        self.block(kind, &[&tick.to_le_bytes(), &parts.concat()]);
    }

    fn block(&mut self, kind: u8, parts: &[&[u8]]) {
        let mut block = vec![kind];
        write_sized(&mut block, &parts.concat());
        self.chain = self.chain.after(&block);
        block.extend(self.chain.check());
        self.summary.bytes = self.summary.bytes.saturating_add(block.len() as u32);
        self.summary.digest = StateHash(self.chain.0);
        self.unwritten.extend(block);
    }
}

fn to_json(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("these have only string keys")
}
