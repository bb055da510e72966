//! Reads a file that anybody may have made, as far as it is sound.

use std::collections::BTreeMap;
use std::ops::Range;

use ic_protocol::bytes::{Malformed, Reader, inflate};
use ic_protocol::limits::{MAX_CHAT_CHARS, MAX_MAP_FILE_BYTES, MAX_NAME_CHARS, MAX_PLAYERS};
use ic_protocol::record::{MatchResult, Note};
use ic_protocol::{StateHash, clean_text};
use serde::de::DeserializeOwned;

use crate::format::{Chain, MAGIC, MAX_BLOCK_BYTES, MAX_TICKS, NoteBlock, VERSION, kind};
use crate::pauses::Pauses;
use crate::{CertifiedMatchResult, Header, MAX_FILE_BYTES, ReplayError, Summary, module};

/// More than the longest match has. The bound keeps the index smaller than the file's limit.
const MAX_BLOCKS: usize = 6_000_000;
/// Later ones are skipped.
const MAX_NOTES: usize = 20_000;
const MAX_DESYNCS: usize = 64;
/// A JSON block. A header with sixteen players has 4 KB.
const MAX_JSON_BYTES: usize = 64 * 1024;

/// A place in the file.
pub(crate) type Span = Range<u32>;

/// A replay, with an index of its blocks. Nothing large is unpacked before it is needed.
pub struct Replay {
    bytes: Vec<u8>,
    summary: Summary,
    flaw: Option<ReplayError>,
    pub(crate) index: Index,
}

#[derive(Default)]
pub(crate) struct Index {
    header: Option<Header>,
    setup: Option<Span>,
    map: Option<Span>,
    module: Option<Span>,
    /// Each run of ticks, under its last.
    pub(crate) ticks: Vec<(u32, Span)>,
    pub(crate) hashes: BTreeMap<u32, StateHash>,
    /// Each run of fast hashes, under its first tick.
    pub(crate) sync_hashes: BTreeMap<u32, Span>,
    pub(crate) keyframes: BTreeMap<u32, (StateHash, Span)>,
    pub(crate) attestations: Vec<Span>,
    notes: Vec<(u32, Note)>,
    pub(crate) desyncs: Vec<Span>,
    /// Each seal's tick, the chain before it, and its signature.
    pub(crate) seals: Vec<(u32, Chain, Span)>,
    result: Option<CertifiedMatchResult>,
}

impl Replay {
    /// Reads every whole block up to the first that is cut or damaged.
    ///
    /// # Errors
    /// When there is not even a beginning to play.
    pub fn read(bytes: Vec<u8>) -> Result<Self, ReplayError> {
        let mut offset = check_start(&bytes)?;
        let (mut index, mut chain, mut blocks) = (Index::default(), Chain::start(), 0);
        let flaw = loop {
            let mut rest = Reader(&bytes[offset..]);
            if index.result.is_some() {
                break (!rest.is_empty()).then_some(ReplayError::Damaged(offset));
            }
            let (Ok(kind), Ok(body), Ok(check)) = (rest.byte(), rest.sized(), rest.array::<4>())
            else {
                break Some(ReplayError::Incomplete(index.last_tick()));
            };
            let end = bytes.len() - rest.0.len() - check.len();
            let next = chain.after(&bytes[offset..end]);
            blocks += 1;
            let is_sound =
                next.check() == check && body.len() <= MAX_BLOCK_BYTES && blocks <= MAX_BLOCKS;
            if !is_sound || index.add(kind, body, end as u32, chain).is_err() {
                break Some(ReplayError::Damaged(offset));
            }
            (offset, chain) = (end + check.len(), next);
        };
        let Some(header) = index.header.take().filter(|_| index.setup.is_some()) else {
            return Err(flaw.unwrap_or(ReplayError::Damaged(offset)));
        };
        let result = index.result.as_ref().map(|certified| certified.result.clone());
        let ticks = result.as_ref().map_or(index.last_tick(), |result| result.tick);
        let mut pauses = Pauses::default();
        for (tick, note) in &index.notes {
            pauses.note(*tick, note, header.tick_us);
        }
        let (sound_bytes, digest) = (offset as u32, StateHash(chain.0));
        let summary = Summary { header, ticks, result, bytes: sound_bytes, digest, pauses };
        Ok(Self { bytes, summary, flaw, index })
    }

    /// Who played what, and how far the file goes.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Why it is not a whole replay, if it is not. It plays all the same.
    pub fn flaw(&self) -> Option<&ReplayError> {
        self.flaw.as_ref()
    }

    /// Its last block. Only [`verify`](crate::verify) checks the signature.
    pub(crate) fn certified_result(&self) -> Option<&CertifiedMatchResult> {
        self.index.result.as_ref()
    }

    /// Its events, each with the tick that it followed.
    pub fn notes(&self) -> &[(u32, Note)] {
        &self.index.notes
    }

    /// How many states it has to seek to.
    pub fn keyframe_count(&self) -> usize {
        self.index.keyframes.len()
    }

    /// Whether it carries its sim.
    pub fn has_module(&self) -> bool {
        self.index.module.is_some()
    }

    /// Its sim as WASM, checked to import nothing and to keep within the limit on memory.
    ///
    /// # Errors
    /// When it has none, or one that may not run.
    pub fn module(&self) -> Result<Vec<u8>, ReplayError> {
        let span =
            self.index.module.as_ref().ok_or(ReplayError::NoModule(self.summary.header.sim_id))?;
        let wasm = self.unpack(span, module::MAX_MODULE_BYTES)?;
        module::check(&wasm).map(|()| wasm).map_err(ReplayError::BadModule)
    }

    /// Its map, as the text of a map file.
    ///
    /// # Errors
    /// When that block is missing or damaged.
    pub fn map_text(&self) -> Result<String, ReplayError> {
        let span = self.index.map.as_ref().ok_or(ReplayError::Incomplete(0))?;
        let text = String::from_utf8(self.unpack(span, MAX_MAP_FILE_BYTES)?);
        text.map_err(|_| ReplayError::Damaged(span.start as usize))
    }

    pub(crate) fn setup(&self) -> Result<Vec<u8>, ReplayError> {
        self.unpack(
            self.index.setup.as_ref().ok_or(ReplayError::Incomplete(0))?,
            MAX_MAP_FILE_BYTES,
        )
    }

    /// The run that holds `tick`: the tick before it, its last, and its bytes.
    pub(crate) fn run_with(&self, tick: u32) -> Option<(u32, u32, &[u8])> {
        let runs = &self.index.ticks;
        let place = runs.partition_point(|(last_tick, _)| *last_tick < tick);
        let (last_tick, span) = runs.get(place)?;
        Some((place.checked_sub(1).map_or(0, |before| runs[before].0), *last_tick, self.at(span)))
    }

    pub(crate) fn at(&self, span: &Span) -> &[u8] {
        &self.bytes[span.start as usize..span.end as usize]
    }

    pub(crate) fn unpack(&self, span: &Span, max_bytes: usize) -> Result<Vec<u8>, ReplayError> {
        inflate(self.at(span), max_bytes).map_err(|_| ReplayError::Damaged(span.start as usize))
    }
}

/// Gives the place of the first block.
fn check_start(bytes: &[u8]) -> Result<usize, ReplayError> {
    match bytes.strip_prefix(MAGIC).map(<[u8]>::first_chunk) {
        _ if bytes.len() > MAX_FILE_BYTES => Err(ReplayError::TooLarge),
        Some(Some(&version)) if u16::from_le_bytes(version) == VERSION => Ok(MAGIC.len() + 2),
        Some(Some(&version)) => Err(ReplayError::Version(u16::from_le_bytes(version))),
        _ if !bytes.is_empty()
            && bytes.len() < 10
            && bytes.iter().zip(MAGIC).all(|(a, b)| a == b) =>
        {
            Err(ReplayError::Incomplete(0))
        }
        _ => {
            let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
            let text = text.strip_prefix(b"\xff\xfe").unwrap_or(text);
            let was_replay = text.starts_with(b"ICREP") || text.starts_with(b"I\0C\0R\0E\0P\0");
            Err(if was_replay { ReplayError::CopiedAsText } else { ReplayError::NotAReplay })
        }
    }
}

impl Index {
    fn last_tick(&self) -> u32 {
        self.ticks.last().map_or(0, |(tick, _)| *tick)
    }

    /// `body` ends at `end` in the file, and `chain` is the one before its block.
    fn add(&mut self, kind: u8, body: &[u8], end: u32, chain: Chain) -> Result<(), Malformed> {
        let (mut body, last_tick) = (Reader(body), self.last_tick());
        let rest = |body: Reader<'_>| end - body.0.len() as u32..end;
        let past = |tick: u32| if tick <= last_tick { Ok(tick) } else { Err(Malformed) };
        let once =
            |place: &mut Option<Span>| place.replace(rest(body)).map_or(Ok(()), |_| Err(Malformed));
        match kind {
            kind::HEADER if self.header.is_none() => self.header = Some(read_header(body.0)?),
            _ if self.header.is_none() || kind == kind::HEADER => return Err(Malformed),
            kind::SETUP => once(&mut self.setup)?,
            kind::MAP => once(&mut self.map)?,
            kind::MODULE => once(&mut self.module)?,
            kind::TICKS => {
                let tick = last_tick.checked_add(body.varint()?);
                let tick = tick.filter(|tick| (last_tick + 1..=MAX_TICKS).contains(tick));
                self.ticks.push((tick.ok_or(Malformed)?, rest(body)));
            }
            kind::HASH => {
                let tick = past(u32::from_le_bytes(body.array()?))?;
                self.hashes.insert(tick, StateHash(body.array()?));
            }
            kind::SYNC_HASHES => {
                let tick = past(u32::from_le_bytes(body.array()?))?;
                self.sync_hashes.insert(tick, rest(body));
            }
            kind::KEYFRAME => {
                let (tick, hash) =
                    (past(u32::from_le_bytes(body.array()?))?, StateHash(body.array()?));
                self.keyframes.insert(tick, (hash, rest(body)));
            }
            kind::WITHDRAWAL => {
                let tick = u32::from_le_bytes(body.array()?);
                self.hashes.split_off(&tick);
                self.keyframes.split_off(&tick);
            }
            kind::ATTESTATION => self.attestations.push(rest(body)),
            // A later release may have more kinds of event.
            kind::NOTE if self.notes.len() < MAX_NOTES => self.notes.extend(read_note(body.0)),
            kind::DESYNC if self.desyncs.len() < MAX_DESYNCS => self.desyncs.push(rest(body)),
            kind::SEAL if self.seals.last().is_some_and(|(tick, ..)| *tick + 30 > last_tick) => {
                return Err(Malformed);
            }
            kind::SEAL => self.seals.push((last_tick, chain, rest(body))),
            kind::RESULT => self.result = Some(self.read_result(body, chain)?),
            _ => {}
        }
        Ok(())
    }

    fn read_result(
        &self,
        mut body: Reader<'_>,
        chain: Chain,
    ) -> Result<CertifiedMatchResult, Malformed> {
        let header = self.header.as_ref().ok_or(Malformed)?;
        let (signature, result): (_, MatchResult) = (body.array()?, from_json(body.0)?);
        let are_seats = result.winners.iter().all(|seat| seat.index() < header.players.len());
        if !are_seats || result.winners.len() > MAX_PLAYERS || result.tick > self.last_tick() {
            return Err(Malformed);
        }
        let (signer, json) = (header.signer, body.0.to_vec());
        Ok(CertifiedMatchResult { result, signer, replay_hash: chain.0, json, signature })
    }
}

fn read_header(json: &[u8]) -> Result<Header, Malformed> {
    let mut header: Header = from_json(json)?;
    if header.players.len() > MAX_PLAYERS || !(1_000..=1_000_000).contains(&header.tick_us) {
        return Err(Malformed);
    }
    header.map = clean_text(&header.map, 80);
    header.players.iter_mut().for_each(|it| it.name = clean_text(&it.name, MAX_NAME_CHARS));
    Ok(header)
}

fn read_note(json: &[u8]) -> Option<(u32, Note)> {
    let NoteBlock { tick, mut note } = from_json(json).ok()?;
    if let Note::Chat(line) = &mut note {
        line.name = clean_text(&line.name, MAX_NAME_CHARS);
        line.text = clean_text(&line.text, MAX_CHAT_CHARS);
    }
    Some((tick, note))
}

pub(crate) fn from_json<T: DeserializeOwned>(json: &[u8]) -> Result<T, Malformed> {
    let json = Some(json).filter(|json| json.len() <= MAX_JSON_BYTES).ok_or(Malformed)?;
    serde_json::from_slice(json).map_err(|_| Malformed)
}
