//! The clock of a match, and the order of its orders.

mod hashes;
mod sender;
#[cfg(test)]
mod tests;

use ic_protocol::limits::MAX_ORDERS_PER_TICK;
use ic_protocol::wire::DropReason;
use ic_protocol::{
    GameSpeed, PlayerId, PlayerOrder, StateHash, SyncHash, TickOrders, TimestampedOrder,
};

use hashes::HashLedger;
use sender::Sender;

/// The longest that a tick stays open past its end.
const MAX_HOLD_US: u64 = 60_000;
/// The hold changes by this much a tick at most, so that nobody sees the rhythm change.
const HOLD_STEP_US: u64 = 1_000;
/// After a longer stop of the host's process, the match resumes instead of racing ahead.
const MAX_ARREARS_US: u64 = 1_000_000;

/// Owns a match's clock: it sorts orders by the time of their click, closes each tick on time
/// whoever is late, and compares the players' hashes.
///
/// Feed it with [`receive_order`](Self::receive_order) and the `compare_*` methods. At each
/// [`next_deadline_us`](Self::next_deadline_us), call [`close_tick`](Self::close_tick) until it
/// gives `None`.
pub struct RelayCore {
    tick_us: u64,
    closed_tick: u32,
    open_tick_start_us: u64,
    hold_us: u64,
    senders: Vec<Sender>,
    /// In order of arrival.
    pending: Vec<Pending>,
    sync_hashes: HashLedger<SyncHash>,
    state_hashes: HashLedger<StateHash>,
}

struct Pending {
    stamp_us: u64,
    player: PlayerId,
    order: PlayerOrder,
}

impl RelayCore {
    /// A match of `players` seats whose first tick opens at `now_us`.
    pub fn new(players: usize, speed: GameSpeed, now_us: u64) -> Self {
        Self {
            tick_us: speed.tick_us().into(),
            closed_tick: 0,
            open_tick_start_us: now_us,
            hold_us: 0,
            senders: vec![Sender::new(); players],
            pending: Vec::new(),
            sync_hashes: HashLedger::default(),
            state_hashes: HashLedger::default(),
        }
    }

    /// The last tick that is final.
    pub fn tick(&self) -> u32 {
        self.closed_tick
    }

    /// Notes a player's measured round trip; `None` while they are away.
    pub fn set_round_trip(&mut self, player: PlayerId, round_trip_us: Option<u32>) {
        if let Some(sender) = self.senders.get_mut(player.index()) {
            sender.set_round_trip(round_trip_us);
        }
    }

    /// Takes an order whose sender says that it was given at `stamp_us`. An order whose tick has
    /// closed runs in the next one.
    pub fn receive_order(
        &mut self,
        player: PlayerId,
        stamp_us: u64,
        order: PlayerOrder,
        now_us: u64,
    ) -> Result<(), DropReason> {
        let waiting = self.pending.iter().filter(|pending| pending.player == player).count();
        let sender = self.senders.get_mut(player.index()).filter(|_| waiting < MAX_ORDERS_PER_TICK);
        let stamp_us = sender.ok_or(DropReason::TooMany)?.admit(stamp_us, &order, now_us)?;
        self.pending.push(Pending { stamp_us, player, order });
        Ok(())
    }

    /// Surrenders for a player who has left, after whatever they had sent.
    pub fn forfeit(&mut self, player: PlayerId, now_us: u64) {
        self.pending.push(Pending { stamp_us: now_us, player, order: PlayerOrder::Surrender });
    }

    /// When the open tick closes.
    pub fn next_deadline_us(&self) -> u64 {
        self.open_tick_start_us + self.tick_us + self.hold_us
    }

    /// Closes the open tick if its time has come.
    pub fn close_tick(&mut self, now_us: u64) -> Option<TickOrders> {
        let arrears_us = now_us.checked_sub(self.next_deadline_us())?;
        if arrears_us > MAX_ARREARS_US {
            self.open_tick_start_us += arrears_us;
        }
        let start_us = self.open_tick_start_us;
        let end_us = start_us + self.tick_us;
        self.open_tick_start_us = end_us;
        self.closed_tick += 1;
        let tick = self.closed_tick;

        // The sort is stable, so one player's orders keep their sequence. Ties between players
        // rotate with the tick, so that no seat always wins them.
        let seats = self.senders.len().max(1);
        self.pending.sort_by_key(|pending| {
            (pending.stamp_us, (pending.player.index() + tick as usize) % seats)
        });
        let due = self.pending.partition_point(|pending| pending.stamp_us < end_us);
        let orders =
            self.pending.drain(..due).map(|Pending { stamp_us, player, order }| TimestampedOrder {
                player,
                sub_tick_us: stamp_us.saturating_sub(start_us) as u32,
                order,
            });
        let orders = orders.collect();

        self.senders.iter_mut().for_each(Sender::refill);
        self.adapt_hold();
        Some(TickOrders { tick, orders })
    }

    /// Whether a fast hash agrees with those that were reported for its tick before.
    pub fn compare_sync_hash(&mut self, tick: u32, hash: SyncHash) -> bool {
        self.sync_hashes.agrees(tick, hash, self.closed_tick)
    }

    /// Whether a full hash agrees with those that were reported for its tick before.
    pub fn compare_state_hash(&mut self, tick: u32, hash: StateHash) -> bool {
        self.state_hashes.agrees(tick, hash, self.closed_tick)
    }

    /// Holds ticks open for the slowest link that fits. A slower one is left out, so it costs the
    /// others nothing.
    fn adapt_hold(&mut self) {
        let delays = self.senders.iter().filter_map(Sender::delay_us);
        let wanted_us = delays.filter(|&delay_us| delay_us <= MAX_HOLD_US).max().unwrap_or(0);
        self.hold_us =
            wanted_us.clamp(self.hold_us.saturating_sub(HOLD_STEP_US), self.hold_us + HOLD_STEP_US);
    }
}
