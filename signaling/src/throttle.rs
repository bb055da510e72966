//! Keeps an error that repeats from flooding the log.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::lock;

const PAUSE: Duration = Duration::from_secs(60);
const MAX_CAUSES: usize = 256;

static LOGGED: Mutex<BTreeMap<String, Instant>> = Mutex::new(BTreeMap::new());

/// Whether to log `cause` now: true at its first time, and then once a minute.
pub fn is_worth_logging(cause: &str) -> bool {
    let mut logged = lock(&LOGGED);
    logged.retain(|_, at| at.elapsed() < PAUSE);
    let is_new = !logged.contains_key(cause) && logged.len() < MAX_CAUSES;
    if is_new {
        logged.insert(cause.to_owned(), Instant::now());
    }
    is_new
}
