//! A match's seed, which no one player or host can choose.
//!
//! Each player commits to a random share, sees everybody's commitments, and only then reveals.

use ic_protocol::{MatchId, PlayerId};
use sha2::{Digest, Sha256};

/// Each player's commitment or share, if they gave one.
pub(crate) type Hashes = Vec<Option<[u8; 32]>>;

/// It names the match and the seat, so a copy of another player's is of no use.
pub(crate) fn commitment(match_id: &MatchId, player: PlayerId, share: &[u8; 32]) -> [u8; 32] {
    let hasher = Sha256::new().chain_update(b"iron-curtain commitment 1").chain_update(match_id.0);
    hasher.chain_update([player.0]).chain_update(share).finalize().into()
}

pub(crate) fn combine(match_id: &MatchId, shares: &Hashes) -> u64 {
    let mut hasher = Sha256::new().chain_update(b"iron-curtain seed 1").chain_update(match_id.0);
    for (player, share) in (0_u8..).zip(shares) {
        share.iter().for_each(|share| hasher.update([&[player][..], share].concat()));
    }
    hasher.finalize()[..8].iter().rev().fold(0, |seed, &byte| seed << 8 | u64::from(byte))
}

/// A client's part in the draw.
#[derive(Clone)]
pub(crate) struct Share {
    pub(crate) match_id: MatchId,
    pub(crate) player: PlayerId,
    pub(crate) secret: [u8; 32],
    /// What the room showed before this share was revealed.
    pub(crate) commitments: Option<Hashes>,
}

impl Share {
    pub(crate) fn commitment(&self) -> [u8; 32] {
        commitment(&self.match_id, self.player, &self.secret)
    }

    pub(crate) fn is_among(&self, shares: &Hashes) -> bool {
        shares.get(self.player.index()) == Some(&Some(self.secret))
    }

    /// Whether `seed` comes from shares that were all fixed before this one was revealed.
    pub(crate) fn bears_out(&self, seed: u64, shares: &Hashes) -> bool {
        let is_combined = seed == combine(&self.match_id, shares);
        let Some(commitments) = &self.commitments else { return is_combined };
        let was_promised = |(player, share): (u8, &Option<[u8; 32]>)| {
            let kept = share.map(|share| commitment(&self.match_id, PlayerId(player), &share));
            kept.is_none() || commitments.get(usize::from(player)) == Some(&kept)
        };
        shares.len() == commitments.len()
            && (0..=u8::MAX).zip(shares).all(was_promised)
            && is_combined
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_room_cannot_swap_a_share_or_the_seed() {
        let (match_id, secrets) = (MatchId([9; 16]), [[1; 32], [2; 32]]);
        let commitments =
            (0..).zip(secrets).map(|(at, it)| Some(commitment(&match_id, PlayerId(at), &it)));
        let commitments = Some(commitments.collect());
        let own = Share { match_id, player: PlayerId(0), secret: secrets[0], commitments };

        let honest = secrets.map(Some).to_vec();
        let seed = combine(&match_id, &honest);
        assert!(own.bears_out(seed, &honest));
        assert!(!own.bears_out(seed + 1, &honest));
        for other in [[3; 32], secrets[0]] {
            let forged = vec![Some(secrets[0]), Some(other)];
            assert!(!own.bears_out(combine(&match_id, &forged), &forged));
        }
    }
}
