//! A signed change to one listing. `docs/protocol.md` has the format.

use axum::http::StatusCode;
use base64::prelude::*;
use ed25519_dalek::{Signature, Signer, SigningKey, VerifyingKey};
use ic_protocol::PublicKey;
use ic_protocol::directory::{GameListing, VERSION};
use serde::{Deserialize, Serialize};

use crate::PublicUrl;

const CONTEXT: &str = "iron-curtain listing\n";
pub(super) const MAX_SKEW_MS: u64 = 300_000;

#[derive(Serialize, Deserialize)]
pub(crate) struct Envelope {
    pub(super) key: PublicKey,
    /// A [`Notice`] as JSON. It stays text, so that the signature is of exactly these bytes.
    pub(super) notice: String,
    signature: String,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Notice {
    version: u32,
    pub(super) signed_unix_ms: u64,
    /// `None` takes it down.
    pub(super) game: Option<GameListing>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Receipt {
    pub(super) ttl_s: u64,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum Rejection {
    #[error("The notice cannot be read: {0}.")]
    Malformed(String),
    #[error("The signature is not that key's.")]
    Forged,
    #[error("The notice is dated over five minutes from now. Check the clock.")]
    Misdated,
    #[error("A notice as late as this one has come already.")]
    Repeated,
    #[error("The listing's server needs an https address.")]
    UnsafeServer,
    #[error("The directory takes no more listings, or none from this address.")]
    Full,
    #[error("Too many notices have come from this address.")]
    TooFast,
}

impl Rejection {
    pub(crate) fn status(&self) -> StatusCode {
        match self {
            Self::Malformed(_) | Self::Misdated | Self::UnsafeServer => StatusCode::BAD_REQUEST,
            Self::Forged => StatusCode::FORBIDDEN,
            Self::Repeated => StatusCode::CONFLICT,
            Self::Full => StatusCode::SERVICE_UNAVAILABLE,
            Self::TooFast => StatusCode::TOO_MANY_REQUESTS,
        }
    }
}

impl Envelope {
    pub(super) fn seal(key: &SigningKey, game: Option<GameListing>, signed_unix_ms: u64) -> Self {
        let notice = serde_json::to_string(&Notice { version: VERSION, signed_unix_ms, game })
            .expect("it has only string keys");
        let signature =
            BASE64_STANDARD.encode(key.sign(format!("{CONTEXT}{notice}").as_bytes()).to_bytes());
        Self { key: PublicKey(key.verifying_key().to_bytes()), notice, signature }
    }

    pub(super) fn open(&self, now_unix_ms: u64) -> Result<Notice, Rejection> {
        let signature = BASE64_STANDARD
            .decode(&self.signature)
            .ok()
            .and_then(|it| Signature::from_slice(&it).ok());
        let (key, signature) =
            VerifyingKey::from_bytes(&self.key.0).ok().zip(signature).ok_or(Rejection::Forged)?;
        key.verify_strict(format!("{CONTEXT}{}", self.notice).as_bytes(), &signature)
            .or(Err(Rejection::Forged))?;
        let mut notice: Notice = serde_json::from_str(&self.notice)
            .map_err(|it| Rejection::Malformed(it.to_string()))?;
        notice.game.iter_mut().for_each(GameListing::clean);
        let is_safe =
            |game: &GameListing| game.server.parse().is_ok_and(|it: PublicUrl| it.is_safe());
        match &notice {
            Notice { version, .. } if *version != VERSION => {
                Err(Rejection::Malformed(format!("its version is not {VERSION}")))
            }
            Notice { signed_unix_ms, .. } if signed_unix_ms.abs_diff(now_unix_ms) > MAX_SKEW_MS => {
                Err(Rejection::Misdated)
            }
            Notice { game: Some(game), .. } if !is_safe(game) => Err(Rejection::UnsafeServer),
            _ => Ok(notice),
        }
    }
}
