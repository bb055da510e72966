//! Randomness for code that does no I/O.

use sha2::{Digest, Sha256};

/// Stretches 32 secret random bytes into as many more as are needed.
pub struct Entropy {
    secret: [u8; 32],
    draws: u64,
}

impl Entropy {
    /// `secret` must come from the system's generator, and must never be used twice.
    pub fn new(secret: [u8; 32]) -> Self {
        Self { secret, draws: 0 }
    }

    /// Up to 32 bytes that tell nothing of any others.
    pub fn draw<const N: usize>(&mut self) -> [u8; N] {
        self.draws += 1;
        let hasher = Sha256::new().chain_update(self.secret).chain_update(self.draws.to_le_bytes());
        prefix(hasher.finalize().into())
    }
}

pub(super) fn prefix<const N: usize>(digest: [u8; 32]) -> [u8; N] {
    const { assert!(N <= 32) };
    std::array::from_fn(|index| digest[index])
}
