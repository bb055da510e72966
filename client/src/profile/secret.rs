//! The stored form of an identity.

use serde::{Deserialize, Serialize};

const PREFIX: &str = "iron-curtain-identity-1:";

/// The random bytes behind an [`ic_net::Identity`].
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Secret(pub [u8; 32]);

impl Secret {
    /// Reads what [`to_text`](Self::to_text) wrote.
    pub fn from_text(text: &str) -> Option<Self> {
        let digits = text.trim().strip_prefix(PREFIX)?.chars();
        let digits: Vec<u32> = digits.map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
        let digits: [u32; 64] = digits.try_into().ok()?;
        Some(Self(std::array::from_fn(|at| (digits[2 * at] << 4 | digits[2 * at + 1]) as u8)))
    }

    /// A version, and the bytes in hex.
    pub fn to_text(&self) -> String {
        self.0.iter().fold(PREFIX.to_owned(), |text, byte| text + &format!("{byte:02x}"))
    }
}

#[cfg(test)]
mod tests {
    use super::Secret;

    #[test]
    fn version_1_opens_whole_and_nothing_else_does() {
        let stored = "iron-curtain-identity-1:\
            00070e151c232a31383f464d545b626970777e858c939aa1a8afb6bdc4cbd2d9";
        let secret = Secret::from_text(stored).unwrap();
        assert_eq!(secret.0, std::array::from_fn(|at| at as u8 * 7));
        assert_eq!(secret.to_text(), stored);
        assert!(Secret::from_text(&stored[..stored.len() - 1]).is_none());
        assert!(Secret::from_text(&stored.replace("-1:", "-2:")).is_none());
        assert!(Secret::from_text(&stored.replace("d9", "dé")).is_none());
    }
}
