//! What the game fetches from a server: its addresses, its games, ratings and replays.

use std::time::{Duration, Instant};

use ic_client::address::ServerAddress;
use ic_client::profile::IdentityImport;
use ic_client::replays::{FETCH_PAUSE, FETCH_TRIES, FetchError, replay_route};
use ic_protocol::directory::{BrowseFilter, Listings, TrackingServer};
use ic_protocol::{InviteAddresses, MatchId};
use ic_replay::MAX_FILE_BYTES;
use ic_server::RemoteDirectory;
use ureq::Agent;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

const MAX_ADDRESSES_BYTES: usize = 16 * 1024;
const ANSWER_LIMIT: Duration = Duration::from_secs(10);
const BODY_LIMIT: Duration = Duration::from_secs(600);

/// The addresses under which a friend could reach `server`, best first.
pub(crate) fn invite_bases(server: &ServerAddress) -> Vec<String> {
    let json = fetch(&format!("{server}/addresses"), MAX_ADDRESSES_BYTES).unwrap_or_default();
    let known: InviteAddresses = serde_json::from_slice(&json).unwrap_or_default();
    known.candidates(&server.to_string(), server.host())
}

/// The body of one of an import's routes; empty if there is no answer.
pub(crate) fn ladder_entry(server: &ServerAddress, route: &str) -> Vec<u8> {
    fetch(&format!("{server}/{route}"), IdentityImport::MAX_ANSWER_BYTES).unwrap_or_default()
}

pub(crate) fn browse(directory: &ServerAddress) -> Option<Listings> {
    RemoteDirectory::new(&directory.to_string().parse().ok()?).browse(&BrowseFilter::default()).ok()
}

/// The quicker of two requests, since the first has to open the connection.
pub(crate) fn ping_ms(server: &ServerAddress) -> Option<u32> {
    let (agent, url) = (agent(0), format!("{server}/healthz"));
    let ping_ms = |_| {
        let started = Instant::now();
        agent.head(&url).call().ok().map(|_| started.elapsed().as_millis() as u32)
    };
    (0..2).filter_map(ping_ms).min()
}

pub(crate) fn fetch_replay(server: &ServerAddress, id: MatchId) -> Result<Vec<u8>, FetchError> {
    for _ in 0..FETCH_TRIES {
        let fetched = fetch(&format!("{server}/{}", replay_route(id)), MAX_FILE_BYTES);
        let fetched = fetched.map_err(|error| match error {
            ureq::Error::StatusCode(status) => FetchError::of_status(status),
            _ => FetchError::Unreachable,
        });
        if fetched != Err(FetchError::Withheld) {
            return fetched;
        }
        std::thread::sleep(FETCH_PAUSE);
    }
    Err(FetchError::Withheld)
}

fn fetch(url: &str, max_bytes: usize) -> Result<Vec<u8>, ureq::Error> {
    // To the relay of a fleet that has the replay.
    agent(1).get(url).call()?.body_mut().with_config().limit(max_bytes as u64).read_to_vec()
}

fn agent(max_redirects: u32) -> Agent {
    // The same authorities as for a WebSocket: those that the system trusts.
    let roots = rustls_native_certs::load_native_certs().certs;
    let roots: Vec<_> = roots.iter().map(|root| Certificate::from_der(root).to_owned()).collect();
    let config = Agent::config_builder()
        .tls_config(TlsConfig::builder().root_certs(RootCerts::new_with_certs(&roots)).build())
        .proxy(None)
        .max_redirects(max_redirects)
        .timeout_connect(Some(ANSWER_LIMIT))
        .timeout_recv_response(Some(ANSWER_LIMIT))
        .timeout_recv_body(Some(BODY_LIMIT));
    config.build().into()
}
