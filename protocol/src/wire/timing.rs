//! The figures that a relay and its clients steer each other with.

use serde::{Deserialize, Serialize};

/// How a client is doing, by its own account.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ClientMetrics {
    /// Its own measure of the round trip; 0 until it has one.
    pub round_trip_us: u32,
    /// 0 when it draws nothing.
    pub frames_per_second: u16,
    /// The least time by which a recent tick came ahead of a stall. Negative after a stall.
    pub arrival_cushion_us: i32,
    /// The mean time that its sim takes for a tick.
    pub tick_processing_us: u32,
}

/// How a client's orders have been arriving since the last feedback.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TimingFeedback {
    /// The mean time to spare before the close of the tick that each was stamped for.
    pub arrival_margin_us: i32,
    /// How many missed that tick.
    pub late_count: u16,
    /// How much the link's delay varies.
    pub jitter_us: u32,
}

/// What the relay knows of the match, for the network overlay.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RelayReport {
    /// How long a tick stays open past its end.
    pub hold_ms: u8,
    /// The latest tick for which two players reported the same hash.
    pub verified_tick: u32,
    /// Indexed by player; `None` for a bot, and for a person who is away.
    pub links: Vec<Option<LinkReport>>,
}

/// One player's link, as the relay sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct LinkReport {
    /// Smoothed.
    pub round_trip_ms: u16,
    /// Recent seconds of misconduct, such as orders that were held back.
    pub strikes: u8,
    /// Its sim is running the ticks that it is sent.
    pub is_live: bool,
}
