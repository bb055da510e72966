//! Two relays that share a real Redis.

use std::process::{Child, Command, Stdio};

use ic_protocol::Transport;
use ic_protocol::signal::Signal;

use crate::rig::{Server, Socket, free_port, wait_until};

struct Redis(Child);

impl Drop for Redis {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

fn first_signal(server: &Server, route: &str) -> Option<Signal> {
    let (mut socket, mut packet) =
        (Socket::open(&format!("ws://{}/{route}", server.address), "10.0.0.1").unwrap(), None);
    wait_until(|| {
        packet = socket.receive(0).unwrap();
        packet.is_some()
    });
    Signal::from_packet(&packet?)
}

#[test]
fn ranked_play_is_sent_to_the_one_relay_that_has_the_ladder() {
    let port = free_port().to_string();
    let mut redis = Command::new("redis-server");
    redis.args(["--bind", "127.0.0.1", "--port", &port, "--save", ""]).stdout(Stdio::null());
    let (_redis, store) = (Redis(redis.spawn().unwrap()), format!("redis://127.0.0.1:{port}"));
    let flags =
        |url| ["--store", &store, "--node-url", url, "--ranked-relay", "https://ranked.invalid"];
    let [ranked, other] =
        ["https://ranked.invalid", "https://other.invalid"].map(|url| Server::start(&flags(url)));
    wait_until(|| other.metric("ic_fleet_nodes") == 2.0);
    assert!(
        ranked.get("/ladder").contains("leaders")
            && other.get("/ladder").contains("https://ranked.invalid/ladder")
    );
    assert!(
        matches!(first_signal(&other, "rooms/new?ranked"), Some(Signal::Elsewhere(url)) if url.starts_with("wss://ranked.invalid/rooms/new"))
    );
    for (server, route) in [(&ranked, "rooms/new?ranked"), (&other, "rooms/new")] {
        assert!(matches!(first_signal(server, route), Some(Signal::Introduction(_))), "{route}");
    }
}
