//! The room's side of drawing a seed.

use ic_protocol::wire::ServerMessage;
use ic_protocol::{MatchId, PlayerId};

use crate::seed::{self, Hashes};

/// Each of the two steps goes on without whoever has not answered by then. Shares are shown to
/// nobody until the draw is over, so holding one back gains nothing.
const STEP_LIMIT_US: u64 = 4_000_000;

pub(super) struct Draw {
    match_id: MatchId,
    /// The people who have yet to answer this step.
    awaited: Vec<PlayerId>,
    commitments: Hashes,
    /// `None` until the commitments have been shown.
    shares: Option<Hashes>,
    /// The server's own, after the players', in a match whose seed they must not work out.
    own_share: Option<[u8; 32]>,
    pub(super) until_us: u64,
}

pub(super) enum Progress {
    Waiting,
    /// Everybody is to be sent the [`request`](Draw::request) of the next step.
    NextStep,
    Done {
        seed: u64,
        shares: Hashes,
        withheld: Vec<PlayerId>,
    },
}

impl Draw {
    pub(super) fn new(
        match_id: MatchId,
        seats: usize,
        people: Vec<PlayerId>,
        own_share: Option<[u8; 32]>,
        now_us: u64,
    ) -> Self {
        let (mut commitments, until_us) = (vec![None; seats], now_us + STEP_LIMIT_US);
        commitments.extend(
            own_share.map(|it| Some(seed::commitment(&match_id, PlayerId(seats as u8), &it))),
        );
        Self { match_id, awaited: people, commitments, shares: None, own_share, until_us }
    }

    pub(super) fn request(&self, player: PlayerId) -> ServerMessage {
        match self.shares {
            None => ServerMessage::SeedWanted { match_id: self.match_id, player },
            Some(_) => ServerMessage::Commitments(self.commitments.clone()),
        }
    }

    /// A client that has reconnected commits anew, which it may until the commitments are shown.
    pub(super) fn commit(&mut self, player: PlayerId, commitment: [u8; 32]) {
        if self.shares.is_none() {
            self.commitments[player.index()] = Some(commitment);
            self.stop_awaiting(player);
        }
    }

    pub(super) fn reveal(&mut self, player: PlayerId, share: [u8; 32]) {
        let kept = Some(seed::commitment(&self.match_id, player, &share));
        if let (Some(shares), true) = (&mut self.shares, kept == self.commitments[player.index()]) {
            shares[player.index()] = Some(share);
            self.stop_awaiting(player);
        }
    }

    pub(super) fn stop_awaiting(&mut self, player: PlayerId) {
        self.awaited.retain(|&other| other != player);
    }

    pub(super) fn advance(&mut self, now_us: u64) -> Progress {
        if !self.awaited.is_empty() && now_us < self.until_us {
            return Progress::Waiting;
        }
        if let Some(shares) = self.shares.take() {
            let seed = seed::combine(&self.match_id, &shares);
            return Progress::Done { seed, shares, withheld: std::mem::take(&mut self.awaited) };
        }
        let players = (0..).map(PlayerId).zip(&self.commitments);
        self.awaited = players.filter(|(_, it)| it.is_some()).map(|(player, _)| player).collect();
        self.shares = Some(vec![None; self.commitments.len()]);
        if let Some(share) = self.own_share {
            self.reveal(PlayerId(self.commitments.len() as u8 - 1), share);
        }
        self.until_us = now_us + STEP_LIMIT_US;
        Progress::NextStep
    }
}
