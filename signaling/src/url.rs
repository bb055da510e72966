//! The address of a server, as an operator writes it.

use std::fmt;
use std::net::IpAddr;
use std::str::FromStr;

use axum::http::Uri;

/// An `http` or `https` address that invite links begin with.
#[derive(Clone, Debug)]
pub struct PublicUrl(String);

/// The text is not a [`PublicUrl`].
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("expected an address such as https://play.example.org, with no ? or # part")]
pub struct PublicUrlError;

impl FromStr for PublicUrl {
    type Err = PublicUrlError;

    fn from_str(text: &str) -> Result<Self, PublicUrlError> {
        let text = text.trim();
        let uri: Uri = text.parse().map_err(|_| PublicUrlError)?;
        match (uri.scheme_str(), uri.authority()) {
            (Some(scheme @ ("http" | "https")), Some(authority)) if !text.contains(['?', '#']) => {
                Ok(Self(format!("{scheme}://{authority}{}", uri.path().trim_end_matches('/'))))
            }
            _ => Err(PublicUrlError),
        }
    }
}

impl fmt::Display for PublicUrl {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl PublicUrl {
    /// Whether nobody on the way can read or change what it serves: it is https, or loopback.
    pub(crate) fn is_safe(&self) -> bool {
        let uri: Uri = self.0.parse().unwrap_or_default();
        let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
        self.0.starts_with("https:")
            || host == "localhost"
            || host.parse().is_ok_and(|it: IpAddr| it.is_loopback())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_public_url_is_tidied_or_refused() {
        let parse = |text: &str| text.parse::<PublicUrl>().ok().map(|url| url.0);
        assert_eq!(parse(" HTTPS://example.org/game/ ").unwrap(), "https://example.org/game");
        for wrong in ["example.org", "ftp://example.org", "http://example.org/#x", "http://a b"] {
            assert_eq!(parse(wrong), None, "{wrong}");
        }
    }
}
