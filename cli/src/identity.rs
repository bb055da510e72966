//! This computer's key, and randomness.

use std::path::Path;
use std::time::UNIX_EPOCH;

use anyhow::{Context, Result, anyhow};
use ic_client::replays::Recording;
use ic_protocol::{MatchId, Secret};

pub(crate) fn random<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes)
        .map_err(|error| anyhow!("the system gives no random numbers: {error}"))?;
    Ok(bytes)
}

/// The key in `path`, which is made if it is not there.
pub(crate) fn load(path: &Path) -> Result<Secret> {
    let secret = ic_replay::load_or_create_key(path, Secret(random()?));
    secret.with_context(|| format!("cannot use the identity in {}", path.display()))
}

/// The key in the user's data folder.
pub(crate) fn local() -> Result<Secret> {
    let dir = dirs::data_local_dir()
        .context("this user has no data folder; name a file with --identity")?;
    load(&dir.join("iron-curtain").join("identity.key"))
}

pub(crate) fn recording(secret: Secret) -> Result<Recording> {
    Ok(Recording::new(
        secret,
        MatchId(random()?),
        UNIX_EPOCH.elapsed().unwrap_or_default().as_secs(),
        ic_sim_module::PACKED.to_vec(),
    ))
}
