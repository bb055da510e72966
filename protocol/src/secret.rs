//! The stored form of an identity.

use serde::{Deserialize, Serialize};

use crate::bytes::{from_hex, to_hex};

const PREFIX: &str = "iron-curtain-identity-1:";

/// The random bytes behind an Ed25519 key.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Secret(pub [u8; 32]);

impl Secret {
    /// Reads what [`to_text`](Self::to_text) wrote.
    pub fn from_text(text: &str) -> Option<Self> {
        from_hex(text.trim().strip_prefix(PREFIX)?).map(Self)
    }

    /// Reads a file that holds that text, however an editor has saved it.
    pub fn from_file(bytes: &[u8]) -> Option<Self> {
        // A key is ASCII, so this undoes any encoding and byte order mark.
        let letters = bytes.iter().filter(|it| it.is_ascii_graphic());
        Self::from_text(&letters.map(|it| char::from(it.to_ascii_lowercase())).collect::<String>())
    }

    /// A version, and the bytes in hex.
    pub fn to_text(&self) -> String {
        format!("{PREFIX}{}", to_hex(&self.0))
    }
}

#[cfg(test)]
mod tests {
    use super::Secret;

    #[test]
    fn version_1_opens_whole_and_nothing_else_does() {
        let stored = include_str!("../../promises/version-1/identity.key").trim();
        let secret = Secret::from_text(stored).unwrap();
        assert_eq!(secret.0, std::array::from_fn(|at| at as u8 * 7));
        assert_eq!(secret.to_text(), stored);
        assert!(Secret::from_text(&stored[..stored.len() - 1]).is_none());
        assert!(Secret::from_text(&stored.replace("-1:", "-2:")).is_none());
        assert!(Secret::from_text(&stored.replace("d9", "dé")).is_none());
    }
}
