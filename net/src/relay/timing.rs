//! How long one player's orders take to arrive.

use ic_protocol::wire::{ClientMetrics, TimingFeedback};

use super::MAX_HOLD_US;

/// For the error in a client's idea of the relay's clock.
const CLOCK_ERROR_US: u64 = 1_500;
/// The most that a client's own account of its slowness can add.
const MAX_CLIENT_LAG_US: u64 = 10_000;
/// At this rate or better, a frame is taken to leave time for input.
const SMOOTH_FRAME_US: u64 = 33_333;

/// A link's delay, as its host measures it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LinkTiming {
    /// Smoothed.
    pub round_trip_us: u64,
    /// The mean distance of a round trip from that.
    pub deviation_us: u64,
}

#[derive(Default)]
pub(super) struct Timing {
    /// `None` while the player is away.
    pub(super) link: Option<LinkTiming>,
    pub(super) metrics: ClientMetrics,
    margins_us: i64,
    orders: u16,
    late_orders: u16,
}

impl Timing {
    /// Whether holding ticks open could get this player's orders into them.
    pub(super) fn fits_hold(&self) -> bool {
        self.link.is_some() && self.one_way_us() + CLOCK_ERROR_US < MAX_HOLD_US
    }

    /// How long an order can honestly take from its click to the relay. No more than the longest
    /// hold is believed, which bounds what any lie can gain.
    pub(super) fn allowance_us(&self) -> u64 {
        let jitter_us = self.link.map_or(0, |link| link.deviation_us * 3 / 2);
        (self.one_way_us() + jitter_us + CLOCK_ERROR_US + self.client_lag_us()).min(MAX_HOLD_US)
    }

    /// Notes an order that came `margin_us` before the close of its tick.
    pub(super) fn observe(&mut self, margin_us: i64) {
        if let Some(orders) = self.orders.checked_add(1) {
            self.orders = orders;
            self.margins_us += margin_us.clamp(i32::MIN.into(), i32::MAX.into());
            self.late_orders += u16::from(margin_us < 0);
        }
    }

    pub(super) fn take_feedback(&mut self) -> Option<TimingFeedback> {
        let orders = std::mem::take(&mut self.orders);
        Some(TimingFeedback {
            arrival_margin_us: std::mem::take(&mut self.margins_us).checked_div(orders.into())?
                as i32,
            late_count: std::mem::take(&mut self.late_orders),
            jitter_us: self.link.map_or(0, |link| link.deviation_us as u32),
        })
    }

    /// A client can only talk its own allowance down with this, so it is believed.
    fn one_way_us(&self) -> u64 {
        let Some(LinkTiming { round_trip_us, deviation_us }) = self.link else { return 0 };
        match u64::from(self.metrics.round_trip_us) {
            0 => round_trip_us / 2,
            reported_us => round_trip_us.min(reported_us + 2 * deviation_us) / 2,
        }
    }

    /// A click waits for the frame being drawn, and then for the tick being run.
    fn client_lag_us(&self) -> u64 {
        let frame_us =
            1_000_000_u64.checked_div(self.metrics.frames_per_second.into()).unwrap_or(0);
        let lag_us = frame_us.saturating_sub(SMOOTH_FRAME_US) / 2;
        (lag_us + u64::from(self.metrics.tick_processing_us)).min(MAX_CLIENT_LAG_US)
    }
}
