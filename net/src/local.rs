//! The network model of a solo match.

use ic_protocol::limits::MAX_ORDERS_PER_TICK;
use ic_protocol::{
    Act, GameSpeed, NetworkDiagnostics, NetworkModel, NetworkStatus, Outcome, PlayerId,
    PlayerOrder, SimRequest, StateHash, SyncHash, TickOrders, TimestampedOrder, Workload,
};

/// After a longer gap, such as sleep, the match carries on from where it was.
const MAX_ARREARS_US: u64 = 250_000;

/// Makes ticks at the game's speed, and runs each order in the very next one.
pub struct LocalNetwork {
    player: PlayerId,
    tick_us: u64,
    tick: u32,
    tick_start_us: u64,
    pending: Vec<TimestampedOrder>,
    orders_dropped: u32,
}

impl LocalNetwork {
    /// A match for `player` that goes on from `tick` at `now_us`.
    pub fn new(player: PlayerId, speed: GameSpeed, tick: u32, now_us: u64) -> Self {
        Self {
            player,
            tick_us: speed.tick_us().into(),
            tick,
            tick_start_us: now_us,
            pending: Vec::new(),
            orders_dropped: 0,
        }
    }

    fn next_deadline_us(&self) -> u64 {
        self.tick_start_us + self.tick_us
    }
}

impl NetworkModel for LocalNetwork {
    fn submit_order(&mut self, order: PlayerOrder, clicked_us: u64) {
        if self.pending.len() == MAX_ORDERS_PER_TICK {
            self.orders_dropped += 1;
            return;
        }
        let sub_tick_us =
            clicked_us.saturating_sub(self.tick_start_us).min(self.tick_us - 1) as u32;
        self.pending.push(TimestampedOrder { player: self.player, sub_tick_us, order });
    }

    fn poll_request(&mut self) -> Option<SimRequest> {
        None
    }

    fn poll_tick(&mut self, now_us: u64) -> Option<TickOrders> {
        if now_us < self.next_deadline_us() {
            return None;
        }
        self.tick_start_us = self.next_deadline_us().max(now_us.saturating_sub(MAX_ARREARS_US));
        self.tick += 1;
        Some(TickOrders { tick: self.tick, orders: std::mem::take(&mut self.pending) })
    }

    fn flush(&mut self, _: u64) -> u64 {
        self.next_deadline_us()
    }

    // With one sim there is nobody to compare with, or to tell.
    fn report_workload(&mut self, _: Workload) {}
    fn report_sync_hash(&mut self, _: u32, _: SyncHash) {}
    fn report_state_hash(&mut self, _: u32, _: StateHash) {}
    fn report_keyframe(&mut self, _: u32, _: Vec<u8>) {}
    fn report_evidence(&mut self, _: u32, _: Option<Vec<u8>>) {}
    fn report_chronicle(&mut self, _: &[(u32, Act)]) {}

    fn report_game_ended(&mut self, _: &Outcome, _: StateHash) {}

    fn status(&self) -> NetworkStatus {
        NetworkStatus::Active
    }

    fn diagnostics(&self) -> NetworkDiagnostics {
        let mut diagnostics = NetworkDiagnostics::default();
        diagnostics.orders_dropped = self.orders_dropped;
        diagnostics
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drain(network: &mut LocalNetwork, now_us: u64) -> Vec<TickOrders> {
        std::iter::from_fn(|| network.poll_tick(now_us)).collect()
    }

    #[test]
    fn keeps_its_rate_however_it_is_polled() {
        let mut network = LocalNetwork::new(PlayerId(0), GameSpeed::Fastest, 0, 0);
        let ticks: usize = (1..=100).map(|poll| drain(&mut network, poll * 70_000).len()).sum();
        assert_eq!(ticks, 350);
    }

    #[test]
    fn runs_an_order_in_the_next_tick() {
        let mut network = LocalNetwork::new(PlayerId(1), GameSpeed::Fastest, 0, 0);
        network.submit_order(PlayerOrder::Surrender, 7_000);
        assert!(drain(&mut network, 19_999).is_empty());
        let order = PlayerOrder::Surrender;
        let orders = vec![TimestampedOrder { player: PlayerId(1), sub_tick_us: 7_000, order }];
        assert_eq!(drain(&mut network, 20_000), [TickOrders { tick: 1, orders }]);
    }

    #[test]
    fn does_not_play_through_a_sleep() {
        let mut network = LocalNetwork::new(PlayerId(0), GameSpeed::Fastest, 0, 0);
        assert_eq!(drain(&mut network, 3_600_000_000).len(), 13);
    }
}
