//! Replicates what one client may see of a match that the server alone runs.
//!
//! A [`Stream`] sees nothing but that client's observations and acks. The sim's ids, and the sequence
//! that they give, follow from hidden things too, so neither has any effect on its bytes.

mod delivery;
mod entities;
mod moments;
mod packer;
mod prediction;
mod priority;
mod reconciler;
mod stream;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use ic_protocol::fog::{Networking, OpenAuthority};

pub(crate) use reconciler::Reconciler;
pub(crate) use stream::Stream;

/// An ack counts for this long, and a client takes a datagram for longer, so it has had all that
/// the server thinks it has.
const ACK_TICKS: u32 = 120;

/// Keeps one of a server's places for fog-authoritative matches, until it is dropped.
pub type FogPlace = Box<dyn Send>;

/// What a room needs to run fog-authoritative matches.
#[derive(Clone)]
#[non_exhaustive]
pub struct FogHosting {
    /// Makes its sims.
    pub open: OpenAuthority,
    /// What it may send.
    pub limits: FogLimits,
    /// How each type of match is run unless its host chooses, in the order of
    /// [`MatchType::ALL`](ic_protocol::MatchType::ALL). With `None` there is no choice, and only a
    /// match from a journal is run this way.
    pub usual: Option<[Networking; 3]>,
    /// Takes a place, if one is free. It must not block.
    pub reserve: Arc<dyn Fn() -> Option<FogPlace> + Send + Sync>,
}

impl FogHosting {
    /// For any number of matches, each by its host's choice.
    pub fn new(open: OpenAuthority) -> Self {
        let (limits, usual) = (FogLimits::default(), Some(Default::default()));
        Self { open, limits, usual, reserve: Arc::new(|| Some(Box::new(()))) }
    }
}

/// How much each client is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FogLimits {
    /// Of whole packets, on every lane.
    pub bytes_per_second: u32,
    /// Enters, Updates and Leaves.
    pub entities_per_tick: u16,
    /// What each tick of waiting adds to the priority that something gains in a tick.
    pub staleness_bonus: u16,
}

impl Default for FogLimits {
    fn default() -> Self {
        Self { bytes_per_second: 64_000, entities_per_tick: 200, staleness_bonus: 3 }
    }
}
