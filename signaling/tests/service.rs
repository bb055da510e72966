//! The `ic-signaling` program, on real loopback sockets.

use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use ic_protocol::JoinCode;
use ic_protocol::signal::{
    GuestId, HostMessage, Introduction, MAX_SIGNAL_BYTES, ServiceMessage, Signal,
};
use ic_protocol::wire::{self, Refusal};
use tungstenite::{Message, WebSocket};

const TOKEN: [u8; 16] = [1; 16];

struct Service {
    child: Child,
    address: String,
}

struct Socket(WebSocket<TcpStream>);

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ic-signaling"));
    command.args(["--bind", "127.0.0.1", "--port", "0"]).args(arguments);
    command
}

impl Service {
    fn start(arguments: &[&str]) -> Self {
        let mut child = command(arguments).stdout(Stdio::piped()).spawn().unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { child, address: line.split_once("http://").unwrap().1.into() }
    }

    fn connect(&self, route: &str) -> Socket {
        let stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(20))).unwrap();
        Socket(tungstenite::client(format!("ws://{}/{route}", self.address), stream).unwrap().0)
    }

    fn register(
        &self,
        code: Option<&JoinCode>,
        token: [u8; 16],
    ) -> Result<(Socket, JoinCode), Refusal> {
        let mut host = self.connect("host");
        host.tell(&HostMessage::Register { code: code.cloned(), token });
        match host.message() {
            ServiceMessage::Registered(code) => Ok((host, code)),
            ServiceMessage::Refused(refusal) => Err(refusal),
            other => panic!("{other:?}"),
        }
    }

    fn join(&self, code: &JoinCode) -> Result<(Socket, Introduction), Refusal> {
        let mut guest = self.connect(&format!("rooms/{code}"));
        match guest.signal().unwrap() {
            Signal::Introduction(introduction) => Ok((guest, introduction)),
            Signal::Refused(refusal) => Err(refusal),
            other => panic!("{other:?}"),
        }
    }

    /// A host and a guest who have both been introduced.
    fn pair(&self) -> (Socket, Socket, JoinCode) {
        let (mut host, code) = self.register(None, TOKEN).unwrap();
        let (guest, _) = self.join(&code).unwrap();
        assert_eq!(host.message(), ServiceMessage::Arrived(GuestId(0)));
        assert!(matches!(host.signal_from_guest(), Signal::Introduction(it) if !it.makes_offer));
        (host, guest, code)
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}

impl Socket {
    fn send(&mut self, bytes: Vec<u8>) {
        self.0.send(Message::binary(bytes)).unwrap();
    }

    fn tell(&mut self, message: &HostMessage) {
        self.send(wire::encode(message));
    }

    /// `None` once the service has closed it.
    fn receive(&mut self) -> Option<Vec<u8>> {
        match self.0.read().unwrap() {
            Message::Binary(bytes) => Some(bytes.into()),
            Message::Close(_) => None,
            _ => self.receive(),
        }
    }

    fn signal(&mut self) -> Option<Signal> {
        self.receive().map(|packet| Signal::from_packet(&packet).unwrap())
    }

    fn message(&mut self) -> ServiceMessage {
        wire::decode(&self.receive().unwrap()).unwrap()
    }

    fn signal_from_guest(&mut self) -> Signal {
        let ServiceMessage::Packet(GuestId(0), packet) = self.message() else { panic!() };
        Signal::from_packet(&packet).unwrap()
    }
}

#[test]
fn it_passes_signals_and_no_game_traffic() {
    let service = Service::start(&[]);
    let (mut host, mut guest, _) = service.pair();
    guest.send(vec![0x80; 40]);
    for signal in [Signal::Offer("offer".into()), Signal::Candidate("candidate".into())] {
        guest.send(signal.to_packet());
        assert_eq!(host.signal_from_guest(), signal);
    }
    let answer = Signal::Answer("answer".into());
    for packet in [vec![0x80; 40], answer.to_packet()] {
        host.tell(&HostMessage::Packet(GuestId(0), packet));
    }
    assert_eq!(guest.signal(), Some(answer));
}

#[test]
fn a_guest_who_breaks_a_limit_is_closed_and_the_host_stays() {
    let service = Service::start(&[]);
    let floods = [
        (Signal::Refused(Refusal::HostLeft).to_packet(), 1),
        (Signal::Offer("o".repeat(MAX_SIGNAL_BYTES)).to_packet(), 1),
        (vec![0x80; 500], 1),
        (vec![0x80; 40], 200_000),
    ];
    for (packet, count) in floods {
        let (mut host, mut guest, _) = service.pair();
        (0..count).try_for_each(|_| guest.0.send(Message::binary(packet.clone())).ok());
        assert_eq!(host.message(), ServiceMessage::Left(GuestId(0)));
        host.tell(&HostMessage::Ping);
        assert_eq!(host.message(), ServiceMessage::Pong);
    }
}

#[test]
fn signals_past_the_limit_are_dropped_and_a_host_cannot_speak_as_the_server() {
    let service = Service::start(&[]);
    let (mut host, mut guest, _) = service.pair();
    let signals = std::iter::repeat_n(Signal::Candidate("candidate".into()), 150);
    for signal in signals.chain([Signal::Introduction(Introduction::default())]) {
        host.tell(&HostMessage::Packet(GuestId(0), signal.to_packet()));
    }
    let passed: Vec<_> = std::iter::from_fn(|| guest.signal()).collect();
    assert!(passed.len() == 100 && passed.iter().all(Signal::is_from_peer));
}

#[test]
fn a_code_waits_for_its_host_and_says_when_they_have_left() {
    let service = Service::start(&[]);
    let (host, mut guest, code) = service.pair();
    drop(host);
    assert_eq!(guest.signal(), None);
    assert_eq!(service.join(&code).err(), Some(Refusal::HostAway));
    assert_eq!(service.register(Some(&code), [2; 16]).err(), Some(Refusal::Replaced));
    let (mut host, again) = service.register(Some(&code), TOKEN).unwrap();
    let (mut guest, _) = service.join(&again).unwrap();
    host.tell(&HostMessage::Leave);
    assert_eq!(guest.signal(), Some(Signal::Refused(Refusal::HostLeft)));
    assert_eq!(service.join(&code).err(), Some(Refusal::HostLeft));
    assert_eq!(Service::start(&[]).register(Some(&code), TOKEN).unwrap().1, code);
}

#[test]
fn rooms_and_guesses_are_limited() {
    let service = Service::start(&["--max-games", "1"]);
    let (_host, code) = service.register(None, TOKEN).unwrap();
    assert_eq!(service.register(None, TOKEN).err(), Some(Refusal::ServerFull));
    let wrong = "2222222222".parse().unwrap();
    assert_eq!(service.join(&wrong).err(), Some(Refusal::UnknownCode));
    assert!((0..40).any(|_| service.join(&wrong).err() == Some(Refusal::TooManyGuesses)));
    assert_eq!(service.join(&code).err(), Some(Refusal::TooManyGuesses));
}

#[test]
fn an_idle_room_gives_way_unless_it_is_in_use_again_or_cannot_say() {
    let service = Service::start(&["--max-games", "3"]);
    let (_old, _) = service.register(None, TOKEN).unwrap();
    let [(mut resumed, _), (mut idle, code)] = [900, 600].map(|idle_s| {
        let mut host = service.connect("host?version=2");
        host.tell(&HostMessage::Register { code: None, token: TOKEN });
        let ServiceMessage::Registered(code) = host.message() else { panic!() };
        assert_eq!(host.message(), ServiceMessage::WantsIdleTime);
        host.tell(&HostMessage::IdleTime(Some(idle_s)));
        (host, code)
    });
    resumed.tell(&HostMessage::IdleTime(None));
    for host in [&mut resumed, &mut idle] {
        host.tell(&HostMessage::Ping);
        assert_eq!(host.message(), ServiceMessage::Pong);
    }
    let _new = service.register(None, TOKEN).unwrap();
    assert_eq!(idle.message(), ServiceMessage::Refused(Refusal::GaveWay));
    assert_eq!(service.register(None, TOKEN).err(), Some(Refusal::ServerFull));
    let mut guest = service.connect(&format!("rooms/{code}"));
    guest.send(b"IRON\x02\0".to_vec());
    assert_eq!(guest.signal(), Some(Signal::Refused(Refusal::GaveWay)));
}

#[test]
fn a_host_of_version_1_gets_only_reasons_that_it_knows() {
    let service = Service::start(&[]);
    let refusal = |route| {
        let mut host = service.connect(route);
        host.tell(&HostMessage::Register { code: None, token: TOKEN });
        if let ServiceMessage::Refused(refusal) = host.message() { Some(refusal) } else { None }
    };
    let first_refusal = |route| (0..200).find_map(|_| refusal(route));
    assert_eq!(first_refusal("host"), Some(Refusal::ServerFull));
    assert_eq!(first_refusal("host?version=2"), Some(Refusal::TooManyRooms));
}

#[test]
fn players_get_the_operators_ice_servers_and_never_the_secret() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), "\u{feff}opensesame\r\n").unwrap();
    let path = file.path().to_str().unwrap();
    let ice = [
        "--ice-server",
        "STUN:a.test",
        "--ice-server",
        "turn:a.test:9",
        "--turn-secret-file",
        path,
    ];
    let service = Service::start(&ice);
    let (_host, code) = service.register(None, TOKEN).unwrap();
    let (_, Introduction { ice_servers, is_player_hosted, .. }) = service.join(&code).unwrap();
    let [stun, turn] = &ice_servers[..] else { panic!() };
    assert_eq!([&stun.url, &stun.credential, &turn.url], ["stun:a.test", "", "turn:a.test:9"]);
    assert!(
        is_player_hosted && turn.credential.len() == 28 && !format!("{turn:?}").contains("sesame")
    );
    for (url, cause) in
        [("turn:a.test", "needs --turn-secret-file"), ("stun:a.test:x", "expected stun:")]
    {
        let output = command(&["--ice-server", url]).output().unwrap();
        assert!(
            !output.status.success() && String::from_utf8_lossy(&output.stderr).contains(cause)
        );
    }
}
