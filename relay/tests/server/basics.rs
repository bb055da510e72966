use std::fs;
use std::net::UdpSocket;
use std::time::Duration;

use ic_net::{
    Connecting, ConnectionError, Entropy, Guest, Identity, Knocking, MemoryTransport, Progress,
};
use ic_protocol::Transport;
use ic_protocol::wire::Refusal;
use tempfile::TempDir;

use crate::rig::{Server, command};

/// The bytes that a client sent, those that it got, and whether a room was then open.
type Round = (usize, usize, bool);

impl Server {
    /// Takes a UDP client through its handshake. Gives how that ended, and each round.
    fn knock(&self, code: Option<&str>) -> (Result<(), ConnectionError>, Vec<Round>) {
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        socket.connect(&self.address).unwrap();
        socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        let (near, mut far) = MemoryTransport::pair();
        let guest =
            &mut Guest::new(Identity::from_secret(&[1; 32]), "P".into(), Entropy::new([2; 32]));
        let transport = Knocking::new(near, code.map(|code| code.parse().unwrap()).as_ref());
        let mut connecting = Connecting::new(transport, ic_sim::SIM_ID, guest, 0);
        let mut rounds = Vec::new();
        loop {
            connecting = match connecting.authenticate(guest, 0) {
                Ok(Progress::Waiting(same, _)) => same,
                ending => return (ending.map(drop), rounds),
            };
            let sent = socket.send(&far.receive(0).unwrap().unwrap()).unwrap();
            let mut buffer = [0; 2_048];
            let got = socket.recv(&mut buffer).unwrap();
            far.send(&buffer[..got], 0).unwrap();
            rounds.push((sent, got, !self.get("/metrics").contains("\nic_rooms 0\n")));
        }
    }
}

#[test]
fn it_answers_on_its_routes() {
    let server = Server::start(&["--public-url", "https://example.org/game/"]);
    for path in ["/healthz", "/readyz", "/metrics"] {
        assert!(server.get(path).starts_with("HTTP/1.1 200"), "{path}");
    }
    assert!(
        server.get("/addresses").ends_with(r#"{"public":"https://example.org/game","lan":[]}"#)
    );
    assert!(server.get("/sim-id").ends_with(&format!("{}\n", ic_sim::SIM_ID)));
    let unknown_replay = format!("/replays/{}.icrep", "0".repeat(32));
    for path in ["/assets/../Cargo.toml", "/replays/..%2Fserver.key", &unknown_replay] {
        assert!(server.get(path).starts_with("HTTP/1.1 404"), "{path}");
    }
}

#[test]
fn it_keeps_its_key_and_sets_a_damaged_journal_aside() {
    let (first, moved_dir) = (Server::start(&[]), TempDir::new().unwrap());
    let key = fs::read_to_string(first.data_dir.path().join("server.key")).unwrap();
    fs::write(moved_dir.path().join("server.key"), format!("\u{feff}{}\r\n", key.trim())).unwrap();
    fs::create_dir(moved_dir.path().join("journals")).unwrap();
    fs::write(moved_dir.path().join("journals/old.journal"), "ICJL").unwrap();
    let second = Server::start_in(moved_dir, &[]);
    let [first_key, second_key] =
        [&first, &second].map(|it| it.get("/key").lines().last().unwrap().to_owned());
    assert_eq!((first_key.len(), &first_key), (64, &second_key));
    assert!(second.data_dir.path().join("journals/old.unreadable").exists());
}

#[test]
fn a_port_or_a_folder_in_use_is_explained() {
    let server = Server::start(&[]);
    let (_, port) = server.address.split_once(':').unwrap();
    let other_dir = &TempDir::new().unwrap();
    let clashes = [
        (command(port, other_dir).output(), "with --port"),
        (command("0", other_dir).args(["--udp-port", port]).output(), "with --udp-port"),
        (command("0", &server.data_dir).output(), "another ic-server is using it"),
    ];
    for (output, advice) in clashes {
        let output = output.unwrap();
        assert!(
            !output.status.success() && String::from_utf8_lossy(&output.stderr).contains(advice)
        );
    }
}

#[test]
fn an_unproven_udp_address_gets_less_than_it_sent_and_opens_nothing() {
    let (ending, rounds) = Server::start(&[]).knock(None);
    assert_eq!(ending, Ok(()));
    assert!(matches!(rounds[..], [(sent, got, false), (_, _, true)] if got < sent), "{rounds:?}");
}

#[test]
fn wrong_codes_and_a_full_server_are_refused() {
    let server = Server::start(&["--max-games", "0"]);
    let refusal = |code| server.knock(code).0.unwrap_err();
    assert_eq!(refusal(None), ConnectionError::Refused(Refusal::ServerFull));
    assert_eq!(refusal(Some("2222")), ConnectionError::Refused(Refusal::UnknownCode));
    assert!(
        (0..40).any(|_| refusal(Some("2222")) == ConnectionError::Refused(Refusal::TooManyGuesses))
    );
}
