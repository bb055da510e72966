//! A player's Ed25519 key, which is all the account that there is.

use ed25519_dalek::{Signature, Signer, SigningKey, VerifyingKey};
use ic_protocol::wire::Credential;

/// Keeps a signature made for joining from meaning anything else.
const JOIN_CONTEXT: &[u8] = b"iron-curtain join 1";

/// The key that a player proves their seat with.
#[derive(Clone)]
pub struct Identity(SigningKey);

impl Identity {
    /// The identity that these secret random bytes stand for.
    pub fn from_secret(secret: &[u8; 32]) -> Self {
        Self(SigningKey::from_bytes(secret))
    }

    /// The answer to a room's challenge.
    pub fn answer(&self, challenge: &[u8; 32]) -> Credential {
        let signature = self.0.sign(&[JOIN_CONTEXT, challenge].concat());
        Credential {
            public_key: self.0.verifying_key().to_bytes(),
            signature: [*signature.r_bytes(), *signature.s_bytes()],
        }
    }
}

/// A public key whose holder has answered a challenge. There is no other way to make one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ProvenKey([u8; 32]);

impl ProvenKey {
    pub(crate) fn verify(credential: &Credential, challenge: &[u8; 32]) -> Option<Self> {
        let key = VerifyingKey::from_bytes(&credential.public_key).ok()?;
        let [r, s] = credential.signature;
        let signature = Signature::from_components(r, s);
        key.verify_strict(&[JOIN_CONTEXT, challenge].concat(), &signature).ok()?;
        Some(Self(credential.public_key))
    }
}
