//! The desync report. A server writes it when it happens, and the same comes out of the replay later.

use ic_protocol::abi::Machine;
use ic_protocol::bytes::{Malformed, Reader, inflate};
use ic_protocol::codec::{NativeCodec, OrderCodec};
use ic_protocol::limits::{MAX_PLAYERS, MAX_SNAPSHOT_BYTES};
use ic_protocol::referee::{Inquiry, Judge, Witness};
use ic_protocol::snapshot::Snapshot;
use ic_protocol::{MatchId, PlayerId, StateHash, TickOrders};
use serde::Serialize;

use crate::fields::{compare, dump};
use crate::format::DesyncBlock;
use crate::read::from_json;
use crate::verify::check_tick;
use crate::{Difference, Header, Playhead, Replay, ReplayError};

/// A player's sections are unpacked up to this. It covers 10,000 units.
const MAX_SECTION_BYTES: usize = 1024 * 1024;
/// Twice the largest tick that a relay closes. Every inquiry holds its own copy of its orders.
const MAX_EXCERPT_RUN_BYTES: usize = 64 * 1024;

/// Where two accounts of one match part ways.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DesyncReport {
    /// Of this layout.
    pub version: u32,
    /// The match.
    pub match_id: MatchId,
    /// The first tick that is known to differ.
    pub first_bad_tick: u32,
    /// The first seat whose game was wrong; `None` when files were compared, not players.
    pub odd_player: Option<PlayerId>,
    /// The entity of the first difference.
    pub entity: Option<u64>,
    /// The field of the first difference.
    pub field: Option<String>,
    /// Who decided which state was right.
    pub judge: Judge,
    /// The tick whose states were compared.
    pub compared_tick: u32,
    /// The right state's hash there.
    pub right_hash: Option<StateHash>,
    /// Each account that was compared with it.
    pub players: Vec<PlayerReport>,
    /// The ticks with orders that led up to the first bad one.
    pub orders: Vec<TickOrders>,
}

/// One account of the compared tick.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PlayerReport {
    /// Whose it is; `None` for a file's.
    pub player: Option<PlayerId>,
    /// Their name.
    pub name: Option<String>,
    /// It was found to be wrong.
    pub is_odd: bool,
    /// Its state hash, if it gave one.
    pub hash: Option<StateHash>,
    /// The first fields in which it is wrong, as far as it showed them.
    pub differences: Vec<Difference>,
}

impl DesyncReport {
    /// The report on `inquiry`. `machine` is the match's sim, and only has to read states.
    pub fn new(header: &Header, inquiry: &Inquiry, machine: &mut dyn Machine) -> Self {
        let right = inquiry.right_snapshot.as_deref().and_then(|it| Snapshot::parse(it).ok());
        let right_fields = right.as_ref().and_then(|right| dump(machine, right.sections).ok());
        let players = inquiry.witnesses.iter().map(|witness| {
            // What a player sent may be anything, and then it names no field.
            let sections = inflate(&witness.packed_sections, MAX_SECTION_BYTES).ok();
            let fields = sections.and_then(|sections| dump(machine, &sections).ok());
            let both = right_fields.as_ref().zip(fields.as_ref());
            PlayerReport {
                player: Some(witness.player),
                name: header.players.get(witness.player.index()).map(|seat| seat.name.clone()),
                is_odd: witness.is_odd,
                hash: witness.hash,
                differences: both.map(|(right, odd)| compare(right, odd)).unwrap_or_default(),
            }
        });
        let players = players.collect();
        let ticks = [inquiry.first_bad_tick, inquiry.compared_tick];
        let report = Self::of(header.match_id, ticks, right.map(|right| right.hash), players);
        Self { judge: inquiry.judge, orders: inquiry.orders.clone(), ..report }
    }

    /// The reports on the desyncs that happened in a replay's match, and then one on the first of its
    /// own hashes that playing it again does not give, if there is one.
    pub fn of_replay(replay: &Replay, playhead: &mut Playhead) -> Result<Vec<Self>, ReplayError> {
        let header = &replay.summary().header;
        let mut inquiries = Vec::new();
        for span in &replay.index.desyncs {
            let inquiry = read_inquiry(replay, replay.at(span));
            inquiries.push(inquiry.map_err(|_| ReplayError::Damaged(span.start as usize))?);
        }
        let (mut reports, mut own) = (vec![None; inquiries.len()], None);
        loop {
            for (inquiry, report) in inquiries.iter_mut().zip(&mut reports) {
                if inquiry.compared_tick == playhead.tick() {
                    inquiry.right_snapshot = Some(playhead.snapshot()?);
                    *report = Some(Self::new(header, inquiry, playhead.machine()));
                    inquiry.right_snapshot = None;
                }
            }
            Self::follow_own_hashes(replay, playhead, &mut own)?;
            if !playhead.step(replay, None)? {
                break;
            }
        }
        // A player can claim ticks after the real end, and those have no right state.
        let rest = |(report, inquiry): (Option<Self>, _)| {
            report.unwrap_or_else(|| Self::new(header, inquiry, playhead.machine()))
        };
        Ok(reports.into_iter().zip(&inquiries).map(rest).chain(own).collect())
    }

    /// The report on a snapshot of a replay's match, unless the replay comes to that very state.
    pub fn of_snapshot(
        replay: &Replay,
        playhead: &mut Playhead,
        snapshot: &Snapshot<'_>,
    ) -> Result<Option<Self>, ReplayError> {
        let tick = dump(playhead.machine(), snapshot.sections)?["clock"]["tick"].as_u64();
        let tick = tick.and_then(|tick| u32::try_from(tick).ok()).unwrap_or(u32::MAX);
        if tick > replay.summary().ticks {
            return Err(ReplayError::Sim(format!(
                "the replay ends before the snapshot's tick, {tick}"
            )));
        }
        playhead.seek(replay, tick)?;
        match playhead.state_hash()? == snapshot.hash {
            true => Ok(None),
            false => Self::against(replay, playhead, tick, snapshot).map(Some),
        }
    }

    /// The report on the first tick at which two replays differ, as far as the shorter goes. The first
    /// counts as right.
    pub fn of_two(
        (replay, playhead): (&Replay, &mut Playhead),
        (other, other_playhead): (&Replay, &mut Playhead),
    ) -> Result<Option<Self>, ReplayError> {
        // The fast hash leaves the set-up out.
        let mut is_same = playhead.state_hash()? == other_playhead.state_hash()?;
        while is_same && playhead.step(replay, None)? && other_playhead.step(other, None)? {
            is_same = playhead.sync_hash()? == other_playhead.sync_hash()?;
        }
        if is_same {
            return Ok(None);
        }
        let (right, odd) = (playhead.snapshot()?, other_playhead.snapshot()?);
        let (right, odd) = (parse(&right)?, parse(&odd)?);
        // Each may be of another sim, so each reads its own.
        let right_fields = dump(playhead.machine(), right.sections)?;
        let differences = compare(&right_fields, &dump(other_playhead.machine(), odd.sections)?);
        let (players, match_id) =
            (vec![of_file(Some(odd.hash), differences)], replay.summary().header.match_id);
        Ok(Some(Self::of(match_id, [playhead.tick(); 2], Some(right.hash), players)))
    }

    /// Notes the first tick that the file has wrong, and then the fields of its next keyframe.
    fn follow_own_hashes(
        replay: &Replay,
        playhead: &mut Playhead,
        report: &mut Option<Self>,
    ) -> Result<(), ReplayError> {
        let tick = playhead.tick();
        match check_tick(replay, playhead) {
            Err(ReplayError::Differs { .. }) => {}
            checked => return checked.map(drop),
        }
        let match_id = replay.summary().header.match_id;
        let first = || Self::of(match_id, [tick; 2], None, vec![of_file(None, Vec::new())]);
        let report = report.get_or_insert_with(first);
        if let Some((_, span)) =
            replay.index.keyframes.get(&tick).filter(|_| report.field.is_none())
        {
            let snapshot = replay.unpack(span, MAX_SNAPSHOT_BYTES)?;
            *report = Self::against(replay, playhead, report.first_bad_tick, &parse(&snapshot)?)?;
        }
        Ok(())
    }

    fn against(
        replay: &Replay,
        playhead: &mut Playhead,
        first_bad_tick: u32,
        odd: &Snapshot<'_>,
    ) -> Result<Self, ReplayError> {
        let right = playhead.snapshot()?;
        let (right, ticks) = (parse(&right)?, [first_bad_tick, playhead.tick()]);
        let machine = playhead.machine();
        let differences = compare(&dump(machine, right.sections)?, &dump(machine, odd.sections)?);
        let players = vec![of_file(Some(odd.hash), differences)];
        Ok(Self::of(replay.summary().header.match_id, ticks, Some(right.hash), players))
    }

    fn of(
        match_id: MatchId,
        [first_bad_tick, compared_tick]: [u32; 2],
        right_hash: Option<StateHash>,
        players: Vec<PlayerReport>,
    ) -> Self {
        let odd = || players.iter().filter(|account| account.is_odd);
        let odd = odd().find(|account| !account.differences.is_empty()).or(odd().next());
        let first = odd.and_then(|account| account.differences.first());
        Self {
            version: 1,
            match_id,
            first_bad_tick,
            odd_player: odd.and_then(|account| account.player),
            entity: first.and_then(|difference| difference.entity),
            field: first.map(|difference| difference.field.clone()),
            judge: Judge::Referee,
            compared_tick,
            right_hash,
            players,
            orders: Vec::new(),
        }
    }
}

fn of_file(hash: Option<StateHash>, differences: Vec<Difference>) -> PlayerReport {
    PlayerReport { player: None, name: None, is_odd: true, hash, differences }
}

fn parse(snapshot: &[u8]) -> Result<Snapshot<'_>, ReplayError> {
    Snapshot::parse(snapshot).map_err(|_| ReplayError::Sim("its snapshot is malformed".into()))
}

fn read_inquiry(replay: &Replay, body: &[u8]) -> Result<Inquiry, Malformed> {
    let mut body = Reader(body);
    let DesyncBlock { first_bad_tick, compared_tick, judge, witnesses } = from_json(body.sized()?)?;
    let witnesses = witnesses.into_iter().take(MAX_PLAYERS).map(|it| {
        let packed_sections = body.sized()?.to_vec();
        Ok(Witness { player: it.player, is_odd: it.is_odd, hash: it.hash, packed_sections })
    });
    let witnesses = witnesses.collect::<Result<_, _>>()?;
    let mut orders = Vec::new();
    let mut tick = first_bad_tick.saturating_sub(Inquiry::EXCERPT_TICKS) + 1;
    while let Some((after_tick, last_tick, bytes)) =
        replay.run_with(tick).filter(|_| tick <= first_bad_tick)
    {
        let bytes = if bytes.len() <= MAX_EXCERPT_RUN_BYTES { bytes } else { &[] };
        let busy = NativeCodec.decode_ticks(bytes, after_tick).unwrap_or_default().busy.into_iter();
        orders.extend(busy.filter(|busy| (tick..=first_bad_tick).contains(&busy.tick)));
        tick = last_tick + 1;
    }
    Ok(Inquiry { first_bad_tick, compared_tick, judge, witnesses, orders, right_snapshot: None })
}
