//! The operator's STUN and TURN servers, and the passwords that let players use them.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::UNIX_EPOCH;

use axum::http::uri::Authority;
use base64::prelude::{BASE64_STANDARD, Engine};
use hmac::{Hmac, KeyInit, Mac};
use ic_protocol::signal::IceServer;
use sha1::Sha1;

use crate::service::ROOM_LIFETIME;

/// Browsers slow down with more.
const MAX_SERVERS: usize = 8;
const MAX_URL_BYTES: usize = 256;
const MAX_SECRET_FILE_BYTES: u64 = 4 * 1024;

/// The servers that help players behind NAT to reach each other. By default there are none.
#[derive(Clone, Debug, Default, clap::Args)]
#[non_exhaustive]
pub struct IceOptions {
    /// A STUN or TURN server for rooms that players host, such as stun:example.org:3478. Repeatable
    #[arg(id = "ice_server", long = "ice-server", value_name = "URL")]
    pub ice_servers: Vec<IceUrl>,
    /// A file that holds the TURN servers' shared secret, which coturn calls static-auth-secret
    #[arg(long, value_name = "FILE")]
    pub turn_secret_file: Option<PathBuf>,
}

/// The address of a STUN or TURN server, as WebRTC writes it.
#[derive(Clone, Debug)]
pub struct IceUrl(String);

/// The text is not an [`IceUrl`].
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("expected stun:HOST[:PORT], or turn: or turns: with the same and perhaps ?transport=tcp")]
pub struct IceUrlError;

/// The [`IceOptions`] cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct IceError(String);

impl FromStr for IceUrl {
    type Err = IceUrlError;

    fn from_str(text: &str) -> Result<Self, IceUrlError> {
        // A browser opens no connection at all if it cannot parse one of them.
        let url = text.trim().to_ascii_lowercase().replacen("://", ":", 1);
        let (scheme, rest) = url.split_once(':').ok_or(IceUrlError)?;
        let (address, query) = rest.split_once('?').unwrap_or((rest, ""));
        let authority: Authority = address.parse().or(Err(IceUrlError))?;
        let is_address = !authority.host().is_empty()
            && !address.contains('@')
            && (address == authority.host() || authority.port_u16().is_some_and(|it| it > 0));
        let is_known = matches!(
            (scheme, query),
            ("stun", "") | ("turn" | "turns", "" | "transport=udp" | "transport=tcp")
        );
        let is_sound = is_address && is_known && !url.ends_with('?') && url.len() <= MAX_URL_BYTES;
        is_sound.then_some(Self(url)).ok_or(IceUrlError)
    }
}

pub(crate) struct Ice {
    urls: Vec<IceUrl>,
    secret: Vec<u8>,
}

impl Ice {
    pub(crate) fn new(options: &IceOptions) -> Result<Self, IceError> {
        let urls = options.ice_servers.clone();
        if urls.len() > MAX_SERVERS {
            return Err(IceError(format!("--ice-server can be given {MAX_SERVERS} times at most")));
        }
        let secret = match &options.turn_secret_file {
            Some(path) => read_secret(path)
                .map_err(|error| IceError(format!("cannot use {}: {error}", path.display())))?,
            None if urls.iter().any(IceUrl::is_turn) => {
                return Err(IceError("a TURN server needs --turn-secret-file".into()));
            }
            None => Vec::new(),
        };
        Ok(Self { urls, secret })
    }

    /// The passwords are those of TURN's REST scheme, and last as long as a room can.
    pub(crate) fn servers(&self) -> Vec<IceServer> {
        let expiry = UNIX_EPOCH.elapsed().unwrap_or_default() + ROOM_LIFETIME;
        let name = format!("{}:{:08x}", expiry.as_secs(), getrandom::u32().unwrap_or(0));
        let mac = Hmac::<Sha1>::new_from_slice(&self.secret).expect("HMAC takes any length");
        let password = BASE64_STANDARD.encode(mac.chain_update(&name).finalize().into_bytes());
        let server = |url: &IceUrl| {
            let login = url.is_turn().then(|| (name.clone(), password.clone()));
            let (username, credential) = login.unwrap_or_default();
            IceServer { url: url.0.clone(), username, credential }
        };
        self.urls.iter().map(server).collect()
    }
}

impl IceUrl {
    fn is_turn(&self) -> bool {
        self.0.starts_with("turn")
    }
}

fn read_secret(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(MAX_SECRET_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    let marks: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
    let text = marks.iter().find_map(|mark| bytes.strip_prefix(*mark)).unwrap_or(&bytes);
    // The secret is ASCII, so dropping the zeros undoes UTF-16.
    let text: Vec<_> = text.iter().copied().filter(|&byte| byte != 0).collect();
    let secret = text.trim_ascii();
    let is_word = !secret.is_empty() && secret.iter().all(u8::is_ascii_graphic);
    if !is_word || bytes.len() as u64 > MAX_SECRET_FILE_BYTES {
        return Err(io::Error::other("it must hold the secret alone, as one word of ASCII"));
    }
    Ok(secret.to_vec())
}
