//! What the match keeps about one connection.

use std::ops::Range;
use std::sync::Arc;

use ic_protocol::snapshot::Keyframe;
use ic_protocol::{PlayerId, Start, StateHash};

use super::signatures::Stretch;
use crate::fog::Stream;
use crate::transfer::Assembly;

pub(in crate::room) struct Attendance {
    /// The last tick that it has been sent; `None` until it has said where its sim stands.
    pub(super) last_tick: Option<u32>,
    pub(super) is_loaded: bool,
    pub(super) orders: Stretch,
    /// It has been told to restore a state, and has not yet said that it has.
    pub(super) restore: Option<Restore>,
    /// The keyframe that it has been asked for, as far as that has come.
    pub(super) keyframe: Option<(u32, Assembly)>,
    /// The same for the sections of a desync.
    pub(super) sections: Option<(u32, Assembly)>,
    /// A spectator's latest full hash, until there is another to compare it with.
    pub(super) unchecked_hash: Option<(u32, StateHash)>,
    /// A spectator is not sent another state before this.
    pub(super) next_repair_us: u64,
    pub(super) knows_result: bool,
    /// What it was last told of the start.
    pub(super) start: Option<Start>,
    /// It has been told that the server alone runs the match, and not yet that this is over.
    pub(super) is_veiled: bool,
    /// How many of its player's orders came before it.
    pub(super) first_order: u32,
    /// A spectator's, while it is veiled. Then the seat that they want to see, and the one shown.
    pub(super) stream: Option<Box<Stream>>,
    pub(super) wanted: Option<PlayerId>,
    pub(super) followed: Option<PlayerId>,
}

pub(super) struct Restore {
    pub(super) is_repair: bool,
    /// The ticks after the first of these, up to the second, are to go before the keyframe.
    pub(super) history: Range<u32>,
    /// The keyframe, and how much of it has been sent.
    pub(super) download: Option<(Arc<Keyframe>, usize)>,
}

impl Attendance {
    pub(in crate::room) fn new(handshake_hash: [u8; 32]) -> Self {
        Self {
            last_tick: None,
            is_loaded: false,
            orders: Stretch::new(handshake_hash),
            restore: None,
            keyframe: None,
            sections: None,
            unchecked_hash: None,
            next_repair_us: 0,
            knows_result: false,
            start: None,
            is_veiled: false,
            first_order: 0,
            stream: None,
            wanted: None,
            followed: None,
        }
    }

    pub(in crate::room) fn has_resumed(&self) -> bool {
        self.last_tick.is_some()
    }
}
