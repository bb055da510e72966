//! A room's match, from the drawing of its seed to its end.

use ic_protocol::codec::{NativeCodec, OrderCodec};
use ic_protocol::limits::MAX_HASHES_PER_REPORT;
use ic_protocol::wire::{self, ClientMessage, Credential, DropReason, Refusal, ServerMessage};
use ic_protocol::{MatchSetup, Outcome, PlayerId, Seat, SeatId};

use super::draw::{Draw, Progress};
use super::log::TickLog;
use super::peer::Session;
use super::peers::Peers;
use super::{LinkId, RoomEvent, ticks};
use crate::order_chain::SIGNATURE_TAG;
use crate::secure::{ProvenKey, Purpose};
use crate::seed::Hashes;
use crate::{Entropy, LinkTiming, RelayCore};

/// The match starts without whoever is still loading after this long; they catch up.
const LOADING_LIMIT_US: u64 = 15_000_000;
/// How long the room stays open for talk after the end.
const AFTERMATH_US: u64 = 300_000_000;
/// A room that people have forgotten in a tab must not hold its place for ever.
const MATCH_LIMIT_US: u64 = 12 * 3_600_000_000;
const CHECK_INTERVAL_US: u64 = 500_000;

pub(super) struct Game {
    setup: MatchSetup,
    shares: Hashes,
    /// Indexed by player.
    seats: Vec<SeatId>,
    /// The people who have neither reported the end nor forfeited.
    awaited: Vec<SeatId>,
    /// What happened before there was a relay to tell.
    early_forfeits: Vec<PlayerId>,
    early_strikes: Vec<PlayerId>,
    outcomes: Vec<Outcome>,
    phase: Phase,
    log: TickLog,
    desync_tick: Option<u32>,
    next_check_us: u64,
    closes_us: u64,
}

enum Phase {
    Drawing(Draw),
    Loading { until_us: u64 },
    Running(Box<RelayCore>),
    Over,
}

impl Game {
    /// The seed of `setup` is replaced by the one that is drawn.
    pub(super) fn new(setup: MatchSetup, seats: &[Seat], match_id: [u8; 16], now_us: u64) -> Self {
        let people = || (0..).map(PlayerId).zip(seats).filter(|(_, seat)| seat.is_human());
        let players = people().map(|(player, _)| player).collect();
        Self {
            setup,
            shares: Vec::new(),
            seats: seats.iter().map(|seat| seat.id).collect(),
            awaited: people().map(|(_, seat)| seat.id).collect(),
            early_forfeits: Vec::new(),
            early_strikes: Vec::new(),
            outcomes: Vec::new(),
            phase: Phase::Drawing(Draw::new(match_id, seats.len(), players, now_us)),
            log: TickLog::default(),
            desync_tick: None,
            next_check_us: 0,
            closes_us: now_us + MATCH_LIMIT_US,
        }
    }

    /// Brings a connection that has just been seated, or that was there at the start, into it.
    pub(super) fn invite(&mut self, session: &mut Session) {
        let Some(player) = player_of(&self.seats, session) else { return };
        if let Phase::Running(relay) = &mut self.phase {
            relay.forget_token(player);
        }
        session.send(&match &self.phase {
            Phase::Drawing(draw) => draw.request(player),
            _ => ServerMessage::Load {
                setup: self.setup.clone(),
                player,
                shares: self.shares.clone(),
            },
        });
    }

    pub(super) fn forfeit(&mut self, seat: SeatId, now_us: u64) {
        self.awaited.retain(|&other| other != seat);
        let Some(player) = player_in(&self.seats, seat) else { return };
        match &mut self.phase {
            Phase::Running(relay) => return relay.forfeit(player, now_us),
            Phase::Drawing(draw) => draw.stop_awaiting(player),
            Phase::Loading { .. } | Phase::Over => {}
        }
        self.early_forfeits.push(player);
    }

    /// A batch of orders, or a signature over those so far.
    pub(super) fn handle_orders(
        &mut self,
        session: &mut Session,
        bytes: &[u8],
        now_us: u64,
    ) -> Result<(), Refusal> {
        let (_, key) = session.seated.ok_or(Refusal::Malformed)?;
        if let Some(signature) = bytes.strip_prefix(&[SIGNATURE_TAG]) {
            let signature = wire::decode(signature).map_err(|_| Refusal::Malformed)?;
            let proof = Credential { public_key: key.bytes(), signature };
            ProvenKey::verify(&proof, Purpose::Orders, &session.orders.hash)
                .ok_or(Refusal::BadCredential)?;
            session.orders.unsigned_since_us = None;
            return Ok(());
        }
        let player = player_of(&self.seats, session).ok_or(Refusal::MatchStarted)?;
        // Whoever gives orders is also checked on.
        let is_playing =
            session.last_tick.is_some() && self.awaited.contains(&self.seats[player.index()]);
        for order in NativeCodec.decode_batch(bytes).map_err(|_| Refusal::Malformed)? {
            session.orders.add(&order, now_us);
            let received = match &mut self.phase {
                Phase::Running(relay) if is_playing => relay.receive_order(player, order, now_us),
                _ => Err(DropReason::TooOld),
            };
            if let Err(reason) = received {
                session.send(&ServerMessage::OrderDropped(reason));
            }
        }
        Ok(())
    }

    pub(super) fn handle_message(
        &mut self,
        link: LinkId,
        message: ClientMessage,
        peers: &mut Peers,
    ) -> Result<(), Refusal> {
        let session = peers.session(link).ok_or(Refusal::Malformed)?;
        let player = player_of(&self.seats, session).ok_or(Refusal::MatchStarted)?;
        let seat = self.seats[player.index()];
        let mut bad_tick = None;
        match (message, &mut self.phase) {
            (ClientMessage::Commit(hash), Phase::Drawing(draw)) => draw.commit(player, hash),
            (ClientMessage::Reveal(share), Phase::Drawing(draw)) => draw.reveal(player, share),
            (ClientMessage::Loaded { tick }, phase) => {
                let is_early = matches!(phase, Phase::Drawing(_)) || tick > self.log.last_tick();
                if is_early || session.last_tick.replace(tick).is_some() {
                    return Err(Refusal::Malformed);
                }
                self.desync_tick
                    .iter()
                    .for_each(|&tick| session.send(&ServerMessage::Desync { tick }));
            }
            (ClientMessage::SyncHashes { hashes, .. }, _)
                if hashes.len() > MAX_HASHES_PER_REPORT =>
            {
                return Err(Refusal::Malformed);
            }
            (ClientMessage::SyncHashes { first_tick, hashes }, Phase::Running(relay)) => {
                let mut reports = (first_tick..=u32::MAX).zip(hashes);
                let differing =
                    reports.find(|&(tick, hash)| !relay.compare_sync_hash(player, tick, hash));
                bad_tick = differing.map(|(tick, _)| tick);
            }
            (ClientMessage::StateHash { tick, hash }, Phase::Running(relay)) => {
                bad_tick = (!relay.compare_state_hash(player, tick, hash)).then_some(tick);
            }
            (ClientMessage::Alive { token }, Phase::Running(relay)) => {
                relay.echo_token(player, token)
            }
            (ClientMessage::Metrics(metrics), Phase::Running(relay)) => {
                relay.set_metrics(player, metrics);
                ticks::choose_copies(session, metrics.arrival_cushion_us);
            }
            (ClientMessage::Ended(outcome), _) if outcome.winners.len() > self.seats.len() => {
                return Err(Refusal::Malformed);
            }
            (ClientMessage::Ended(outcome), _) if self.awaited.contains(&seat) => {
                self.awaited.retain(|&other| other != seat);
                self.outcomes.push(outcome);
            }
            _ => {}
        }
        if let (Some(tick), None) = (bad_tick, self.desync_tick) {
            self.desync_tick = Some(tick);
            let loaded = peers.seated().filter(|(.., session)| session.last_tick.is_some());
            loaded.for_each(|(.., session)| session.send(&ServerMessage::Desync { tick }));
            peers.announce(RoomEvent::Desync { tick });
        }
        Ok(())
    }

    pub(super) fn handle_time(&mut self, peers: &mut Peers, entropy: &mut Entropy, now_us: u64) {
        self.advance_draw(peers, now_us);
        if let Phase::Loading { until_us } = self.phase
            && (now_us >= until_us
                || peers.seated().all(|(.., session)| session.last_tick.is_some()))
        {
            let mut relay = RelayCore::new(&timings(&self.seats, peers), self.setup.speed, now_us);
            self.early_forfeits.drain(..).for_each(|player| relay.forfeit(player, now_us));
            self.early_strikes.drain(..).for_each(|player| relay.strike(player, now_us));
            self.phase = Phase::Running(Box::new(relay));
        }
        if let Phase::Running(relay) = &mut self.phase
            && now_us >= relay.next_deadline_us()
        {
            let links = (0..).map(PlayerId).zip(timings(&self.seats, peers));
            links.for_each(|(player, link)| relay.set_link(player, link));
            while let Some(tick) = relay.close_tick(now_us) {
                self.log.push(tick);
            }
            if now_us >= self.next_check_us {
                self.next_check_us = now_us + CHECK_INTERVAL_US;
                let report = ServerMessage::Report(relay.report(now_us));
                for (_, seat, session) in peers.seated().filter(|(.., it)| it.last_tick.is_some()) {
                    session.send(&report);
                    // A player who has seen the end runs no more ticks.
                    if let Some(player) =
                        player_in(&self.seats, seat).filter(|_| self.awaited.contains(&seat))
                    {
                        ticks::check_on((player, session), relay, entropy, now_us);
                    }
                }
            }
            self.end_if_all_have(peers, now_us);
        }
        ticks::send_ticks(&self.log, peers);
    }

    pub(super) fn next_deadline_us(&self) -> u64 {
        self.closes_us.min(match &self.phase {
            Phase::Drawing(draw) => draw.until_us,
            Phase::Loading { until_us } => *until_us,
            Phase::Running(relay) => relay.next_deadline_us(),
            Phase::Over => u64::MAX,
        })
    }

    pub(super) fn has_expired(&self, now_us: u64) -> bool {
        now_us >= self.closes_us
    }

    /// A link that wants ticks which the log has forgotten.
    pub(super) fn first_stranded(&self, peers: &mut Peers) -> Option<LinkId> {
        let is_stranded = |tick| !self.log.reaches_back_to(tick);
        peers.seated().find(|(.., it)| it.last_tick.is_some_and(is_stranded)).map(|(link, ..)| link)
    }

    /// A link whose player has at least this many strikes.
    pub(super) fn first_with_strikes(
        &self,
        limit: u8,
        peers: &mut Peers,
        now_us: u64,
    ) -> Option<LinkId> {
        let Phase::Running(relay) = &self.phase else { return None };
        let links = relay.report(now_us).links;
        let strikes = |seat| Some(links[player_in(&self.seats, seat)?.index()]?.strikes);
        peers.seated().find(|&(_, seat, _)| strikes(seat) >= Some(limit)).map(|(link, ..)| link)
    }

    fn advance_draw(&mut self, peers: &mut Peers, now_us: u64) {
        while let Phase::Drawing(draw) = &mut self.phase {
            match draw.advance(now_us) {
                Progress::Waiting => return,
                Progress::NextStep => {}
                Progress::Done { seed, shares, withheld } => {
                    (self.setup.seed, self.shares, self.early_strikes) = (seed, shares, withheld);
                    self.phase = Phase::Loading { until_us: now_us + LOADING_LIMIT_US };
                }
            }
            peers.seated().for_each(|(.., session)| self.invite(session));
        }
    }

    /// The relay cannot see victory, so the match is over when everybody says that it is.
    /// That includes those whose seats are being held, or a lie could end their match.
    fn end_if_all_have(&mut self, peers: &mut Peers, now_us: u64) {
        if let (Some(first), true) = (self.outcomes.first(), self.awaited.is_empty()) {
            let agreed = self.outcomes.iter().all(|outcome| outcome == first);
            peers.announce(RoomEvent::MatchEnded { outcome: agreed.then(|| first.clone()) });
            self.phase = Phase::Over;
            self.closes_us = now_us + AFTERMATH_US;
        }
    }
}

fn player_in(seats: &[SeatId], seat: SeatId) -> Option<PlayerId> {
    seats.iter().position(|&other| other == seat).map(|index| PlayerId(index as u8))
}

fn player_of(seats: &[SeatId], session: &Session) -> Option<PlayerId> {
    player_in(seats, session.seat()?)
}

fn timings(seats: &[SeatId], peers: &mut Peers) -> Vec<Option<LinkTiming>> {
    let timing = |&seat| peers.seated().find(|&(_, holder, _)| holder == seat)?.2.timing();
    seats.iter().map(timing).collect()
}
