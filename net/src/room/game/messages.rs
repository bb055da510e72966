//! What players and spectators send during a match.

use ic_protocol::codec::{NativeCodec, OrderCodec, SIGNATURE_TAG};
use ic_protocol::limits::{
    MAX_ACTS_PER_REPORT, MAX_HASHES_PER_REPORT, MAX_KEYFRAME_BYTES, MAX_SECTIONS,
};
use ic_protocol::record::{MatchResult, OrderChain};
use ic_protocol::snapshot::{HASH_GRID_TICKS, KEYFRAME_INTERVAL_TICKS};
use ic_protocol::wire::{
    self, ClientMessage, Credential, DropReason, Part, Refusal, ServerMessage, StateReport,
};
use ic_protocol::{PlayerId, PlayerOrder, StateHash};

use super::ledger::SYNC_WINDOW_TICKS;
use super::{Game, Phase, Voucher, ticks};
use crate::room::LinkId;
use crate::room::journal::{self, Line};
use crate::room::peer::Session;
use crate::room::peers::Peers;
use crate::secure::{ProvenKey, Purpose};
use crate::transfer::Assembly;

impl Game {
    /// A batch of orders, or a signature over those so far.
    pub(in crate::room) fn handle_orders(
        &mut self,
        session: &mut Session,
        bytes: &[u8],
        now_us: u64,
    ) -> Result<(), Refusal> {
        let player = self.player_of(session).ok_or(Refusal::Malformed)?;
        let contestant = &mut self.contestants[player.index()];
        if let Some(signature) = bytes.strip_prefix(&[SIGNATURE_TAG]) {
            let signature = wire::decode(signature).map_err(|_| Refusal::Malformed)?;
            let public_key = self.opening.keys[player.index()].ok_or(Refusal::Malformed)?.0;
            let (stretch, proof) =
                (&mut session.attendance.orders, Credential { public_key, signature });
            ProvenKey::verify(
                &proof,
                Purpose::Orders(self.opening.match_id, player),
                &stretch.chain.hash,
            )
            .ok_or(Refusal::BadCredential)?;
            contestant.signatures.sign(stretch, (player, signature), now_us);
            return Ok(());
        }
        // Whoever gives orders is also checked on.
        let is_playing = session.attendance.has_resumed() && contestant.report.is_none();
        for mut order in NativeCodec.decode_batch(bytes).map_err(|_| Refusal::Malformed)? {
            if let PlayerOrder::Presence(_) = order.order {
                return Err(Refusal::Malformed);
            }
            let digest = OrderChain::digest(&order.order);
            if let Some(engine) = &self.engine {
                order.order.rename_entities(|alias| engine.streams[player.index()].resolve(alias));
            }
            let received = match &mut self.phase {
                Phase::Running(relay) if is_playing => relay.receive_order(player, order, now_us),
                _ => Err(DropReason::TooOld),
            };
            contestant.signatures.add(
                &mut session.attendance.orders,
                digest,
                received.is_ok(),
                now_us,
            );
            if let Err(reason) = received {
                session.send(&ServerMessage::OrderDropped(reason));
            }
        }
        Ok(())
    }

    pub(in crate::room) fn handle_message(
        &mut self,
        link: LinkId,
        message: ClientMessage,
        peers: &mut Peers,
        now_us: u64,
    ) -> Result<(), Refusal> {
        let session = peers.session(link).ok_or(Refusal::Malformed)?;
        let player = self.player_of(session);
        if !self.is_within_limits(&message) {
            return Err(Refusal::Malformed);
        }
        self.has_state_news |=
            matches!(message, ClientMessage::State(_) | ClientMessage::StateHashes(_));
        match (message, &mut self.phase, player) {
            (ClientMessage::Commit(hash), Phase::Drawing(draw), Some(player)) => {
                draw.commit(player, hash)
            }
            (ClientMessage::Reveal(share), Phase::Drawing(draw), Some(player)) => {
                draw.reveal(player, share)
            }
            (ClientMessage::Resume { .. }, Phase::Drawing(_), _) => return Err(Refusal::Malformed),
            (ClientMessage::Resume { tick }, ..) => match session.attendance.has_resumed() {
                true => return Err(Refusal::Malformed),
                false => {
                    if self.proves_rewind(player, tick) {
                        self.mark_rewound(peers);
                    }
                    self.resume(peers.session(link).ok_or(Refusal::Malformed)?, tick);
                }
            },
            (ClientMessage::Follow(seat), ..) => session.attendance.wanted = Some(seat),
            (ClientMessage::Loaded, ..) => session.attendance.is_loaded = true,
            (ClientMessage::Alive { token }, Phase::Running(relay), Some(player)) => {
                relay.echo_token(player, token)
            }
            (ClientMessage::Metrics(metrics), Phase::Running(relay), Some(player)) => {
                relay.set_metrics(player, metrics);
                ticks::choose_copies(session, metrics.arrival_cushion_us);
            }
            (ClientMessage::State(StateReport::Restored), ..) => {
                let restore = session.attendance.restore.take().ok_or(Refusal::Malformed)?;
                if let Some(player) = player.filter(|_| restore.is_repair) {
                    self.contestants[player.index()].needs_repair = false;
                    journal::write(Line::Mended(player), peers);
                }
            }
            (ClientMessage::State(StateReport::Keyframe { tick, part }), _, Some(player)) => {
                if let Some(packed) = assemble(&mut session.attendance.keyframe, tick, &part)? {
                    self.receive_keyframe((player, tick), packed, peers, now_us);
                }
            }
            (ClientMessage::State(StateReport::Sections { tick, part }), _, Some(player)) => {
                let packed = assemble(&mut session.attendance.sections, tick, &part)?;
                if let (Some(packed), Some(inquest)) = (packed, &mut self.disputes.inquest) {
                    inquest.add_sections(player, tick, packed);
                }
            }
            (ClientMessage::State(StateReport::Leaves { tick, leaves }), _, Some(player)) => {
                if let Some(inquest) = &mut self.disputes.inquest {
                    inquest.add_leaves(player, tick, leaves);
                }
            }
            // What follows is about a state, and means nothing while that is being replaced.
            _ if !session.attendance.has_resumed() || session.attendance.restore.is_some() => {}
            // Or an answer could confirm a guess at the state.
            _ if session.attendance.is_veiled => {}
            (ClientMessage::StateHashes(hashes), _, None) => {
                let known =
                    hashes.iter().rfind(|(tick, _)| self.ledger.recorded.contains_key(tick));
                session.attendance.unchecked_hash = known.or(hashes.last()).copied();
            }
            (ClientMessage::Ended { outcome, hash }, _, None) => {
                session.attendance.unchecked_hash = Some((outcome.tick, hash));
            }
            (message, _, Some(player)) => self.handle_claim(player, message, peers, now_us),
            _ => {}
        }
        Ok(())
    }

    fn is_within_limits(&self, message: &ClientMessage) -> bool {
        match message {
            ClientMessage::SyncHashes { hashes, .. } => hashes.len() <= MAX_HASHES_PER_REPORT,
            ClientMessage::StateHashes(hashes) => hashes.len() <= MAX_HASHES_PER_REPORT,
            ClientMessage::Chronicle { acts, .. } => acts.len() <= MAX_ACTS_PER_REPORT,
            ClientMessage::State(StateReport::Leaves { leaves, .. }) => {
                leaves.len() <= MAX_SECTIONS
            }
            ClientMessage::Ended { outcome, .. } => {
                outcome.winners.is_sorted_by(|first, second| first < second)
                    && outcome.winners.iter().all(|winner| winner.index() < self.contestants.len())
            }
            _ => true,
        }
    }

    /// A player's word on the state of the match.
    fn handle_claim(
        &mut self,
        player: PlayerId,
        message: ClientMessage,
        peers: &mut Peers,
        now_us: u64,
    ) {
        let (base_tick, last_tick) = (self.vault.base_tick().max(1), self.log.last_tick());
        let is_on = self.is_on();
        let contestant = &mut self.contestants[player.index()];
        match message {
            _ if contestant.needs_repair => {}
            ClientMessage::Ended { outcome, hash } if outcome.tick <= last_tick => {
                let report = MatchResult::of(outcome.tick, hash, Some(&outcome));
                // Somebody who comes back late must see the same end as the others.
                if let (Phase::Over { result, .. }, None) = (&self.phase, &contestant.report) {
                    contestant.needs_repair = result.hash.is_some() && *result != report;
                }
                contestant.report.get_or_insert((report, now_us));
            }
            _ if !is_on => {}
            ClientMessage::Chronicle { first, acts } => self.claim_acts(player, first, acts),
            ClientMessage::SyncHashes { first_tick, hashes } => {
                let window = base_tick.max(last_tick.saturating_sub(SYNC_WINDOW_TICKS))..=last_tick;
                let claims =
                    (first_tick..=u32::MAX).zip(hashes).filter(|it| window.contains(&it.0));
                claims.for_each(|(tick, hash)| self.ledger.add_sync_hash(player, tick, hash));
            }
            ClientMessage::StateHashes(hashes) => {
                hashes.into_iter().for_each(|(tick, hash)| _ = self.claim(player, tick, hash));
            }
            ClientMessage::State(StateReport::Voucher { tick, hash, signature }) => {
                let voucher = Voucher { player, tick, hash, signature };
                if tick.is_multiple_of(KEYFRAME_INTERVAL_TICKS)
                    && self.claim(player, tick, hash)
                    && self.vault.add_voucher(voucher)
                {
                    journal::write(Line::Voucher(voucher), peers);
                }
            }
            _ => {}
        }
    }

    /// False for a tick that has no full hash or is no longer in doubt, and for a claim too many.
    fn claim(&mut self, player: PlayerId, tick: u32, hash: StateHash) -> bool {
        let is_open = (self.vault.base_tick().max(1)..=self.log.last_tick()).contains(&tick);
        is_open
            && tick.is_multiple_of(HASH_GRID_TICKS)
            && self.ledger.add_state_hash(player, tick, hash)
    }
}

/// Gives an upload that was asked for, with its last part.
fn assemble(
    upload: &mut Option<(u32, Assembly)>,
    tick: u32,
    part: &Part,
) -> Result<Option<Vec<u8>>, Refusal> {
    let (_, parts) = upload.as_mut().filter(|it| it.0 == tick).ok_or(Refusal::Malformed)?;
    let whole = parts.add(part, MAX_KEYFRAME_BYTES).map_err(|_| Refusal::Malformed)?;
    upload.take_if(|_| whole.is_some());
    Ok(whole)
}
