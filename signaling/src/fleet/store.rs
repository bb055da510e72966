//! The `--store` flag, which may hold a password and so is never shown.

use std::ffi::OsStr;
use std::fmt;
use std::str::FromStr;

use clap::builder::TypedValueParser;
use clap::error::ErrorKind;
use clap::{Arg, Command};

/// Where codes and listings are kept. It parses from `memory`, `redis://…` or `rediss://…`.
#[derive(Clone, Default)]
pub struct Store(Option<redis::Client>);

impl Store {
    pub(super) fn client(&self) -> Option<redis::Client> {
        self.0.clone()
    }
}

impl FromStr for Store {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim() {
            text if text.eq_ignore_ascii_case("memory") => Ok(Self(None)),
            url => redis::Client::open(url)
                .map(Some)
                .map(Self)
                .or(Err("expected memory, or an address such as redis://localhost:6379")),
        }
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if self.0.is_some() { "redis" } else { "memory" })
    }
}

/// The usual parser would quote a wrong value.
#[derive(Clone)]
pub(crate) struct StoreParser;

impl TypedValueParser for StoreParser {
    type Value = Store;

    fn parse_ref(&self, _: &Command, _: Option<&Arg>, text: &OsStr) -> Result<Store, clap::Error> {
        let complain = |cause| {
            clap::Error::raw(
                ErrorKind::ValueValidation,
                format!("invalid value for '--store': {cause}\n"),
            )
        };
        text.to_string_lossy().parse().map_err(complain)
    }
}
