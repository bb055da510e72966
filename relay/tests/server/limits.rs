//! Each limit is met beside a match, which must not notice.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use ic_net::ConnectionError;
use ic_protocol::Transport;
use ic_protocol::wire::Refusal;

use crate::rig::{Duel, Person, Server, Socket, exchange, wait_until};

const BEHIND_PROXY: [&str; 2] = ["--trusted-proxy", "127.0.0.1"];

fn status_for(server: &Server, client: &str) -> String {
    let request = format!(
        "GET /sim-id HTTP/1.1\r\nHost: x\r\nX-Forwarded-For: {client}\r\nConnection: close\r\n\r\n"
    );
    exchange(&server.address, &request)[9..12].into()
}

fn new_room(server: &Server, client: &str) -> Result<Socket, u16> {
    Socket::open(&format!("ws://{}/rooms/new", server.address), client)
}

#[test]
fn a_full_server_answers_503_and_still_its_probes() {
    let server = Server::start(&["--max-connections", "5", "--idle-timeout", "1h"]);
    let duel = Duel::start(&server);
    let idlers = [(); 3].map(|()| TcpStream::connect(&server.address).unwrap());
    let page = server.get("/");
    assert!(page.starts_with("HTTP/1.1 503") && page.contains("The server is full"), "{page}");
    assert_eq!(new_room(&server, "10.0.0.1").err(), Some(503));
    assert!(server.get("/healthz").starts_with("HTTP/1.1 200"));
    assert_eq!(server.metric("ic_connections"), 5.0);
    let way_back = format!("ws://{}/rooms/{}", server.address, duel.0[0].seen().code.unwrap());
    let returning = [(); 2].map(|()| Socket::open(&way_back, "10.0.0.1"));
    assert!(matches!(returning, [Ok(_), Err(503)]));
    duel.goes_on();
    drop(idlers);
    wait_until(|| new_room(&server, "10.0.0.1").is_ok());
}

#[test]
fn a_public_address_has_a_cap_and_a_rate_that_a_header_cannot_dodge() {
    let limits = ["--max-connections-per-address", "2", "--connections-per-second", "1"];
    let server = Server::start(&[&BEHIND_PROXY[..], &limits].concat());
    let duel = Duel::start(&server);
    let held = ["192.0.2.1", "192.0.2.1", "192.168.1.1", "192.168.1.1", "192.168.1.1", "192.0.2.2"]
        .map(|it| new_room(&server, it).unwrap());
    assert_eq!(new_room(&server, "10.9.9.9, 192.0.2.1").err(), Some(429));
    drop(held);
    wait_until(|| new_room(&server, "192.0.2.1").is_ok());

    let answered = (0..1_000).take_while(|_| status_for(&server, "192.0.2.3") == "200").count();
    assert!((25..1_000).contains(&answered), "{answered}");
    assert_eq!(status_for(&server, "192.0.2.4"), "200");
    duel.goes_on();

    let unproxied = Server::start(&limits);
    assert!(
        (0..100).all(|_| status_for(&unproxied, "192.0.2.3") == "200"),
        "the header was believed"
    );
}

#[test]
fn rooms_past_the_limit_are_refused() {
    let server = Server::start(&["--max-games", "1"]);
    let duel = Duel::start(&server);
    assert_eq!(
        Person::enter(&server, None).seen().error,
        Some(ConnectionError::Refused(Refusal::ServerFull))
    );
    duel.goes_on();
}

#[test]
fn long_requests_and_messages_are_refused() {
    let server = Server::start(&[]);
    let duel = Duel::start(&server);
    let filler = "x".repeat(40_000);
    let head = exchange(
        &server.address,
        &format!("GET / HTTP/1.1\r\nHost: x\r\nCookie: {filler}{filler}\r\n\r\n"),
    );
    let body = exchange(
        &server.address,
        &format!(
            "POST /games HTTP/1.1\r\nHost: x\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: 40000\r\n\r\n{filler}"
        ),
    );
    assert_eq!([&head[9..12], &body[9..12]], ["431", "413"]);
    let mut socket = new_room(&server, "10.0.0.1").unwrap();
    socket.send(filler.as_bytes(), 0).unwrap();
    wait_until(|| socket.receive(0).is_err());
    duel.goes_on();
}

#[test]
fn the_limit_on_headers_is_exact() {
    let server = Server::start(&[]);
    for (head_bytes, status) in [(32_768, "200"), (32_769, "431"), (40_000, "431"), (60_000, "431")]
    {
        for template in [
            "GET /healthz HTTP/1.1\r\nHost: x\r\nConnection: close\r\nCookie: FILL\r\n\r\n",
            "GET /sim-id?FILL HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n",
        ] {
            let head = template.replace("FILL", &"x".repeat(head_bytes + 4 - template.len()));
            assert_eq!(&exchange(&server.address, &head)[9..12], status, "{head_bytes}");
        }
    }
}

#[test]
fn idlers_and_slow_readers_are_cut_off() {
    let server = Server::start(&["--idle-timeout", "2s"]);
    let duel = Duel::start(&server);
    let name = format!("replays/{}.icrep", "a".repeat(32));
    std::fs::File::create(server.data_dir.path().join(&name)).unwrap().set_len(1 << 28).unwrap();
    let half_a_body = "POST /games HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\nContent-Length: 9\r\n\r\n{";
    let streams =
        ["", "GET / HT", half_a_body, &format!("GET /{name} HTTP/1.1\r\nHost: x\r\n\r\n")].map(
            |text| {
                let mut stream = TcpStream::connect(&server.address).unwrap();
                stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
                stream.write_all(text.as_bytes()).map(|()| stream).unwrap()
            },
        );
    // It knocks at the match's own room, and then neither reads nor writes.
    let url = format!("ws://{}/rooms/{}", server.address, duel.0[0].seen().code.unwrap());
    let _deaf = Socket::open(&url, "10.0.0.1").unwrap();
    wait_until(|| server.metric("ic_connections") == 3.0);
    for mut stream in streams {
        assert!(stream.read_to_end(&mut Vec::new()).unwrap() < 1 << 26);
    }
    duel.goes_on();
}
