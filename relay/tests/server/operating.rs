//! What an operator sets, reads and signals.

use std::fs;
use std::io::{Read, Write};
use std::net::TcpListener;
use std::path::Path;
use std::process::{Command, Stdio};

use ic_net::ConnectionError;
use ic_protocol::LobbyRequest;
use ic_protocol::ladder::{Queue, RankedRequest};
use ic_protocol::wire::Refusal;
use tempfile::TempDir;

use crate::rig::{Duel, Person, Server, command, wait_until};

fn folder_with(config: impl AsRef<[u8]>) -> TempDir {
    let dir = TempDir::new().unwrap();
    fs::write(dir.path().join("server_config.toml"), config).unwrap();
    dir
}

#[test]
fn flags_win_over_the_environment_and_that_over_the_file() {
    let text = "\u{feff}[Server]\r\nMax_Games = 7\r\nmax-connections = 70\r\nno_udp = TRUE\r\npublic_url = 'https://example.org/Game'\r\n";
    for (bytes, variable, flags, rooms) in [
        (text.encode_utf16().flat_map(u16::to_le_bytes).collect(), None, &[][..], 7.0),
        (text.as_bytes().to_vec(), Some("8"), &[], 8.0),
        (text.as_bytes().to_vec(), Some("8"), &["--max-games", "9"], 9.0),
    ] {
        let dir = folder_with(bytes);
        let server = Server::run(
            command("0", &dir).envs(variable.map(|it| ("IC_MAX_GAMES", it))).args(flags),
            dir,
        );
        assert_eq!(
            [server.metric("ic_max_rooms"), server.metric("ic_max_connections")],
            [rooms, 70.0]
        );
        assert!(server.get("/addresses").contains("example.org/Game"));
    }
}

#[test]
fn a_wrong_key_or_value_names_its_line_and_cause() {
    for (line, complaint) in [
        ("max_game = 5", "unknown field `max_game`; did you mean `max_games`?"),
        ("port = 70000", "wrong value for `port`: 70000 is not in 0..=65535"),
        ("idle_timeout = 30", "wrong value for `idle_timeout`: expected a time with its unit"),
        (
            "trusted_proxy = ['10.0.0.1', 'nginx']",
            "wrong value for `trusted_proxy`: expected an address or a range",
        ),
        ("log_format = 'xml'", "wrong value for `log_format`: expected text or json"),
        ("store = 'redes://:hunter2@localhost'", "wrong value for `store`: expected memory, or"),
        ("[rnaked]", "unknown field `rnaked`; did you mean `ranked`?"),
    ] {
        let output = command("0", &folder_with(format!("[server]\nregion = 'eu'\n{line}\n")))
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            !output.status.success()
                && said.contains(&format!("server_config.toml, line 3: {complaint}")),
            "{said}"
        );
        assert!(!said.contains("hunter2"));
    }
}

#[test]
fn the_sample_configuration_starts_a_server() {
    let sample = fs::read_to_string(
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../deploy/server_config.toml"),
    )
    .unwrap();
    assert_eq!(Server::start_in(folder_with(sample), &[]).metric("ic_max_rooms"), 500.0);
}

#[cfg(unix)]
#[test]
fn sigterm_ends_readiness_and_leaves_the_match_to_the_next_start() {
    let mut server = Server::start(&["--drain", "1h", "--log-format", "json"]);
    let duel = Duel::start(&server);
    server.terminate();
    wait_until(|| server.get("/readyz").starts_with("HTTP/1.1 503"));
    let refusal = Person::enter(&server, None).seen().error;
    assert_eq!(refusal, Some(ConnectionError::Refused(Refusal::ShuttingDown)));
    duel.goes_on();
    server.terminate();
    assert!(server.child.wait().unwrap().success());

    let key_path = server.data_dir.path().join("server.key");
    assert_eq!(
        std::os::unix::fs::MetadataExt::mode(&fs::metadata(&key_path).unwrap()) & 0o777,
        0o600
    );
    let (log, key) = (server.log(), fs::read_to_string(key_path).unwrap());
    let lines: Vec<serde_json::Value> =
        log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines.iter().any(|line| line["message"] == "match started" && line["seats"] == 2));
    assert!(!log.contains(&key.trim()[key.trim().len() - 32..]));

    let mut next = Server::start_in(
        std::mem::replace(&mut server.data_dir, TempDir::new().unwrap()),
        &["--drain", "1s"],
    );
    assert_eq!(next.metric("ic_matches"), 1.0);
    next.terminate();
    assert!(next.child.wait().unwrap().success());
}

#[cfg(unix)]
#[test]
fn a_draining_server_starts_no_match_and_empties_its_queue() {
    let server = Server::start(&["--drain", "1h"]);
    let duel = Duel::start(&server);
    let [host, searcher] = [(); 2].map(|()| Person::enter(&server, None));
    searcher.request(LobbyRequest::Ranked(RankedRequest::Gather));
    searcher.request(LobbyRequest::Ranked(RankedRequest::Search(Some(Queue::Duel))));
    wait_until(|| searcher.has_heard("Waiting"));
    server.terminate();
    wait_until(|| host.has_heard("no new match can start"));
    wait_until(|| searcher.has_heard("Search(Idle)") && searcher.has_heard("starts nothing new"));

    let guest = Person::enter(&server, host.seen().code.as_ref());
    wait_until(|| {
        guest.has_heard("no new match can start") && host.has_heard("starts no new match")
    });
    assert_eq!(server.metric("ic_matches_started_total"), 1.0);
    duel.goes_on();
}

#[test]
fn traces_reach_a_collector() {
    let collector = TcpListener::bind("127.0.0.1:0").unwrap();
    let server =
        Server::start(&["--otlp-endpoint", &format!("http://{}", collector.local_addr().unwrap())]);
    server.get("/sim-id");
    let (mut stream, mut request) = (collector.accept().unwrap().0, String::new());
    while !["POST /v1/traces", "application/x-protobuf", "ic-server", "sim-id"]
        .iter()
        .all(|it| request.contains(it))
    {
        let mut buffer = [0; 4_096];
        let length = stream.read(&mut buffer).unwrap();
        assert!(length > 0, "{request}");
        request += &String::from_utf8_lossy(&buffer[..length]);
    }
}

#[test]
fn the_metrics_pass_promtool_and_have_all_that_the_dashboard_shows() {
    let server = Server::start(&["--store", "redis://127.0.0.1:1"]);
    let answer = server.get("/metrics");
    let (_, metrics) = answer.split_once("\r\n\r\n").unwrap();
    let dashboard = include_str!("../../../deploy/observability/dashboard.json");
    let names: Vec<_> = dashboard
        .split(|it: char| !it.is_alphanumeric() && it != '_')
        .filter(|it| it.starts_with("ic_"))
        .collect();
    assert!(names.len() > 10);
    for name in names {
        assert!(metrics.lines().any(|line| line.split([' ', '{']).next() == Some(name)), "{name}");
    }
    let mut promtool = Command::new("promtool")
        .args(["check", "metrics"])
        .stdin(Stdio::piped())
        .spawn()
        .expect("cargo xtask test installs promtool");
    promtool.stdin.take().unwrap().write_all(metrics.as_bytes()).unwrap();
    assert!(promtool.wait().unwrap().success());
}
