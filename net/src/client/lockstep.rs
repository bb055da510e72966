//! The network model of a match in a room.

use std::collections::VecDeque;

use ic_protocol::wire::{ClientMessage, ServerMessage};
use ic_protocol::{
    NetworkDiagnostics, NetworkModel, NetworkStatus, Outcome, PlayerOrder, StateHash, SyncHash,
    TickOrders, Transport,
};

use super::{Connection, ConnectionError, InGame, RoomNews};

const HASHES_PER_REPORT: usize = 15;
/// The relay has stopped comparing ticks this old, and reporting a whole catch-up would be a flood.
const MAX_REPORT_LAG_TICKS: u32 = 512;
/// More than a room's whole log. Only a broken room gets here.
const MAX_WAITING_BYTES: usize = 64 * 1024 * 1024;

/// Sends orders to a room's relay, stamped in its time, and yields the ticks that it closes.
pub struct RelayLockstepNetwork<T> {
    connection: Connection<InGame, T>,
    polled_tick: u32,
    final_tick: u32,
    /// The ticks with orders between those two.
    busy: VecDeque<TickOrders>,
    waiting_bytes: usize,
    unreported: Vec<SyncHash>,
    first_unreported_tick: u32,
    orders_dropped: u32,
    desync_tick: Option<u32>,
    error: Option<ConnectionError>,
}

impl<T: Transport> RelayLockstepNetwork<T> {
    /// The network of a sim that stands at `tick`: 0 unless it is resuming.
    pub fn new(connection: Connection<InGame, T>, tick: u32) -> Self {
        Self {
            connection,
            polled_tick: tick,
            final_tick: tick,
            busy: VecDeque::new(),
            waiting_bytes: 0,
            unreported: Vec::new(),
            first_unreported_tick: 0,
            orders_dropped: 0,
            desync_tick: None,
            error: None,
        }
    }

    /// Tells the room that this client is ready to play. No tick comes before that.
    pub fn announce_loaded(&mut self) {
        self.connection.channel.send(&ClientMessage::Loaded { tick: self.final_tick });
    }

    /// Reads what has arrived. Polling for ticks does this too.
    pub fn receive(&mut self, now_us: u64) {
        if self.error.is_none() {
            self.error = self.read_messages(now_us).err();
        }
    }

    /// Why the connection ended, if it has.
    pub fn error(&self) -> Option<ConnectionError> {
        self.error
    }

    /// Says something to the room.
    pub fn chat(&mut self, text: String) {
        self.connection.channel.send(&ClientMessage::Chat(text));
    }

    /// The next piece of news that has come in.
    pub fn next_news(&mut self) -> Option<RoomNews> {
        self.connection.channel.news.pop_front()
    }

    /// Gives the seat up, which surrenders a match that is still on.
    pub fn leave(mut self) {
        self.connection.channel.send(&ClientMessage::Leave);
    }

    fn read_messages(&mut self, now_us: u64) -> Result<(), ConnectionError> {
        while let Some(message) = self.connection.channel.receive(now_us)? {
            match message {
                ServerMessage::Ticks { last_tick, busy } => self.queue_ticks(last_tick, busy)?,
                ServerMessage::OrderDropped(_) => {
                    self.orders_dropped = self.orders_dropped.saturating_add(1);
                }
                ServerMessage::Desync { tick } => self.desync_tick = Some(tick),
                _ => return Err(ConnectionError::Garbled),
            }
        }
        Ok(())
    }

    fn queue_ticks(
        &mut self,
        last_tick: u32,
        busy: Vec<TickOrders>,
    ) -> Result<(), ConnectionError> {
        let mut previous_tick = self.final_tick;
        for tick in busy {
            self.waiting_bytes += tick.size_in_memory();
            if tick.tick <= previous_tick || self.waiting_bytes > MAX_WAITING_BYTES {
                return Err(ConnectionError::Garbled);
            }
            previous_tick = tick.tick;
            self.busy.push_back(tick);
        }
        if last_tick < previous_tick {
            return Err(ConnectionError::Garbled);
        }
        self.final_tick = last_tick;
        Ok(())
    }

    fn report(&mut self, tick: u32, message: &ClientMessage) {
        if self.final_tick.saturating_sub(tick) <= MAX_REPORT_LAG_TICKS {
            self.connection.channel.send(message);
        }
    }

    fn flush_sync_hashes(&mut self) {
        let hashes = std::mem::take(&mut self.unreported);
        let first_tick = self.first_unreported_tick;
        self.report(first_tick, &ClientMessage::SyncHashes { first_tick, hashes });
    }
}

impl<T: Transport> NetworkModel for RelayLockstepNetwork<T> {
    fn submit_order(&mut self, order: PlayerOrder, now_us: u64) {
        let channel = &mut self.connection.channel;
        channel
            .send(&ClientMessage::Order { stamp_us: channel.clock.relay_time_us(now_us), order });
    }

    fn poll_tick(&mut self, now_us: u64) -> Option<TickOrders> {
        self.receive(now_us);
        if self.polled_tick == self.final_tick {
            return None;
        }
        self.polled_tick += 1;
        let tick = self.polled_tick;
        let Some(busy) = self.busy.pop_front_if(|next| next.tick == tick) else {
            return Some(TickOrders { tick, orders: Vec::new() });
        };
        self.waiting_bytes -= busy.size_in_memory();
        Some(busy)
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
            round_trip_us: self.connection.channel.clock.round_trip_us(),
            ticks_behind: self.final_tick - self.polled_tick,
            orders_dropped: self.orders_dropped,
        }
    }
}
