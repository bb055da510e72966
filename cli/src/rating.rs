//! `ic rating`: checks a rating record.

use std::io::Read;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use ic_protocol::PublicKey;
use ic_protocol::ladder::{RatingRecord, SignedRating};

const MAX_FILE_BYTES: u64 = 64 * 1024;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Check the signature of a rating record, and say what it states
    Verify {
        /// The record, as the game saves it
        file: PathBuf,
        /// The key that must have signed it, as its server gives it at /key
        #[arg(long, value_name = "KEY")]
        signer: Option<PublicKey>,
        /// Print the record as JSON
        #[arg(long)]
        json: bool,
    },
}

pub(crate) fn run(Command::Verify { file, signer: expected, json }: &Command) -> Result<String> {
    let mut bytes = Vec::new();
    let read =
        std::fs::File::open(file).and_then(|it| it.take(MAX_FILE_BYTES).read_to_end(&mut bytes));
    read.with_context(|| format!("cannot read {}", file.display()))?;
    // A record is ASCII, so this undoes any encoding and byte order mark.
    bytes.retain(u8::is_ascii_graphic);
    let signed: SignedRating = serde_json::from_slice(&bytes.to_ascii_lowercase())
        .context("that is not a rating record")?;
    let (RatingRecord { version, player, queue, rating, .. }, signer) =
        (&signed.record, signed.signer);
    ensure!(*version == 1, "that record has version {version}, from a later release");
    ensure!(ic_net::is_rating_genuine(&signed), "its signature is wrong, so it has been changed");
    ensure!(expected.is_none_or(|it| it == signer), "it is signed by another key, {signer}");
    if *json {
        return Ok(serde_json::to_string(&signed)? + "\n");
    }
    let (queue, tier) = (queue.name(), rating.tier());
    Ok(format!(
        "{queue}: {} ± {}, {tier}\n  Player  {player}\n  Signer  {signer}\n",
        rating.points, rating.deviation
    ))
}
