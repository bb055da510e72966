//! What the server is compared with: Colyseus on the same orders, and nothing but the writes.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use ic_protocol::{PlayerOrder, Transport};

use crate::crowd::Poller;
use crate::player::any_order;
use crate::program::exchange;
use crate::socket::Socket;
use crate::{COMPARED_ROOMS, TICK_US, WINDOW, cpu_us, pinned};

const WARM_UP: Duration = Duration::from_secs(5);
/// A mean tick's packet, with its WebSocket header.
const TICK_BYTES: usize = 48;
/// The first bytes of Colyseus's messages.
const JOIN_ROOM: u8 = 10;
const ROOM_DATA: u8 = 13;

/// A program that prints its port, and is ended when this is dropped.
struct Peer(Child, String);

impl Peer {
    fn start(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.as_mut().unwrap()).lines();
        let port: u16 = lines.find_map(|line| line.ok()?.parse().ok()).expect("it has stopped");
        Self(child, format!("127.0.0.1:{port}"))
    }

    /// Its time for each room's tick. `step` gives the ticks that single players have had.
    fn cpu_us_per_tick(&self, mut step: impl FnMut() -> f64) -> f64 {
        let mut run = |time| {
            let (started, mut ticks) = (Instant::now(), 0.0);
            while started.elapsed() < time {
                ticks += step();
            }
            ticks / 4.0
        };
        run(WARM_UP);
        let (before_us, ticks) = (cpu_us(self.0.id()), run(WINDOW));
        (cpu_us(self.0.id()) - before_us) / ticks
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

/// Wakes each millisecond, and writes to the sockets whose turn it is.
pub(crate) fn serve_bare_writes() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    println!("{}", listener.local_addr().unwrap().port());
    let streams: Vec<_> =
        listener.incoming().take(4 * COMPARED_ROOMS).map(Result::unwrap).collect();
    streams.iter().for_each(|it| it.set_nodelay(true).unwrap());
    let (started, count, mut written) = (Instant::now(), streams.len() as u64, 0);
    loop {
        std::thread::sleep(Duration::from_millis(1));
        while written < started.elapsed().as_micros() as u64 * count / TICK_US {
            if (&streams[(written % count) as usize]).write_all(&[0; TICK_BYTES]).is_err() {
                return;
            }
            written += 1;
        }
    }
}

pub(crate) fn bare_writes_us(rooms: usize) -> f64 {
    let (peer, mut poller) =
        (Peer::start(pinned(std::env::current_exe().unwrap()).arg("bare")), Poller::new());
    let connect = |token| {
        let stream = TcpStream::connect(&peer.1).unwrap();
        stream.set_nonblocking(true).unwrap();
        poller.watch(&stream, token);
        stream
    };
    let streams: Vec<_> = (0..4 * rooms).map(connect).collect();
    let mut buffer = vec![0; 64 * 1024];
    peer.cpu_us_per_tick(|| {
        let bytes = poller
            .ready()
            .into_iter()
            .map(|token| (&streams[token]).read(&mut buffer).unwrap_or(0));
        bytes.sum::<usize>() as f64 / TICK_BYTES as f64
    })
}

pub(crate) fn colyseus_us(rooms: usize) -> f64 {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../e2e/bench/colyseus/server.js");
    let (peer, mut poller, mut sockets) =
        (Peer::start(pinned("node").arg(script)), Poller::new(), Vec::new());
    let mut route = String::new();
    for token in 0..4 * rooms {
        let asked = if token % 4 == 0 { "create/match" } else { &route };
        let request = format!(
            "POST /matchmake/{asked} HTTP/1.1\r\nHost: x\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: 2\r\n\r\n{{}}"
        );
        let answer = exchange(&peer.1, &request);
        let seat: serde_json::Value = serde_json::from_str(
            &answer[answer.find('{').expect(&answer)..=answer.rfind('}').unwrap()],
        )
        .unwrap();
        let [process, room, session] =
            ["processId", "roomId", "sessionId"].map(|key| seat[key].as_str().expect(&answer));
        let socket = Socket::open(
            &format!("ws://{}/{process}/{room}?sessionId={session}", peer.1),
            "10.0.0.1",
        )
        .unwrap();
        poller.watch(socket.0.get_ref(), token);
        sockets.push(socket);
        route = format!("joinById/{room}");
    }
    let (mut random, started, mut orders, mut longest) =
        (fastrand::Rng::with_seed(1), Instant::now(), 0, 0);
    let cpu_us = peer.cpu_us_per_tick(|| {
        let mut ticks = 0.0;
        for token in poller.ready() {
            while let Some(message) = sockets[token].receive(0).unwrap() {
                match message[0] {
                    JOIN_ROOM => sockets[token].send(&[JOIN_ROOM], 0).unwrap(),
                    ROOM_DATA => (ticks, longest) = (ticks + 1.0, longest.max(message.len())),
                    other => panic!("Colyseus sent message {other}"),
                }
            }
        }
        while orders < started.elapsed().as_millis() as usize * sockets.len() / 400 {
            let message = order_message(any_order(&mut random));
            sockets[random.usize(..4 * rooms)].send(&message, 0).unwrap();
            orders += 1;
        }
        ticks
    });
    assert!(longest > 100, "no order came back");
    cpu_us
}

/// The type "o", and then the target and the units as a MessagePack array.
fn order_message(order: PlayerOrder) -> Vec<u8> {
    let PlayerOrder::Move { units, target, .. } = order else { unreachable!() };
    let numbers =
        [target.x as u16, target.y as u16].into_iter().chain(units.iter().map(|it| it.0 as u16));
    let head = [ROOM_DATA, 0xa1, b'o', 0xdc, 0, units.len() as u8 + 2];
    head.into_iter().chain(numbers.flat_map(|it| [0xcd, (it >> 8) as u8, it as u8])).collect()
}
