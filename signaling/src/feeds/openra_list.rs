//! Fetches an OpenRA master server's list.

use std::io::Read;
use std::sync::Weak;
use std::time::Duration;

use ic_interop::openra::{MAX_LIST_BYTES, read_master_list};
use ic_protocol::directory::{GameListing, OPENRA};

use super::Health;
use crate::directory::Directory;
use crate::web_client;

const ANSWER_LIMIT: Duration = Duration::from_secs(10);

/// A list stays through two fetches that fail.
pub(super) fn run(directory: &Weak<Directory>, url: &str, interval: Duration) {
    let (agent, mut health) = (web_client::agent(ANSWER_LIMIT), Health::new("OpenRA's list"));
    loop {
        let games = fetch(&agent, url);
        let Some(directory) = directory.upgrade() else { return };
        match games {
            Ok(games) => {
                health.note(true, "its games are shown");
                directory.set_fed(OPENRA, games, interval * 3 + ANSWER_LIMIT);
            }
            Err(cause) => health.note(false, format!("cannot read it: {cause}")),
        }
        drop(directory);
        std::thread::sleep(interval);
    }
}

fn fetch(agent: &ureq::Agent, url: &str) -> Result<Vec<GameListing>, Box<dyn std::error::Error>> {
    let answer = agent.get(url).query("protocol", "2").query("type", "json").call()?;
    if answer.status() != 200 {
        return Err(format!("it answers {}", answer.status()).into());
    }
    let mut body = Vec::new();
    answer.into_body().into_reader().take(MAX_LIST_BYTES as u64 + 1).read_to_end(&mut body)?;
    Ok(read_master_list(&body)?)
}
