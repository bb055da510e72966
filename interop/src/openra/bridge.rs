//! An OpenRA order stream as this game's ticks, for watching only.
//!
//! The stream holds no world, so its ids name nothing in this game's sim. This is not cross-play.

use std::collections::BTreeMap;

use ic_protocol::limits::{MAX_ORDERS_PER_TICK, MAX_PLAYERS};
use ic_protocol::{
    Act, BridgeDiagnostics, NetworkDiagnostics, NetworkModel, NetworkStatus, Outcome, PlayerId,
    PlayerOrder, SimRequest, StateHash, SyncHash, TickOrders, TimestampedOrder, Workload,
};

use super::orders::push_merged;
use super::{OpenRACodec, Packet, Payload};
use crate::counts::Counts;

/// No client is this far ahead of another, so a stream without checksums still moves.
const MAX_OPEN_FRAMES: u32 = 64;
/// Past this many, the ticks are not being taken, and further orders are dropped.
const MAX_WAITING_ORDERS: usize = 65_536;

/// Turns OpenRA's packets into ticks, one for each frame. Clients get seats as they first give orders.
pub struct ProtocolAdapter {
    codec: OpenRACodec,
    clients: Vec<i32>,
    /// By frame and seat.
    waiting: BTreeMap<(u32, u8), Vec<PlayerOrder>>,
    waiting_orders: usize,
    polled_tick: u32,
    final_tick: u32,
    latest_tick: u32,
    has_ended: bool,
    translated: Counts,
    dropped: Counts,
    /// The length that the translated orders had.
    pub(crate) translated_bytes: u64,
}

impl ProtocolAdapter {
    /// One that has had no packet yet.
    pub fn new(codec: OpenRACodec) -> Self {
        Self {
            codec,
            clients: Vec::new(),
            waiting: BTreeMap::new(),
            waiting_orders: 0,
            polled_tick: 0,
            final_tick: 0,
            latest_tick: 0,
            has_ended: false,
            translated: Counts::default(),
            dropped: Counts::default(),
            translated_bytes: 0,
        }
    }

    /// Takes the stream's next packet. Those of the lobby and of chat, at frame 0, are passed over.
    pub fn receive(&mut self, packet: &Packet) {
        self.latest_tick = self.latest_tick.max(packet.frame);
        match &packet.payload {
            // Nobody can run a frame before all of its orders have come.
            Payload::Checksum { .. } => self.final_tick = self.final_tick.max(packet.frame),
            Payload::Orders(orders) if packet.frame > 0 && !orders.is_empty() => {
                let (seat, mut own) = (self.seat(packet.client), Vec::new());
                for order in orders {
                    let has_space =
                        own.len() < MAX_ORDERS_PER_TICK && self.waiting_orders < MAX_WAITING_ORDERS;
                    match self.codec.to_native(order).ok().filter(|_| seat.is_some() && has_space) {
                        Some(native) => {
                            self.translated.add(&order.name);
                            self.translated_bytes +=
                                order.encode(self.codec.layout).map_or(0, |it| it.len() as u64);
                            push_merged(&mut own, native);
                        }
                        None => self.dropped.add(&order.name),
                    }
                }
                if let Some(seat) = seat.filter(|_| !own.is_empty()) {
                    // A late order runs in the next open tick, as at a relay.
                    let tick = packet.frame.max(self.final_tick.saturating_add(1));
                    self.latest_tick = self.latest_tick.max(tick);
                    self.waiting_orders += own.len();
                    self.waiting.entry((tick, seat)).or_default().extend(own);
                }
            }
            _ => {}
        }
        self.final_tick = self.final_tick.max(self.latest_tick.saturating_sub(MAX_OPEN_FRAMES));
    }

    /// No more packets will come, so every tick is final.
    pub fn end(&mut self) {
        (self.final_tick, self.has_ended) = (self.latest_tick, true);
    }

    /// The next tick, if it is final. OpenRA has no time within a frame, so orders run in the sequence
    /// of their seats.
    pub fn next_tick(&mut self) -> Option<TickOrders> {
        let tick = (self.polled_tick < self.final_tick).then(|| self.polled_tick + 1)?;
        let mut orders = Vec::new();
        while let Some(entry) = self.waiting.first_entry().filter(|it| it.key().0 == tick) {
            let player = PlayerId(entry.key().1);
            orders.extend(entry.remove().into_iter().map(|order| TimestampedOrder {
                player,
                sub_tick_us: 0,
                order,
            }));
        }
        self.waiting_orders -= orders.len();
        self.polled_tick = tick;
        Some(TickOrders { tick, orders })
    }

    fn seat(&mut self, client: i32) -> Option<u8> {
        if !self.clients.contains(&client) && self.clients.len() < MAX_PLAYERS {
            self.clients.push(client);
        }
        self.clients.iter().position(|it| *it == client).map(|seat| seat as u8)
    }
}

/// A [`NetworkModel`] that plays a [`ProtocolAdapter`]'s ticks at OpenRA's pace.
///
/// It only observes: its own player's orders are dropped and counted. It reports no hash and no
/// result to anybody, so nothing that it plays can be ranked.
pub struct NetcodeBridgeModel {
    adapter: ProtocolAdapter,
    frame_us: u64,
    due_us: u64,
    orders_dropped: u32,
}

impl NetcodeBridgeModel {
    /// Tick `n` is due `n` frames after `now_us`. With frames of no length, each is due once it is final.
    pub fn new(adapter: ProtocolAdapter, frame_us: u64, now_us: u64) -> Self {
        Self { adapter, frame_us, due_us: now_us.saturating_add(frame_us), orders_dropped: 0 }
    }

    /// Where to put the stream's packets.
    pub fn adapter_mut(&mut self) -> &mut ProtocolAdapter {
        &mut self.adapter
    }
}

impl NetworkModel for NetcodeBridgeModel {
    fn submit_order(&mut self, _: PlayerOrder, _: u64) {
        self.orders_dropped = self.orders_dropped.saturating_add(1);
    }

    fn poll_request(&mut self) -> Option<SimRequest> {
        None
    }

    fn poll_tick(&mut self, now_us: u64) -> Option<TickOrders> {
        let tick = (self.due_us <= now_us).then(|| self.adapter.next_tick())??;
        self.due_us = self.due_us.saturating_add(self.frame_us);
        Some(tick)
    }

    fn flush(&mut self, now_us: u64) -> u64 {
        if self.due_us > now_us { self.due_us } else { now_us.saturating_add(self.frame_us) }
    }

    fn report_workload(&mut self, _: Workload) {}

    fn report_sync_hash(&mut self, _: u32, _: SyncHash) {}

    fn report_state_hash(&mut self, _: u32, _: StateHash) {}

    fn report_keyframe(&mut self, _: u32, _: Vec<u8>) {}

    fn report_evidence(&mut self, _: u32, _: Option<Vec<u8>>) {}

    fn report_chronicle(&mut self, _: &[(u32, Act)]) {}

    fn report_game_ended(&mut self, _: &Outcome, _: StateHash) {}

    fn status(&self) -> NetworkStatus {
        match self.adapter.has_ended && self.adapter.polled_tick == self.adapter.final_tick {
            true => NetworkStatus::Disconnected,
            false => NetworkStatus::Active,
        }
    }

    fn diagnostics(&self) -> NetworkDiagnostics {
        let mut bridge = BridgeDiagnostics::default();
        (bridge.translated, bridge.dropped) =
            (self.adapter.translated.sorted(), self.adapter.dropped.sorted());
        let mut diagnostics = NetworkDiagnostics::default();
        diagnostics.ticks_behind = self.adapter.final_tick - self.adapter.polled_tick;
        (diagnostics.orders_dropped, diagnostics.bridge) =
            (self.orders_dropped, Some(Box::new(bridge)));
        diagnostics
    }
}
