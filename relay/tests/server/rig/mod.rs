//! The server, and players to fill it with.

mod player;
mod program;
mod socket;

use std::net::TcpListener;
use std::sync::atomic::{AtomicU16, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, LazyLock, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use ic_net::{ConnectionError, Following};
use ic_protocol::{JoinCode, LobbyRequest};
use player::Player;
pub(crate) use program::{Server, command, exchange, wait_until};
pub(crate) use socket::Socket;

static STARTED: LazyLock<Instant> = LazyLock::new(Instant::now);

/// A port for another program to listen on. It lies below those that systems hand out by themselves,
/// so no other test's socket can take it meanwhile.
pub(crate) fn free_port() -> u16 {
    static NEXT: AtomicU16 = AtomicU16::new(21_000);
    loop {
        let port = NEXT.fetch_add(1, Ordering::Relaxed);
        if TcpListener::bind(("127.0.0.1", port)).is_ok() {
            return port;
        }
    }
}

/// A player on a thread of their own, who leaves when this is dropped.
pub(crate) struct Person {
    seen: Arc<Mutex<Seen>>,
    requests: Option<Sender<LobbyRequest>>,
    thread: Option<JoinHandle<()>>,
}

#[derive(Clone, Default)]
pub(crate) struct Seen {
    pub(crate) code: Option<JoinCode>,
    pub(crate) tick: u32,
    orders: u32,
    heard: Vec<String>,
    pub(crate) error: Option<ConnectionError>,
}

impl Person {
    /// The host of a new room, which starts when it has two players, or else a guest.
    pub(crate) fn enter(server: &Server, code: Option<&JoinCode>) -> Self {
        Player::prepare();
        let url = format!(
            "ws://{}/rooms/{}",
            server.address,
            code.map_or("new".into(), ToString::to_string)
        );
        let (seen, (requests, asked), starts_with) =
            (Arc::<Mutex<Seen>>::default(), channel(), code.is_none().then_some(2));
        let told = seen.clone();
        let thread = thread::spawn(move || {
            let now_us = || STARTED.elapsed().as_micros() as u64;
            let link = Following::new(&url, |url| Socket::open(url, "10.0.0.1").unwrap());
            let mut player = Player::new(
                Box::new(link),
                1 + u64::from(starts_with.is_none()),
                starts_with,
                now_us(),
            );
            loop {
                match asked.recv_timeout(Duration::from_millis(5)) {
                    Ok(request) => player.request(request),
                    Err(std::sync::mpsc::RecvTimeoutError::Disconnected) => {
                        return player.leave(now_us());
                    }
                    Err(_) => {}
                }
                let error = player.poll(now_us()).err();
                *told.lock().unwrap() = Seen {
                    code: player.code.clone(),
                    tick: player.tick,
                    orders: player.orders_seen,
                    heard: player.heard.clone(),
                    error,
                };
                if error.is_some() {
                    return;
                }
            }
        });
        let person = Self { seen, requests: Some(requests), thread: Some(thread) };
        wait_until(|| person.seen().code.is_some() || person.seen().error.is_some());
        person
    }

    pub(crate) fn seen(&self) -> Seen {
        self.seen.lock().unwrap().clone()
    }

    pub(crate) fn has_heard(&self, text: &str) -> bool {
        self.seen().heard.iter().any(|line| line.contains(text))
    }

    pub(crate) fn request(&self, request: LobbyRequest) {
        self.requests.as_ref().unwrap().send(request).unwrap();
    }
}

impl Drop for Person {
    fn drop(&mut self) {
        self.requests = None;
        self.thread.take().map(JoinHandle::join);
    }
}

/// A match between two.
pub(crate) struct Duel(pub(crate) [Person; 2]);

impl Duel {
    pub(crate) fn start(server: &Server) -> Self {
        Self::against(Person::enter(server, None), server)
    }

    pub(crate) fn against(host: Person, server: &Server) -> Self {
        let guest = Person::enter(server, Some(&host.seen().code.unwrap()));
        let duel = Self([host, guest]);
        duel.goes_on();
        duel
    }

    /// Neither has ever lost the connection, and ticks and orders still come.
    #[track_caller]
    pub(crate) fn goes_on(&self) {
        for person in &self.0 {
            let before = person.seen();
            wait_until(|| {
                let now = person.seen();
                assert_eq!(now.error, None);
                now.tick > before.tick + 10 && now.orders > before.orders
            });
        }
    }
}
