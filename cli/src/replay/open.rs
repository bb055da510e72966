//! Opens files that anybody may have made, within limits on their size and their time.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use ic_client::replays::open_sim;
use ic_protocol::abi::{Call, Machine};
use ic_replay::{MAX_FILE_BYTES, Replay, ReplayError};

#[derive(Clone, Copy, clap::Args)]
pub(crate) struct TimeLimit {
    /// Give up on a replay that takes longer than this to play again
    #[arg(long, value_name = "N", default_value_t = 900)]
    max_seconds: u32,
}

impl TimeLimit {
    /// The sim of `replay`, which fails once the time is up.
    pub(super) fn sim(self, replay: &Replay) -> Result<Box<dyn Machine>, ReplayError> {
        let until = Instant::now() + Duration::from_secs(self.max_seconds.into());
        Ok(Box::new(Timed(open_sim(replay, ic_replay::interpret)?, until)))
    }
}

struct Timed(Box<dyn Machine>, Instant);

impl Machine for Timed {
    fn call(&mut self, call: Call, argument: u32, input: &[u8]) -> Result<Vec<u8>, String> {
        match Instant::now() < self.1 {
            true => self.0.call(call, argument, input),
            false => Err("it takes longer than --max-seconds allows".into()),
        }
    }
}

/// One byte over the limit is enough to be told that it is too large.
pub(super) fn bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read =
        File::open(path).and_then(|it| it.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map(|_| bytes).context("cannot read it")
}

pub(super) fn replay(path: &Path) -> Result<Replay> {
    Ok(Replay::read(bytes(path)?)?)
}
