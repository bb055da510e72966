//! The network model of a match in a room.

use std::collections::VecDeque;

use ic_protocol::codec::{NativeCodec, OrderCodec, StampedOrder};
use ic_protocol::wire::{ClientMessage, ClientMetrics, Lane, RelayReport, ServerMessage};
use ic_protocol::{
    NetworkDiagnostics, NetworkModel, NetworkStatus, Outcome, PlayerOrder, StateHash, SyncHash,
    TickOrders, Transport, Workload,
};

use super::channel::Received;
use super::outbox::Outbox;
use super::playout::Playout;
use super::{Connection, ConnectionError, InGame, RoomNews};
use crate::TokenBucket;

const HASHES_PER_REPORT: usize = 15;
const METRICS_INTERVAL_US: u64 = 500_000;
/// Reporting every hash of a catch-up would be a flood.
const REPORT_LIMIT: TokenBucket = TokenBucket::new(64, 20);
/// The relay has stopped comparing ticks this old.
const MAX_REPORT_LAG_TICKS: u32 = 512;
/// More than a room's whole log. Only a broken room gets here.
const MAX_WAITING_BYTES: usize = 64 * 1024 * 1024;

/// Sends orders to a room's relay, stamped in its time, and yields the ticks that it closes.
pub struct RelayLockstepNetwork<T> {
    connection: Connection<InGame, T>,
    outbox: Outbox,
    playout: Playout,
    polled_tick: u32,
    final_tick: u32,
    /// The ticks with orders between those two.
    busy: VecDeque<TickOrders>,
    waiting_bytes: usize,
    unreported: Vec<SyncHash>,
    first_unreported_tick: u32,
    reports: TokenBucket,
    received_us: u64,
    /// A tick, and what to answer once it has run.
    token: Option<(u32, u32)>,
    workload: Workload,
    next_metrics_us: u64,
    relay: RelayReport,
    desync_tick: Option<u32>,
    has_ended: bool,
    error: Option<ConnectionError>,
}

impl<T: Transport> RelayLockstepNetwork<T> {
    /// The network of a sim that stands at `tick`: 0 unless it is resuming.
    pub fn new(mut connection: Connection<InGame, T>, tick: u32) -> Self {
        let (identity, channel) = ((*connection.state.identity).clone(), &mut connection.channel);
        Self {
            outbox: Outbox::new(identity, channel.handshake_hash, &mut channel.link),
            playout: Playout::new(connection.setup().speed.tick_us()),
            connection,
            polled_tick: tick,
            final_tick: tick,
            busy: VecDeque::new(),
            waiting_bytes: 0,
            unreported: Vec::new(),
            first_unreported_tick: 0,
            reports: REPORT_LIMIT,
            received_us: 0,
            token: None,
            workload: Workload::default(),
            next_metrics_us: 0,
            relay: RelayReport::default(),
            desync_tick: None,
            has_ended: false,
            error: None,
        }
    }

    /// Tells the room that this client is ready to play. No tick comes before that. Call it once.
    pub fn announce_loaded(&mut self) {
        self.connection.channel.send(&ClientMessage::Loaded { tick: self.final_tick });
    }

    /// Reads what has arrived. Polling for ticks does this too.
    pub fn receive(&mut self, now_us: u64) {
        self.received_us = now_us;
        let first_tick = self.final_tick.saturating_add(1);
        if self.error.is_none() {
            self.error = self.read_messages(now_us).err();
        }
        if self.final_tick >= first_tick {
            self.playout.observe(first_tick, self.final_tick, now_us);
        }
    }

    /// Why the connection ended, if it has.
    pub fn error(&self) -> Option<ConnectionError> {
        self.error
    }

    /// Whether orders have been given that the room has not acknowledged.
    pub fn has_orders_in_flight(&self) -> bool {
        self.connection.channel.link.backlog_bytes(Lane::Orders) > 0
    }

    /// The connection that it runs on.
    pub fn connection(&self) -> &Connection<InGame, T> {
        &self.connection
    }

    /// Says something to the room.
    pub fn chat(&mut self, text: String) {
        self.connection.channel.send(&ClientMessage::Chat(text));
    }

    /// The next piece of news that has come in.
    pub fn next_news(&mut self) -> Option<RoomNews> {
        self.connection.next_news()
    }

    /// Gives the seat up, which surrenders a match that is still on.
    pub fn leave(self, now_us: u64) {
        self.connection.leave(now_us);
    }

    fn read_messages(&mut self, now_us: u64) -> Result<(), ConnectionError> {
        while let Some(received) = self.connection.channel.receive(now_us)? {
            match received {
                Received::Ticks(bytes) => self.queue_ticks(&bytes)?,
                Received::Message(ServerMessage::OrderDropped(_)) => self.outbox.count_drops(1),
                Received::Message(ServerMessage::Desync { tick }) => self.desync_tick = Some(tick),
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

    fn queue_ticks(&mut self, bytes: &[u8]) -> Result<(), ConnectionError> {
        let run = NativeCodec.decode_ticks(bytes, self.final_tick)?;
        self.waiting_bytes += run.busy.iter().map(TickOrders::size_in_memory).sum::<usize>();
        if self.waiting_bytes > MAX_WAITING_BYTES {
            return Err(ConnectionError::Garbled);
        }
        self.busy.extend(run.busy);
        self.final_tick = run.last_tick;
        Ok(())
    }

    fn next_tick_us(&self) -> Option<u64> {
        let is_wanted = self.polled_tick < self.final_tick && !self.has_ended;
        // With no connection left, nothing is gained by holding ticks back.
        is_wanted.then(|| {
            if self.error.is_some() { 0 } else { self.playout.due_us(self.polled_tick + 1) }
        })
    }

    fn report(&mut self, tick: u32, message: &ClientMessage) {
        if self.final_tick.saturating_sub(tick) <= MAX_REPORT_LAG_TICKS
            && self.reports.take(1, self.received_us)
        {
            self.connection.channel.send(message);
        }
    }

    fn flush_sync_hashes(&mut self) {
        let hashes = std::mem::take(&mut self.unreported);
        let first_tick = self.first_unreported_tick;
        self.report(first_tick, &ClientMessage::SyncHashes { first_tick, hashes });
    }

    fn round_trip_us(&self) -> u32 {
        self.connection.channel.link.round_trip().smoothed_us().unwrap_or(0) as u32
    }
}

impl<T: Transport> NetworkModel for RelayLockstepNetwork<T> {
    fn submit_order(&mut self, order: PlayerOrder, clicked_us: u64) {
        let stamp_us = self.connection.channel.clock.relay_time_us(clicked_us);
        self.outbox.push(StampedOrder { stamp_us, order });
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

    fn flush(&mut self, now_us: u64) -> u64 {
        if let Some((_, token)) = self.token.take_if(|(tick, _)| *tick <= self.polled_tick) {
            self.connection.channel.send(&ClientMessage::Alive { token });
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
        self.outbox.flush(&mut self.connection.channel.link, now_us);
        let link_us = self.connection.channel.flush(now_us);
        [self.outbox.next_deadline_us(), self.next_tick_us()]
            .into_iter()
            .flatten()
            .fold(link_us, u64::min)
    }

    fn report_workload(&mut self, workload: Workload) {
        self.workload = workload;
    }

    fn report_sync_hash(&mut self, tick: u32, hash: SyncHash) {
        if self.unreported.is_empty() {
            self.first_unreported_tick = tick;
        }
        self.unreported.push(hash);
        if self.unreported.len() == HASHES_PER_REPORT {
            self.flush_sync_hashes();
        }
    }

    fn report_state_hash(&mut self, tick: u32, hash: StateHash) {
        self.report(tick, &ClientMessage::StateHash { tick, hash });
    }

    fn report_game_ended(&mut self, outcome: &Outcome) {
        self.has_ended = true;
        self.flush_sync_hashes();
        self.connection.channel.send(&ClientMessage::Ended(outcome.clone()));
    }

    fn status(&self) -> NetworkStatus {
        match (self.error, self.desync_tick) {
            (Some(_), _) => NetworkStatus::Disconnected,
            (None, Some(tick)) => NetworkStatus::DesyncDetected(tick),
            (None, None) => NetworkStatus::Active,
        }
    }

    fn diagnostics(&self) -> NetworkDiagnostics {
        NetworkDiagnostics {
            round_trip_us: self.round_trip_us(),
            ticks_behind: self.final_tick - self.polled_tick,
            orders_dropped: self.outbox.orders_dropped,
            buffer_us: self.playout.buffer_us(),
            loss_percent: (self.connection.channel.link.loss_per_mille() / 10) as u8,
            relay: self.relay.clone(),
        }
    }
}
