//! Values that check themselves as they are read, so that a complaint comes with their own line.

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, Unexpected, Visitor};

/// A whole number from `MIN` to `MAX`.
#[derive(Clone, Copy)]
pub(super) struct Within<const MIN: u16, const MAX: u16>(pub(super) u16);

/// The same from 0, or none: `~` or `unlimited`.
#[derive(Clone, Copy)]
pub(super) struct Limit<const MAX: u16>(pub(super) Option<u16>);

/// Up to twelve hours, which is the longest match.
pub(super) type Seconds = Within<0, 43_200>;

/// The format of the file, which is 1.
pub(super) struct Version;

struct Number {
    range: std::ops::RangeInclusive<u16>,
    may_lack: bool,
    expected: String,
}

impl Visitor<'_> for Number {
    type Value = Option<u16>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.expected)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Self::Value, E> {
        let fitting = u16::try_from(number).ok().filter(|it| self.range.contains(it));
        fitting.map(Some).ok_or_else(|| E::invalid_value(Unexpected::Signed(number), &self))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Self::Value, E> {
        self.visit_i64(number.try_into().unwrap_or(i64::MAX))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        (self.may_lack && text == "unlimited")
            .then_some(None)
            .ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Self::Value, E> {
        self.may_lack
            .then_some(None)
            .ok_or_else(|| E::invalid_value(Unexpected::Other("nothing"), &self))
    }
}

impl<'de, const MIN: u16, const MAX: u16> Deserialize<'de> for Within<MIN, MAX> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number = Number {
            range: MIN..=MAX,
            may_lack: false,
            expected: format!("a whole number from {MIN} to {MAX}"),
        };
        deserializer.deserialize_any(number).map(|number| Self(number.unwrap_or(MIN)))
    }
}

impl<'de, const MAX: u16> Deserialize<'de> for Limit<MAX> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let expected = format!("a whole number up to {MAX}, or \"unlimited\"");
        deserializer.deserialize_any(Number { range: 0..=MAX, may_lack: true, expected }).map(Self)
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let expected = "version 1, since a later one is for a later release".into();
        deserializer
            .deserialize_any(Number { range: 1..=1, may_lack: false, expected })
            .map(|_| Self)
    }
}

/// For an optional key whose `~` is a value, and not its absence.
pub(super) fn given<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}

/// Overwrites `setting` if the file has a value for it.
pub(super) fn set<T>(setting: &mut T, value: Option<T>) {
    if let Some(value) = value {
        *setting = value;
    }
}
