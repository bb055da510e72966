//! Latency, stalls, fairness and traffic, beside GGRS in lockstep on the same simulated links.
//! Prints one JSON object.

mod fairness;
mod ggrs_lockstep;
mod relay;
#[path = "../../tests/room/world.rs"]
mod world;

use std::collections::BTreeMap;

use ic_net::Conditions;

const PLAYERS: usize = 4;
const MEAN_CLICK_GAP_US: f64 = 60e6 / 150.0;
/// The round trip of `broadband`, and half a tick.
const FLOOR_MS: f64 = 50.0 + 33.333 / 2.0;

/// What the healthy players of one match saw.
#[derive(Default)]
struct Figures {
    latencies_us: Vec<u64>,
    stall_share: f64,
    down_bytes_per_s: f64,
    /// Of every player.
    orders_lost: usize,
}

impl Figures {
    fn latency_ms(&mut self, percentile: usize) -> f64 {
        self.latencies_us.sort_unstable();
        self.latencies_us[self.latencies_us.len() * percentile / 100] as f64 / 1_000.0
    }
}

fn link(name: &str) -> Conditions {
    Conditions::named(name).unwrap()
}

fn is_healthy(conditions: Conditions) -> bool {
    conditions != link("bad")
}

/// The time to a player's next click, which is as likely at any moment as at any other.
fn click_gap_us(random: &mut fastrand::Rng) -> u64 {
    (-(1.0 - random.f64()).ln() * MEAN_CLICK_GAP_US) as u64
}

fn main() {
    let [broadband, wifi, bad] = ["broadband", "wifi", "bad"].map(link);
    let cases = [
        ("broadband", [broadband; PLAYERS], 2..=7),
        ("wifi", [wifi; PLAYERS], 4..=11),
        ("one_bad", [broadband, broadband, broadband, bad], 11..=24),
    ];
    let mut out = BTreeMap::new();
    let (mut worst_stall_share, mut orders_lost) = (0.0_f64, 0);
    for (name, links, delays) in cases {
        eprintln!("{name}");
        let mut ours = relay::run(links);
        let (delay, mut theirs) = ggrs_lockstep::best(links, delays);
        let mut put = |key: &str, value| out.insert(format!("{name}_{key}"), value);
        put("p50_ms", ours.latency_ms(50));
        put("p99_ms", ours.latency_ms(99));
        put("stall_pct", ours.stall_share * 100.0);
        put("down_bytes_per_s", ours.down_bytes_per_s);
        put("ggrs_input_delay", delay as f64);
        put("ggrs_p50_ms", theirs.latency_ms(50));
        put("ggrs_p99_ms", theirs.latency_ms(99));
        put("ggrs_stall_pct", theirs.stall_share * 100.0);
        put("ggrs_down_bytes_per_s", theirs.down_bytes_per_s);
        put("p50_over_ggrs", ours.latency_ms(50) / theirs.latency_ms(50));
        if name == "broadband" {
            put("p50_over_floor", ours.latency_ms(50) / FLOOR_MS);
            out.insert(
                "down_bytes_over_ggrs".into(),
                ours.down_bytes_per_s / theirs.down_bytes_per_s,
            );
        }
        worst_stall_share = worst_stall_share.max(ours.stall_share);
        orders_lost += ours.orders_lost;
    }
    let rest = [
        ("healthy_stall_pct", worst_stall_share * 100.0),
        ("orders_lost", orders_lost as f64),
        ("earlier_click_wins_pct", fairness::earlier_click_wins_pct(true)),
        ("earlier_click_wins_by_arrival_pct", fairness::earlier_click_wins_pct(false)),
        ("false_stamp_gain_ms", fairness::greatest_gain_ms(0)),
        (
            "delayed_acks_gain_ms",
            [40_000, 90_000, 400_000]
                .map(fairness::greatest_gain_ms)
                .into_iter()
                .fold(0.0, f64::max),
        ),
    ];
    out.extend(rest.map(|(key, value)| (key.to_owned(), value)));
    println!("{}", serde_json::json!(out));
}
