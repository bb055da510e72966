//! What goes out to each connection: a state to go on from, ticks, and at last the result.

use std::sync::Arc;

use ic_protocol::codec::{NativeCodec, OrderCodec, REWIND_TAG};
use ic_protocol::snapshot::{KEYFRAME_INTERVAL_TICKS, Keyframe};
use ic_protocol::wire::{self, Lane, ServerMessage, StateRequest, Warrant};
use ic_protocol::{PlayerId, StateHash};

use super::attendance::Restore;
use super::{Game, Phase};
use crate::room::LinkId;
use crate::room::peer::Session;
use crate::room::peers::Peers;
use crate::{TokenBucket, transfer};

/// A link with more than this unacknowledged gets its next ticks later, from the log.
const BACKLOG_BYTES: usize = 16 * 1024;
/// All spectators together download keyframes at this rate, so a crowd cannot fill the host's line.
pub(super) const SPECTATOR_BYTES: TokenBucket = TokenBucket::new(256 * 1024, 256 * 1024);
const SPECTATOR_REPAIR_PAUSE_US: u64 = 10_000_000;

/// The ticks after one and up to another, encoded.
type Instalment = (u32, u32, Vec<u8>);

impl Game {
    /// Starts a connection's ticks after `tick`, or after a keyframe that saves it some.
    pub(super) fn resume(&mut self, session: &mut Session, tick: u32) {
        let player = self.player_of(session);
        session.attendance.last_tick = Some(tick);
        if self.is_unsaved {
            session.send(&ServerMessage::Unsaved);
        }
        let has_lost_ticks = self.tell_of_rewind(session, tick);
        if session.attendance.is_veiled {
            return self.resume_veiled(session);
        }
        if player.is_some_and(|player| self.contestants[player.index()].needs_repair) {
            return self.send_state(session, player, true);
        }
        let saved_ticks = self.state_for(player).map_or(0, |(it, _)| it.tick.saturating_sub(tick));
        let is_worth_it = saved_ticks > if tick == 0 { 0 } else { KEYFRAME_INTERVAL_TICKS };
        let is_ahead = has_lost_ticks || tick > self.last_tick_for(player);
        if is_worth_it || is_ahead || !self.log.reaches_back_to(tick) {
            self.send_state(session, player, false);
        }
    }

    pub(super) fn feed(&mut self, peers: &mut Peers, now_us: u64) {
        self.show_spectators(now_us);
        if self.is_veiled() {
            return;
        }
        // Players and spectators that are equally far along, as nearly all are, share one encoding.
        let mut shared: [Option<Instalment>; 2] = [None, None];
        for (_, session) in peers.admitted().filter(|(_, it)| it.attendance.has_resumed()) {
            let player = self.player_of(session);
            if session.attendance.is_veiled {
                self.disclose(session);
            }
            if session.attendance.restore.is_none() && self.is_repair_due(session, player, now_us) {
                self.send_state(session, player, true);
            }
            self.send_parts(session, player.is_none(), now_us);
            let last_tick = self.last_tick_for(player);
            self.send_ticks(session, last_tick, &mut shared[usize::from(player.is_none())]);
            if let Phase::Over { result, .. } = &self.phase
                && session.attendance.last_tick >= Some(result.tick)
                && !std::mem::replace(&mut session.attendance.knows_result, true)
            {
                session.send(&ServerMessage::Concluded(result.clone()));
            }
        }
    }

    /// After the end, spectators see the rest at the pace at which it was played.
    pub(super) fn show_spectators(&mut self, now_us: u64) {
        let tick_us = u64::from(self.opening.setup.speed.tick_us());
        let since_end_us = match self.phase {
            Phase::Over { since_us, .. } => now_us - since_us,
            _ => 0,
        };
        let delay_ticks =
            self.rules.spectator_delay_us.saturating_sub(since_end_us).div_ceil(tick_us);
        self.shown_tick =
            self.shown_tick.max(self.log.last_tick().saturating_sub(delay_ticks as u32));
    }

    /// When spectators may have their next tick of a match that is over.
    pub(in crate::room) fn next_showing_us(&self) -> Option<u64> {
        let Phase::Over { since_us, .. } = self.phase else { return None };
        let later_ticks = (self.log.last_tick() - self.shown_tick).checked_sub(1)?;
        let later_us = u64::from(later_ticks) * u64::from(self.opening.setup.speed.tick_us());
        Some(since_us + self.rules.spectator_delay_us.saturating_sub(later_us))
    }

    /// A link that wants ticks which the log has forgotten.
    pub(in crate::room) fn first_stranded(&self, peers: &mut Peers) -> Option<LinkId> {
        let is_stranded = |tick| !self.log.reaches_back_to(tick);
        let mut sessions = peers.admitted();
        sessions.find(|(_, it)| it.attendance.last_tick.is_some_and(is_stranded)).map(|it| it.0)
    }

    fn is_repair_due(&self, session: &mut Session, player: Option<PlayerId>, now_us: u64) -> bool {
        if let Some(player) = player {
            let inquest = self.disputes.inquest.as_ref();
            return self.contestants[player.index()].needs_repair
                && !inquest.is_some_and(|inquest| inquest.awaits_leaves_of(player));
        }
        // A spectator's hash is only ever compared, and never starts a dispute.
        let attendance = &mut session.attendance;
        let Some((tick, hash)) = attendance.unchecked_hash else { return false };
        let is_wrong = self.ledger.recorded.get(&tick).is_some_and(|right| *right != hash);
        let is_due = is_wrong && now_us >= attendance.next_repair_us;
        if is_due {
            attendance.next_repair_us = now_us + SPECTATOR_REPAIR_PAUSE_US;
        }
        is_due
    }

    fn state_for(&self, player: Option<PlayerId>) -> Option<(Arc<Keyframe>, Warrant)> {
        let tick = match player {
            _ if self.rules.fog.is_some() => self.last_tick_for(player).min(self.encore_tick()),
            Some(player) => return self.vault.best_for(player),
            None => self.shown_tick,
        };
        self.vault.best_up_to(tick).map(|keyframe| (keyframe, Warrant::Room))
    }

    pub(super) fn send_state(
        &self,
        session: &mut Session,
        player: Option<PlayerId>,
        is_repair: bool,
    ) {
        let state = self.state_for(player);
        let (tick, hash, warrant) = match &state {
            Some((keyframe, warrant)) => (keyframe.tick, keyframe.hash, *warrant),
            None => (0, StateHash([0; 32]), Warrant::Start),
        };
        session.send(&ServerMessage::State(StateRequest::Restore {
            tick,
            hash,
            warrant,
            is_repair,
        }));
        let rewind = [vec![REWIND_TAG], wire::encode(&tick)].concat();
        session.is_swamped |= session.link.send(Lane::Orders, &rewind).is_err();
        let attendance = &mut session.attendance;
        let had_tick = attendance.last_tick.filter(|_| self.rules.host.is_some());
        let history = had_tick.unwrap_or(tick)..tick;
        (attendance.last_tick, attendance.unchecked_hash) = (Some(tick), None);
        attendance.restore =
            Some(Restore { is_repair, history, download: state.map(|(it, _)| (it, 0)) });
    }

    fn send_parts(&mut self, session: &mut Session, is_spectator: bool, now_us: u64) {
        while let Some(Restore { download: Some((keyframe, sent)), history, .. }) =
            &mut session.attendance.restore
            && session.link.backlog_bytes(Lane::Bulk) < transfer::BACKLOG_BYTES
            && *sent < keyframe.packed.len()
        {
            let after_tick = history.start;
            let is_history_due = after_tick < history.end && self.log.reaches_back_to(after_tick);
            let (request, bytes, sent_tick) = if is_history_due {
                let run = self.log.instalment(after_tick, history.end);
                let ticks = NativeCodec.encode_ticks(&run);
                let bytes = ticks.len();
                (StateRequest::History { after_tick, ticks }, bytes, Some(run.last_tick))
            } else {
                let part = transfer::part(&keyframe.packed, *sent);
                let bytes = part.bytes.len();
                (StateRequest::Part(part), bytes, None)
            };
            if is_spectator && !self.spectator_bytes.take(bytes as u32, now_us) {
                return;
            }
            match sent_tick {
                Some(tick) => history.start = tick,
                None => *sent += bytes,
            }
            session.send(&ServerMessage::State(request));
        }
    }

    fn send_ticks(&self, session: &mut Session, last_tick: u32, shared: &mut Option<Instalment>) {
        while let Some(had_tick) = session.attendance.last_tick.filter(|&tick| tick < last_tick)
            && self.log.reaches_back_to(had_tick)
            && session.link.backlog_bytes(Lane::Orders) < BACKLOG_BYTES
        {
            shared.take_if(|(after_tick, ..)| *after_tick != had_tick);
            let (_, sent_tick, bytes) = shared.get_or_insert_with(|| {
                if had_tick + 1 == last_tick
                    && let Some(bytes) = self.log.encoded(had_tick)
                {
                    return (had_tick, last_tick, bytes.to_vec());
                }
                let run = self.log.instalment(had_tick, last_tick);
                (had_tick, run.last_tick, NativeCodec.encode_ticks(&run))
            });
            session.attendance.last_tick = Some(*sent_tick);
            session.is_swamped |= session.link.send(Lane::Orders, bytes).is_err();
        }
    }
}
