//! The stored form of an identity.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::bytes::{from_hex, to_hex};
use crate::{clean_name, file_kind};

const PREFIX: &str = "iron-curtain-identity-1:";
const EXPORT_PREFIX: &str = "iron-curtain-identity-2:";
const ANY_VERSION_PREFIX: &str = "iron-curtain-identity-";
const NAME_LABEL: &str = "name:";

/// The random bytes behind an Ed25519 key.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Secret(pub [u8; 32]);

impl Secret {
    /// Reads what [`to_text`](Self::to_text) wrote.
    pub fn from_text(text: &str) -> Option<Self> {
        from_hex(text.trim().strip_prefix(PREFIX)?).map(Self)
    }

    /// Reads a file that holds that text, or an [`IdentityFile`], however an editor has saved it.
    pub fn from_file(bytes: &[u8]) -> Option<Self> {
        IdentityFile::read(bytes).ok().map(|file| file.secret)
    }

    /// A version, and the bytes in hex.
    pub fn to_text(&self) -> String {
        format!("{PREFIX}{}", to_hex(&self.0))
    }
}

/// An identity as a player exports it, to take it to another device.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct IdentityFile {
    /// The key.
    pub secret: Secret,
    /// The name that its player went by. Empty if the file has none.
    pub name: String,
}

/// Why a file gives no identity. The message is for the player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "each message documents its variant")]
#[non_exhaustive]
pub enum IdentityFileError {
    #[error("That file is {0}, not an identity.")]
    OtherKind(&'static str),
    #[error("That file does not hold an identity.")]
    NoIdentity,
    #[error("That identity file is damaged: part of its key was changed or lost. Export it again.")]
    Damaged,
    #[error("That identity file is from a later version of the game.")]
    LaterVersion,
}

impl IdentityFile {
    /// The export of `secret`, whose player goes by `name`.
    pub fn new(secret: Secret, name: &str) -> Self {
        Self { secret, name: clean_name(name) }
    }

    /// Version 2: the key and its checksum on one line, and the name on the next.
    pub fn to_text(&self) -> String {
        let (key, checksum) = (to_hex(&self.secret.0), checksum(self.secret));
        format!("{EXPORT_PREFIX}{key}:{checksum}\n{NAME_LABEL} {}\n", self.name)
    }

    /// Reads either version, however an editor has saved it.
    ///
    /// # Errors
    /// When it is another kind of file, or its key does not match its checksum.
    pub fn read(bytes: &[u8]) -> Result<Self, IdentityFileError> {
        // A key is ASCII, so this undoes any encoding, byte order mark and line wrapping.
        let letters = bytes.iter().filter(|it| it.is_ascii_graphic());
        let letters: String = letters.map(|it| char::from(it.to_ascii_lowercase())).collect();
        if letters.starts_with(PREFIX) {
            let secret = Secret::from_text(&letters).ok_or(IdentityFileError::Damaged)?;
            return Ok(Self::new(secret, ""));
        }
        if let Some(rest) = letters.strip_prefix(EXPORT_PREFIX) {
            let (key, rest) = rest.split_once(':').ok_or(IdentityFileError::Damaged)?;
            let secret = from_hex(key).map(Secret).filter(|&it| rest.starts_with(&checksum(it)));
            let secret = secret.ok_or(IdentityFileError::Damaged)?;
            return Ok(Self::new(secret, &read_name(bytes).unwrap_or_default()));
        }
        if letters.starts_with(ANY_VERSION_PREFIX) {
            return Err(IdentityFileError::LaterVersion);
        }
        Err(file_kind(bytes).map_or(IdentityFileError::NoIdentity, IdentityFileError::OtherKind))
    }
}

fn checksum(secret: Secret) -> String {
    to_hex(&Sha256::digest(secret.0)[..4])
}

/// `None` for an encoding that is not Unicode, since a guess would garble the name.
fn read_name(bytes: &[u8]) -> Option<String> {
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16(&Vec::from_iter(bytes.as_chunks().0.iter().copied().map(unit))).ok()
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [_, 0, ..] => wide(u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, ..] => wide(u16::from_be_bytes)?,
        _ => str::from_utf8(bytes).ok()?.to_owned(),
    };
    let label_at = text.to_ascii_lowercase().find(NAME_LABEL)?;
    let mut lines = text[label_at + NAME_LABEL.len()..].split(['\r', '\n']);
    lines.next().map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    const EXPORT: &str = include_str!("../../promises/version-2/identity.key");

    #[test]
    fn an_export_opens_however_it_was_saved() {
        let expected =
            IdentityFile::new(Secret(std::array::from_fn(|at| at as u8 * 7)), "Žofie 李");
        assert_eq!(expected.to_text(), EXPORT);
        let windows = format!("\u{feff}{}", EXPORT.replace('\n', "\r\n"));
        let wide = |unit: fn(u16) -> [u8; 2]| Vec::from_iter(windows.encode_utf16().flat_map(unit));
        for bytes in [windows.clone().into(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
            assert!(IdentityFile::read(&bytes) == Ok(expected.clone()));
        }
        let first = IdentityFile::read(include_bytes!("../../promises/version-1/identity.key"));
        assert!(first == Ok(IdentityFile::new(expected.secret, "")));
    }

    #[test]
    fn any_changed_or_lost_character_of_an_exported_key_is_noticed() {
        for at in 0..EXPORT.find('\n').unwrap() {
            let (mut changed, mut cut) = (Vec::from(EXPORT), Vec::from(EXPORT));
            changed[at] = if changed[at] == b'1' { b'0' } else { b'1' };
            cut.remove(at);
            assert!(IdentityFile::read(&changed).is_err() && IdentityFile::read(&cut).is_err());
        }
        let error = IdentityFile::read(b"\x89PNG\r\n").err().unwrap();
        assert_eq!(error.to_string(), "That file is a PNG picture, not an identity.");
    }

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
