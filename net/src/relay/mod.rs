//! The clock of a match, and the order of its orders.

mod conduct;
mod filters;
#[cfg(test)]
mod tests;
mod timing;

use ic_protocol::codec::{NativeCodec, OrderCodec, StampedOrder};
use ic_protocol::limits::MAX_PLAYERS;
use ic_protocol::wire::{ClientMetrics, DropReason, LinkReport, RelayReport, TimingFeedback};
use ic_protocol::{GameSpeed, PlayerId, PlayerOrder, Presence, TickOrders, TimestampedOrder};

use conduct::Conduct;
use filters::{Filter, Incoming};
pub use timing::LinkTiming;
use timing::Timing;

/// The longest that a tick stays open past its end.
const MAX_HOLD_US: u64 = 60_000;
/// The hold changes slowly, so that nobody sees the rhythm change, and falls slower than it rises.
const HOLD_RISE_US: u64 = 1_000;
const HOLD_FALL_US: u64 = 100;
/// After a longer stop of the host's process, the match resumes instead of racing ahead.
const MAX_ARREARS_US: u64 = 1_000_000;
/// A player's orders past this wait for later ticks, or one large tick would stall every link.
const BYTES_PER_TICK: u32 = 1_024;
/// An order that is older than its link explains by this much was held back.
const HELD_BACK_US: u64 = 500_000;

/// Owns a match's clock: it sorts orders by the time of their click, and closes each tick on
/// time whoever is late.
///
/// Feed it with [`receive_order`](Self::receive_order) and what is known of each player. At each
/// [`next_deadline_us`](Self::next_deadline_us), call [`close_tick`](Self::close_tick) until it
/// gives `None`. Every [`PlayerId`] given to it must be a seat of its match.
pub struct RelayCore {
    tick_us: u64,
    closed_tick: u32,
    open_tick_start_us: u64,
    hold_us: u64,
    players: Vec<Player>,
    /// In order of arrival.
    pending: Vec<Pending>,
}

struct Pending {
    player: PlayerId,
    stamp_us: u64,
    order: PlayerOrder,
    bytes: u32,
}

struct Player {
    filters: Vec<Box<dyn Filter>>,
    timing: Timing,
    conduct: Conduct,
}

impl RelayCore {
    /// A match whose first tick opens at `now_us`, with each seat's link if it has one.
    pub fn new(links: &[Option<LinkTiming>], speed: GameSpeed, now_us: u64) -> Self {
        let player = |&link| {
            let mut timing = Timing::default();
            timing.link = link;
            Player { filters: filters::chain(), timing, conduct: Conduct::default() }
        };
        let mut relay = Self {
            tick_us: speed.tick_us().into(),
            closed_tick: 0,
            open_tick_start_us: now_us,
            hold_us: 0,
            players: links.iter().map(player).collect(),
            pending: Vec::new(),
        };
        relay.hold_us = relay.wanted_hold_us(now_us);
        relay
    }

    /// The same, for a match in which every tick up to `tick` has already closed.
    pub(crate) fn resumed_after(self, tick: u32) -> Self {
        Self { closed_tick: tick, ..self }
    }

    /// Notes a player's measured delay; `None` while they are away.
    pub(crate) fn set_link(&mut self, player: PlayerId, link: Option<LinkTiming>) {
        self.players[player.index()].timing.link = link;
    }

    /// Notes a player's own account of how they are doing.
    pub(crate) fn set_metrics(&mut self, player: PlayerId, metrics: ClientMetrics) {
        self.players[player.index()].timing.metrics = metrics;
    }

    /// Takes an order. One whose tick has closed runs in the next.
    pub fn receive_order(
        &mut self,
        player: PlayerId,
        order: StampedOrder,
        now_us: u64,
    ) -> Result<(), DropReason> {
        let margin_us = self.closing_us(order.stamp_us.min(now_us)) - now_us.cast_signed();
        let Player { filters, timing, conduct } = &mut self.players[player.index()];
        timing.observe(margin_us);
        let round_trip_us = timing.link.map_or(0, |link| link.round_trip_us);
        if now_us.saturating_sub(order.stamp_us) > round_trip_us + HELD_BACK_US {
            conduct.strike(now_us);
        }
        let mut incoming = Incoming {
            tick: self.closed_tick + 1,
            stamp_us: order.stamp_us,
            arrived_us: now_us,
            bytes: NativeCodec.encode_batch(std::slice::from_ref(&order)).len() as u32,
            allowance_us: timing.allowance_us(),
        };
        let passed = filters.iter_mut().try_for_each(|filter| filter.check(&mut incoming));
        passed.inspect_err(|_| conduct.strike(now_us))?;
        let Incoming { stamp_us, bytes, .. } = incoming;
        self.pending.push(Pending { player, stamp_us, order: order.order, bytes });
        Ok(())
    }

    /// Says in the tick stream that a player has left or returned, after whatever they had sent.
    pub fn announce(&mut self, player: PlayerId, presence: Presence, now_us: u64) {
        self.pending.push(Pending {
            player,
            stamp_us: now_us,
            order: PlayerOrder::Presence(presence),
            bytes: 0,
        });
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
        let seats = self.players.len().max(1);
        self.pending.sort_by_key(|it| (it.stamp_us, (it.player.index() + tick as usize) % seats));
        let mut spent_bytes = [0; MAX_PLAYERS];
        let due = self.pending.extract_if(.., |pending| {
            let spent_bytes = &mut spent_bytes[pending.player.index()];
            let is_due = pending.stamp_us < end_us && *spent_bytes < BYTES_PER_TICK;
            *spent_bytes += pending.bytes;
            is_due
        });
        let orders = due.map(|Pending { player, stamp_us, order, .. }| TimestampedOrder {
            player,
            sub_tick_us: stamp_us.saturating_sub(start_us) as u32,
            order,
        });
        let orders = orders.collect();

        for Player { timing, conduct, .. } in &mut self.players {
            if timing.link.is_some() && !conduct.is_live(now_us) {
                conduct.strike(now_us);
            }
        }
        let (lowest_us, highest_us) =
            (self.hold_us.saturating_sub(HOLD_FALL_US), self.hold_us + HOLD_RISE_US);
        self.hold_us = self.wanted_hold_us(now_us).clamp(lowest_us, highest_us);
        Some(TickOrders { tick, orders })
    }

    /// A liveness token from `draw`, if this player is due one. Until it comes back they get no
    /// other, and if that takes long, ticks are no longer held open for them.
    pub(crate) fn next_token(
        &mut self,
        player: PlayerId,
        now_us: u64,
        draw: impl FnOnce() -> u32,
    ) -> Option<u32> {
        let conduct = &mut self.players[player.index()].conduct;
        conduct.wants_token(now_us).then(draw).inspect(|&token| conduct.await_token(token, now_us))
    }

    /// Takes a token back.
    pub(crate) fn echo_token(&mut self, player: PlayerId, token: u32) {
        self.players[player.index()].conduct.echo_token(token);
    }

    /// Stops waiting for a token that went to a connection which has ended.
    pub(crate) fn forget_token(&mut self, player: PlayerId) {
        self.players[player.index()].conduct.forget_token();
    }

    /// Counts misconduct that the host has seen.
    pub(crate) fn strike(&mut self, player: PlayerId, now_us: u64) {
        self.players[player.index()].conduct.strike(now_us);
    }

    /// How a player's orders have arrived since the last call, if any have.
    pub(crate) fn take_feedback(&mut self, player: PlayerId) -> Option<TimingFeedback> {
        self.players[player.index()].timing.take_feedback()
    }

    /// The state of each link. A relay compares no hashes, so its room fills the verified tick in.
    pub fn report(&self, now_us: u64) -> RelayReport {
        let link = |Player { timing, conduct, .. }: &Player| {
            Some(LinkReport {
                round_trip_ms: timing
                    .link?
                    .round_trip_us
                    .div_ceil(1_000)
                    .try_into()
                    .unwrap_or(u16::MAX),
                strikes: conduct.strikes(now_us),
                is_live: conduct.is_live(now_us),
            })
        };
        RelayReport {
            hold_ms: (self.hold_us / 1_000) as u8,
            verified_tick: 0,
            links: self.players.iter().map(link).collect(),
        }
    }

    /// When the tick that holds `stamp_us` closes, or closed.
    fn closing_us(&self, stamp_us: u64) -> i64 {
        let since_open_us = stamp_us.cast_signed() - self.open_tick_start_us.cast_signed();
        let tick_us = self.tick_us.cast_signed();
        self.next_deadline_us().cast_signed() + since_open_us.div_euclid(tick_us) * tick_us
    }

    /// Ticks are held open for the slowest link that fits. A slower one is left out, and so is a
    /// frozen client, so they cost the others nothing.
    fn wanted_hold_us(&self, now_us: u64) -> u64 {
        let counted =
            self.players.iter().filter(|it| it.timing.fits_hold() && it.conduct.is_live(now_us));
        counted.map(|player| player.timing.allowance_us()).max().unwrap_or(0)
    }
}
