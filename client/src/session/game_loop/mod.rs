//! Runs the sim on whatever ticks a network model yields, or shows the states that it yields instead.

mod veiled;

use ic_protocol::snapshot::{KEYFRAME_INTERVAL_TICKS, Snapshot};
use ic_protocol::{
    BotLevel, Event, MatchSetup, NetworkModel, NetworkStatus, PlayerId, PublicKey, SimRequest,
    StateHash, TickOrders, View, Workload, WorldPos,
};
use ic_sim::{Bot, Simulation};

use super::encore::{Encore, Recent};
use super::evidence::{self, Evidence};
use super::{Failure, Health, SLICE_US, TickRecord, Update};
use crate::debug::{Debugger, Debugging};
use crate::netgraph::GRAPH_TICKS;
use crate::tape::Tape;
use veiled::Veiled;

const KEPT_HASHES: usize = 16;
/// Events that wait for a screen which is taking no views. The oldest matter least.
const MAX_WAITING_EVENTS: usize = 2_048;
/// A sim that is further behind than this is catching up.
const MAX_LAG_TICKS: u32 = 60;

pub(super) struct GameLoop {
    sim: Simulation,
    /// Set while the views come from the server.
    veiled: Option<Box<Veiled>>,
    player: PlayerId,
    /// Whose view is shown: the player's, unless they only watch.
    followed: PlayerId,
    autopilot: Option<(BotLevel, Bot)>,
    events: Vec<Event>,
    health: Health,
    /// Where the present catch-up began.
    catch_up_tick: Option<u32>,
    has_fresh_view: bool,
    /// Only a player in a room is ever asked for any.
    evidence: Option<Evidence>,
    recent: Recent,
    encore: Option<Encore>,
    /// A spectator who is kept to one team is shown this seat's.
    assigned: Option<PlayerId>,
    /// It checks the sim's caches after every tick.
    pub(super) audits: bool,
    pub(super) tape: Option<Tape>,
    pub(super) debugger: Option<Debugger>,
    pub(super) workload: Workload,
}

impl GameLoop {
    pub(super) fn start(setup: &MatchSetup, player: PlayerId) -> Result<Self, Failure> {
        let sim = Simulation::new(setup).map_err(|error| Failure::BadSetup(error.to_string()))?;
        Ok(Self::new(sim, player))
    }

    pub(super) fn new(sim: Simulation, player: PlayerId) -> Self {
        Self {
            recent: Recent::starting_at(&sim),
            encore: None,
            assigned: None,
            audits: false,
            veiled: None,
            sim,
            player,
            followed: player,
            autopilot: None,
            events: Vec::new(),
            health: Health::default(),
            catch_up_tick: None,
            has_fresh_view: true,
            evidence: None,
            tape: None,
            debugger: None,
            workload: Workload::default(),
        }
    }

    /// The same, for a match in a room.
    pub(super) fn online(
        mut self,
        autopilot: Option<BotLevel>,
        debugging: Option<&Debugging>,
    ) -> Self {
        if self.player != PlayerId::NEUTRAL {
            self.evidence = Some(Evidence::default());
            self.hand_over(autopilot);
        }
        self.debugger = debugging
            .filter(|_| self.veiled.is_none())
            .map(|debugging| Debugger::new(&mut self.sim, debugging));
        self
    }

    pub(super) fn sim(&self) -> &Simulation {
        &self.sim
    }

    pub(super) fn player(&self) -> PlayerId {
        self.player
    }

    /// Keeps a spectator of a team game to one side, if the rules say so.
    pub(super) fn assign_side(&mut self, key: PublicKey) {
        self.assigned =
            self.sim.info().setup.spectators_side(key).filter(|_| self.player == PlayerId::NEUTRAL);
        self.followed = self.assigned.unwrap_or(self.followed);
    }

    pub(super) fn is_in_encore(&self) -> bool {
        self.encore.is_some()
    }

    /// Gives the place where the match was decided, if one is to begin and there is such a place.
    pub(super) fn set_encore(&mut self, is_on: bool) -> Option<WorldPos> {
        self.encore = (is_on && self.sim.outcome().is_some())
            .then(|| self.recent.encore(&self.sim))
            .flatten();
        self.has_fresh_view = true;
        let mut events = Vec::new();
        self.sim.append_events(PlayerId::NEUTRAL, &mut events);
        let place = |event: &Event| {
            if let Event::Destroyed { position, .. } = *event { Some(position) } else { None }
        };
        events.iter().find_map(place).filter(|_| self.encore.is_some())
    }

    /// Gives the time of the next call, while an instant replay runs.
    pub(super) fn run_encore(&mut self, clock: &dyn Fn() -> u64) -> Option<u64> {
        let due_us = self.encore.as_mut()?.run(self.followed, clock);
        if due_us.is_none() {
            self.set_encore(false);
        }
        due_us
    }

    pub(super) fn is_catching_up(&self) -> bool {
        self.health.is_catching_up()
    }

    pub(super) fn load_update(&self) -> Update {
        Update::Load(Box::new(self.sim.info().clone()), self.player)
    }

    /// False when the rules keep them from that side.
    pub(super) fn follow(&mut self, seat: PlayerId) -> bool {
        let is_allowed = self.sim.outcome().is_some()
            || self.assigned.is_none_or(|own| self.sim.info().setup.allied(own, seat));
        let is_seat =
            seat.index() < self.sim.info().setup.players.len() || seat == PlayerId::NEUTRAL;
        if self.player == PlayerId::NEUTRAL && is_seat && is_allowed {
            (self.followed, self.has_fresh_view) = (seat, true);
        }
        is_allowed
    }

    pub(super) fn inject_desync(&mut self, place: u32) {
        // Alone, nothing would repair it, and the replay would be spoilt.
        if self.tape.as_ref().is_none_or(Tape::is_guests)
            && self.veiled.is_none()
            && self.sim.outcome().is_none()
        {
            self.sim.inject_desync(place);
        }
    }

    /// Ends whatever is being recorded where the sim stands.
    pub(super) fn finish_recording(&mut self) {
        self.tape.iter_mut().for_each(|tape| tape.finish(&self.sim));
        self.debugger.iter_mut().for_each(|debugger| debugger.finish(&self.sim));
    }

    /// Runs the ticks that are due, for a short while at most. Gives the time of the next call.
    pub(super) fn run(
        &mut self,
        network: &mut impl NetworkModel,
        clock: &dyn Fn() -> u64,
    ) -> Result<u64, Failure> {
        let started_us = clock();
        let mut now_us = started_us;
        while now_us - started_us <= SLICE_US {
            if let Some(request) = network.poll_request() {
                self.answer(request, network)?;
            } else if self.sim.outcome().is_none()
                && let Some(tick) = network.poll_tick(now_us)
            {
                self.run_tick(&tick, network)?;
                let before_us = std::mem::replace(&mut now_us, clock());
                // The screen has had these ticks from the server.
                self.veiled.take_if(|it| tick.tick >= it.view.tick || self.sim.outcome().is_some());
                if self.veiled.is_some() {
                    continue;
                }
                let orders = tick.orders.iter().map(|it| (it.player, it.sub_tick_us)).collect();
                let cost_us = (now_us - before_us) as u32;
                self.record(TickRecord { tick: tick.tick, cost_us, orders });
                if !self.health.is_catching_up() {
                    self.react(network, now_us);
                }
            } else if let Some(request) = network.poll_request() {
                // Polling for a tick reads packets, and this came with them.
                self.answer(request, network)?;
            } else {
                break;
            }
        }
        self.run_state(network, clock)?;
        self.read_health(network);
        network.report_workload(self.workload);
        let due_us = network.flush(clock());
        Ok(if now_us - started_us > SLICE_US { now_us } else { due_us })
    }

    /// Tells a network the chronicle, and how the match ended if it has.
    pub(super) fn report_end(&mut self, network: &mut impl NetworkModel) {
        network.report_chronicle(self.sim.chronicle());
        if let Some(outcome) = self.sim.outcome() {
            let hash = self.sim.state_hash();
            network.report_game_ended(outcome, hash);
            self.keep_hash(hash);
        }
    }

    pub(super) fn take_view(&mut self, view: &mut View) -> Option<Health> {
        if let Some(encore) = &mut self.encore {
            return encore
                .take_view(self.followed, view)
                .then(|| Health { ticks: Vec::new(), ..self.health.clone() });
        }
        if !std::mem::take(&mut self.has_fresh_view) {
            return None;
        }
        match &self.veiled {
            Some(veiled) => view.clone_from(&veiled.view),
            None => self.sim.write_view(self.followed, view),
        }
        let is_hidden =
            self.player == PlayerId::NEUTRAL && !self.sim.info().setup.rules.pause.shows_spectators;
        if is_hidden && view.council.pause.is_some() {
            (view.entities, view.projectiles, view.routes) = Default::default();
            view.cells.fill(Default::default());
        }
        view.events.clear();
        std::mem::swap(&mut view.events, &mut self.events);
        let ticks = std::mem::take(&mut self.health.ticks);
        Some(Health { ticks, ..self.health.clone() })
    }

    fn hand_over(&mut self, level: Option<BotLevel>) {
        let seed = self.sim.info().setup.seed;
        self.autopilot = level.map(|level| (level, Bot::new(level, self.player, seed)));
    }

    fn answer(
        &mut self,
        request: SimRequest,
        network: &mut impl NetworkModel,
    ) -> Result<(), Failure> {
        match request {
            SimRequest::Testify(tick) => {
                let evidence = self.evidence.as_ref();
                network.report_evidence(tick, evidence.and_then(|it| it.snapshot(&self.sim, tick)));
            }
            SimRequest::Disclose(seed) => self.disclose(seed)?,
            SimRequest::Recall(run) => {
                if let Some(tape) = &mut self.tape {
                    tape.recall(run);
                }
            }
            SimRequest::Restore { tick, snapshot } => {
                self.restore(tick, snapshot.as_deref())?;
                self.report_end(network);
            }
            _ => {}
        }
        Ok(())
    }

    fn restore(&mut self, tick: u32, snapshot: Option<&[u8]>) -> Result<(), Failure> {
        let setup = &self.sim.info().setup;
        let sim =
            snapshot.map_or_else(|| Simulation::new(setup).ok(), |it| Simulation::restore(it).ok());
        let sim = sim.filter(|sim| sim.tick() == tick && sim.info().setup == *setup);
        let reason = "The host sent a state of the match that cannot be played.";
        let mut sim = sim.ok_or(Failure::Broken(reason.into()))?;
        self.debugger.iter_mut().for_each(|debugger| debugger.replace_sim(&self.sim, &mut sim));
        self.tape.iter_mut().for_each(|tape| tape.restart_from(&sim));
        (self.recent, self.encore) = (Recent::starting_at(&sim), None);
        (self.sim, self.catch_up_tick, self.has_fresh_view) = (sim, None, true);
        self.evidence.iter_mut().for_each(|evidence| *evidence = Evidence::default());
        // Some of them were of a state that was wrong.
        self.health.hashes.clear();
        self.hand_over(self.autopilot.as_ref().map(|(level, _)| *level));
        Ok(())
    }

    fn run_tick(
        &mut self,
        tick: &TickOrders,
        network: &mut impl NetworkModel,
    ) -> Result<(), Failure> {
        self.sim.apply_tick(&tick.orders);
        self.recent.add_tick(tick);
        if self.audits {
            self.sim.audit().map_err(|fault| Failure::Bug(fault.to_string()))?;
        }
        self.has_fresh_view = true;
        self.report(network);
        self.read_health(network);
        if self.health.diagnostics.ticks_behind < evidence::KEPT_TICKS {
            self.evidence.iter_mut().for_each(|evidence| evidence.keep(&self.sim));
        }
        self.tape.iter_mut().for_each(|tape| tape.observe(&self.sim, tick));
        let checked = self.debugger.as_mut().map(|debugger| debugger.observe(&self.sim, tick));
        checked.unwrap_or(Ok(())).map_err(Failure::Bug)
    }

    fn read_health(&mut self, network: &impl NetworkModel) {
        (self.health.status, self.health.diagnostics) = (network.status(), network.diagnostics());
        let (tick, behind) = (self.sim.tick(), self.health.diagnostics.ticks_behind);
        // The download is the first half of the way.
        let percent = match self.health.status {
            NetworkStatus::Downloading(percent) if self.health.diagnostics.fog.is_some() => {
                Some(percent)
            }
            NetworkStatus::Downloading(percent) => Some(percent / 2),
            _ if behind <= MAX_LAG_TICKS => None,
            _ => {
                let done = u64::from(tick - *self.catch_up_tick.get_or_insert(tick));
                Some((50 + 50 * done / (done + u64::from(behind))) as u8)
            }
        };
        self.catch_up_tick.take_if(|_| percent.is_none());
        self.has_fresh_view |=
            std::mem::replace(&mut self.health.catch_up_percent, percent) != percent;
    }

    fn record(&mut self, record: TickRecord) {
        let mean_us = &mut self.workload.tick_us;
        *mean_us = *mean_us - *mean_us / 16 + record.cost_us / 16;
        let ticks = &mut self.health.ticks;
        ticks.push(record);
        ticks.drain(..ticks.len().saturating_sub(GRAPH_TICKS as usize));
    }

    fn report(&mut self, network: &mut impl NetworkModel) {
        let tick = self.sim.tick();
        network.report_sync_hash(tick, self.sim.sync_hash());
        self.report_end(network);
        if self.sim.outcome().is_some() {
            return;
        }
        if tick.is_multiple_of(KEYFRAME_INTERVAL_TICKS) {
            let snapshot = self.sim.snapshot();
            Snapshot::claimed_hash(&snapshot).into_iter().for_each(|hash| self.keep_hash(hash));
            self.recent.add_keyframe(&self.sim, snapshot.clone());
            network.report_keyframe(tick, snapshot);
        } else if self.sim.is_hash_due() {
            let hash = self.sim.state_hash();
            network.report_state_hash(tick, hash);
            self.keep_hash(hash);
        }
    }

    fn keep_hash(&mut self, hash: StateHash) {
        let (tick, hashes) = (self.sim.tick(), &mut self.health.hashes);
        hashes.retain(|&(earlier, _)| earlier < tick);
        hashes.push((tick, hash));
        hashes.drain(..hashes.len().saturating_sub(KEPT_HASHES));
    }

    fn forget_old_events(&mut self) {
        self.events.drain(..self.events.len().saturating_sub(MAX_WAITING_EVENTS));
    }

    /// What only makes sense for a tick of the present: effects, alerts and the bot's orders.
    fn react(&mut self, network: &mut impl NetworkModel, now_us: u64) {
        self.sim.append_events(self.followed, &mut self.events);
        self.forget_old_events();
        if let Some((_, bot)) = &mut self.autopilot {
            let mut orders = Vec::new();
            bot.think(&self.sim, &mut orders);
            for order in orders {
                network.submit_order(order, now_us);
            }
        }
    }
}
