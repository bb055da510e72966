//! The same connection while the server alone runs the match.

use ic_protocol::fog::Observation;
use ic_protocol::wire::ClientMessage;
use ic_protocol::{PlayerId, Transport};

use super::RelayLockstepNetwork;
use crate::ConnectionError;
use crate::seed::Hashes;

impl<T: Transport> RelayLockstepNetwork<T> {
    pub(super) fn queue_state(&mut self, bytes: &[u8], now_us: u64) -> Result<(), ConnectionError> {
        // The last datagrams can come after the end.
        let Some(reconciler) = &mut self.reconciler else { return Ok(()) };
        if let Some(tick) = reconciler.receive(bytes, now_us)?.filter(|&it| it > self.latest_tick) {
            // A lost tick is never waited for, so it says nothing of how long to hold the others.
            self.playout.observe(tick, tick, now_us);
            self.latest_tick = tick;
        }
        Ok(())
    }

    pub(super) fn take_disclosure(
        &mut self,
        seed: u64,
        shares: &Hashes,
    ) -> Result<(), ConnectionError> {
        if self.connection.veil().is_none() {
            return Err(ConnectionError::Garbled);
        }
        if self.connection.state.share.as_ref().is_some_and(|it| !it.bears_out(seed, shares)) {
            return Err(ConnectionError::UnfairSeed);
        }
        (self.reconciler, self.disclosed_seed) = (None, Some(seed));
        Ok(())
    }

    pub(super) fn next_state_us(&self) -> Option<u64> {
        Some(self.playout.due_us(self.reconciler.as_ref()?.next_tick()?))
    }

    pub(super) fn reconcile(&mut self, observation: &mut Observation, now_us: u64) -> bool {
        let Some(reconciler) = &mut self.reconciler else { return false };
        let mut has_advanced = false;
        while let Some(tick) =
            reconciler.next_tick().filter(|&it| self.playout.due_us(it) <= now_us)
        {
            self.polled_tick = reconciler.advance(tick);
            (self.final_tick, has_advanced) = (self.polled_tick, true);
        }
        // Half a snapshot would look like a lost army.
        let is_shown = has_advanced && reconciler.percent == 100;
        if is_shown {
            let orders_before = reconciler.orders_run;
            reconciler.write(observation);
            self.outbox.count_settled(reconciler.orders_run.saturating_sub(orders_before) as usize);
        }
        is_shown
    }

    pub(super) fn ask_for_view(&mut self, seat: PlayerId) {
        if self.reconciler.is_some() && std::mem::replace(&mut self.followed, seat) != seat {
            self.connection.channel.send(&ClientMessage::Follow(seat));
        }
    }
}
