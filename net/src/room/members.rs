//! The people who hold a seat, whether or not they are connected.

use ic_protocol::ladder::LadderNews;
use ic_protocol::limits::MAX_PLAYERS;
use ic_protocol::{PublicKey, SeatId};

use super::LinkId;
use super::team_talk::Allowance;
use crate::TokenBucket;

/// A host on a phone leaves the page to send the link, and the socket dies behind them.
const LOBBY_HOLD_US: u64 = 120_000_000;
/// An empty lobby waits longer, since nobody is kept waiting.
const EMPTY_LOBBY_HOLD_US: u64 = 600_000_000;
pub(super) const CHAT_LIMIT: TokenBucket = TokenBucket::new(8, 1);

pub(super) struct Member {
    pub(super) key: PublicKey,
    /// The tab that had the seat last.
    pub(super) tab: [u8; 8],
    pub(super) seat: SeatId,
    pub(super) presence: Presence,
    pub(super) chat: TokenBucket,
    pub(super) signals: Allowance,
    /// Indexed by player.
    pub(super) has_reported: [bool; MAX_PLAYERS],
    /// The ladder's call to another room, which they must hear again after a reload.
    pub(super) mail: Option<LadderNews>,
}

#[derive(Clone, Copy)]
pub(super) enum Presence {
    Here(LinkId),
    AwaySince(u64),
}

#[derive(Default)]
pub(super) struct Members(Vec<Member>);

impl Members {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn add(
        &mut self,
        (key, tab): (PublicKey, [u8; 8]),
        seat: SeatId,
        presence: Presence,
    ) {
        self.0.push(Member {
            key,
            tab,
            seat,
            presence,
            chat: CHAT_LIMIT,
            signals: Allowance::new(),
            has_reported: [false; MAX_PLAYERS],
            mail: None,
        });
    }

    pub(super) fn remove(&mut self, seat: SeatId) {
        self.0.retain(|member| member.seat != seat);
    }

    pub(super) fn with_key(&mut self, key: PublicKey) -> Option<&mut Member> {
        self.0.iter_mut().find(|member| member.key == key)
    }

    pub(super) fn in_seat(&mut self, seat: SeatId) -> Option<&mut Member> {
        self.0.iter_mut().find(|member| member.seat == seat)
    }

    pub(super) fn key_of(&self, seat: SeatId) -> Option<PublicKey> {
        self.0.iter().find(|member| member.seat == seat).map(|member| member.key)
    }

    pub(super) fn forget_reports(&mut self) {
        self.0.iter_mut().for_each(|member| member.has_reported = [false; MAX_PLAYERS]);
    }

    /// The held seat that will be given up first, and when. A match has a hold of its own.
    pub(super) fn next_release(&self, match_hold_us: Option<u64>) -> Option<(u64, SeatId)> {
        let anyone_here = self.is_anyone_here();
        let hold_us = match (match_hold_us, anyone_here) {
            (Some(hold_us), _) => hold_us,
            (None, true) => LOBBY_HOLD_US,
            (None, false) => EMPTY_LOBBY_HOLD_US,
        };
        let releases = self.0.iter().filter_map(|member| match member.presence {
            Presence::Here(_) => None,
            Presence::AwaySince(since_us) => Some((since_us + hold_us, member.seat)),
        });
        // While everybody is away the fault may be the host's, so all are held as long as the last.
        if match_hold_us.is_some() && !anyone_here { releases.max() } else { releases.min() }
    }

    pub(super) fn is_anyone_here(&self) -> bool {
        self.0.iter().any(|member| matches!(member.presence, Presence::Here(_)))
    }
}
