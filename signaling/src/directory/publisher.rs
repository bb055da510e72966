//! Keeps this server's listed rooms in another server's directory.

use std::collections::HashMap;
use std::sync::{Arc, Weak};
use std::thread;
use std::time::{Duration, Instant};

use ic_protocol::JoinCode;
use ic_protocol::directory::{GameListing, ListingId, TrackingServer};

use super::{Directory, DirectoryError, RemoteDirectory};
use crate::PublicUrl;

const ROUND_PAUSE: Duration = Duration::from_millis(500);
const FAILURE_PAUSE: Duration = Duration::from_secs(3);
const LONGEST_HEARTBEAT: Duration = Duration::from_secs(60);

struct Publisher {
    remote: RemoteDirectory,
    /// Each as it was last sent, and when.
    sent: HashMap<JoinCode, (ListingId, GameListing, Instant)>,
}

/// Each directory has a thread, so that a slow one holds up nothing. It ends with `directory`.
pub(crate) fn start_publisher(directory: &Arc<Directory>, target: PublicUrl, server: String) {
    let directory = Arc::downgrade(directory);
    thread::spawn(move || run(&directory, &target, &server));
}

fn run(directory: &Weak<Directory>, target: &PublicUrl, server: &str) {
    let mut publisher = Publisher { remote: RemoteDirectory::new(target), sent: HashMap::new() };
    let mut has_warned = false;
    while let Some(mut own) = directory.upgrade().map(|it| it.own()) {
        own.values_mut().for_each(|game| server.clone_into(&mut game.server));
        let round = publisher.catch_up(own);
        if let (Err(error), false) = (&round, has_warned) {
            tracing::warn!(directory = %target, %error, "cannot publish");
        }
        has_warned = round.is_err();
        thread::sleep(if has_warned { FAILURE_PAUSE } else { ROUND_PAUSE });
    }
}

impl Publisher {
    /// New listings come last, so that a full directory keeps the old ones.
    fn catch_up(&mut self, mut own: HashMap<JoinCode, GameListing>) -> Result<(), DirectoryError> {
        for (_, (id, ..)) in self.sent.extract_if(|code, _| !own.contains_key(code)) {
            self.remote.unpublish(id)?;
        }
        let heartbeat = (self.remote.ttl / 3).min(LONGEST_HEARTBEAT);
        for (code, (id, sent, at)) in &mut self.sent {
            if let Some(game) =
                own.remove(code).filter(|it| it != sent || at.elapsed() >= heartbeat)
            {
                self.remote.update(*id, &game)?;
                (*sent, *at) = (game, Instant::now());
            }
        }
        for (code, game) in own {
            self.sent.insert(code, (self.remote.publish(&game)?, game, Instant::now()));
        }
        Ok(())
    }
}
