//! A server's signature over a rating, which its player can show anywhere.

use ic_protocol::bytes::{from_hex, to_hex};
use ic_protocol::ladder::{RatingRecord, SignedRating};
use ic_protocol::wire::{self, Credential};
use sha2::{Digest, Sha256};

use super::{Identity, ProvenKey, Purpose};

fn digest(record: &RatingRecord) -> [u8; 32] {
    Sha256::digest(wire::encode(record)).into()
}

impl Identity {
    /// Vouches for a rating.
    pub fn sign_rating(&self, record: RatingRecord) -> SignedRating {
        let signature =
            to_hex(self.sign(Purpose::Rating, &digest(&record)).signature.as_flattened());
        SignedRating { record, signer: self.public_key(), signature }
    }
}

/// Whether its signer signed it. Anybody can sign one, so compare that with the key that you expect.
pub fn is_rating_genuine(signed: &SignedRating) -> bool {
    let halves =
        signed.signature.split_at_checked(64).and_then(|(r, s)| Some([from_hex(r)?, from_hex(s)?]));
    halves.is_some_and(|signature| {
        let proof = Credential { public_key: signed.signer.0, signature };
        ProvenKey::verify(&proof, Purpose::Rating, &digest(&signed.record)).is_some()
    })
}
