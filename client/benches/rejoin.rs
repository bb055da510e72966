//! Stages the long matches that `e2e/bench/rejoin.ts` rejoins and seeks in, and measures the size of
//! ordinary replays. Prints one JSON object.

#[expect(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../tests/client/table/mod.rs"]
mod table;

use std::path::{Path, PathBuf};
use std::{env, fs, thread};

use ic_client::session::Command;
use ic_protocol::record::Entry;
use ic_protocol::{BotLevel, EntityId, LobbySettings, MapChoice, Mode, PlayerOrder, WorldPos};

use table::{SECOND_US, Table};

const UNITS: u32 = 2_000;
const CLICK_GAP_US: u64 = 60 * SECOND_US / 150;
const TICKS_PER_MINUTE: u32 = 1_800;

fn main() {
    let path = |name| PathBuf::from(env::var_os(name).expect("run cargo xtask bench rejoin"));
    let module = &fs::read(path("IC_MODULE")).unwrap();
    thread::scope(|scope| {
        scope.spawn(|| stage(&path("IC_STAGED_DIR"), module));
        let sizes = [BotLevel::Hard, BotLevel::Normal].into_iter().cycle().zip(1..=6);
        let sizes = Vec::from_iter(sizes.map(|(level, seed)| ordinary_match(seed, level, module)));
        let [bytes, ticks] = [0, 1].map(|part| sizes.iter().map(|it| it[part]).sum::<f64>());
        let minutes = ticks / f64::from(TICKS_PER_MINUTE);
        let figures = serde_json::json!({
            "replay_mb_per_hour": bytes / 1e6 / minutes * 60.0,
            "replay_match_minutes": minutes / sizes.len() as f64,
            "replay_module_mb": module.len() as f64 / 1e6,
        });
        println!("{figures}");
    });
}

/// An order of the size that people give. Its units are none that exist, so it spoils no plan.
fn click(table: &mut Table, person: usize) {
    let random = &mut table.random;
    let mut units =
        Vec::from_iter((0..random.u8(1..=24)).map(|_| EntityId(1 << 30 | random.u32(..2_000))));
    units.sort_unstable();
    let target = WorldPos { x: random.i32(0..65_536), y: random.i32(0..65_536) };
    table.tell(person, Command::Order(PlayerOrder::Move { units, target, queued: false }));
}

/// The bytes and the ticks of a 1v1 in which the AI plays, and clicks bring each seat to 150 a minute.
fn ordinary_match(seed: u64, level: BotLevel, module: &[u8]) -> [f64; 2] {
    let mut table = Table::new(seed, |_| {});
    table.host.module = module.to_vec();
    let mut table = table.playing(LobbySettings::default(), &[Some(level); 2]);
    let (mut given, mut seen_entries, mut wanted) = ([0; 2], 0, 0);
    while table.people[0].result.is_none() {
        for entry in &table.host.entries[seen_entries..] {
            if let Entry::Tick(tick) = entry {
                tick.orders.iter().for_each(|it| given[it.player.index()] += 1);
            }
        }
        (seen_entries, wanted) = (table.host.entries.len(), wanted + 1);
        for (person, given) in given.into_iter().enumerate() {
            if given < wanted {
                click(&mut table, person);
            }
            table.wait_us(CLICK_GAP_US / 2);
        }
    }
    [table.host.replay.len() as f64, table.people[0].view.tick.into()]
}

/// Plays an hour of the endless battle. Keeps the journal of minutes 6 and 60, and the replay.
fn stage(dir: &Path, module: &[u8]) {
    let map: MapChoice = ic_sim::brawl_setup(UNITS).map;
    let mut settings = LobbySettings::default();
    settings.map = map;
    settings.map_seats = 8;
    let mut table =
        Table::new(1, |config| config.mode = Mode::Brawl { army_size: UNITS as u16 / 8 });
    table.host.module = module.to_vec();
    let mut table = table.playing(settings, &[None]);
    fs::create_dir_all(dir).unwrap();
    for minutes in [6, 60] {
        while table.people[0].view.tick < minutes * TICKS_PER_MINUTE + 60 {
            click(&mut table, 0);
            table.wait_us(CLICK_GAP_US);
        }
        fs::write(dir.join(format!("{minutes}.journal")), &table.host.journal).unwrap();
    }
    fs::write(dir.join("60.icrep"), &table.host.replay).unwrap();
    fs::write(dir.join("identity"), ic_protocol::Secret(table::secret(0)).to_text()).unwrap();
}
