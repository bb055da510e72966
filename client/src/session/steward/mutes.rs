//! Whom the player does not want to hear. A mute follows an identity, whatever name that takes.

use ic_protocol::PublicKey;

/// Past these, the oldest is heard again.
const MAX_MUTED: usize = 500;

#[derive(Default)]
pub(in crate::session) struct Mutes(Vec<PublicKey>);

impl Mutes {
    pub(in crate::session) fn replace(&mut self, keys: Vec<PublicKey>) {
        self.0 = keys;
    }

    pub(super) fn contains(&self, key: PublicKey) -> bool {
        self.0.contains(&key)
    }

    /// Gives the list to store.
    pub(super) fn set(&mut self, key: PublicKey, is_muted: bool) -> Vec<PublicKey> {
        self.0.retain(|other| *other != key);
        if is_muted {
            self.0.push(key);
            self.0.drain(..self.0.len().saturating_sub(MAX_MUTED));
        }
        self.0.clone()
    }
}
