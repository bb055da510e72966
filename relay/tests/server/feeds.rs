//! OpenRA's master server, played by the test.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};

use ic_protocol::LobbyRequest;
use tempfile::TempDir;

use crate::directory::games;
use crate::rig::{Duel, Person, Server, command, free_port, wait_until};

const LIST: &str =
    "Game@0:\n\tName: A &amp; B\n\tAddress: 192.0.2.1:1234\n\tState: 1\n\tMod: ra\n\tVersion: v1\n";

struct Master(TcpListener);

impl Master {
    fn open() -> (Self, String) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        listener.set_nonblocking(true).unwrap();
        (Self(listener), url)
    }

    /// The next request, and the way to answer it.
    fn request(&self) -> (String, TcpStream) {
        let mut stream = None;
        wait_until(|| {
            stream = self.0.accept().ok();
            stream.is_some()
        });
        let stream = stream.unwrap().0;
        stream.set_nonblocking(false).unwrap();
        let (mut reader, mut text) = (BufReader::new(&stream), String::new());
        while reader.read_line(&mut text).unwrap() > 2 {}
        let length = text.lines().find_map(|it| it.strip_prefix("content-length: ")?.parse().ok());
        reader.take(length.unwrap_or(0)).read_to_string(&mut text).unwrap();
        (text, stream)
    }

    fn answer(&self, body: &str) -> String {
        let (request, mut stream) = self.request();
        write!(stream, "HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{body}").ok();
        request
    }
}

#[test]
fn a_list_that_is_slow_huge_malformed_or_gone_leaves_the_rest_working() {
    let (master, url) = Master::open();
    let server = Server::start(&["--openra-list", &url, "--openra-interval", "1s"]);
    let titles = || Vec::from_iter(games(&server).into_iter().map(|it| it.game.title));
    let host = Person::enter(&server, None);
    host.request(LobbyRequest::List(true));
    let (request, unanswered) = master.request();
    assert!(request.starts_with("GET /games?protocol=2"), "{request}");
    wait_until(|| titles() == [""]);
    drop(unanswered);
    let duel = Duel::against(host, &server);
    for (body, cause) in [(" ".repeat(5_000_000), "longer than"), ("[{".into(), "not sound JSON")] {
        wait_until(|| {
            master.answer(&body);
            server.log().contains(cause)
        });
    }
    wait_until(|| {
        master.answer(LIST);
        titles() == ["", "A & B"]
    });
    drop(master);
    wait_until(|| titles() == [""]);
    duel.goes_on();
}

#[test]
fn a_listed_room_is_advertised_on_a_port_of_its_own_until_it_is_private_or_another_needs_that() {
    let (master, url) = Master::open();
    let port = free_port().to_string();
    let server = Server::start(&[
        "--openra-advertise",
        &url,
        "--openra-ports",
        &port,
        "--public-url",
        "https://example.org",
    ]);
    let host = Person::enter(&server, None);
    host.request(LobbyRequest::List(true));
    let advert = master.answer("[001] no");
    let name = format!(
        "{} at https://example.org\n\tAddress: 0.0.0.0:{port}\n\tMod: iron-curtain\n",
        host.seen().code.unwrap()
    );
    assert!(advert.starts_with("POST /ping ") && advert.contains(&name), "{advert}");
    TcpStream::connect(format!("127.0.0.1:{port}")).unwrap();
    wait_until(|| server.log().contains("open it in the firewall"));

    host.request(LobbyRequest::List(false));
    wait_until(|| master.answer("").contains("\tState: 3\n"));
    host.request(LobbyRequest::List(true));
    assert!(master.answer("").contains("\tState: 1\n"));
    wait_until(|| server.metric("ic_openra_adverts") == 1.0);
    let _duel = Duel::against(host, &server);
    wait_until(|| master.answer("").contains("\tState: 2\n"));
    let other = Person::enter(&server, None);
    other.request(LobbyRequest::List(true));
    wait_until(|| master.answer("").contains(&other.seen().code.unwrap().to_string()));
}

#[test]
fn a_feed_that_could_not_work_stops_the_server_with_its_cause() {
    let cases = [
        (["--openra-list", "http://master.invalid"], "needs an https address"),
        (["--openra-advertise", "http://127.0.0.1:9"], "needs --public-url"),
        (["--cncnet-irc", "irc://a b"], "expected a host"),
        (["--openra-ports", "9-1"], "expected a port"),
    ];
    for (flags, cause) in cases {
        let output = command("0", &TempDir::new().unwrap()).args(flags).output().unwrap();
        assert!(
            !output.status.success() && String::from_utf8_lossy(&output.stderr).contains(cause),
            "{output:?}"
        );
    }
}
