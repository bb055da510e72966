//! What a lockstep room costs the shipped server, beside Colyseus and bare writes. Prints one JSON
//! object. The server has one core and its load another, so this needs Linux and two cores.

mod channel;
mod crowd;
mod peers;
#[path = "../../tests/server/rig/player.rs"]
#[expect(dead_code, reason = "the tests use the rest")]
mod player;
#[path = "../../tests/server/rig/program.rs"]
#[expect(dead_code, reason = "the tests use the rest")]
mod program;
#[path = "../../tests/server/rig/socket.rs"]
mod socket;

use std::collections::BTreeMap;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

use crowd::{Crowd, Way};
use ic_net::{LinkTiming, RelayCore};
use ic_protocol::codec::StampedOrder;
use ic_protocol::{GameSpeed, PlayerId};
use program::Server;
use tempfile::TempDir;

/// One interval between keyframes.
const WINDOW: Duration = Duration::from_secs(20);
const TICK_US: u64 = 33_333;
const COMPARED_ROOMS: usize = 250;
/// A DataChannel costs the load as much as the server.
const CHANNEL_ROOMS: usize = 50;

struct Run {
    cpu_us: f64,
    ticks_per_s: f64,
    /// The bound of the histogram's bucket.
    late_p99_ms: f64,
    rss_kb_per_room: f64,
}

fn main() {
    let arguments: Vec<_> = env::args().skip(1).filter(|it| it != "--bench").collect();
    ic_signaling::raise_file_limit(16_384);
    let mode = arguments.first().map(String::as_str);
    if mode == Some("bare") {
        return peers::serve_bare_writes();
    }
    let pinned =
        Command::new("taskset").args(["-pc", "0", &std::process::id().to_string()]).output();
    assert!(pinned.is_ok_and(|it| it.status.success()), "taskset is needed");
    player::Player::prepare();
    let figures = match mode {
        Some("churn") => churn(),
        Some("peers") => BTreeMap::from([
            ("bare_writes_cpu_us", peers::bare_writes_us(COMPARED_ROOMS)),
            ("colyseus_cpu_us", peers::colyseus_us(COMPARED_ROOMS)),
        ]),
        // For a profiler.
        Some(rooms) => {
            BTreeMap::from([("cpu_us", run(Way::WebSocket, rooms.parse().unwrap()).cpu_us)])
        }
        None => everything(),
    };
    println!("{}", serde_json::json!(figures));
}

fn everything() -> BTreeMap<&'static str, f64> {
    let (bare_us, usual, colyseus_us) = (
        peers::bare_writes_us(COMPARED_ROOMS),
        run(Way::WebSocket, COMPARED_ROOMS),
        peers::colyseus_us(COMPARED_ROOMS),
    );
    let [few, many] = [50, 500].map(|rooms| run(Way::WebSocket, rooms));
    let holds = |run: &Run| run.ticks_per_s >= 29.9 && run.late_p99_ms <= 10.0;
    let is_held = |&rooms: &usize| holds(&run(Way::WebSocket, rooms));
    let rooms_per_core = match holds(&many) {
        true => (600..=2_000).step_by(100).take_while(is_held).last().unwrap_or(500),
        false => (1..10).rev().map(|it| it * 50).find(is_held).unwrap_or(0),
    };
    BTreeMap::from([
        ("cpu_us", usual.cpu_us),
        ("colyseus_cpu_us", colyseus_us),
        ("bare_writes_cpu_us", bare_us),
        ("cpu_over_colyseus", usual.cpu_us / colyseus_us),
        ("cpu_over_bare_writes", usual.cpu_us / bare_us),
        ("rooms_per_core", rooms_per_core as f64),
        ("late_p99_ms_500", many.late_p99_ms),
        ("cpu_per_room_500_over_50", many.cpu_us / few.cpu_us),
        ("rss_kb_per_room", many.rss_kb_per_room),
        ("core_us_per_tick", core_us_per_tick()),
        ("udp_cpu_us", run(Way::Udp, COMPARED_ROOMS / 2).cpu_us),
        ("data_channel_cpu_us", run(Way::DataChannel, CHANNEL_ROOMS).cpu_us),
    ])
}

/// `program`, on the server's core.
fn pinned(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new("taskset");
    command.args(["-c", "1"]).arg(program);
    command
}

fn start_server() -> Server {
    let dir = TempDir::new().unwrap();
    let usual = program::command("0", &dir);
    let mut command = pinned(usual.get_program());
    command.args(usual.get_args()).args(["--max-games", "2500", "--max-connections", "10000"]);
    Server::run(command.args(["--trusted-proxy", "127.0.0.1", "--public-ip", "127.0.0.1"]), dir)
}

/// All of a process's threads, in the kernel too.
fn cpu_us(process: u32) -> f64 {
    let threads = fs::read_dir(format!("/proc/{process}/task")).unwrap().flatten();
    let times = threads.filter_map(|it| fs::read_to_string(it.path().join("schedstat")).ok());
    times.map(|it| it.split(' ').next().unwrap().parse::<f64>().unwrap() / 1e3).sum()
}

fn rss_kb(server: &Server) -> f64 {
    let status = fs::read_to_string(format!("/proc/{}/status", server.child.id())).unwrap();
    status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:")?.trim_end_matches("kB").trim().parse().ok())
        .unwrap()
}

/// Each bound in milliseconds, with the ticks that were no later.
fn lateness(server: &Server) -> Vec<(f64, f64)> {
    let bucket = |line: &str| {
        let (bound, count) =
            line.strip_prefix("ic_tick_lateness_seconds_bucket{le=\"")?.split_once("\"} ")?;
        Some((bound.parse::<f64>().ok()?.min(1.0) * 1e3, count.parse().ok()?))
    };
    server.get("/metrics").lines().filter_map(bucket).collect()
}

fn run(way: Way, rooms: usize) -> Run {
    let server = start_server();
    let (idle_kb, mut crowd) = (rss_kb(&server), Crowd::new(&server.address, way));
    for _ in 0..rooms {
        crowd.open_room();
        crowd.play_for(Duration::from_millis(20));
    }
    while crowd.least_tick() < 60 {
        crowd.play_for(Duration::from_millis(200));
    }
    let (late_before, ticks_before, cpu_before_us) =
        (lateness(&server), crowd.room_ticks(), cpu_us(server.child.id()));
    crowd.play_for(WINDOW);
    let (ticks, spent_us) =
        (crowd.room_ticks() - ticks_before, cpu_us(server.child.id()) - cpu_before_us);
    let late: Vec<_> = lateness(&server)
        .iter()
        .zip(late_before)
        .map(|(now, before)| (now.0, now.1 - before.1))
        .collect();
    let run = Run {
        cpu_us: spent_us / ticks,
        ticks_per_s: ticks / rooms as f64 / WINDOW.as_secs_f64(),
        late_p99_ms: late
            .iter()
            .find(|(_, count)| *count >= 0.99 * late[late.len() - 1].1)
            .unwrap()
            .0,
        rss_kb_per_room: (rss_kb(&server) - idle_kb) / rooms as f64,
    };
    crowd.check_ways();
    assert_eq!(server.metric("ic_desyncs_total"), 0.0);
    eprintln!(
        "{way:?}, {rooms} rooms: {:.1} µs a tick, {:.2} ticks a second, p99 within {} ms, {:.0} kB a room",
        run.cpu_us, run.ticks_per_s, run.late_p99_ms, run.rss_kb_per_room
    );
    run
}

/// Two rooms open each second for 20 minutes, and each one's players leave after half a minute.
fn churn() -> BTreeMap<&'static str, f64> {
    let server = start_server();
    let (mut crowd, mut minutes_mb, started) =
        (Crowd::new(&server.address, Way::WebSocket), Vec::new(), Instant::now());
    while minutes_mb.len() < 20 {
        crowd.open_room();
        crowd.keep_newest(60);
        crowd.play_for(Duration::from_millis(500));
        if started.elapsed().as_secs() / 60 > minutes_mb.len() as u64 {
            minutes_mb.push(rss_kb(&server) / 1e3);
            eprintln!("{} rooms open, {minutes_mb:.1?} MB", server.metric("ic_rooms"));
        }
    }
    BTreeMap::from([
        ("matches", server.metric("ic_matches_started_total")),
        ("rss_mb_minute_5", minutes_mb[4]),
        ("rss_mb_minute_10", minutes_mb[9]),
        ("rss_mb_minute_20", minutes_mb[19]),
    ])
}

fn core_us_per_tick() -> f64 {
    const TICKS: u64 = 300_000;
    let (mut random, link) = (
        fastrand::Rng::with_seed(1),
        Some(LinkTiming { round_trip_us: 50_000, deviation_us: 5_000 }),
    );
    // A third of an order in each tick is 150 a minute for each of four.
    let orders: Vec<_> = (0..TICKS)
        .map(|_| {
            (random.u8(..3) == 0)
                .then(|| (PlayerId(random.u8(..4)), player::any_order(&mut random)))
        })
        .collect();
    let (mut core, started, mut ran) =
        (RelayCore::new(&[link; 4], GameSpeed::default(), 100_000), Instant::now(), 0);
    for order in orders {
        let now_us = core.next_deadline_us();
        if let Some((player, order)) = order {
            core.receive_order(player, StampedOrder { stamp_us: now_us - 25_000, order }, now_us)
                .unwrap();
        }
        ran += core.close_tick(now_us).unwrap().orders.len();
    }
    assert!(ran as u64 > TICKS / 4);
    started.elapsed().as_secs_f64() * 1e6 / TICKS as f64
}
