//! The network model of a match in a room.

mod veiled;

use std::collections::VecDeque;

use ic_protocol::codec::{NativeCodec, OrderCodec, REWIND_TAG, StampedOrder};
use ic_protocol::fog::Observation;
use ic_protocol::limits::MAX_ACTS_PER_REPORT;
use ic_protocol::snapshot::Snapshot;
use ic_protocol::talk::Talk;
use ic_protocol::wire::{
    self, ClientMessage, ClientMetrics, RelayReport, ServerMessage, StateReport, StateRequest,
};
use ic_protocol::{
    Act, LobbyRequest, NetworkDiagnostics, NetworkModel, NetworkStatus, Outcome, PlayerId,
    PlayerOrder, SimRequest, StateHash, SyncHash, TickOrders, TimestampedOrder, Transport,
    Workload,
};

use super::channel::Received;
use super::custody::Custody;
use super::outbox::Outbox;
use super::playout::Playout;
use super::reports::Reports;
use super::{Connection, ConnectionError, InGame, RoomNews};
use crate::fog::Reconciler;
use crate::secure::Purpose;

/// Where no token comes. One does about every second in a running match.
const METRICS_INTERVAL_US: u64 = 600_000;
/// More than a room's whole log. Only a broken room gets here.
const MAX_WAITING_BYTES: usize = 64 * 1024 * 1024;

/// Sends orders to a room's relay, stamped in its time, and yields the ticks that it closes.
///
/// In a fog-authoritative match it yields states instead, until the end lifts the secrecy.
pub struct RelayLockstepNetwork<T> {
    connection: Connection<InGame, T>,
    outbox: Outbox,
    playout: Playout,
    reports: Reports,
    custody: Custody,
    polled_tick: u32,
    final_tick: u32,
    /// The ticks with orders between those two.
    busy: VecDeque<TickOrders>,
    waiting_bytes: usize,
    /// Those ticks follow a state that the sim does not have yet.
    awaits_state: bool,
    /// The highest tick that has come, or that the match had reached when this client came in.
    latest_tick: u32,
    received_us: u64,
    /// A tick, and what to answer once it has run.
    token: Option<(u32, u32)>,
    workload: Workload,
    next_metrics_us: u64,
    relay: RelayReport,
    has_ended: bool,
    error: Option<ConnectionError>,
    /// Set while the server alone runs the match.
    reconciler: Option<Reconciler>,
    /// Whose view that server has been asked for.
    followed: PlayerId,
    /// Until the sim has been told.
    disclosed_seed: Option<u64>,
}

impl<T: Transport> RelayLockstepNetwork<T> {
    /// The network of a sim that stands at `tick`: 0 unless it is resuming.
    pub fn new(mut connection: Connection<InGame, T>, tick: u32) -> Self {
        let (match_id, player) = (connection.match_id(), connection.player());
        let reconciler = connection.veil().map(|_| Reconciler::new(player));
        let polled_tick = if reconciler.is_some() { connection.tick() } else { tick };
        let Connection { channel, state } = &mut connection;
        let identity = &*state.identity;
        channel.send(&ClientMessage::Resume { tick });
        let signer = (identity.clone(), Purpose::Orders(match_id, player));
        Self {
            outbox: Outbox::new(signer, channel.handshake_hash, &mut channel.link),
            custody: Custody::new(identity.clone(), (match_id, channel.sim_id), state.trusts_room),
            latest_tick: state.tick,
            playout: Playout::new(connection.setup().speed.tick_us()),
            connection,
            reports: Reports::new(),
            polled_tick,
            final_tick: polled_tick,
            busy: VecDeque::new(),
            waiting_bytes: 0,
            awaits_state: false,
            received_us: 0,
            token: None,
            workload: Workload::default(),
            next_metrics_us: 0,
            relay: RelayReport::default(),
            has_ended: false,
            error: None,
            reconciler,
            followed: player,
            disclosed_seed: None,
        }
    }

    /// Tells the room that this client's screen is ready. The first tick waits a while for that.
    pub fn announce_loaded(&mut self) {
        self.connection.channel.send(&ClientMessage::Loaded);
    }

    /// Reads what has arrived. Polling for ticks does this too.
    pub fn receive(&mut self, now_us: u64) {
        self.received_us = now_us;
        let first_tick = self.latest_tick.saturating_add(1);
        if self.error.is_none() {
            self.error = self.read_messages(now_us).err();
        }
        if self.latest_tick >= first_tick && self.reconciler.is_none() {
            self.playout.observe(first_tick, self.latest_tick, now_us);
        }
    }

    /// Why the connection ended, if it has.
    pub fn error(&self) -> Option<ConnectionError> {
        self.error
    }

    /// How many of this client's orders have been neither seen in a tick nor dropped.
    pub fn orders_in_flight(&self) -> u32 {
        self.outbox.orders_unsettled
    }

    /// The connection that it runs on.
    pub fn connection(&mut self) -> &mut Connection<InGame, T> {
        &mut self.connection
    }

    /// Says something to the room.
    pub fn chat(&mut self, text: String) {
        self.connection.channel.send(&ClientMessage::Chat(text));
    }

    /// Says something to the team.
    pub fn talk(&mut self, talk: Talk) {
        self.connection.channel.send(&ClientMessage::Talk(talk));
    }

    /// Asks something of the room.
    pub fn request(&mut self, request: LobbyRequest) {
        self.connection.channel.send(&ClientMessage::Lobby(request));
    }

    /// The next piece of news that has come in.
    pub fn next_news(&mut self) -> Option<RoomNews> {
        self.connection.next_news()
    }

    /// Gives the seat up, which surrenders a match that is still on.
    pub fn leave(self, now_us: u64) {
        self.connection.leave(now_us);
    }

    fn is_spectator(&self) -> bool {
        self.connection.player() == PlayerId::NEUTRAL
    }

    fn read_messages(&mut self, now_us: u64) -> Result<(), ConnectionError> {
        while let Some(received) = self.connection.channel.receive(now_us)? {
            match received {
                Received::Ticks(bytes) => match bytes.strip_prefix(&[REWIND_TAG]) {
                    Some(tick) => self.rewind(wire::decode(tick)?),
                    None => self.queue_ticks(&bytes)?,
                },
                Received::State(bytes) => self.queue_state(&bytes, now_us)?,
                Received::Message(ServerMessage::Witnessed(events)) => {
                    if let Some(reconciler) = &mut self.reconciler {
                        reconciler.witness(events)
                    }
                }
                Received::Message(ServerMessage::Disclosure { seed, shares }) => {
                    self.take_disclosure(seed, &shares)?
                }
                Received::Message(ServerMessage::OrderDropped(_)) => self.outbox.count_drops(1),
                Received::Message(ServerMessage::State(request)) => {
                    if let StateRequest::Restore { is_repair: true, .. } = request {
                        self.connection.channel.news.push_back(RoomNews::Repairing);
                    }
                    self.custody.handle(request)?;
                }
                Received::Message(ServerMessage::Token { tick, token }) => {
                    self.token = Some((tick, token))
                }
                Received::Message(ServerMessage::Report(report)) => self.relay = report,
                Received::Message(ServerMessage::Feedback(feedback)) => {
                    self.outbox.steer(feedback, &mut self.connection.channel.link);
                }
                Received::Message(_) => return Err(ConnectionError::Garbled),
            }
        }
        Ok(())
    }

    fn rewind(&mut self, tick: u32) {
        self.busy.clear();
        self.reconciler = None;
        (self.polled_tick, self.final_tick, self.waiting_bytes) = (tick, tick, 0);
        (self.awaits_state, self.latest_tick) = (true, self.latest_tick.max(tick));
    }

    fn queue_ticks(&mut self, bytes: &[u8]) -> Result<(), ConnectionError> {
        let run = NativeCodec.decode_ticks(bytes, self.final_tick)?;
        self.waiting_bytes += run.busy.iter().map(TickOrders::size_in_memory).sum::<usize>();
        if self.waiting_bytes > MAX_WAITING_BYTES {
            return Err(ConnectionError::Garbled);
        }
        let player = self.connection.player();
        let is_own = |it: &&TimestampedOrder| {
            it.player == player && !matches!(it.order, PlayerOrder::Presence(_))
        };
        let new = run.busy.iter().filter(|busy| busy.tick > self.latest_tick);
        self.outbox.count_settled(new.flat_map(|busy| &busy.orders).filter(is_own).count());
        self.busy.extend(run.busy);
        (self.final_tick, self.latest_tick) = (run.last_tick, self.latest_tick.max(run.last_tick));
        Ok(())
    }

    fn next_tick_us(&self) -> Option<u64> {
        let is_wanted = self.polled_tick < self.final_tick && !self.has_ended && !self.awaits_state;
        // With no connection left, nothing is gained by holding ticks back.
        is_wanted.then(|| {
            if self.error.is_some() { 0 } else { self.playout.due_us(self.polled_tick + 1) }
        })
    }

    fn send_sync_hashes(&mut self) {
        let channel = &mut self.connection.channel;
        self.reports.send_sync_hashes(channel, self.latest_tick, self.received_us);
    }

    fn round_trip_us(&self) -> u32 {
        self.connection.channel.link.round_trip().smoothed_us().unwrap_or(0) as u32
    }
}

impl<T: Transport> NetworkModel for RelayLockstepNetwork<T> {
    fn submit_order(&mut self, order: PlayerOrder, clicked_us: u64) {
        if !self.is_spectator() {
            let stamp_us = self.connection.channel.clock.relay_time_us(clicked_us);
            self.outbox.push(StampedOrder { stamp_us, order });
        }
    }

    fn poll_request(&mut self) -> Option<SimRequest> {
        if let Some(seed) = self.disclosed_seed.take() {
            return Some(SimRequest::Disclose(seed));
        }
        if let Some(run) = self.custody.history.pop_front() {
            return Some(SimRequest::Recall(run));
        }
        if !self.awaits_state {
            let sim_tick = if self.has_ended { u32::MAX } else { self.polled_tick };
            return self.custody.take_testimony_request(sim_tick);
        }
        let request = self.custody.take_restore_request(self.polled_tick)?;
        (self.awaits_state, self.has_ended, self.reports) = (false, false, Reports::new());
        self.connection.channel.send(&ClientMessage::State(StateReport::Restored));
        Some(request)
    }

    fn poll_tick(&mut self, now_us: u64) -> Option<TickOrders> {
        self.receive(now_us);
        self.next_tick_us().filter(|&due_us| due_us <= now_us)?;
        self.polled_tick += 1;
        let tick = self.polled_tick;
        let Some(busy) = self.busy.pop_front_if(|next| next.tick == tick) else {
            return Some(TickOrders { tick, orders: Vec::new() });
        };
        self.waiting_bytes -= busy.size_in_memory();
        Some(busy)
    }

    fn poll_state(&mut self, observation: &mut Observation, now_us: u64) -> bool {
        self.reconcile(observation, now_us)
    }

    fn follow(&mut self, seat: PlayerId) {
        self.ask_for_view(seat);
    }

    fn flush(&mut self, now_us: u64) -> u64 {
        if let Some((_, token)) = self.token.take_if(|(tick, _)| *tick <= self.polled_tick) {
            self.connection.channel.send(&ClientMessage::Alive { token });
            // The other reports go in the same packet, since each costs the room a read.
            self.send_sync_hashes();
            self.next_metrics_us = now_us;
        }
        if now_us >= self.next_metrics_us {
            self.next_metrics_us = now_us + METRICS_INTERVAL_US;
            let metrics = ClientMetrics {
                round_trip_us: self.round_trip_us(),
                frames_per_second: self.workload.frames_per_second,
                arrival_cushion_us: self.playout.take_cushion_us(),
                tick_processing_us: self.workload.tick_us,
            };
            self.connection.channel.send(&ClientMessage::Metrics(metrics));
        }
        self.reports.send_state_hashes(&mut self.connection.channel);
        self.custody.upload(&mut self.connection.channel);
        self.outbox.flush(&mut self.connection.channel.link, now_us);
        let link_us = self.connection.channel.flush(now_us);
        [self.outbox.next_deadline_us(), self.next_tick_us(), self.next_state_us()]
            .into_iter()
            .flatten()
            .fold(link_us, u64::min)
    }

    fn report_workload(&mut self, workload: Workload) {
        self.workload = workload;
    }

    fn report_sync_hash(&mut self, tick: u32, hash: SyncHash) {
        if !self.is_spectator() && self.reports.add_sync_hash(tick, hash) {
            self.send_sync_hashes();
        }
    }

    fn report_state_hash(&mut self, tick: u32, hash: StateHash) {
        // The fast hashes go first, since they tell the very tick at which a desync began.
        self.send_sync_hashes();
        if self.reports.add_state_hash(tick, hash) {
            self.reports.send_state_hashes(&mut self.connection.channel);
        }
    }

    fn report_keyframe(&mut self, tick: u32, snapshot: Vec<u8>) {
        if self.is_spectator() {
            let hash = Snapshot::claimed_hash(&snapshot);
            return hash.into_iter().for_each(|hash| self.report_state_hash(tick, hash));
        }
        self.send_sync_hashes();
        self.reports.send_state_hashes(&mut self.connection.channel);
        self.custody.vouch(tick, snapshot, &mut self.connection.channel);
    }

    fn report_evidence(&mut self, tick: u32, snapshot: Option<Vec<u8>>) {
        self.connection.channel.send(&ClientMessage::State(self.custody.testify(tick, snapshot)));
    }

    fn report_chronicle(&mut self, chronicle: &[(u32, Act)]) {
        let news = chronicle.get(self.reports.acts..).filter(|_| !self.is_spectator());
        for acts in news.unwrap_or_default().chunks(MAX_ACTS_PER_REPORT) {
            let first = self.reports.acts as u16;
            self.connection.channel.send(&ClientMessage::Chronicle { first, acts: acts.to_vec() });
            self.reports.acts += acts.len();
        }
    }

    fn report_game_ended(&mut self, outcome: &Outcome, hash: StateHash) {
        self.has_ended = true;
        self.outbox.sign_soon();
        self.send_sync_hashes();
        self.reports.send_state_hashes(&mut self.connection.channel);
        self.connection.channel.send(&ClientMessage::Ended { outcome: outcome.clone(), hash });
    }

    fn status(&self) -> NetworkStatus {
        match (self.error, self.awaits_state) {
            (Some(_), _) => NetworkStatus::Disconnected,
            (None, true) => NetworkStatus::Downloading(self.custody.download_percent()),
            // Before the first tick, the snapshot is part of loading.
            (None, false)
                if let Some(percent @ ..100) = self.reconciler.as_ref().map(|it| it.percent)
                    && self.latest_tick > 0 =>
            {
                NetworkStatus::Downloading(percent)
            }
            (None, false) => NetworkStatus::Active,
        }
    }

    fn diagnostics(&self) -> NetworkDiagnostics {
        let goal_tick = match self.error {
            // The relay ticks on until everybody has reported, but there is nothing to catch up on.
            _ if self.has_ended && !self.awaits_state => self.polled_tick,
            Some(_) if self.awaits_state => self.polled_tick,
            Some(_) => self.final_tick,
            None => self.latest_tick,
        };
        let mut figures = NetworkDiagnostics::default();
        figures.round_trip_us = self.round_trip_us();
        figures.ticks_behind = goal_tick.saturating_sub(self.polled_tick);
        figures.orders_dropped = self.outbox.orders_dropped;
        figures.buffer_us = self.playout.buffer_us();
        figures.loss_percent = (self.connection.channel.link.loss_per_mille() / 10) as u8;
        figures.desync_tick = self.custody.desync_tick;
        figures.relay = self.relay.clone();
        figures.fog = self.reconciler.as_ref().map(|it| it.diagnostics.clone());
        figures
    }
}
