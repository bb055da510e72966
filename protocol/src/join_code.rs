//! The short code that names a room.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

const PREFIX: &str = "IRON";
/// No 0, O, 1, I or L, which people confuse. So the prefix can never be part of a code.
const ALPHABET: &[u8; 31] = b"23456789ABCDEFGHJKMNPQRSTUVWXYZ";
const MIN_LENGTH: u32 = 4;
const MAX_LENGTH: u32 = 10;
const GUESSES_PER_HIT: u64 = 100_000;

/// A room's code, shown as `IRON-7K3M`.
///
/// It parses as people type it: in any letter case, with stray spaces, without the dash or the
/// prefix, or inside a whole invite link.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct JoinCode(String);

/// Why some text is not a join code. The message is for the player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "each message documents its variant")]
#[non_exhaustive]
pub enum JoinCodeError {
    #[error("Type the code that your friend sees, such as IRON-7K3M.")]
    Empty,
    #[error("That link has no join code in it. Ask for the invite link from the lobby.")]
    LinkWithoutCode,
    #[error("A join code never contains {0:?}. Check it against the one in the lobby.")]
    Character(char),
    #[error("A join code has {MIN_LENGTH} to {MAX_LENGTH} characters after IRON-.")]
    Length,
    #[error("The end of that link is missing. Copy the whole link, or type its code.")]
    Pin,
}

impl JoinCode {
    /// A code made from `random`, long enough that with `open_rooms` others in use a guess hits
    /// less than once in 100,000 tries.
    pub fn generate(mut random: u64, open_rooms: usize) -> Self {
        let base = ALPHABET.len() as u64;
        let codes_needed = (open_rooms as u64).saturating_add(1).saturating_mul(GUESSES_PER_HIT);
        let length = (MIN_LENGTH..MAX_LENGTH).find(|&length| base.pow(length) > codes_needed);
        let characters = (0..length.unwrap_or(MAX_LENGTH)).map(|_| {
            let character = ALPHABET[(random % base) as usize];
            random /= base;
            char::from(character)
        });
        Self(characters.collect())
    }
}

impl FromStr for JoinCode {
    type Err = JoinCodeError;

    fn from_str(text: &str) -> Result<Self, JoinCodeError> {
        let typed = match text.rsplit_once('#') {
            // Chat programs put words and punctuation after a link.
            Some((link, fragment)) if link.contains('/') => {
                fragment.split_whitespace().next().ok_or(JoinCodeError::LinkWithoutCode)?
            }
            Some((_, fragment)) => fragment,
            None if text.contains("://") => return Err(JoinCodeError::LinkWithoutCode),
            None => text,
        };
        let characters: String = typed
            .chars()
            .map(narrow)
            .filter(|character| character.is_alphanumeric() && *character != 'ー')
            .map(|character| character.to_ascii_uppercase())
            .collect();
        if characters.is_empty() {
            return Err(JoinCodeError::Empty);
        }
        let code = characters.strip_prefix(PREFIX).unwrap_or(&characters);
        let is_known = |c: char| u8::try_from(c).is_ok_and(|byte| ALPHABET.contains(&byte));
        if let Some(stranger) = code.chars().find(|&character| !is_known(character)) {
            return Err(JoinCodeError::Character(stranger));
        }
        if !(MIN_LENGTH as usize..=MAX_LENGTH as usize).contains(&code.len()) {
            return Err(JoinCodeError::Length);
        }
        Ok(Self(code.to_owned()))
    }
}

/// East Asian keyboards type full-width forms of the Latin letters and digits.
fn narrow(character: char) -> char {
    match character {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(character) - 0xfee0) as u8),
        _ => character,
    }
}

impl TryFrom<String> for JoinCode {
    type Error = JoinCodeError;

    fn try_from(text: String) -> Result<Self, JoinCodeError> {
        text.parse()
    }
}

impl fmt::Display for JoinCode {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{PREFIX}-{}", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parses_as_people_type() {
        for typed in [
            "IRON-7K3M",
            "iron-7k3m",
            "  Iron 7k 3m\n",
            "iron7K3M",
            "7k3m",
            "#7K3M",
            "IRON–7K3M",
            "ｉｒｏｎー７ｋ３ｍ",
            "http://192.168.1.4:8080/#IRON-7K3M",
            "Join me: <https://example.org/game/?from=chat#iron-7k3m>, quick!",
        ] {
            assert_eq!(typed.parse(), Ok(JoinCode("7K3M".into())), "{typed:?}");
        }
    }

    #[test]
    fn names_what_is_wrong() {
        for (typed, error) in [
            (" - ", JoinCodeError::Empty),
            ("https://example.org/", JoinCodeError::LinkWithoutCode),
            ("https://example.org/#", JoinCodeError::LinkWithoutCode),
            ("IRON-7K0M", JoinCodeError::Character('0')),
            ("IRON-7КЗМ", JoinCodeError::Character('К')),
            ("IRON-7K3", JoinCodeError::Length),
            ("23456789ABC", JoinCodeError::Length),
        ] {
            assert_eq!(typed.parse::<JoinCode>(), Err(error), "{typed:?}");
        }
    }

    #[test]
    fn grows_so_that_guesses_stay_hopeless() {
        assert_eq!(JoinCode::generate(7, 0).0.len(), 4);
        for rooms in [0, 8, 9, 285, 286, 10_000, 1_000_000] {
            let code = JoinCode::generate(u64::MAX - 12_345, rooms);
            assert!(31_u64.pow(code.0.len() as u32) > (rooms as u64 + 1) * 100_000);
            assert_eq!(format!("http://host/#{code}").parse(), Ok(code));
        }
    }
}
