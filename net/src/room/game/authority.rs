//! A fog-authoritative match: the room runs the sim, and is its own witness and referee.

use ic_protocol::fog::{Authority, Observation, Sight};
use ic_protocol::record::{Ending, Entry, MatchResult};
use ic_protocol::snapshot::{KEYFRAME_INTERVAL_TICKS, Keyframe};
use ic_protocol::wire::{Lane, ServerMessage};
use ic_protocol::{CellPos, PlayerId};

use super::gallery::Gallery;
use super::{Game, Phase};
use crate::fog::Stream;
use crate::room::journal;
use crate::room::peer::Session;
use crate::room::peers::Peers;

/// A client that is this far behind on news misses some, or it could be swamped.
const NEWS_BACKLOG_BYTES: usize = 16 * 1024;
const EVENTS_PER_MESSAGE: usize = 32;
/// The instant replay needs this much of the match before its end.
const ENCORE_S: u16 = 30;

/// What the room keeps while such a match runs.
pub(super) struct Engine {
    sim: Box<dyn Authority>,
    /// Indexed by player. They outlast connections, so that a control group does.
    pub(super) streams: Vec<Stream>,
    pub(super) gallery: Gallery,
    pub(super) observation: Observation,
    next_round_us: u64,
}

impl Game {
    /// Whether nobody may have the seed, a tick, a snapshot or a hash.
    pub(in crate::room) fn is_veiled(&self) -> bool {
        self.rules.fog.is_some() && self.is_on()
    }

    /// The first bases that a player, or with `None` a spectator, may know of.
    pub(super) fn homes_for(&self, session: &mut Session) -> Vec<Option<CellPos>> {
        let (setup, side) =
            (&self.opening.setup, self.player_of(session).or_else(|| self.side_of(session)));
        let homes = self.engine.iter().flat_map(|engine| engine.sim.homes()).zip(0..);
        homes
            .map(|(&home, seat)| {
                side.is_none_or(|side| setup.allied(side, PlayerId(seat))).then_some(home)
            })
            .collect()
    }

    /// Starts the sim once the seed is drawn, or after a restart brings it back to the last tick.
    pub(super) fn start_engine(&mut self, peers: &mut Peers, now_us: u64) {
        if !self.is_veiled() || !self.has_journal() || self.engine.is_some() {
            return;
        }
        let Some(sim) = self.open_sim(self.log.last_tick()) else {
            // Each client will find for itself what is wrong with the set-up.
            let is_untold = matches!(self.phase, Phase::Loading { is_told: false, .. });
            self.conclude_undecided(Ending::Abandoned, peers, now_us);
            return peers.admitted().filter(|_| is_untold).for_each(|(_, it)| self.invite(it));
        };
        let streams = (0..self.contestants.len() as u8)
            .filter_map(|seat| self.new_stream(PlayerId(seat)))
            .collect();
        let (gallery, observation) = Default::default();
        self.engine =
            Some(Box::new(Engine { sim, streams, gallery, observation, next_round_us: 0 }));
    }

    /// Runs the ticks that have closed, and sends each player their part.
    pub(super) fn run_engine(&mut self, peers: &mut Peers, now_us: u64) {
        let Some(mut engine) = self.engine.take() else { return };
        let (last_tick, had_tick) = (self.log.last_tick(), engine.sim.tick());
        let present = Vec::from_iter(
            self.holding().iter().filter(|&it| self.session_of(it, peers).is_some()),
        );
        while engine.sim.tick() < last_tick && engine.sim.outcome().is_none() {
            self.log.run_next(&mut *engine.sim);
            self.write_state_down(&*engine.sim, peers);
            for &player in &present {
                engine
                    .sim
                    .append_events(Sight::Seat(player), engine.streams[player.index()].events());
            }
        }
        let Engine { sim, streams, observation, gallery, next_round_us } = &mut *engine;
        self.take_referees_acts(sim.chronicle(), sim.tick(), peers);
        if sim.outcome().is_some() || self.is_deserted_by(last_tick) {
            let result = MatchResult::of(sim.tick(), sim.state_hash(), sim.outcome());
            return self.conclude(result, peers, now_us);
        }
        if last_tick > had_tick
            || !matches!(self.phase, Phase::Running(_)) && now_us >= *next_round_us
        {
            *next_round_us = now_us + u64::from(self.opening.setup.speed.tick_us());
            for player in present {
                let Some(session) = self.session_of(player, peers) else { continue };
                let orders_run = self.contestants[player.index()]
                    .signatures
                    .ran
                    .saturating_sub(session.attendance.first_order);
                sim.observe(Sight::Seat(player), observation);
                send_round(&mut streams[player.index()], (observation, orders_run), session);
            }
            gallery.is_due = peers.spectators().next().is_some() || gallery.is_open();
        } else if std::mem::take(&mut gallery.is_due) {
            // In a turn of its own, so that the players' packets have left by then.
            self.serve_gallery(&mut engine, peers, now_us);
        }
        self.engine = Some(engine);
    }

    pub(super) fn next_round_us(&self) -> Option<u64> {
        let engine = self.engine.as_ref()?;
        let is_waiting = !matches!(self.phase, Phase::Running(_));
        if engine.gallery.is_due { Some(0) } else { is_waiting.then_some(engine.next_round_us) }
    }

    /// Gives a client that has said where it stands a snapshot of what it may see.
    pub(super) fn resume_veiled(&mut self, session: &mut Session) {
        match (self.player_of(session), &mut self.engine) {
            (Some(player), Some(engine)) => {
                engine.streams[player.index()].restart();
                session.attendance.first_order =
                    self.contestants[player.index()].signatures.accepted;
            }
            (None, Some(_)) => {
                session.attendance.stream = self.new_stream(PlayerId::NEUTRAL).map(Box::new)
            }
            (_, None) => {}
        }
        session.attendance.last_tick = Some(self.last_tick_for(self.player_of(session)));
    }

    /// Once the match is over, a client gets all that a lockstep one has had.
    pub(super) fn disclose(&self, session: &mut Session) {
        (session.attendance.is_veiled, session.attendance.stream) = (false, None);
        session.send(&ServerMessage::Disclosure {
            seed: self.opening.setup.seed,
            shares: self.shares.clone(),
        });
        self.send_state(session, self.player_of(session), false);
    }

    /// The latest tick from which a client could play the end of the match again.
    pub(super) fn encore_tick(&self) -> u32 {
        self.log.last_tick().saturating_sub(self.opening.setup.speed.ticks_in(ENCORE_S))
    }

    /// A sim that stands at `tick`, or at a keyframe before it.
    pub(super) fn open_sim(&self, tick: u32) -> Option<Box<dyn Authority>> {
        let keyframe = self.vault.best_up_to(tick);
        let snapshot = keyframe.map(|it| it.open(self.rules.sim_id)).transpose().ok()?;
        let sim = (self.rules.fog.as_ref()?.open)(&self.opening.setup, snapshot.as_deref()).ok()?;
        self.log.reaches_back_to(sim.tick()).then_some(sim)
    }

    fn new_stream(&self, recipient: PlayerId) -> Option<Stream> {
        let limits = self.rules.fog.as_ref()?.limits;
        Some(Stream::new(recipient, limits, self.opening.setup.speed.tick_us(), self.restarts))
    }

    fn write_state_down(&mut self, sim: &dyn Authority, peers: &mut Peers) {
        let tick = sim.tick();
        // After a restart, the journal has the first of them already.
        let is_new = self.ledger.recorded.range(tick..).next().is_none();
        if !is_new || !sim.is_hash_due() || sim.outcome().is_some() {
            return;
        }
        let keyframe = tick
            .is_multiple_of(KEYFRAME_INTERVAL_TICKS)
            .then(|| Keyframe::new(tick, &sim.snapshot()))
            .flatten();
        let hash = keyframe.as_ref().map_or_else(|| sim.state_hash(), |keyframe| keyframe.hash);
        self.ledger.recorded.insert(tick, hash);
        match keyframe {
            Some(keyframe) => self.keep_keyframe(keyframe, peers),
            None => journal::record(Entry::Hash { tick, hash }, peers),
        }
        self.tidy_vault();
    }
}

pub(super) fn send_round(
    stream: &mut Stream,
    (observation, orders_run): (&Observation, u32),
    session: &mut Session,
) {
    let news = stream.send(observation, orders_run, &mut session.link);
    session.attendance.last_tick = Some(observation.view.tick);
    for events in news.chunks(EVENTS_PER_MESSAGE) {
        if session.link.backlog_bytes(Lane::Chat) < NEWS_BACKLOG_BYTES {
            session.send(&ServerMessage::Witnessed(events.to_vec()));
        }
    }
}
