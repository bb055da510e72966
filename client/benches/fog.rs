//! What a fog-authoritative room costs, with real clients on simulated `broadband` links. Prints one
//! JSON object.

#[expect(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../tests/client/table/mod.rs"]
mod table;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use ic_protocol::{BotLevel, LobbyRequest, LobbySettings, MapChoice, Mode};
use ic_sim::Simulation;
use table::{SECOND_US, Table, foggy, profile};

const UNITS: u32 = 2_000;
const WARM_UP_TICKS: u32 = 300;
const MEASURED_TICKS: u32 = 3_000;
const TICK_US: u64 = 33_333;
const ORDINARY_MINUTES: u64 = 10;

thread_local! {
    /// How long each of the room's steps has taken, since they were last taken out.
    static STEPS: RefCell<Vec<Duration>> = const { RefCell::new(Vec::new()) };
}

fn main() {
    let mut figures = brawl();
    for (name, team_size) in [("1v1", 1), ("4v4", 4)] {
        let room_ms = ordinary_room_ms(team_size);
        figures.insert(format!("room_ms_{name}"), room_ms);
        figures.insert(format!("rooms_per_core_{name}"), TICK_US as f64 / 1e3 / room_ms);
    }
    println!("{}", serde_json::json!(figures));
}

/// Seats everybody, on two teams if there are `teams`, and starts.
fn start(
    mut table: Table,
    map: MapChoice,
    (seats, teams): (u8, bool),
    autopilot: Option<BotLevel>,
) -> Table {
    for person in 0..seats {
        table.seat(profile("broadband"), autopilot);
        if person == 0 {
            table.ask(
                0,
                LobbyRequest::Configure({
                    let mut settings = LobbySettings::default();
                    settings.map = map.clone();
                    settings.map_seats = seats;
                    settings
                }),
            );
        }
        let (seat, team) =
            (table.people[usize::from(person)].seat.unwrap(), teams.then_some(person % 2));
        table.ask(person.into(), LobbyRequest::SetTeam { seat, team });
    }
    table.start();
    table.wait_until(60, |table| table.people[0].view.tick >= WARM_UP_TICKS);
    table.host.meter = Some(|step| STEPS.with_borrow_mut(|steps| steps.push(step)));
    table
}

fn take_steps_ms() -> Vec<f64> {
    STEPS.take().iter().map(|step| step.as_secs_f64() * 1e3).collect()
}

fn brawl() -> BTreeMap<String, f64> {
    let table = Table::new(1, |config| {
        foggy(config);
        config.mode = Mode::Brawl { army_size: UNITS as u16 / 8 };
    });
    let mut table = start(table, ic_sim::brawl_setup(UNITS).map, (8, false), None);
    table.host.tap = Some(Vec::new());
    let mut alone = Simulation::new(table.host.setup.as_ref().unwrap()).unwrap();
    (0..WARM_UP_TICKS).for_each(|_| alone.apply_tick(&[]));
    let (mut steps_ms, mut sim_ms, mut ages, mut known) = (Vec::new(), 0.0, [0_u64; 32], 0);
    for done in 1..=MEASURED_TICKS {
        table.wait_us(TICK_US);
        steps_ms.append(&mut take_steps_ms());

        let server_tick = table.host.room.as_ref().and_then(ic_net::Room::tick).unwrap();
        for person in &table.people {
            let (fog, lag) = (
                person.health.diagnostics.fog.as_ref().unwrap(),
                (server_tick - person.view.tick) as usize,
            );
            fog.own_unit_ages
                .iter()
                .enumerate()
                .for_each(|(age, &units)| ages[(age + lag).min(31)] += u64::from(units));
            known += fog.entities;
        }
        // In turns, so that a busy spell of the computer slows both alike.
        if done % 100 == 0 {
            let started = Instant::now();
            (0..100).for_each(|_| alone.apply_tick(&[]));
            sim_ms += started.elapsed().as_secs_f64() * 1e3;
        }
    }
    // The longest steps are those that ran a tick. The others take an ack, or encrypt a packet.
    steps_ms.sort_by(|first, second| second.total_cmp(first));
    let (ticks_ms, ticks) = (&steps_ms[..MEASURED_TICKS as usize], f64::from(MEASURED_TICKS));
    let (tick_ms, room_ms) =
        (ticks_ms.iter().sum::<f64>() / ticks, steps_ms.iter().sum::<f64>() / ticks);
    let is_within =
        |age: &usize| ages[..=*age].iter().sum::<u64>() * 100 >= ages.iter().sum::<u64>() * 99;
    let freed = allocation_counter::measure(|| table.host.room = None);
    let figures = [
        ("tick_ms", tick_ms),
        ("tick_p99_ms", ticks_ms[ticks_ms.len() / 100]),
        ("sim_ms", sim_ms / ticks),
        ("tick_over_sim", tick_ms * ticks / sim_ms),
        ("room_ms", room_ms),
        ("rooms_per_core_2000", TICK_US as f64 / 1e3 / room_ms),
        ("peak_kb_per_s", peak_bytes_per_second(&table) as f64 / 1e3),
        ("room_mb", -freed.bytes_current as f64 / 1e6),
        ("own_unit_age_p99_ticks", (0..ages.len()).find(is_within).unwrap() as f64),
        ("entities_known", f64::from(known) / ticks / 8.0),
    ];
    figures.map(|(key, figure)| (key.to_owned(), figure)).into()
}

/// The most that any client was sent in any span of a second.
fn peak_bytes_per_second(table: &Table) -> usize {
    let (mut windows, mut peak) = (BTreeMap::<_, std::collections::VecDeque<_>>::new(), 0);
    for (sent_us, link, packet) in table.host.tap.iter().flatten() {
        let window = windows.entry(link).or_default();
        window.push_back((*sent_us, packet.len()));
        while window.pop_front_if(|(first_us, _)| *first_us + SECOND_US <= *sent_us).is_some() {}
        peak = peak.max(window.iter().map(|(_, bytes)| bytes).sum());
    }
    peak
}

/// All of the room's work for a tick, over the first minutes of a match in which the AI plays each seat.
fn ordinary_room_ms(team_size: u8) -> f64 {
    let map = MapChoice::Generated { seed: 1, seats: 2 * team_size };
    let mut table = start(Table::new(1, foggy), map, (2 * team_size, true), Some(BotLevel::Normal));
    let (mut total_ms, mut seconds) = (0.0, 0);
    while seconds < 60 * ORDINARY_MINUTES && table.people[0].result.is_none() {
        table.wait_s(1);
        (total_ms, seconds) = (total_ms + take_steps_ms().iter().sum::<f64>(), seconds + 1);
    }
    total_ms / (seconds * SECOND_US / TICK_US) as f64
}
