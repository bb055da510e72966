//! An Ed25519 key, which is all the account that there is.

use ed25519_dalek::{Signature, Signer, SigningKey, VerifyingKey};
use ic_protocol::record::OrderChain;
use ic_protocol::wire::Credential;
use ic_protocol::{MatchId, PlayerId, PublicKey, StateHash};

/// Keeps a signature made for one thing from meaning another.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Client,
    Room,
    /// Over the hash of this player's chain of orders.
    Orders(MatchId, PlayerId),
    /// Over the state hash of this tick.
    Keyframe(MatchId, u32),
    /// Over the hash of a rating record.
    Rating,
}

impl Purpose {
    fn statement(self, hash: &[u8; 32]) -> Vec<u8> {
        match self {
            Self::Client => [&b"iron-curtain client 1"[..], hash].concat(),
            Self::Rating => [&b"iron-curtain rating 1"[..], hash].concat(),
            Self::Room => [&b"iron-curtain room 1"[..], hash].concat(),
            Self::Orders(match_id, player) => {
                OrderChain { hash: *hash, length: 0 }.statement(match_id, player)
            }
            Self::Keyframe(match_id, tick) => {
                [&b"iron-curtain keyframe 1"[..], &match_id.0, &tick.to_le_bytes(), hash].concat()
            }
        }
    }
}

/// The key of a player or a room.
#[derive(Clone)]
pub struct Identity(SigningKey);

impl Identity {
    /// The identity that these secret random bytes stand for.
    pub fn from_secret(secret: &[u8; 32]) -> Self {
        Self(SigningKey::from_bytes(secret))
    }

    /// The half that others know it by.
    pub fn public_key(&self) -> PublicKey {
        PublicKey(self.0.verifying_key().to_bytes())
    }

    /// Whether this identity made `signature` for that state of that match.
    pub(crate) fn has_vouched(
        &self,
        (match_id, tick, hash): (MatchId, u32, StateHash),
        signature: [[u8; 32]; 2],
    ) -> bool {
        let proof = Credential { public_key: self.0.verifying_key().to_bytes(), signature };
        ProvenKey::verify(&proof, Purpose::Keyframe(match_id, tick), &hash.0).is_some()
    }

    pub(crate) fn sign(&self, purpose: Purpose, hash: &[u8; 32]) -> Credential {
        let signature = self.0.sign(&purpose.statement(hash));
        Credential {
            public_key: self.0.verifying_key().to_bytes(),
            signature: [*signature.r_bytes(), *signature.s_bytes()],
        }
    }
}

/// A public key whose holder has signed a hash. There is no other way to make one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ProvenKey([u8; 32]);

impl ProvenKey {
    pub(crate) fn verify(proof: &Credential, purpose: Purpose, hash: &[u8; 32]) -> Option<Self> {
        let key = VerifyingKey::from_bytes(&proof.public_key).ok()?;
        let [r, s] = proof.signature;
        key.verify_strict(&purpose.statement(hash), &Signature::from_components(r, s)).ok()?;
        Some(Self(proof.public_key))
    }

    pub(crate) fn public(self) -> PublicKey {
        PublicKey(self.0)
    }
}
