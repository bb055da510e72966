//! What a match leaves behind, piece by piece, for its replay.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::codec::{NativeCodec, OrderCodec, StampedOrder};
use crate::referee::Inquiry;
use crate::snapshot::Keyframe;
use crate::{
    Act, ChatLine, EndReason, MatchId, MatchSetup, PlayerId, PlayerOrder, Presence, PublicKey,
    StateHash, SyncHash, TickOrders,
};

/// What comes before the first tick.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Opening {
    /// The match's name.
    pub match_id: MatchId,
    /// When it began, in seconds since 1970.
    pub started_unix_s: u64,
    /// Its set-up.
    pub setup: MatchSetup,
    /// The identity in each seat that plays over a network.
    pub keys: Vec<Option<PublicKey>>,
}

/// One piece of a match. Nothing speaks of a tick before that tick has been recorded.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
#[non_exhaustive]
pub enum Entry {
    /// This tick has closed, and those since the last one were empty.
    Tick(TickOrders),
    /// The state hash of `tick`.
    Hash { tick: u32, hash: StateHash },
    /// The fast hashes of consecutive ticks. Only an order log has them.
    SyncHashes { first_tick: u32, hashes: Vec<SyncHash> },
    /// A state to seek to.
    Keyframe(Keyframe),
    /// The hashes and keyframes so far are void from `tick` on: they came from a desynced player.
    Withdrawal { tick: u32 },
    /// A player's signature over some of their orders.
    Attestation(Attestation),
    /// Something happened after `tick`.
    Note { tick: u32, note: Note },
    /// What was found out about a desync.
    Desync(Inquiry),
    /// The last entry.
    End(MatchResult),
}

/// An event that a replay shows on its timeline.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
pub enum Note {
    /// A player spoke to everybody.
    Chat(ChatLine),
    /// `player` left or returned.
    Presence { player: PlayerId, presence: Presence },
    /// The game of `player` had gone wrong, and was reloaded.
    Repaired { player: PlayerId },
    /// The server stopped, and took the match up again.
    Restarted,
    /// A line of the sim's chronicle.
    Act(Act),
}

/// How a match came to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ending {
    /// One side won.
    Completed,
    /// The last sides fell together, or agreed on it.
    Draw,
    /// Somebody's leaving decided it. With no winners, it was stopped with nothing decided.
    Abandoned,
    /// The players' games differed, and could not be repaired.
    DesyncTerminated,
    /// It is void, by a vote or because somebody did not load.
    Remade,
}

/// The last word on a match.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MatchResult {
    /// How it ended.
    pub ending: Ending,
    /// Its last tick.
    pub tick: u32,
    /// Every seat of the winning side, in rising order.
    pub winners: Vec<PlayerId>,
    /// The state hash of the last tick, where there is one that can be trusted.
    pub hash: Option<StateHash>,
    /// What decided it, if anything did.
    #[serde(default)]
    pub reason: Option<EndReason>,
}

impl MatchResult {
    /// The result of a sim that stands at `tick` in a state with this hash and outcome.
    pub fn of(tick: u32, hash: StateHash, outcome: Option<&crate::Outcome>) -> Self {
        let reason = outcome.and_then(|outcome| outcome.reason);
        let winners = outcome.map(|outcome| outcome.winners.clone());
        let ending = match (winners.as_deref(), reason) {
            (None, _) | (_, Some(EndReason::Departure(_))) => Ending::Abandoned,
            (_, Some(EndReason::Remake)) => Ending::Remade,
            (Some([]), _) => Ending::Draw,
            (Some(_), _) => Ending::Completed,
        };
        Self { ending, tick, winners: winners.unwrap_or_default(), hash: Some(hash), reason }
    }

    /// The result of a match that was stopped, with no state that could be trusted.
    pub fn undecided(ending: Ending, tick: u32) -> Self {
        Self { ending, tick, winners: Vec::new(), hash: None, reason: None }
    }
}

/// A running hash of a player's orders on one connection. Signing it vouches for them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OrderChain {
    /// At first, the hash of the connection's handshake.
    pub hash: [u8; 32],
    /// How many orders it covers.
    pub length: u32,
}

impl OrderChain {
    /// What stands for `order` in a chain. Its stamp is left out, since the relay may change that.
    pub fn digest(order: &PlayerOrder) -> [u8; 32] {
        let unstamped = StampedOrder { stamp_us: 0, order: order.clone() };
        Sha256::digest(NativeCodec.encode_batch(&[unstamped])).into()
    }

    /// Adds the order with this digest.
    pub fn add(&mut self, digest: &[u8; 32]) {
        let hasher = Sha256::new().chain_update(self.hash).chain_update(self.length.to_le_bytes());
        self.hash = hasher.chain_update(digest).finalize().into();
        self.length = self.length.wrapping_add(1);
    }

    /// What `player` signs. It names the match, so the signature is of no use in another.
    pub fn statement(&self, match_id: MatchId, player: PlayerId) -> Vec<u8> {
        [&b"iron-curtain orders 1"[..], &match_id.0, &[player.0], &self.hash].concat()
    }
}

/// A player's signature over a stretch of their orders, with all that is needed to check it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Attestation {
    /// Who signed.
    pub player: PlayerId,
    /// Their chain before the stretch.
    pub from: OrderChain,
    /// How many of their orders ran before it.
    pub first_order: u32,
    /// How many orders of the stretch ran.
    pub orders: u32,
    /// The place in the stretch and the digest of each that the relay dropped, in rising order.
    pub dropped: Vec<(u32, [u8; 32])>,
    /// Over the chain after the stretch, in two halves.
    pub signature: [[u8; 32]; 2],
}
