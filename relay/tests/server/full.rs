//! What a full server does for a newcomer, and what it tells whom.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use ic_net::{ConnectionError, EmbeddedRelayNetwork, Rendezvous, RoomConfig};
use ic_protocol::ladder::{Queue, RankedRequest};
use ic_protocol::signal::{Signal, Signaling};
use ic_protocol::wire::Refusal;
use ic_protocol::{LobbyRequest, Transport, TransportClosed};

use crate::rig::{Duel, Person, Server, Socket, wait_until};

const IMPATIENT: [&str; 2] = ["--min-lobby-idle", "1s"];

fn refused(refusal: Refusal) -> Option<ConnectionError> {
    Some(ConnectionError::Refused(refusal))
}

fn outwait_the_least_idle_time() {
    std::thread::sleep(Duration::from_millis(1_100));
}

/// What a client of `version` is told at the WebSocket of `room`.
fn refusal_at(server: &Server, room: &str, version: u16) -> Refusal {
    let mut socket =
        Socket::open(&format!("ws://{}/rooms/{room}", server.address), "10.0.0.1").unwrap();
    // It may have answered and closed already.
    socket.send(&[&b"IRON"[..], &version.to_le_bytes()].concat(), 0).ok();
    let mut answer = None;
    wait_until(|| {
        answer = socket.receive(0).unwrap();
        answer.is_some()
    });
    let Some(Signal::Refused(refusal)) = Signal::from_packet(&answer.unwrap()) else { panic!() };
    refusal
}

#[test]
fn the_longest_idle_lobby_gives_way_to_a_new_room_and_a_match_never() {
    for limit in [["--max-games", "3"], ["--max-connections", "4"]] {
        let server = Server::start(&[limit, IMPATIENT].concat());
        let duel = Duel::start(&server);
        let [older, newer] = [(); 2].map(|()| Person::enter(&server, None));
        outwait_the_least_idle_time();
        // The lobby that was opened first is now the one that was used last.
        older.request(LobbyRequest::Lock(true));
        older.request(LobbyRequest::Start);
        wait_until(|| older.has_heard("needs an opponent"));

        let newcomer = Person::enter(&server, None);
        wait_until(|| newer.seen().error.is_some());
        let errors = [&older, &newer, &newcomer].map(|it| it.seen().error);
        assert_eq!(errors, [None, refused(Refusal::GaveWay), None], "{limit:?}");
        assert_eq!(server.metric("ic_idle_rooms_closed_total"), 1.0);
        server.logged("an idle room gives way");
        duel.goes_on();

        drop((older, newcomer));
        wait_until(|| server.metric("ic_player_connections") == 2.0);
        let code = newer.seen().code.unwrap().to_string();
        let told = [2, 1].map(|version| refusal_at(&server, &code, version));
        assert_eq!(told, [Refusal::GaveWay, Refusal::RoomClosed]);
    }
}

#[test]
fn a_party_in_the_queue_stays_however_long_it_waits() {
    let server = Server::start(&[["--max-games", "1"], IMPATIENT].concat());
    let searcher = Person::enter(&server, None);
    searcher.request(LobbyRequest::Ranked(RankedRequest::Gather));
    searcher.request(LobbyRequest::Ranked(RankedRequest::Search(Some(Queue::Duel))));
    wait_until(|| searcher.has_heard("Waiting"));
    outwait_the_least_idle_time();
    assert_eq!(Person::enter(&server, None).seen().error, refused(Refusal::ServerFull));

    searcher.request(LobbyRequest::Ranked(RankedRequest::Search(None)));
    wait_until(|| Person::enter(&server, None).seen().error.is_none());
    wait_until(|| searcher.seen().error == refused(Refusal::GaveWay));
}

#[test]
fn a_lobby_that_was_used_lately_stays() {
    let server = Server::start(&["--max-games", "1", "--min-lobby-idle", "1h"]);
    let host = Person::enter(&server, None);
    assert_eq!(Person::enter(&server, None).seen().error, refused(Refusal::ServerFull));
    assert_eq!(host.seen().error, None);
}

/// A direct path that never opens.
struct NoPath;

impl Transport for NoPath {
    fn send(&mut self, _: &[u8], _: u64) -> Result<(), TransportClosed> {
        Err(TransportClosed)
    }

    fn receive(&mut self, _: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        Err(TransportClosed)
    }

    fn is_reliable(&self) -> bool {
        false
    }
}

impl Signaling for NoPath {
    fn send_signal(&mut self, _: Signal, _: u64) {}

    fn receive_signal(&mut self) -> Option<Signal> {
        None
    }
}

#[test]
fn a_room_that_a_player_hosts_gives_way_too_and_does_not_come_back() {
    let server = Server::start(&[["--max-games", "1"], IMPATIENT].concat());
    let (url, dials) = (format!("ws://{}/host?version=2", server.address), Rc::new(Cell::new(0)));
    let counted = dials.clone();
    let dial = move || {
        counted.update(|count| count + 1);
        Socket::open(&url, "10.0.0.1").unwrap()
    };
    let entrance = Box::new(Rendezvous::new(dial, || NoPath, [1; 16]));
    let mut room =
        EmbeddedRelayNetwork::new(entrance, |code| RoomConfig::new(code, ic_sim::SIM_ID, [2; 32]));
    let started = Instant::now();
    let now_us = || started.elapsed().as_micros() as u64;
    wait_until(|| room.advance(now_us()).is_ok() && room.is_open());
    wait_until(|| {
        room.advance(now_us()).unwrap();
        Person::enter(&server, None).seen().error.is_none()
    });
    wait_until(|| room.advance(now_us()).is_err());
    let later_us = now_us() + 60_000_000;
    assert_eq!((room.advance(later_us).err(), dials.get()), (refused(Refusal::GaveWay), 1));
}

#[test]
fn an_address_that_opens_too_many_rooms_is_not_told_that_the_server_is_full() {
    let server = Server::start(&[]);
    let open = || Socket::open(&format!("ws://{}/rooms/new", server.address), "10.0.0.1");
    wait_until(|| {
        (0..40).for_each(|_| drop(open()));
        Person::enter(&server, None).seen().error == refused(Refusal::TooManyRooms)
    });
}
